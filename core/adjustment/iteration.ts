import { InputError } from '../input-error.ts';
import { greatest, sum } from '../numeric/statistics.ts';
import type { Workspace } from '../numeric/workspace.ts';
import type { Linearisation } from './arc-system.ts';
import { backSubstitute, correctParameters, type ArcBatch, type ArcNormals } from './arc-tasks.ts';
import { solveGlobal, type Components, type GlobalSolution } from './global-solution.ts';
import { groupOfArc, type Arc, type Problem } from './problem.ts';
import { SMALLEST_UNIT_SIGMA, sumGroups, type GroupSums } from './variance-groups.ts';

export type ActiveArcs = ArcBatch['arcs'];

/** The reduced normals of all arcs at one linearisation. */
export interface Sweep {
  readonly state: Linearisation;
  readonly active: ActiveArcs;
  readonly normals: readonly ArcNormals[];
  readonly packed: Float64Array;
  /** `packed` as it was formed, by variance group, if the groups can be kept apart. */
  readonly parts?: ReadonlyMap<string, Float64Array>;
  /** What has since multiplied the weights of each group's arcs. */
  readonly scales?: ReadonlyMap<string, number>;
}

export interface IterationLog {
  /** The weighted RMS, in stated sigmas, before the corrections and as predicted after them. */
  readonly before: number;
  readonly after: number;
  readonly used: number;
  readonly rejected: number;
  readonly dampingSigma: number;
  readonly correlationFactor: number;
  /** The largest correction to an arc's position, in metres. */
  readonly largestShift: number;
}

export interface Step {
  readonly solution: GlobalSolution;
  readonly active: ActiveArcs;
  /** The weighted squares that the corrections remove, as a share of those that remain. */
  readonly change: number;
  readonly mostMoved: Arc;
  readonly groups: readonly GroupSums[];
  readonly log: IterationLog;
}

/** What the priors of a sweep's observed arcs add to its weighted squares, with the parameters of `arcs`. */
export function priorSquares(
  { normals, scales }: Sweep,
  arcs: ActiveArcs,
  isMeant: (arc: Arc) => boolean = () => true,
): number {
  return sum(
    arcs.flatMap(({ arc, parameters }, place) => {
      if (normals[place].usedRows === 0 || !isMeant(arc)) return [];
      const scale = scales?.get(groupOfArc(arc)) ?? 1;
      return arc.unknowns.map(
        ({ index, priorSigma }) => scale * ((parameters[index] - arc.start[index]) / priorSigma) ** 2,
      );
    }),
  );
}

/** Solves for the global unknowns and substitutes back into the arcs. */
export function solveSweep(
  workspace: Workspace,
  problem: Problem,
  sweep: Sweep,
  start: Partial<Components> & Pick<Components, 'dampingSigma'>,
  allowsCorrelation: boolean,
): Step {
  const { state, active, normals, packed } = sweep;
  const total = (
    name: 'observedSquares' | 'totalSquares' | 'ownReduction' | 'usedRows' | 'determined',
  ): number => sum(normals.map((arc) => (arc.usedRows > 0 ? arc[name] : 0)));
  if (total('usedRows') === 0)
    throw new InputError(
      'Every observation was rejected as an outlier. Raise the outlier threshold, or set it to 0.',
    );
  const groups = normals.flatMap((arc) => arc.groups);
  const corrected = (corrections: Float64Array): ActiveArcs =>
    active.map(({ arc, parameters }, index) => {
      const { usedRows, lonelyCorrections, eliminated } = normals[index];
      const own = usedRows > 0 ? backSubstitute(eliminated, corrections) : lonelyCorrections;
      return { arc, parameters: own ? correctParameters(arc, parameters, own) : parameters };
    });

  const sums = sumGroups(sweep, allowsCorrelation);
  const inflated = sum(sums.map((group) => group.correlationFactor * group.squares));
  const inflationOf = (squares: number): number => (squares > 0 ? inflated / squares : 1);
  const factor = inflationOf(sum(sums.map(({ squares }) => squares)));
  const otherSquares = total('totalSquares') - priorSquares(sweep, active);
  const globalNormals = {
    packed,
    freedom: total('usedRows') - total('determined'),
    arcPriorSquares: (corrections: Float64Array) => priorSquares(sweep, corrected(corrections)),
    observedShare: otherSquares > total('observedSquares') ? total('observedSquares') / otherSquares : 1,
    correlationFactor: inflationOf(total('observedSquares')),
  };
  const solution = solveGlobal(
    workspace,
    problem,
    globalNormals,
    state.offsets,
    start.dampingSigma,
    (SMALLEST_UNIT_SIGMA / state.unitSigma) ** 2,
    start,
  );

  const next = corrected(solution.corrections);
  const shifts = next.map(({ arc, parameters }, index) => ({
    arc,
    shift: Math.hypot(...[0, 1, 2].map((axis) => parameters[axis] - active[index].parameters[axis])),
  }));
  const largest = greatest(
    shifts.filter((_, index) => normals[index].usedRows > 0),
    ({ shift }) => shift,
  )!;
  const before = Math.sqrt(sum(groups.map(({ squares }) => squares)) / total('usedRows'));
  return {
    solution,
    active: next,
    change:
      (factor * (total('ownReduction') + solution.reduction)) /
      (solution.varianceScale * Math.max(10, solution.redundancy)),
    mostMoved: largest.arc,
    groups: sums,
    log: {
      before,
      after: before && before * Math.sqrt(solution.remainingSquares / total('observedSquares')),
      used: sum(groups.map(({ used }) => used)),
      rejected: sum(groups.map(({ rejected }) => rejected)),
      dampingSigma: solution.dampingSigma,
      correlationFactor: factor,
      largestShift: largest.shift,
    },
  };
}
