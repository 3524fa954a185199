import { GREATEST_DEPTH } from '../core/collocation/fit.ts';
import type { CovarianceCurve } from './covariance-curve.ts';

/** The parameters that the user can move, under the names of their settings. */
export type CovarianceValues = {
  readonly variance: number;
  readonly depth: number;
  readonly factor: number;
  readonly covarianceModel: string;
  readonly b: number;
};

/** Only those that were moved. */
export type Tuning = Partial<CovarianceValues>;

/** To the digits that the window shows and passes on. */
export function valuesOf({
  variance,
  depth,
  factor,
  form,
  b,
  leastDepth,
}: CovarianceCurve): CovarianceValues {
  const shown = (value: number): number => Number(value.toPrecision(6));
  return {
    variance: shown(variance),
    depth: Math.max(leastDepth, shown(depth)),
    factor: shown(factor),
    covarianceModel: String(form),
    b,
  };
}

export function tunedCurve(curve: CovarianceCurve, tuning: Tuning): CovarianceCurve {
  const { covarianceModel, ...numbers } = { ...valuesOf(curve), ...tuning };
  return { ...curve, ...numbers, form: Number(covarianceModel) as CovarianceCurve['form'] };
}

/** What the sliders span, around a fitted curve. The depth's range is all that is allowed. */
export function tuningRanges({
  variance,
  factor,
  leastDepth,
}: CovarianceCurve): Record<'variance' | 'depth' | 'factor', readonly [number, number]> {
  return {
    variance: [variance / 10, variance * 10],
    depth: [Math.ceil(leastDepth), GREATEST_DEPTH],
    factor: [Math.min(1e-3, factor / 10 || Infinity), Math.max(10, factor * 10)],
  };
}
