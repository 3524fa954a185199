import { localAxes, toGeodetic } from '../earth/ellipsoid.ts';
import { innerProduct, inverseRow, solveUpper, sumOfSquares } from '../numeric/dense.ts';
import { sum } from '../numeric/statistics.ts';
import { addScaled, apply, cross, scale, subtract, vectorAt, type Vector3 } from '../numeric/vector.ts';
import type { Matrix } from '../numeric/workspace.ts';

// X′ = X + T + D X + R × X: IERS Conventions 2010, (4.3). Its rotations are those of the position vector.

export const HELMERT_PARAMETERS = ['tx', 'ty', 'tz', 'rx', 'ry', 'rz', 'scale'] as const;
export type HelmertParameter = (typeof HELMERT_PARAMETERS)[number];

export interface Helmert {
  readonly parameters: readonly HelmertParameter[];
  /** In metres, radians and parts of one. */
  readonly values: Float64Array;
}

export interface PointPair {
  readonly from: Vector3;
  readonly to: Vector3;
  /** The error of each coordinate of their difference. */
  readonly sigma: number;
}

export interface HelmertFit extends Helmert {
  /** The variances of the parameters, for the sigmas as stated. */
  readonly cofactors: readonly number[];
  /** For each pair: east, north and up. */
  readonly redundancies: readonly Vector3[];
  readonly weightedSquares: number;
  readonly redundancy: number;
}

const PARTIALS: Readonly<Record<HelmertParameter, (position: Vector3) => Vector3>> = {
  tx: () => [1, 0, 0],
  ty: () => [0, 1, 0],
  tz: () => [0, 0, 1],
  rx: (position) => cross([1, 0, 0], position),
  ry: (position) => cross([0, 1, 0], position),
  rz: (position) => cross([0, 0, 1], position),
  scale: (position) => position,
};

/** A column of which less than this share is its own depends on those before it. A network of 1 m keeps 1e-7. */
const LEAST_SHARE = 1e-10;

/** Q and R by modified Gram-Schmidt, since normal equations would lose a small network's digits. Null if dependent. */
function orthonormalise(columns: readonly number[][]): { basis: number[][]; triangle: Matrix } | null {
  const size = columns.length;
  const triangle = { rows: size, columns: size, stride: size, data: new Float64Array(size * size) };
  const basis: number[][] = [];
  for (const [index, column] of columns.entries()) {
    const rest = basis.reduce((left, earlier, row) => {
      const share = (triangle.data[row * size + index] = innerProduct(earlier, left));
      return left.map((value, place) => value - share * earlier[place]);
    }, column);
    const length = (triangle.data[index * size + index] = Math.sqrt(sumOfSquares(rest)));
    if (!(length > LEAST_SHARE * Math.sqrt(sumOfSquares(column)))) return null;
    basis.push(rest.map((value) => value / length));
  }
  return { basis, triangle };
}

/** Orthonormal vectors that span the motions of these points under the parameters; null if the points are too few. */
export function helmertMotions(
  positions: readonly Vector3[],
  parameters: readonly HelmertParameter[],
): number[][] | null {
  return orthonormalise(parameters.map((name) => positions.flatMap(PARTIALS[name])))?.basis ?? null;
}

export function applyHelmert({ parameters, values }: Helmert, position: Vector3): Vector3 {
  return parameters.reduce(
    (moved, name, index) => addScaled(moved, PARTIALS[name](position), values[index]),
    position,
  );
}

/** What the transformation leaves of `to` minus `from`: east, north and up. */
export function helmertResidual(helmert: Helmert, { from, to }: PointPair): Vector3 {
  return apply(localAxes(toGeodetic(from)), subtract(to, applyHelmert(helmert, from)));
}

/** By least squares. Null if the pairs do not determine the parameters. */
export function fitHelmert(
  pairs: readonly PointPair[],
  parameters: readonly HelmertParameter[],
): HelmertFit | null {
  const axes = pairs.map(({ from }) => localAxes(toGeodetic(from)));
  const weighted = (vectorOf: (pair: PointPair) => Vector3): number[] =>
    pairs.flatMap((pair, index) => scale(apply(axes[index], vectorOf(pair)), 1 / pair.sigma));
  const factors = orthonormalise(parameters.map((name) => weighted(({ from }) => PARTIALS[name](from))));
  if (!factors) return null;
  const { basis, triangle } = factors;
  const differences = weighted(({ from, to }) => subtract(to, from));
  const shares = basis.map((column) => innerProduct(column, differences));
  const left = differences.map(
    (value, row) => value - sum(basis.map((column, index) => shares[index] * column[row])),
  );
  const redundancies = differences.map((_, row) => 1 - sumOfSquares(basis.map((column) => column[row])));
  return {
    parameters,
    values: solveUpper(triangle, Float64Array.from(shares)),
    cofactors: parameters.map((_, index) => sumOfSquares(inverseRow(triangle, index))),
    redundancies: pairs.map((_, index) => vectorAt(redundancies, 3 * index)),
    weightedSquares: sumOfSquares(left),
    redundancy: differences.length - parameters.length,
  };
}

/** The variance factor that the residuals give, and the errors of the parameters with it. */
export function helmertErrors(fit: HelmertFit): { varianceFactor: number; sigmas: number[] } {
  const varianceFactor = fit.weightedSquares / fit.redundancy;
  return { varianceFactor, sigmas: fit.cofactors.map((cofactor) => Math.sqrt(varianceFactor * cofactor)) };
}
