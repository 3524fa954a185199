import { InputError } from '../input-error.ts';
import {
  columnSquares,
  covarianceRoot,
  factorCholesky,
  innerProduct,
  SingularMatrixError,
  solveTransposed,
  solveUpper,
  sumOfSquares,
} from '../numeric/dense.ts';
import { sum } from '../numeric/statistics.ts';
import { rowOf, type Matrix, type Workspace } from '../numeric/workspace.ts';
import { addConstraints, applyConstraint, constraintLeverages } from './constraint-rows.ts';
import type { Problem } from './problem.ts';
import { LEAST_GROUP_REDUNDANCY, SMALLEST_UNIT_SIGMA } from './variance-groups.ts';

/** All that the global solution needs to know of a problem. */
export type GlobalProblem = Omit<Problem, 'model' | 'arcs'>;

/** The sum of all arcs' reduced normals. */
export interface GlobalNormals {
  /** As in `BatchNormals`. */
  readonly packed: Float64Array;
  /** Used rows, less the pass and arc unknowns that they determine. */
  readonly freedom: number;
  /** What the priors of the arcs add to the weighted squares, once these global corrections are substituted back. */
  readonly arcPriorSquares: (corrections: Float64Array) => number;
  /** The observations' share of the other weighted squares; the rest belongs to the priors of the passes. */
  readonly observedShare: number;
  /** Multiplies the observations' variance, for their serial correlation and for Huber's weights. */
  readonly correlationFactor: number;
}

/** The variance components. `varianceScale` multiplies the variances that the observations were weighted with. */
export interface Components {
  readonly varianceScale: number;
  readonly dampingSigma: number;
  /** What multiplies the stated sigmas in each group of constraints, if not 1. */
  readonly constraintSigmas: ReadonlyMap<string, number>;
}

export interface AdjustedConstraint {
  /** Its value less the adjusted one. */
  readonly residual: number;
  /** As stated, or as chosen for a tight one. */
  readonly sigma: number;
  readonly redundancy: number;
}

export interface GlobalSolution extends Components {
  readonly corrections: Float64Array;
  /** X, where XᵀX is the cofactor matrix. It lies in shared memory, for the workers. */
  readonly root: Float64Array;
  readonly redundancy: number;
  /** In the order of the problem's. */
  readonly constraints: readonly AdjustedConstraint[];
  readonly dampingRedundancy: number;
  /** Unknowns on which nothing bears. They are back at their starting values, and their cofactors mean nothing. */
  readonly resting: readonly number[];
  /** The weighted squares that the corrections remove, and those of the observations that remain. */
  readonly reduction: number;
  readonly remainingSquares: number;
}

/** With less redundancy than this, the residuals say too little to rescale the stated sigmas. */
const LEAST_REDUNDANCY = 5;
/** A tight constraint's error, as a share of what the data give. Much less would cost the normal matrix its digits. */
const TIGHTNESS = 1e-3;
const COMPONENT_ROUNDS = 15;
const COMPONENT_TOLERANCE = 0.03;
/** In kg/m². Without any signal the estimate would fall for ever; a blunder can drive it up past any real field, to 400 mGal. */
const SMALLEST_DAMPING_SIGMA = 1;
const LARGEST_DAMPING_SIGMA = 1e7;

function estimateConstraintSigmas(
  { constraints, keepsConstraintSigmas }: GlobalProblem,
  adjusted: readonly AdjustedConstraint[],
  present: Components['constraintSigmas'],
): Components['constraintSigmas'] {
  const sigmas = new Map(present);
  for (const [group, members] of Map.groupBy(adjusted, (_, place) => constraints[place].group)) {
    const redundancy = sum(members.map((member) => member.redundancy));
    if (group === undefined || keepsConstraintSigmas || redundancy < LEAST_GROUP_REDUNDANCY) continue;
    const squares = sumOfSquares(members.map(({ residual, sigma }) => residual / sigma));
    sigmas.set(group, Math.max(SMALLEST_UNIT_SIGMA, Math.sqrt(squares / redundancy)));
  }
  return sigmas;
}

function factorNamingFailure(workspace: Workspace, normal: Matrix, { unknowns }: GlobalProblem): void {
  try {
    factorCholesky(workspace, normal);
  } catch (error) {
    if (!(error instanceof SingularMatrixError)) throw error;
    const { name, remedy } = unknowns[error.index];
    throw new InputError(`The system is singular: the data do not determine ${name}. ${remedy}`);
  }
}

/** Solves with the given components, and returns the ones that this solution suggests (Förstner 1979). */
function solveOnce(
  workspace: Workspace,
  problem: GlobalProblem,
  normals: GlobalNormals,
  offsets: Float64Array,
  components: Components,
  root: Float64Array,
): GlobalSolution {
  const { damping, unknowns } = problem;
  const size = offsets.length;
  const normal = workspace.matrix(size, size);
  const right = new Float64Array(size);
  for (let row = 0, place = 0; row < size; place += size + 1 - row++) {
    rowOf(normal, row).set(normals.packed.subarray(place, place + size - row), row);
    right[row] = normals.packed[place + size - row];
  }

  const diagonal = (row: number): number => normal.data[row * size + row];
  const weightOf = (sigma: number): number => components.varianceScale / sigma ** 2;
  const constraints = problem.constraints.map((constraint) => {
    const { columns, group } = constraint;
    // One over many unknowns is looser, or it would swamp what the data say of each.
    const sigma =
      constraint.sigma === 'tight'
        ? TIGHTNESS * (columns.length / 2) * Math.sqrt(components.varianceScale / sum(columns.map(diagonal)))
        : constraint.sigma;
    const factor = group === undefined ? 1 : (components.constraintSigmas.get(group) ?? 1);
    // A station without observations must not take up the datum.
    const factors =
      constraint.sigma === 'tight'
        ? columns.map((column, term) => (diagonal(column) > 0 ? constraint.factors[term] : 0))
        : constraint.factors;
    return { ...constraint, factors, sigma, weight: weightOf(factor * sigma) };
  });
  addConstraints(workspace, constraints, offsets, normal, right);
  const firstDamped = damping?.firstColumn ?? size;
  const dampingWeight = damping ? weightOf(components.dampingSigma) : 0;
  for (let row = firstDamped; row < size; row++) {
    normal.data[row * size + row] += dampingWeight;
    right[row] -= dampingWeight * offsets[row];
  }
  const priorSquares = (values: Float64Array): number =>
    dampingWeight * sumOfSquares(values.subarray(firstDamped)) +
    sum(
      constraints.map(
        (constraint) => constraint.weight * (constraint.value - applyConstraint(constraint, values)) ** 2,
      ),
    );

  const resting = unknowns.flatMap(({ mayRest }, row) => (mayRest && diagonal(row) === 0 ? [row] : []));
  for (const row of resting) [normal.data[row * size + row], right[row]] = [1, -offsets[row]];
  factorNamingFailure(workspace, normal, problem);
  const corrections = solveUpper(normal, solveTransposed(normal, right.slice()));
  const corrected = offsets.map((offset, row) => offset + corrections[row]);
  const reduction = innerProduct(right, corrections) - sumOfSquares(resting.map((row) => offsets[row]));
  const dataSquares =
    normals.packed[normals.packed.length - 1] + priorSquares(offsets) - reduction - priorSquares(corrected);
  const remainingSquares =
    Math.max(0, dataSquares - normals.arcPriorSquares(corrections)) * normals.observedShare;

  const inverse = covarianceRoot(workspace, normal);
  root.set(inverse.data);
  const dampedByPrior = dampingWeight * sum(columnSquares(inverse).subarray(firstDamped));
  const leverages = constraintLeverages(workspace, constraints, inverse);
  const adjusted = constraints.map((constraint, place) => ({
    residual: constraint.value - applyConstraint(constraint, corrected),
    sigma: constraint.sigma,
    redundancy: Math.max(0, 1 - leverages[place]),
  }));
  const redundancy = normals.freedom - (size - resting.length - dampedByPrior - sum(leverages));
  const signal =
    sumOfSquares(corrected.subarray(firstDamped)) / Math.max(1e-9, size - firstDamped - dampedByPrior);
  return {
    corrections,
    root,
    redundancy,
    constraints: adjusted,
    dampingRedundancy: size - firstDamped - dampedByPrior,
    constraintSigmas: estimateConstraintSigmas(problem, adjusted, components.constraintSigmas),
    resting,
    reduction,
    remainingSquares,
    varianceScale:
      redundancy >= LEAST_REDUNDANCY
        ? (normals.correlationFactor * remainingSquares) / redundancy
        : components.varianceScale,
    dampingSigma: damping?.estimate
      ? Math.max(SMALLEST_DAMPING_SIGMA, Math.min(LARGEST_DAMPING_SIGMA, Math.sqrt(signal)))
      : components.dampingSigma,
  };
}

/** Solves for the global unknowns, iterating the variance components on the same normals until they hold still. */
export function solveGlobal(
  workspace: Workspace,
  problem: GlobalProblem,
  normals: GlobalNormals,
  offsets: Float64Array,
  dampingSigma: number,
  smallestScale: number,
  { varianceScale = 1, constraintSigmas = new Map() }: Partial<Components> = {},
): GlobalSolution {
  const root = new Float64Array(new SharedArrayBuffer(8 * offsets.length ** 2));
  let components: Components = { varianceScale, dampingSigma, constraintSigmas };
  const holds = (next: number, last: number): boolean =>
    next === last || Math.abs(next / last - 1) < COMPONENT_TOLERANCE;
  for (let round = 1; ; round++) {
    const solution = workspace.scope(() => solveOnce(workspace, problem, normals, offsets, components, root));
    const next = {
      varianceScale: Math.max(smallestScale, solution.varianceScale),
      dampingSigma: solution.dampingSigma,
      constraintSigmas: solution.constraintSigmas,
    };
    if (
      round === COMPONENT_ROUNDS ||
      (holds(next.varianceScale, components.varianceScale) &&
        holds(next.dampingSigma, components.dampingSigma) &&
        [...next.constraintSigmas].every(([group, sigma]) =>
          holds(sigma, components.constraintSigmas.get(group) ?? 1),
        ))
    ) {
      return { ...solution, ...next };
    }
    components = next;
  }
}
