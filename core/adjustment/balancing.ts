import { innerProduct } from '../numeric/dense.ts';
import { sum } from '../numeric/statistics.ts';
import { priorSquares, type ActiveArcs, type Step, type Sweep } from './iteration.ts';
import { groupOfArc, varianceGroupOf, type Arc } from './problem.ts';
import { holds, MOST_REVISIONS, TOLERANCE } from './reweighting.ts';
import { reviseGroupSigmas, sumGroups } from './variance-groups.ts';

// Where each arc lies in one variance group, the groups' normals are summed apart, and can be weighted again without a new sweep.

const MOST_BYTES = 5e8;
const MOST_ROUNDS = 10;

export function canSeparate(arcs: ActiveArcs, size: number): boolean {
  const count = new Set(arcs.map(({ arc }) => groupOfArc(arc))).size;
  return (
    count > 1 &&
    4 * size ** 2 * count <= MOST_BYTES &&
    arcs.every(({ arc }) => arc.groups.every((group) => varianceGroupOf(group) === groupOfArc(arc)))
  );
}

export function addPacked(target: Float64Array, packed: Float64Array, scale: number = 1): void {
  for (let place = 0; place < target.length; place++) target[place] += scale * packed[place];
}

/** The weighted squares that bordered, packed normals keep after these corrections. */
function remainingSquares(packed: Float64Array, corrections: Float64Array): number {
  const values = new Float64Array(corrections.length + 1).fill(-1);
  values.set(corrections);
  let squares = 0;
  for (let row = 0, place = 0; row < values.length; place += values.length - row++)
    squares +=
      values[row] *
      (2 * innerProduct(values.subarray(row), packed.subarray(place)) - packed[place] * values[row]);
  return squares;
}

/** The share of a group's squared residuals that a step leaves. */
function shareLeft(sweep: Sweep, step: Step, name: string): number {
  const isOwn = (arc: Arc): boolean => groupOfArc(arc) === name;
  const own = sweep.normals.filter(({ usedRows }, index) => usedRows > 0 && isOwn(sweep.active[index].arc));
  const before = sum(own.map(({ totalSquares }) => totalSquares)) - priorSquares(sweep, sweep.active, isOwn);
  const scale = sweep.scales?.get(name) ?? 1;
  const after =
    scale * remainingSquares(sweep.parts!.get(name)!, step.solution.corrections) -
    priorSquares(sweep, step.active, isOwn);
  return before > 0 ? Math.max(0, after) / before : 1;
}

/** The sweep as it would have been with these sigmas, but that the priors of each arc are scaled with it. */
function rescale(formed: Sweep, groupSigmas: ReadonlyMap<string, number>): Sweep {
  const scales = new Map<string, number>();
  const packed = new Float64Array(formed.packed.length);
  for (const [name, part] of formed.parts!) {
    scales.set(name, ((formed.state.groupSigmas!.get(name) ?? 1) / (groupSigmas.get(name) ?? 1)) ** 2);
    addPacked(packed, part, scales.get(name));
  }
  const normals = formed.normals.map((arc, index) => {
    const scale = scales.get(groupOfArc(formed.active[index].arc))!;
    const { observedSquares, totalSquares, ownReduction } = arc;
    return {
      ...arc,
      observedSquares: scale * observedSquares,
      totalSquares: scale * totalSquares,
      ownReduction: scale * ownReduction,
    };
  });
  return { ...formed, state: { ...formed.state, groupSigmas }, packed, normals, scales };
}

/** Solves a sweep, again and again if its variance components call for other weights. `solve` is given the last step. */
export function solveBalanced(
  formed: Sweep,
  solve: (sweep: Sweep, last?: Step) => Step,
  allowsCorrelation: boolean,
): { sweep: Sweep; step: Step } {
  let [sweep, step] = [formed, solve(formed)];
  const isRevised = formed.parts && (formed.state.weightRevisions ?? 0) < MOST_REVISIONS;
  for (let round = 0; isRevised && round < MOST_ROUNDS; round++) {
    const present = sweep.state.groupSigmas!;
    const groups = sumGroups(sweep, allowsCorrelation, (name) => shareLeft(sweep, step, name));
    const sigmas = reviseGroupSigmas(present, groups, step.solution.redundancy);
    // Once the weights must change, they go well within the tolerance, so that the next sweep can keep them.
    if (holds(sigmas, present, 1, round === 0 ? TOLERANCE : TOLERANCE / 3)) break;
    sweep = rescale(formed, sigmas);
    step = solve(sweep, step);
  }
  return { sweep, step };
}
