import { MEAN_RADIUS } from '../earth/constants.ts';
import type { Functional } from '../field/functionals.ts';
import { minimiseBetween } from '../numeric/minimise.ts';
import { productOfDifferences } from '../numeric/polynomial.ts';
import {
  fillLegendre,
  levelOf,
  potentialDegreeVariances,
  RADIAL_ZEROS,
  type CovarianceModel,
} from './covariance-model.ts';
import { isHorizontal, radialOf, weightOf } from './signals.ts';

/** Block means hold nothing that matters above this many times the degree of their size. */
const DEGREES_A_BLOCK = 60;
const MOST_DEGREES = 200_000;

/** Pellinen's factors: what averaging over a cap of this radius leaves of each degree. */
export function capFactors(radius: number, degree: number): Float64Array {
  const legendre = new Float64Array(degree + 2);
  fillLegendre(legendre, Math.cos(radius), 0);
  const area = 2 * Math.sin(radius / 2) ** 2;
  return Float64Array.from({ length: degree + 1 }, (_, n) =>
    n === 0 ? 1 : (legendre[n - 1] - legendre[n + 1]) / ((2 * n + 1) * area),
  );
}

/**
 * A mean over a block stands as a point value above its centre (Tscherning 1974, (87)). This finds the lift at which
 * the two differ least under a covariance model, and the variance of the difference, which belongs to the noise.
 * The block is taken as a cap of the same `area` on the unit sphere.
 */
export function equivalentPoint(
  model: CovarianceModel,
  functional: Functional,
  area: number,
  height: number,
): { lift: number; variance: number } {
  const radius = 2 * Math.asin(Math.sqrt(area / (4 * Math.PI)));
  const degree = Math.min(
    MOST_DEGREES,
    model.lowDegrees.length + Math.ceil((DEGREES_A_BLOCK * Math.PI) / radius),
  );
  const zeros = RADIAL_ZEROS[radialOf(functional)];
  const isSlope = isHorizontal(functional);
  const weight = weightOf(functional, Math.PI / 4, height);
  const factors = capFactors(radius, degree);
  const variances = potentialDegreeVariances(model, degree, 2 * levelOf(height)).map(
    (variance, n) =>
      variance * (weight * productOfDifferences(n, zeros)) ** 2 * (isSlope ? (n * (n + 1)) / 2 : 1),
  );
  const difference = (rise: number): number => {
    const ratio = 1 / (1 + rise);
    let [sum, damping] = [
      0,
      (ratio * weightOf(functional, Math.PI / 4, height + rise * (MEAN_RADIUS + height))) / weight,
    ];
    for (let n = 0; n <= degree; n++, damping *= ratio) sum += variances[n] * (factors[n] - damping) ** 2;
    return sum;
  };
  const rise = minimiseBetween(difference, 0, radius, radius / 1000);
  return { lift: rise * (MEAN_RADIUS + height), variance: difference(rise) };
}
