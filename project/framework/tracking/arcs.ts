import type { Arc } from '../../../core/adjustment/problem.ts';
import { HOUR } from '../../../core/earth/constants.ts';
import { EarthFrames } from '../../../core/earth/frames.ts';
import { addSeconds, formatEpoch } from '../../../core/earth/time.ts';
import { InputError, mention } from '../../../core/input-error.ts';
import { max } from '../../../core/numeric/statistics.ts';
import { norm, vectorAt } from '../../../core/numeric/vector.ts';
import { cutIntoArcs } from '../../../core/orbit/arc-cutting.ts';
import type { ArcSpan } from '../../../core/orbit/arc-span.ts';
import { covers, excerpt, type Ephemeris } from '../../../core/orbit/ephemeris.ts';
import { describeParameters } from '../../../core/orbit/parameters.ts';
import { satelliteKey } from '../../../core/orbit/satellites.ts';
import { perigeePeriod } from '../../../core/orbit/trajectory.ts';
import { typeOf, type TrackingGroup } from '../../../core/tracking/observation-groups.ts';
import { arcSpan } from './forces.ts';
import type { KnownManoeuvre } from './manoeuvres.ts';
import { OBSERVATION_WIRINGS, wiringsOf, type ArcItem } from './observation-wirings.ts';
import type { AdjustmentPlan } from './plan.ts';
import type { SkippedPass, StoredPass } from './repeated-passes.ts';
import type { Tracked } from './selection.ts';
import type { AdjustmentSettings } from './settings.ts';
import { startingState } from './starting-state.ts';

/** An arc whose observations are not yet in groups, because those need the network. */
export interface DraftArc extends Omit<Arc, 'groups'> {
  readonly tracked: Tracked;
  readonly items: readonly ArcItem[];
}

export type ArcPlan = Pick<AdjustmentPlan, 'inputs' | 'settings' | 'setup'>;

export function passesIn(items: readonly ArcItem[]): StoredPass[] {
  return items.flatMap(({ pass }) => pass ?? []);
}

function heldOrbit(
  { inputs, settings }: ArcPlan,
  { precise }: Tracked,
  items: readonly ArcItem[],
  name: string,
  isShort: boolean,
): Ephemeris | null {
  const passes = passesIn(items);
  const isCovered =
    precise !== null &&
    passes.every(({ start, times }) =>
      [0, times[times.length - 1]].every((time) => covers(precise, addSeconds(start, time))),
    );
  if (settings.orbits === 'hold' && !isCovered)
    throw new InputError(
      `no imported SP3 orbit covers its observations, so it cannot be held (${mention('orbits')})`,
    );
  const isChosen = settings.orbits === 'auto' && isShort && isCovered && passes.length === items.length;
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
      `it would have ${start.length} parameters, and the limit is ${MOST_ARC_PARAMETERS}. Shorten the arcs (${mention('arcHours')}), or lengthen the drag and empirical intervals (${mention('dragHours')}, ${mention('empiricalHours')})`,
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

/** How long each drag coefficient and each set of empirical accelerations lasts. */
export function intervalHours({ settings, setup }: ArcPlan): Record<'dragHours' | 'empiricalHours', number> {
  return {
    dragHours: settings.dragHours ?? setup.preset.dragHours,
    // They would absorb the very signal that a layer is to find.
    empiricalHours: settings.empiricalHours ?? (setup.forces.layer ? 0 : setup.preset.empiricalHours),
  };
}

/** An arc of these items with its starting orbit; or, if there is none, a sentence that says why. */
function draftArc(plan: ArcPlan, tracked: Tracked, items: readonly ArcItem[]): DraftArc | string {
  const { inputs, settings, setup } = plan;
  const origin = items[0].epoch;
  const name = `${tracked.name} from ${formatEpoch(origin)}`;
  const duration = max(items, ({ last }) => last) - items[0].first + 1e-3;
  const orientation = setup.surroundings.orientation(origin, duration);
  try {
    const state = startingState(inputs, tracked, new EarthFrames(orientation), passesIn(items));
    const isShort = duration < perigeePeriod(state, setup.forces.gravity.gm) / 4;
    const held = heldOrbit(plan, tracked, items, name, isShort);
    const { dragHours, empiricalHours } = held ? { dragHours: 0, empiricalHours: 0 } : intervalHours(plan);
    const intervals = { drag: dragHours * HOUR, empirical: empiricalHours * HOUR };
    const span = arcSpan(setup, tracked.name, orientation, duration, state, intervals);
    return {
      ...span,
      name,
      // Only an excerpt is held, to keep the workers' messages small.
      held: held && excerpt(held, origin, duration),
      unknowns: held ? [] : unknownsOf(settings, span),
      tracked,
      items: held ? items.filter(({ pass }) => pass) : items,
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return `${name}: ${error.message}.`;
  }
}

/** Cuts each satellite's observations into arcs and finds their starting orbits. An arc without one is skipped, with a warning. */
export function draftArcs(
  plan: ArcPlan,
  satellites: readonly Tracked[],
  arcHours: (tracked: Tracked) => number,
  manoeuvres: readonly KnownManoeuvre[],
): { arcs: DraftArc[]; skipped: SkippedPass[]; manoeuvres: KnownManoeuvre[] } {
  const met: KnownManoeuvre[] = [];
  const arcs: DraftArc[] = [];
  const skipped: SkippedPass[] = [];
  const failures: string[] = [];
  for (const tracked of satellites) {
    const keys = [tracked.name, tracked.passes[0]?.designator || tracked.name].map(satelliteKey);
    const own = manoeuvres.filter(({ satellite }) => keys.includes(satelliteKey(satellite)));
    const observed = wiringsOf(tracked).flatMap((wiring) => wiring.items(tracked));
    const cut = cutIntoArcs(observed, arcHours(tracked) * HOUR, own);
    met.push(...cut.met);
    skipped.push(...passesIn(cut.during).map((pass) => ({ pass, reason: 'during a manoeuvre' })));
    if (cut.arcs.length === 0)
      failures.push(`${tracked.name}: all its observations fall within a manoeuvre.`);
    for (const items of cut.arcs) {
      const draft = draftArc(plan, tracked, items);
      if (typeof draft === 'string') {
        failures.push(draft);
        skipped.push(...passesIn(items).map((pass) => ({ pass, reason: 'no starting orbit' })));
      } else arcs.push(draft);
    }
  }
  if (arcs.length === 0) throw new InputError(`No arc can be started. ${failures[0]}`);
  if (failures.length > 0)
    plan.inputs.warn(
      `Skipped the arc of ${failures[0]}${failures.length > 1 ? ` ${failures.length - 1} more arcs were skipped for want of an orbit.` : ''}`,
    );
  if (arcs.some(({ items }) => items.length === 0))
    throw new InputError(
      `An orbit that is held needs Doppler passes to be compared with (${mention('orbits')}).`,
    );
  return { arcs, skipped, manoeuvres: met };
}

/** Puts the arc's items into groups, and names their variance components. */
export function completeArc(plan: ArcPlan & Pick<AdjustmentPlan, 'network'>, draft: DraftArc): Arc {
  const { tracked, items, ...arc } = draft;
  const { varianceGroups } = plan.settings;
  const sourceOf = ({ station }: TrackingGroup): string =>
    varianceGroups === 'station' && station !== undefined
      ? `at ${plan.network.stations[station].station.code}`
      : `of ${tracked.name}`;
  const groups = OBSERVATION_WIRINGS.flatMap((wiring) => {
    const own = items.filter(({ kind }) => kind === wiring.kind);
    return own.length > 0 ? wiring.groups({ ...draft, items: own }, plan) : [];
  }).map((group) => ({
    ...group,
    varianceGroup: varianceGroups === 'none' ? undefined : `${typeOf(group).title} ${sourceOf(group)}`,
  }));
  return { ...arc, groups };
}
