import type { Functional } from '../field/functionals.ts';
import { minimiseBetween } from '../numeric/minimise.ts';
import { covarianceSeries, levelOf, type CovarianceModel } from './covariance-model.ts';
import { isHorizontal, radialOf, weightOf } from './signals.ts';

/**
 * A functional's covariance with itself at one height, by spherical distance, without tables. For a deflection it is
 * the mean of the components along and across the line, which is what products of ξ and of η average to.
 */
export function covarianceAtDistances(
  model: CovarianceModel,
  functional: Functional,
  height: number,
  distances: readonly number[],
): number[] {
  const radials = [radialOf(functional), radialOf(functional)] as const;
  const weight = weightOf(functional, Math.PI / 4, height) ** 2;
  const along = (derivative: 0 | 1 | 2): number[] => {
    const series = covarianceSeries(model, { radials, derivative }, [2 * levelOf(height)]);
    return distances.map((distance) => weight * series((2 * Math.sin(distance / 2)) ** 2)[0]);
  };
  if (!isHorizontal(functional)) return along(0);
  const [slopes, curvatures] = [along(1), along(2)];
  return distances.map(
    (distance, index) =>
      (slopes[index] * (1 + Math.cos(distance)) - curvatures[index] * Math.sin(distance) ** 2) / 2,
  );
}

/** The distance at which the covariance of anomalies at this height has fallen to a half, in radians. */
export function halfValueDistance(model: CovarianceModel, height: number): number {
  const at = (distance: number): number => covarianceAtDistances(model, 'anomaly', height, [distance])[0];
  const half = at(0) / 2;
  let beyond = 1e-5;
  while (beyond < 2 && at(beyond) > half) beyond *= 1.5;
  return minimiseBetween((distance) => Math.abs(at(distance) - half), beyond / 1.5, beyond, beyond / 1000);
}
