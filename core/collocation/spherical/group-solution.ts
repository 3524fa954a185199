import { InputError } from '../../input-error.ts';
import {
  columnSquares,
  factorCholesky,
  innerProduct,
  multiplyAdd,
  SingularMatrixError,
  solveTransposed,
  solveTransposedColumns,
  solveUpper,
  sumOfSquares,
} from '../../numeric/dense.ts';
import { sum } from '../../numeric/statistics.ts';
import { part, rowOf, type Matrix, type Workspace } from '../../numeric/workspace.ts';
import {
  degreeResponse,
  flushed,
  formEquations,
  type CoefficientPrior,
  type OrderSegment,
} from './equations.ts';
import { originOf, type OrderGroup } from './order-groups.ts';
import type { Circle, PreparedRing } from './rings.ts';

export interface RingSystem {
  readonly rings: readonly PreparedRing[];
  readonly spectra: Float64Array;
  readonly prior: CoefficientPrior;
  /** The highest that is wanted. The prior may go on above it. */
  readonly degree: number;
  /** Parallels along which the error of the wanted degrees, from 2 up, is asked for. */
  readonly probes: readonly Circle[];
}

/** The cosines or the sines of one order, from that degree up. */
export interface OrderEstimate {
  readonly order: number;
  readonly isSine: boolean;
  readonly values: Float64Array;
  readonly errors: Float64Array;
}

export interface GroupSolution {
  readonly estimates: readonly OrderEstimate[];
  /** The group's share of the mean square error along each probe. */
  readonly probeVariances: Float64Array;
  /** yᵀ(C + D)⁻¹y. */
  readonly misfit: number;
  /** ln det(C + D) − ln det D. */
  readonly logDeterminant: number;
}

/** A difference from the prior variance cannot resolve less than this share of it. */
const ROUNDING = 1e-15;

/** Gives the Cholesky factor of I + AᵀA, or else of I + AAᵀ. */
function factorOf(workspace: Workspace, design: Matrix, byUnknowns: boolean, lowestOrder: number): Matrix {
  const size = byUnknowns ? design.columns : design.rows;
  const factor = workspace.matrix(size, size);
  for (let row = 0; row < size; row++) factor.data[row * (size + 1)] = 1;
  multiplyAdd(workspace, factor, design, design, {
    transposeA: byUnknowns,
    transposeB: !byUnknowns,
    upperOnly: true,
  });
  try {
    factorCholesky(workspace, factor);
  } catch (error) {
    if (!(error instanceof SingularMatrixError)) throw error;
    throw new InputError(
      `The equations of order ${lowestOrder} are singular, because the noise is too small beside the signal. Raise the noise, or remove a reference model that states its errors.`,
    );
  }
  return factor;
}

/** Aᵀ y. */
function projected(design: Matrix, values: Float64Array): Float64Array {
  const sums = new Float64Array(design.columns);
  values.forEach((value, row) => {
    const entries = rowOf(design, row);
    for (let column = 0; column < sums.length; column++) sums[column] += value * entries[column];
  });
  return sums;
}

/** |y − Ax|² + |x|². The shorter yᵀy − xᵀAᵀy cancels to nothing when the noise is small. */
function misfitOf(design: Matrix, values: Float64Array, unknowns: Float64Array): number {
  const residuals = values.map((value, row) => value - innerProduct(unknowns, rowOf(design, row)));
  return sumOfSquares(residuals) + sumOfSquares(unknowns);
}

/** From the real and imaginary parts of a paired segment to its cosines and sines. */
function unpaired(
  { order }: OrderSegment,
  [real, imaginary]: Float64Array[],
  origin: number,
): Float64Array[] {
  const [cosine, sine] = [Math.cos(order * origin), Math.sin(order * origin)];
  return [
    real.map((value, step) => value * cosine + imaginary[step] * sine),
    real.map((value, step) => Math.sign(order) * (value * sine - imaginary[step] * cosine)),
  ];
}

/**
 * Sansò and Tscherning 2003, (24) to (26). With fewer unknowns than equations, the equivalent normal equations are
 * smaller, and give the errors without a subtraction.
 */
function solveGroup(workspace: Workspace, system: RingSystem, group: OrderGroup): GroupSolution {
  const { prior, degree, probes } = system;
  const { segments, design, sides } = formEquations(workspace, group, system);
  const byUnknowns = design.columns <= design.rows;
  const factor = factorOf(workspace, design, byUnknowns, Math.abs(group.orders[0]));
  const reduced = sides.map((side) =>
    solveTransposed(factor, byUnknowns ? projected(design, side) : side.slice()),
  );
  const remaining = (before: number, squares: number): number =>
    byUnknowns ? squares : Math.max(ROUNDING * before, before - squares);

  const wanted = { ...prior, deviations: prior.deviations.slice(0, degree + 1).fill(0, 0, 2) };
  const probeVariances = new Float64Array(probes.length);
  const estimatesOf = (segment: OrderSegment): OrderEstimate[] => {
    const order = Math.abs(segment.order);
    const width = degree + 1 - order;
    const gains = workspace.matrix(factor.rows, width);
    if (byUnknowns)
      for (let step = 0; step < width; step++) gains.data[(segment.firstColumn + step) * width + step] = 1;
    else {
      const own = part(design, 0, segment.firstColumn, design.rows, width);
      for (let row = 0; row < design.rows; row++) rowOf(gains, row).set(rowOf(own, row));
    }
    solveTransposedColumns(workspace, factor, gains);

    const responses = workspace.matrix(probes.length, width);
    const responseAt = degreeResponse(wanted, order);
    probes.forEach((probe, row) => rowOf(responses, row).set(responseAt([probe]).map(flushed)));
    const carried = workspace.matrix(factor.rows, probes.length);
    multiplyAdd(workspace, carried, gains, responses, { transposeB: true });
    const meanSquare = group.isPaired || order === 0 ? 1 : 1 / 2;
    columnSquares(carried).forEach((squares, probe) => {
      probeVariances[probe] += meanSquare * remaining(sumOfSquares(rowOf(responses, probe)), squares);
    });

    const unscaled = (value: number, step: number): number => value * prior.deviations[order + step];
    const errors = columnSquares(gains).map((squares, step) =>
      unscaled(Math.sqrt(remaining(1, squares)), step),
    );
    const solved = reduced.map((side) => projected(gains, side).map(unscaled));
    if (!group.isPaired) return [{ order, isSine: segment.isSine, values: solved[0], errors }];
    return unpaired(segment, solved, originOf(system.rings)).map((values, index) => ({
      order,
      isSine: index === 1,
      values,
      errors,
    }));
  };

  const misfits = reduced.map((side, index) =>
    byUnknowns ? misfitOf(design, sides[index], solveUpper(factor, side.slice())) : sumOfSquares(side),
  );
  const pivots = Array.from({ length: factor.rows }, (_, row) => factor.data[row * (factor.stride + 1)]);
  return {
    estimates: segments
      .filter(({ order }) => Math.abs(order) <= degree)
      .flatMap((segment) => workspace.scope(() => estimatesOf(segment))),
    probeVariances,
    misfit: sum(misfits),
    logDeterminant: 2 * sides.length * sum(pivots.map(Math.log)),
  };
}

export function solveOrderGroups(
  workspace: Workspace,
  input: RingSystem & { readonly groups: readonly OrderGroup[] },
): GroupSolution[] {
  return input.groups.map((group) => workspace.scope(() => solveGroup(workspace, input, group)));
}
