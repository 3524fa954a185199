import type { Entry } from '../../../core/collocation/editing.ts';
import { findGrossErrors } from '../../../core/collocation/gross-errors.ts';
import { plateAttraction } from '../../../core/field/terrain/bouguer.ts';
import { difference } from '../../../core/numeric/arrays.ts';
import { Workspace } from '../../../core/numeric/workspace.ts';
import { USUAL_SIGMAS } from '../covariance/fitting.ts';
import type { Series } from './observations.ts';
import { COMPONENTS, isGravity } from './quantities.ts';

/** The variances that the data state, but no less than is usual for the quantity. */
export function cautiousNoise({ places, component }: Series): Float64Array {
  const usual = USUAL_SIGMAS[COMPONENTS[component].functional];
  return Float64Array.from(places.points, ({ sigma }) => Math.max(usual, sigma ?? 0) ** 2);
}

/** Marks the gross errors of a series, unless the settings keep them. */
export function withGrossErrors(
  series: Series,
  { reject, density }: { reject?: boolean; density: number },
): Series {
  if (reject === false) return series;
  const gross = findGrossErrors(new Workspace(), {
    sites: series.places.sites,
    values: series.residual,
    leastSigma: cautiousNoise(series).map(Math.sqrt),
    greatestRate: isGravity(series.component) ? plateAttraction(1, density) : 0,
  });
  return { ...series, gross };
}

/** The series with each rejected value replaced by its prediction, so that a given grid gets no holes. */
export function mended(
  series: Series,
  rejected: Entry['rejected'] = series.gross ?? new Map<number, never>(),
): Series {
  if (rejected.size === 0) return series;
  const points = series.places.points.map((point, row) =>
    rejected.has(row) ? { ...point, sigma: rejected.get(row)!.sigma } : point,
  );
  const errors = series.residual.map((_, row) => rejected.get(row)?.residual ?? 0);
  return { ...lessError(series, errors), places: { ...series.places, points }, gross: rejected };
}

export function lessError(series: Series, errors: Float64Array): Series {
  return {
    ...series,
    observed: difference(series.observed, errors),
    residual: difference(series.residual, errors),
  };
}
