import type { EditedGroup } from './editing.ts';

/** Sums over neighbouring residuals, in stated sigmas. They add across groups. */
export interface LagSums {
  readonly products: number;
  readonly squares: number;
  readonly pairs: number;
  /** Each row of an observation forms its own series. */
  readonly series: number;
}

export function lagSums({ rows, residuals }: EditedGroup, sigmas: Float64Array, width: number): LagSums {
  let [products, squares] = [0, 0];
  for (let place = width; place < rows.length; place++) {
    const earlier = residuals[rows[place - width]] / sigmas[rows[place - width]];
    const later = residuals[rows[place]] / sigmas[rows[place]];
    products += earlier * later;
    squares += (earlier * earlier + later * later) / 2;
  }
  return { products, squares, pairs: Math.max(0, rows.length - width), series: rows.length > 0 ? width : 0 };
}

/** However smooth a series is, its few waves still count as this many observations. */
const FEWEST_PER_SERIES = 4;

/**
 * How many observations are worth one independent one: (1 + ρ)/(1 - ρ) for a first-order autoregression.
 * Orbit errors are smooth. Taken for white noise, they would pass for signal and leave the densities undamped.
 */
export function correlationFactor(groups: readonly LagSums[]): number {
  const total = (name: keyof LagSums): number => groups.reduce((sum, group) => sum + group[name], 0);
  const correlation = total('products') / total('squares');
  // Three standard errors: below that, white noise could have given it.
  if (!(correlation > 3 / Math.sqrt(total('pairs')))) return 1;
  return Math.max(
    1,
    Math.min((1 + correlation) / (1 - correlation), total('pairs') / total('series') / FEWEST_PER_SERIES),
  );
}
