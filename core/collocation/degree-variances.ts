import { MEAN_RADIUS } from '../earth/constants.ts';
import { harmonicCount, harmonicIndex, type GravityModel, type Harmonics } from '../field/harmonics.ts';
import { sumOfSquares } from '../numeric/dense.ts';
import { sum } from '../numeric/statistics.ts';

/** The variances hold on the mean sphere, from degree 0 to at least 2. Tscherning 1974, (88). */
export function anomalyDegreeVariances({ gm, radius, degree, cosine, sine }: Harmonics): Float64Array {
  return Float64Array.from({ length: Math.max(2, degree) + 1 }, (_, n) => {
    if (n < 2 || n > degree) return 0;
    const power = (values: Float64Array): number =>
      sumOfSquares(values.subarray(harmonicIndex(n, 0), harmonicCount(n)));
    // The coefficients' own sphere stands for the Earth's surface. Continuing them to 6371 km would swell degree 2190 a hundredfold.
    return ((gm / (radius * MEAN_RADIUS)) * (n - 1)) ** 2 * (power(cosine) + power(sine));
  });
}

/** The same for the errors of a model's coefficients. Null if it states none. */
export function errorDegreeVariances(model: GravityModel): Float64Array | null {
  const variances = model.errors && anomalyDegreeVariances({ ...model, ...model.errors });
  return variances?.some((variance) => variance > 0) ? variances : null;
}

/** For a model that states none: one error for every coefficient, as large as the signal in its highest degrees. */
export function uniformErrorVariances(disturbing: Harmonics): Float64Array {
  const signal = anomalyDegreeVariances(disturbing);
  const shape = signal.map((_, n) => (n < 2 ? 0 : (2 * n + 1) * (n - 1) ** 2));
  const top = Math.floor(0.8 * disturbing.degree);
  const scale = sum(signal.subarray(top)) / sum(shape.subarray(top));
  return shape.map((share) => scale * share);
}
