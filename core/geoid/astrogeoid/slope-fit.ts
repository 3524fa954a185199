import { range } from 'd3-array';
import {
  columnSquares,
  covarianceRoot,
  factorCholesky,
  innerProduct,
  multiplyAdd,
  SingularMatrixError,
  solveTransposed,
  solveTransposedColumns,
  solveUpper,
  sumOfSquares,
} from '../../numeric/dense.ts';
import { minimiseBetween } from '../../numeric/minimise.ts';
import { sharedDoubles } from '../../numeric/shared.ts';
import { sum } from '../../numeric/statistics.ts';
import { copyMatrix, rowOf, type Matrix, type Workspace } from '../../numeric/workspace.ts';
import type { Area } from './area.ts';
import { bendingMatrix, designOf, type Basis, type Sampling } from './basis.ts';

/** Components of deflections, with the samplings laid end to end. */
export interface Slopes {
  readonly samplings: readonly Sampling[];
  readonly values: Float64Array;
  /** Infinite for a value that is not to be used. */
  readonly variances: Float64Array;
  /** The index of the station's other component, or -1. */
  readonly partners: Int32Array;
}

export interface SlopeRequest {
  readonly area: Area;
  readonly basis: Basis;
  readonly slopes: Slopes;
  /** Whether a polynomial's bending is damped. */
  readonly isSmoothed: boolean;
  readonly withLeftOut: boolean;
  readonly withGain: boolean;
}

export interface SlopeFit {
  readonly basis: Basis;
  readonly coefficients: Float64Array;
  /** Observed less fitted. */
  readonly misfit: Float64Array;
  /** Merry and Vaníček 1974, (5.9) and (6-12). */
  readonly varianceFactor: number;
  /** Each value less its prediction without its station, and the error of that. NaN where the others do not suffice. */
  readonly leftOut: Float64Array;
  readonly leftOutSigma: Float64Array;
  /** The trace of the hat matrix: how many terms the smoothing leaves free. */
  readonly freeTerms: number;
  /** The coefficients' partials by the values, a row for each. */
  readonly gain: Float64Array;
}

/** A tilt does not bend. */
const UNBENT_TERMS = 2;
/** The smoothing is sought from where it is this much weaker than the data to where it is this much stronger. */
const [WEAKEST, STRONGEST] = [1e-9, 1e4];
const ROUNDING = 1e-13;
/** With less redundancy a station cannot be predicted from the others. */
const LEAST_REDUNDANCY = 1e-8;

function factorWith(
  workspace: Workspace,
  normal: Matrix,
  bending: Float64Array | null,
  weight: number,
): Matrix {
  const factor = copyMatrix(workspace, normal);
  if (bending)
    for (let entry = 0; entry < bending.length; entry++) factor.data[entry] += weight * bending[entry];
  factorCholesky(workspace, factor);
  return factor;
}

/** The weight of the bending that makes the values most likely, the tilt aside: restricted maximum likelihood. */
function likeliestSmoothing(
  workspace: Workspace,
  normal: Matrix,
  bending: Float64Array,
  right: Float64Array,
  { squares, count }: { squares: number; count: number },
): number {
  const diagonal = range(normal.rows).map((term) => term * (normal.rows + 1));
  const ratios = diagonal
    .filter((entry) => bending[entry] > 0 && normal.data[entry] > 0)
    .map((entry) => normal.data[entry] / bending[entry]);
  const cost = (logarithm: number): number =>
    workspace.scope(() => {
      try {
        const factor = factorWith(workspace, normal, bending, Math.exp(logarithm));
        const left = squares - sumOfSquares(solveTransposed(factor, right.slice()));
        return (
          (count - UNBENT_TERMS) * Math.log(Math.max(left, ROUNDING * squares, Number.MIN_VALUE)) +
          2 * sum(diagonal.map((entry) => Math.log(factor.data[entry]))) -
          (normal.rows - UNBENT_TERMS) * logarithm
        );
      } catch (error) {
        if (error instanceof SingularMatrixError) return Infinity;
        throw error;
      }
    });
  const [low, high] = [WEAKEST * Math.min(...ratios), STRONGEST * Math.max(...ratios)].map(Math.log);
  return Math.exp(minimiseBetween(cost, low, high, 0.3));
}

/**
 * From the two-by-two block of the hat matrix at each station. `spread` is R⁻ᵀ times the weighted design. The variance
 * factor is taken without the station too, so that a gross error cannot hide behind its own share of it.
 */
function leaveStationsOut(
  { variances, partners }: Slopes,
  spread: Matrix,
  misfit: Float64Array,
  { squares, freedom }: { squares: number; freedom: number },
): Pick<SlopeFit, 'leftOut' | 'leftOutSigma' | 'freeTerms'> {
  const hat = columnSquares(spread);
  const cross = new Float64Array(hat.length);
  for (let term = 0; term < spread.rows; term++) {
    const values = rowOf(spread, term);
    for (let row = 0; row < cross.length; row++)
      if (partners[row] >= 0) cross[row] += values[row] * values[partners[row]];
  }
  const [leftOut, leftOutSigma] = [hat.map(() => NaN), hat.map(() => NaN)];
  variances.forEach((variance, row) => {
    const other = partners[row];
    const isPair = other >= 0 && variances[other] < Infinity;
    const [own, partner] = [1 - hat[row], isPair ? 1 - hat[other] : 1];
    const determinant = own * partner - cross[row] ** 2;
    if (variance === Infinity || determinant < LEAST_REDUNDANCY) return;
    const [first, second] = [
      misfit[row] / Math.sqrt(variance),
      isPair ? misfit[other] / Math.sqrt(variances[other]) : 0,
    ];
    const share = (partner * first ** 2 + 2 * cross[row] * first * second + own * second ** 2) / determinant;
    const rest = freedom - (isPair ? 2 : 1);
    leftOut[row] = (Math.sqrt(variance) * (partner * first + cross[row] * second)) / determinant;
    if (rest > 0 && squares > share)
      leftOutSigma[row] = Math.sqrt((((squares - share) / rest) * variance * partner) / determinant);
  });
  return { leftOut, leftOutSigma, freeTerms: sum(hat) };
}

/** Weighted least squares, Merry and Vaníček 1974, (5.5) and (6-9). Null if the values do not determine the terms. */
export function fitSlopes(workspace: Workspace, request: SlopeRequest): SlopeFit | null {
  const { area, basis, slopes, isSmoothed, withLeftOut, withGain } = request;
  return workspace.scope(() => {
    const design = designOf(workspace, area, [basis], slopes.samplings);
    const size = design.rows;
    const roots = slopes.variances.map((variance) => 1 / Math.sqrt(variance));
    const weighted = copyMatrix(workspace, design);
    const weigh = (matrix: Matrix): void => {
      for (let term = 0; term < size; term++) {
        const values = rowOf(matrix, term);
        for (let row = 0; row < values.length; row++) values[row] *= roots[row];
      }
    };
    weigh(weighted);
    const values = slopes.values.map((value, row) => value * roots[row]);
    const normal = workspace.matrix(size, size);
    multiplyAdd(workspace, normal, weighted, weighted, { transposeB: true, upperOnly: true });
    const right = Float64Array.from(range(size), (term) => innerProduct(rowOf(weighted, term), values));

    const count = roots.filter((root) => root > 0).length;
    const bending = isSmoothed && basis.kind === 'polynomial' ? bendingMatrix(area, basis.degrees) : null;
    const freedom = count - (bending ? UNBENT_TERMS : size);
    if (freedom <= 0) return null;
    const smoothing = bending
      ? likeliestSmoothing(workspace, normal, bending, right, { squares: sumOfSquares(values), count })
      : 0;
    let factor: Matrix;
    try {
      factor = factorWith(workspace, normal, bending, smoothing);
    } catch (error) {
      if (error instanceof SingularMatrixError) return null;
      throw error;
    }
    const coefficients = solveUpper(factor, solveTransposed(factor, right));
    const misfit = slopes.values.slice();
    coefficients.forEach((coefficient, term) => {
      const partials = rowOf(design, term);
      for (let row = 0; row < misfit.length; row++) misfit[row] -= coefficient * partials[row];
    });
    const energy = bending
      ? sum(
          coefficients.map(
            (value, term) => value * innerProduct(coefficients, bending.subarray(term * size)),
          ),
        )
      : 0;
    const squares = sumOfSquares(misfit.map((value, row) => value * roots[row])) + smoothing * energy;

    if (withLeftOut || withGain) solveTransposedColumns(workspace, factor, weighted);
    const gain = sharedDoubles(withGain ? design.data.length : 0);
    if (withGain) {
      design.data.fill(0);
      multiplyAdd(workspace, design, covarianceRoot(workspace, factor), weighted, { transposeA: true });
      weigh(design);
      gain.set(design.data);
    }
    const checks = withLeftOut
      ? leaveStationsOut(slopes, weighted, misfit, { squares, freedom })
      : { leftOut: new Float64Array(), leftOutSigma: new Float64Array(), freeTerms: NaN };
    return { basis, coefficients, misfit, varianceFactor: squares / freedom, gain, ...checks };
  });
}
