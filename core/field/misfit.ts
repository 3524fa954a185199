import { difference } from '../numeric/arrays.ts';
import { deviation, mean, median, MEDIAN_TO_SIGMA } from '../numeric/statistics.ts';
import type { Sites } from './derivatives.ts';

/** How far values lie from a model's, by measures that a few gross errors do not move. */
export interface Misfit {
  /** The median size of the differences. */
  readonly size: number;
  /** Their standard deviation, from the median distance to their median. An offset does not change it. */
  readonly scatter: number;
}

export function misfitOf(values: Float64Array, model: Float64Array): Misfit {
  const residuals = difference(values, model);
  const centre = median(residuals);
  return {
    size: median(residuals, Math.abs),
    scatter: MEDIAN_TO_SIGMA * median(residuals, (residual) => Math.abs(residual - centre)),
  };
}

/** The correlation of the two, in standard errors of that of `count` independent pairs (Fisher 1921). */
export function likenessOf(values: Float64Array, model: Float64Array, count: number): number {
  const [valueMean, modelMean] = [mean(values), mean(model)];
  const products = values.map((value, index) => (value - valueMean) * (model[index] - modelMean));
  const covariance = (mean(products) * values.length) / (values.length - 1);
  const correlation = covariance / (deviation(values) * deviation(model));
  return Math.atanh(Math.min(1 - 1e-12, correlation)) * Math.sqrt(Math.max(0, count - 3));
}

/** How many cells of a lattice with this side, an arc, hold a site. */
export function countCells({ latitude, longitude }: Sites, side: number): number {
  const keyOf = (own: number, site: number): string =>
    `${Math.floor(own / side)} ${Math.floor(longitude[site] / side)}`;
  return new Set(Array.from(latitude, keyOf)).size;
}
