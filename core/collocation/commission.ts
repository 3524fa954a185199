import type { Functional } from '../field/functionals.ts';
import type { GravityModel } from '../field/harmonics.ts';
import { covarianceAtDistances } from './covariance-curve.ts';
import { errorDegreeVariances } from './degree-variances.ts';

/**
 * The error that a model's coefficients from `lowestDegree` up give a functional at each height, as an average over
 * the sphere. Heights are rounded to two digits. Null if the model states no errors.
 */
export function commissionErrors(
  model: GravityModel,
  lowestDegree: number,
  functional: Functional,
  heights: Float64Array,
): Float64Array | null {
  const lowDegrees = errorDegreeVariances(model)?.fill(0, 0, lowestDegree);
  if (!lowDegrees) return null;
  // With a scale of zero, the covariance is that of the low degrees alone.
  const covariance = { form: 3, b: 4, scale: 0, depth: 1e5, lowDegrees } as const;
  const levels = heights.map((height) => Number(height.toPrecision(2)));
  const variances = new Map(
    [...new Set(levels)].map((level) => [
      level,
      covarianceAtDistances(covariance, functional, level, [0])[0],
    ]),
  );
  return levels.map((level) => Math.sqrt(variances.get(level)!));
}
