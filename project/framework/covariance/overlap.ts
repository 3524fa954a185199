import { NORMAL_FIELDS, normalGravity } from '../../../core/field/normal-field.ts';
import { residualShare } from '../../../core/field/terrain/reference.ts';
import { deviation, greatest } from '../../../core/numeric/statistics.ts';
import type { Series } from '../field/observations.ts';
import { COMPONENTS, isGravity } from '../field/quantities.ts';

/** The degree variances of the terrain's attraction fall about as n^-(1 + this). */
const FALL = 0.7;
/** A flat Earth has this ratio between the RMS of anomalies and that of each component of the deflection. */
const PER_DEFLECTION = Math.SQRT2 * normalGravity(NORMAL_FIELDS.GRS80, Math.PI / 4, 0);

/**
 * The model ends sharply at its degree, and the residual terrain begins gradually. What both hold is removed twice,
 * and is signal in the residuals. This adds it to the low degrees, which are to be multiplied by about `factor`.
 */
export function withOverlap(lowDegrees: Float64Array, all: readonly Series[], factor: number): Float64Array {
  const weightOf = ({ component }: Series): number => {
    if (component === 'xi' || component === 'eta') return PER_DEFLECTION;
    return Number(isGravity(COMPONENTS[component].functional));
  };
  const series = greatest(all.filter(weightOf), ({ terrain }) => terrain.length);
  const variance = series ? (weightOf(series) * deviation(series.terrain)) ** 2 : 0;
  if (!(variance > 0)) return lowDegrees;
  const degree = lowDegrees.length - 1;
  return lowDegrees.map((own, n) =>
    n < 2
      ? own
      : own + ((FALL * variance) / n / factor) * (degree / n) ** FALL * residualShare(n, degree) ** 2,
  );
}
