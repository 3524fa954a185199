import { DAY } from '../earth/constants.ts';
import { secondsBetween } from '../earth/time.ts';
import { median, rootMeanSquare, withoutGaps } from '../numeric/statistics.ts';
import type { Workspace } from '../numeric/workspace.ts';
import { DivergedOrbitError } from '../orbit/dynamics.ts';
import { describeParameters } from '../orbit/parameters.ts';
import { typeOf, type TrackingGroup } from '../tracking/observation-groups.ts';
import type { ArcProcessor } from './arc-system.ts';
import { backSubstitute, correctParameters, mapArcs, ownReduction, type ArcBatch } from './arc-tasks.ts';
import { editingClass, type Arc } from './problem.ts';

/** The misfits are RMS values in stated sigmas: of the whole arc, and of each group, with NaN for one that is not used. */
export type StartedArc =
  | {
      readonly parameters: Float64Array;
      readonly misfit: number;
      readonly groupMisfits: readonly number[];
      /** Whether bad passes were kept from pulling the orbit. `misfit` is then that of the median pass. */
      readonly isRobust: boolean;
    }
  | { readonly failure: string };

interface Trial {
  readonly parameters: Float64Array;
  readonly meanSquare: number;
  readonly groupMisfits: readonly number[];
  readonly isSettled: boolean;
  readonly corrections: Float64Array;
}

const START_ITERATIONS = 30;
const HALVINGS = 10;
const MOST_REVISIONS = 10;
/** Times the misfit of the median pass. */
const WORST_FULL_WEIGHT = 3;
/** More add nothing to the shape of a pass. */
const MOST_SAMPLES = 100;
/** Beyond this, in seconds, the errors of period and drag can carry an orbit away from its later passes. */
const LONGEST_DIRECT_FIT = 1.5 * DAY;

/** A text says why there is no fit. */
type Evaluator = (arc: Arc, parameters: Float64Array) => Trial | string;

function evaluate(processor: ArcProcessor, arc: Arc, parameters: Float64Array): Trial | string {
  try {
    const equations = processor.equations(arc, parameters, 'alone');
    const reduced = processor.reduce(arc, equations);
    if (reduced.usedRows === 0)
      return 'no pass has enough observations above the elevation mask. Check the mask and the span, then the starting orbit, the times and the stations';
    return {
      parameters,
      meanSquare: reduced.totalSquares / reduced.usedRows,
      groupMisfits: equations.groups.map(({ edited: { sizes, verdicts } }) =>
        rootMeanSquare(sizes.filter((_, observation) => verdicts[observation] === 'used')),
      ),
      isSettled: ownReduction(reduced.arc) < 0.05 * reduced.totalSquares + 1,
      corrections: backSubstitute(reduced.arc, new Float64Array(0)),
    };
  } catch (error) {
    if (error instanceof DivergedOrbitError) return `${error.message}. Check the starting orbit and the step`;
    throw error;
  }
}

/** A Gauss-Newton step, halved until it makes the fit better. */
function improve(
  evaluator: Evaluator,
  arc: Arc,
  { parameters, corrections, meanSquare }: Trial,
): Trial | null {
  for (let halving = 0; halving < HALVINGS; halving++) {
    const trial = evaluator(arc, correctParameters(arc, parameters, corrections, 0.5 ** halving));
    if (typeof trial !== 'string' && trial.meanSquare < meanSquare) return trial;
  }
  return null;
}

const DIVERGENCE =
  'the orbit fit diverges, so the starting orbit may be too far off or belong to another satellite';

function descend(evaluator: Evaluator, arc: Arc, start: Float64Array): StartedArc {
  let best: Trial | string | null = evaluator(arc, start);
  if (typeof best === 'string') return { failure: best };
  for (let iteration = 0; best && iteration < START_ITERATIONS; iteration++) {
    const { parameters, meanSquare, groupMisfits } = best;
    if (best.isSettled) return { parameters, misfit: Math.sqrt(meanSquare), groupMisfits, isRobust: false };
    best = improve(evaluator, arc, best);
  }
  return { failure: DIVERGENCE };
}

function scaleSigmas(arc: Arc, factors: readonly number[]): Arc {
  return { ...arc, groups: arc.groups.map((group, place) => ({ ...group, sigmaFactor: factors[place] })) };
}

/**
 * Weights each pass by the present misfit of the typical one, or by its own if that is far worse. While the fit is poor,
 * the priors then keep the steps short, as in Levenberg's method, and a bad pass cannot drag the orbit away.
 */
function descendRobustly(evaluator: Evaluator, arc: Arc, start: Float64Array): StartedArc {
  let factors = arc.groups.map(() => 1);
  let best = evaluator(arc, start);
  for (let iteration = 0, revisions = 0; iteration < START_ITERATIONS + revisions; iteration++) {
    if (typeof best === 'string') return { failure: best };
    const { parameters } = best;
    const groupMisfits = best.groupMisfits.map((misfit, place) => misfit * factors[place]);
    const misfit = median(withoutGaps(groupMisfits));
    const wanted = groupMisfits.map((own) => Math.max(1, misfit, own / WORST_FULL_WEIGHT || 0));
    if (
      revisions < MOST_REVISIONS &&
      wanted.some((factor, place) => Math.abs(Math.log2(factor / factors[place])) > 1)
    ) {
      [factors, revisions] = [wanted, revisions + 1];
      best = evaluator(scaleSigmas(arc, factors), parameters);
      continue;
    }
    const better: Trial | null = best.isSettled ? null : improve(evaluator, scaleSigmas(arc, factors), best);
    if (!better) return { parameters, misfit, groupMisfits, isRobust: true };
    best = better;
  }
  return { failure: DIVERGENCE };
}

/** The arc's first day of passes, its first two days, four days and so on, short of the whole. */
function beginnings(arc: Arc): Arc[] {
  const endOf = ({ observed }: TrackingGroup): number =>
    secondsBetween(arc.orientation.origin, observed.start) + observed.times.at(-1);
  const stages: Arc[] = [];
  for (let reach = DAY; reach < arc.duration; reach *= 2) {
    const groups = arc.groups.filter((group) => endOf(group) <= reach);
    if (groups.length > (stages.at(-1)?.groups.length ?? 0) && groups.length < arc.groups.length)
      stages.push({ ...arc, groups, duration: Math.max(...groups.map(endOf)) });
  }
  return stages;
}

/**
 * Fits each arc's state by itself, so that a hopeless arc cannot spoil the others. Coarse passes, and long arcs of
 * passes, are fitted robustly, with the drag, and over a growing span.
 */
export function startArcs(workspace: Workspace, batch: ArcBatch): StartedArc[] {
  return mapArcs(workspace, batch, (processor, whole, start): StartedArc => {
    const evaluator: Evaluator = (arc, parameters) =>
      workspace.scope(() => evaluate(processor, arc, parameters));
    const described = describeParameters(whole.layout);
    const adjusting = (...kinds: string[]): Arc['unknowns'] =>
      whole.unknowns.filter(({ index }) => kinds.includes(described[index].kind));
    const isLong = whole.duration > LONGEST_DIRECT_FIT;
    const needsRobustStart = (group: TrackingGroup): boolean => {
      const { robustStart } = typeOf(group);
      return robustStart !== undefined && (isLong || robustStart.isCoarse(group));
    };
    if (whole.held || !whole.groups.every(needsRobustStart))
      return descend(evaluator, { ...whole, unknowns: adjusting('position', 'velocity') }, start);

    const arc = {
      ...whole,
      groups: whole.groups.map((group) => typeOf(group).robustStart!.thin(group, MOST_SAMPLES)),
      unknowns: adjusting('position', 'velocity', 'drag'),
    };
    const approach = (isLong && !arc.guess ? beginnings(arc) : []).reduce((parameters, beginning) => {
      const started = descendRobustly(evaluator, beginning, parameters);
      return 'failure' in started ? parameters : started.parameters;
    }, start);
    return descendRobustly(evaluator, arc, approach);
  });
}

/** Times the usual editing limit. */
const FIRST_LIMIT = 3;

/** Wide editing limits, so that what a robust start has seen through cannot drag the first iteration either. */
export function firstLimits(
  started: readonly { readonly arc: Arc; readonly misfit: number; readonly isRobust: boolean }[],
  threshold: number,
): Map<string, number> {
  const limits = new Map<string, number>();
  for (const { arc, misfit, isRobust } of started) {
    const limit = isRobust ? FIRST_LIMIT * threshold * Math.max(1, misfit) : Infinity;
    for (const name of arc.groups.map((group) => editingClass(arc, group)))
      limits.set(name, Math.max(limit, limits.get(name) ?? 0));
  }
  return new Map([...limits].filter(([, limit]) => limit < Infinity));
}
