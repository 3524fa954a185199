import { covarianceAtDistances } from '../core/collocation/covariance-curve.ts';
import { scaleForVariance, type CovarianceModel } from '../core/collocation/covariance-model.ts';
import { MEAN_RADIUS, SQUARE_MILLIGAL } from '../core/earth/constants.ts';
import type { Functional } from '../core/field/functionals.ts';

/** A covariance model as the user sets it, and the quantity that a chart shows of it. Variances in mGal², lengths in m. */
export interface CovarianceCurve extends Pick<CovarianceModel, 'form' | 'b' | 'depth'> {
  readonly variance: number;
  readonly factor: number;
  /** Before the factor. */
  readonly lowDegrees: readonly number[];
  /** A shallower sphere would reach the points. */
  readonly leastDepth: number;
  readonly functional: Functional;
  readonly height: number;
  /** The quantity's unit, in SI. */
  readonly unitSize: number;
}

/** In the square of the quantity's unit, at distances in km. Null if the low degrees alone exceed the variance. */
export function curveValues(curve: CovarianceCurve, distances: readonly number[]): number[] | null {
  const lowDegrees = Float64Array.from(
    curve.lowDegrees,
    (variance) => curve.factor * variance * SQUARE_MILLIGAL,
  );
  const model = { ...curve, lowDegrees, scale: 0 };
  const scale = scaleForVariance(model, curve.variance * SQUARE_MILLIGAL);
  if (scale < 0) return null;
  const angles = distances.map((distance) => (1000 * distance) / MEAN_RADIUS);
  return covarianceAtDistances({ ...model, scale }, curve.functional, curve.height, angles).map(
    (value) => value / curve.unitSize ** 2,
  );
}
