import { addCovariances, signalVariances, type CovarianceTables } from '../../collocation/assembly.ts';
import { signalCount, sliceSignals, type Signals } from '../../collocation/signals.ts';
import { multiplyAdd } from '../../numeric/dense.ts';
import { sharedCopy } from '../../numeric/shared.ts';
import { mean, sum } from '../../numeric/statistics.ts';
import { part, rowOf, type Matrix, type Workspace } from '../../numeric/workspace.ts';
import { designOf, type Sampling } from './basis.ts';
import { matrixOf, type Estimator } from './estimator.ts';

// Merry and Vaníček's (6-14) takes the misfits as independent and the true geoid as a polynomial, and comes out too
// small. Here the covariance of the field is carried through the fit, so what the polynomial leaves out counts too.

/** A fit, with the covariance of the field that its stations sample. */
export interface FieldErrors {
  readonly estimator: Estimator;
  readonly tables: CovarianceTables;
  readonly stations: readonly Signals[];
}

export interface Located {
  readonly sampling: Sampling;
  readonly signals: Signals;
}

const BLOCK = 512;

/** Propagates the field, and noise of these variances, to the coefficients: K (C + D) Kᵀ, row by row. */
export function coefficientCovariance(
  workspace: Workspace,
  { estimator, tables, stations, noise }: FieldErrors & { readonly noise: Float64Array },
): Float64Array {
  const size = estimator.coefficients.length;
  return workspace.scope(() => {
    const gain = matrixOf(workspace, estimator.gain, size);
    const result = workspace.matrix(size, size);
    for (let first = 0; first < noise.length; first += BLOCK) {
      const width = Math.min(BLOCK, noise.length - first);
      workspace.scope(() => {
        const covariances = workspace.matrix(noise.length, width);
        addCovariances(
          workspace,
          tables,
          covariances,
          stations,
          sliceSignals(stations, first, first + width),
        );
        for (let column = 0; column < width; column++)
          covariances.data[(first + column) * width + column] += noise[first + column];
        const product = workspace.matrix(size, width);
        multiplyAdd(workspace, product, gain, covariances);
        multiplyAdd(workspace, result, product, part(gain, 0, first, size, width), { transposeB: true });
      });
    }
    return sharedCopy(result.data);
  });
}

function covariancesOf(
  workspace: Workspace,
  tables: CovarianceTables,
  rows: readonly Signals[],
  columns: Signals,
): Matrix {
  const matrix = workspace.matrix(sum(rows, signalCount), signalCount(columns));
  addCovariances(workspace, tables, matrix, rows, [columns]);
  return matrix;
}

function subtractRowMeans(matrix: Matrix, other: Matrix): void {
  for (let row = 0; row < matrix.rows; row++) {
    const [values, offset] = [rowOf(matrix, row), mean(rowOf(other, row))];
    for (let column = 0; column < values.length; column++) values[column] -= offset;
  }
}

/** The variance of the surface less the true field at each target. With `fixed`, both count from their means there. */
export function errorVariances(
  workspace: Workspace,
  input: FieldErrors & {
    readonly covariance: Float64Array;
    readonly targets: Located;
    readonly fixed: Located | null;
  },
): Float64Array {
  const { estimator, tables, stations, targets, fixed } = input;
  const size = estimator.coefficients.length;
  return workspace.scope(() => {
    const designAt = ({ sampling }: Located): Matrix =>
      designOf(workspace, estimator.area, estimator.bases, [sampling]);
    const design = designAt(targets);
    const cross = covariancesOf(workspace, tables, stations, targets.signals);
    const variances = signalVariances(workspace, tables, targets.signals);
    if (fixed) {
      subtractRowMeans(design, designAt(fixed));
      subtractRowMeans(cross, covariancesOf(workspace, tables, stations, fixed.signals));
      const own = mean(covariancesOf(workspace, tables, [fixed.signals], fixed.signals).data);
      const between = covariancesOf(workspace, tables, [targets.signals], fixed.signals);
      variances.forEach((_, index) => (variances[index] += own - 2 * mean(rowOf(between, index))));
    }
    const product = workspace.matrix(size, design.columns);
    multiplyAdd(workspace, product, matrixOf(workspace, input.covariance, size), design);
    multiplyAdd(workspace, product, matrixOf(workspace, estimator.gain, size), cross, { alpha: -2 });
    for (let term = 0; term < size; term++) {
      const [left, right] = [rowOf(design, term), rowOf(product, term)];
      for (let index = 0; index < variances.length; index++) variances[index] += left[index] * right[index];
    }
    return variances.map((variance) => Math.max(0, variance));
  });
}
