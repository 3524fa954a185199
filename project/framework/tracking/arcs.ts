import type { Arc, ObservationGroup } from '../../../core/adjustment/problem.ts';
import type { ArcSpan } from '../../../core/orbit/arc-span.ts';
import { HOUR } from '../../../core/earth/constants.ts';
import { EarthFrames } from '../../../core/earth/frames.ts';
import { addSeconds, formatEpoch, secondsBetween, type Epoch } from '../../../core/earth/time.ts';
import { InputError } from '../../../core/input-error.ts';
import { norm, vectorAt } from '../../../core/numeric/vector.ts';
import { covers, type Ephemeris } from '../../../core/orbit/ephemeris.ts';
import { describeParameters } from '../../../core/orbit/parameters.ts';
import { satelliteKey } from '../../../core/orbit/satellites.ts';
import { perigeePeriod } from '../../../core/orbit/trajectory.ts';
import type { Inputs } from '../inputs.ts';
import { cutIntoArcs, type Item } from './arc-cutting.ts';
import { arcSpan, type ForceSetup } from './forces.ts';
import type { KnownManoeuvre } from './manoeuvres.ts';
import type { Network } from './network.ts';
import type { SkippedPass, StoredPass } from './repeated-passes.ts';
import type { Tracked } from './selection.ts';
import type { AdjustmentSettings } from './settings.ts';
import { startingState } from './starting-state.ts';

/** An arc whose observations still lack their stations' places in the network. */
export interface DraftArc extends Omit<Arc, 'groups'> {
  readonly passes: readonly StoredPass[];
  readonly positions: ObservationGroup | null;
}

/** The part of an ephemeris that an arc can reach, to keep the workers' messages small. */
function excerpt(ephemeris: Ephemeris, origin: Epoch, duration: number): Ephemeris {
  const from = secondsBetween(ephemeris.start, origin);
  const first = Math.max(0, ephemeris.times.findLastIndex((time) => time <= from) - 10);
  const end = ephemeris.times.findLastIndex((time) => time <= from + duration) + 11;
  return {
    ...ephemeris,
    times: ephemeris.times.slice(first, end),
    positions: ephemeris.positions.slice(3 * first, 3 * end),
    velocities: null,
  };
}

function heldOrbit(
  inputs: Inputs,
  settings: AdjustmentSettings,
  tracked: Tracked,
  items: readonly Item[],
  name: string,
  isShort: boolean,
): Ephemeris | null {
  const { precise } = tracked;
  const isCovered =
    precise !== null &&
    items.every(
      ({ pass }) =>
        !pass ||
        [0, pass.times[pass.times.length - 1]].every((time) => covers(precise, addSeconds(pass.start, time))),
    );
  if (settings.orbits === 'hold' && !isCovered)
    throw new InputError('no imported SP3 orbit covers its observations, so it cannot be held');
  const isChosen = settings.orbits === 'auto' && isShort && isCovered && items.every(({ pass }) => pass);
  if (isChosen)
    inputs.warn(
      `The passes of ${name} span too little of a revolution to determine an orbit, so the imported one is held.`,
    );
  return isChosen || settings.orbits === 'hold' ? precise : null;
}

const MOST_ARC_PARAMETERS = 500;

export function unknownsOf(
  settings: Pick<
    AdjustmentSettings,
    'stateSigma' | 'radiationCoefficient' | 'radiationSigma' | 'dragSigma' | 'empiricalSigma'
  >,
  { layout, start }: ArcSpan,
): Arc['unknowns'] {
  if (start.length > MOST_ARC_PARAMETERS)
    throw new InputError(
      `it would have ${start.length} parameters, and the limit is ${MOST_ARC_PARAMETERS}. Shorten the arcs, or lengthen the drag and empirical intervals`,
    );
  const sigmas = {
    position: settings.stateSigma,
    velocity: (settings.stateSigma * norm(vectorAt(start, 3))) / norm(vectorAt(start, 0)),
    radiation: settings.radiationCoefficient > 0 ? settings.radiationSigma : 0,
    drag: settings.dragSigma,
    empirical: settings.empiricalSigma,
  };
  return describeParameters(layout)
    .map(({ kind }, index) => ({ index, priorSigma: sigmas[kind] }))
    .filter(({ priorSigma }) => priorSigma > 0);
}

function positionGroup(
  { positions: source }: Tracked,
  items: readonly Item[],
  sigma: number,
): ObservationGroup | null {
  const observed = items.filter(({ position }) => position !== undefined);
  if (observed.length === 0) return null;
  const times = Float64Array.from(observed, ({ epoch }) => secondsBetween(items[0].epoch, epoch));
  const first = observed[0].position!;
  return {
    kind: 'positions',
    observed: { times, positions: source!.positions.slice(3 * first, 3 * (first + observed.length)), sigma },
  };
}

/** Cuts each satellite's observations into arcs and finds their starting orbits. An arc without one is skipped, with a warning. */
export function draftArcs(
  inputs: Inputs,
  settings: AdjustmentSettings,
  satellites: readonly Tracked[],
  setup: ForceSetup,
  arcHours: (tracked: Tracked) => number,
  manoeuvres: readonly KnownManoeuvre[],
): { arcs: DraftArc[]; skipped: SkippedPass[]; manoeuvres: KnownManoeuvre[] } {
  const { preset, surroundings, forces } = setup;
  const intervals = {
    drag: (settings.dragHours ?? preset.dragHours) * HOUR,
    // They would absorb the very signal that a layer is to find.
    empirical: (settings.empiricalHours ?? (forces.layer ? 0 : preset.empiricalHours)) * HOUR,
  };
  const met: KnownManoeuvre[] = [];
  const arcs: DraftArc[] = [];
  const skipped: SkippedPass[] = [];
  const failures: string[] = [];
  for (const tracked of satellites) {
    const keys = [tracked.name, tracked.passes[0]?.designator || tracked.name].map(satelliteKey);
    const own = manoeuvres.filter(({ satellite }) => keys.includes(satelliteKey(satellite)));
    const cut = cutIntoArcs(tracked, arcHours(tracked) * HOUR, own);
    met.push(...cut.met);
    skipped.push(...cut.during.flatMap(({ pass }) => (pass ? { pass, reason: 'during a manoeuvre' } : [])));
    if (cut.arcs.length === 0)
      failures.push(`${tracked.name}: all its observations fall within a manoeuvre.`);
    for (const items of cut.arcs) {
      const origin = items[0].epoch;
      const name = `${tracked.name} from ${formatEpoch(origin)}`;
      const duration =
        items.reduce((latest, { last }) => Math.max(latest, last), -Infinity) - items[0].first + 1e-3;
      const orientation = surroundings.orientation(origin, duration);
      const passes = items.flatMap(({ pass }) => pass ?? []);
      try {
        const state = startingState(inputs, tracked, new EarthFrames(orientation), passes);
        const held = heldOrbit(
          inputs,
          settings,
          tracked,
          items,
          name,
          duration < perigeePeriod(state, forces.gravity.gm) / 4,
        );
        const span = arcSpan(
          setup,
          tracked.name,
          orientation,
          duration,
          state,
          held ? { drag: 0, empirical: 0 } : intervals,
        );
        arcs.push({
          ...span,
          name,
          held: held && excerpt(held, origin, duration),
          unknowns: held ? [] : unknownsOf(settings, span),
          passes,
          positions: held ? null : positionGroup(tracked, items, settings.positionSigma),
        });
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        failures.push(`${name}: ${error.message}.`);
        skipped.push(...passes.map((pass) => ({ pass, reason: 'no starting orbit' })));
      }
    }
  }
  if (arcs.length === 0) throw new InputError(`No arc can be started. ${failures[0]}`);
  if (failures.length > 0)
    inputs.warn(
      `Skipped the arc of ${failures[0]}${failures.length > 1 ? ` ${failures.length - 1} more arcs were skipped for want of an orbit.` : ''}`,
    );
  return { arcs, skipped, manoeuvres: met };
}

export function completeArc({ passes, positions, ...arc }: DraftArc, network: Network): Arc {
  const groups = passes.map((pass): ObservationGroup => ({
    kind: 'doppler',
    id: pass.id,
    ...network.mount(pass),
  }));
  return { ...arc, groups: positions ? [...groups, positions] : groups };
}
