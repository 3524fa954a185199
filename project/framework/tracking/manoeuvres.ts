import { startingBatch } from '../../../core/adjustment/arc-tasks.ts';
import type { Impulse } from '../../../core/adjustment/impulses.ts';
import type { Arc } from '../../../core/adjustment/problem.ts';
import { HOUR } from '../../../core/earth/constants.ts';
import { addSeconds, formatEpoch, secondsBetween, stampOf } from '../../../core/earth/time.ts';
import type { Manoeuvre } from '../../../core/orbit/manoeuvres.ts';
import { ORBIT_AXES } from '../../../core/orbit/trajectory.ts';
import { gather } from '../../../core/progress.ts';
import { instant, tabulate, text } from '../../../presentation/table.ts';
import { progressOf, type RunContext } from '../method.ts';
import { textColumns } from '../results/columns.ts';
import type { Findings } from '../results/findings.ts';
import { axisColumns } from '../results/station-columns.ts';
import { withGuesses, type AdjustmentPlan } from './plan.ts';

export interface KnownManoeuvre extends Manoeuvre {
  /** For one that was detected as a single impulse: radial, along track and across it. */
  readonly change?: Impulse['change'];
  readonly isDetected?: boolean;
}

/** Seconds on each side of an impulse whose observations are not used. */
const MARGIN = 120;
/** Burns come in pairs, half a revolution apart. Closer ones count as one manoeuvre. */
const LONGEST_PAUSE = 2 * HOUR;
const MOST_ROUNDS = 5;

function joined(manoeuvres: readonly KnownManoeuvre[]): KnownManoeuvre[] {
  const kept: KnownManoeuvre[] = [];
  for (const next of manoeuvres.toSorted((a, b) => secondsBetween(b.start, a.start))) {
    const place = kept.findIndex(
      ({ satellite, end }) => satellite === next.satellite && secondsBetween(end, next.start) < LONGEST_PAUSE,
    );
    if (place < 0) kept.push(next);
    else kept[place] = { ...kept[place], end: next.end, change: undefined };
  }
  return kept;
}

const keyOf = ({ name, duration }: Arc): string => `${name} ${duration}`;

/** Scans each arc for an impulse, cuts it there, and scans the pieces, until no more is found. */
export async function splitAtManoeuvres(first: AdjustmentPlan, context: RunContext): Promise<AdjustmentPlan> {
  const { settings, inputs } = first;
  if (settings.manoeuvres !== 'detect') return first;
  const progress = progressOf(context, 'Starting orbits and manoeuvres');
  const guesses = new Map<string, Float64Array>();
  let [plan, detected]: [AdjustmentPlan, KnownManoeuvre[]] = [first, []];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const { model, arcs } = plan.problem;
    const fresh = arcs.filter((arc) => !arc.held && !guesses.has(keyOf(arc)));
    progress(0);
    const scans = fresh.map(async (arc): Promise<KnownManoeuvre[]> => {
      const [{ parameters, impulse }] = await context.pool.findImpulses(startingBatch(model, [arc]));
      guesses.set(keyOf(arc), parameters);
      if (!impulse) return [];
      const [start, end] = [-MARGIN, MARGIN].map((margin) =>
        addSeconds(arc.orientation.origin, impulse.time + margin),
      );
      return [{ satellite: arc.satellite, start, end, change: impulse.change, isDetected: true }];
    });
    const found = (await gather(scans, progress)).flat();
    if (found.length === 0) break;
    detected = joined([...detected, ...found]);
    plan = first.cutAt(detected);
  }
  for (const { satellite, start, end } of detected)
    inputs.warn(
      `The residuals show a manoeuvre of ${satellite} between ${formatEpoch(start)} and ${formatEpoch(end)}, so its arc was split there.`,
    );
  return withGuesses(plan, (arc) => guesses.get(keyOf(arc)));
}

export function manoeuvreFindings(manoeuvres: readonly KnownManoeuvre[]): Findings {
  const speed = { unit: 'm/s', display: { unit: 'mm/s', factor: 1000 }, decimals: 2 };
  const table = tabulate('manoeuvres', 'Manoeuvres', manoeuvres, [
    ...textColumns('satellite'),
    instant('start', 'Start', ({ start }) => stampOf(start)),
    instant('end', 'End', ({ end }) => stampOf(end)),
    text('source', 'Source', ({ isDetected }) => (isDetected ? 'detected' : 'listed')),
    ...axisColumns<KnownManoeuvre>(ORBIT_AXES, '*', 'Δv *', ({ change }) => change, speed),
  ]);
  const section = {
    title: 'Manoeuvres',
    text: 'No arc crosses these spans, and what was observed in them is not used. A change of velocity is given where one impulse explained the residuals.',
    tables: [table],
  };
  return { summary: { manoeuvres: manoeuvres.length }, sections: [manoeuvres.length > 0 && section] };
}
