import { MEAN_RADIUS, MILLIGAL } from '../../earth/constants.ts';
import type { Ellipsoid } from '../../earth/ellipsoid.ts';
import { WINDOW_ROWS } from '../../numeric/kernels/contract.ts';
import { harmonicCount, harmonicIndex, type Harmonics } from '../harmonics.ts';
import { CONTINUATION_LIMIT, lastOrderAt } from '../order-spectra.ts';
import type { Synthesis } from '../synthesis.ts';
import { columnError, fadingSeries, HEIGHT_TERMS, rowError } from './windows.ts';

// How fine the grid of a band of latitudes must be. No degree n exceeds √(2n + 1) times the norm of its coefficients,
// nor changes faster than a wave of n cycles. So the errors of those waves add up to a bound, for any model.

/** For the potential and its first and second derivatives: 0.1 mm of height anomaly, 0.01 mGal and 0.01 E. */
export const TOLERANCES: readonly number[] = [9.7e-4, 0.01 * MILLIGAL, 1e-11];
/** A weak field, such as a difference of models or that at a satellite, is held to this share of its RMS. */
const RELATIVE_TOLERANCE = 2e-4;
/** How the tolerance is dealt out. */
const SHARES = { degree: 0.02, layers: 0.4, rows: 0.48, columns: 0.1 };
const MOST_LAYERS = 32;
const MOST_COLUMNS = 2 ** 15;
/** In radians. It keeps a window small against the Earth, whatever the degree. */
export const LONGEST_STEP: number = 0.02;
const FINER = 0.97;
/** In radians: more than a geocentric latitude differs from the geodetic one. */
const LATITUDE_SLACK = 0.004;

/** Geodetic latitudes, and heights above the ellipsoid. */
export interface Extent {
  readonly south: number;
  readonly north: number;
  readonly lowest: number;
  readonly highest: number;
}

/** Rows lie at even steps of geocentric latitude from the pole. A site's level is ln(r / r₀), with r₀ on the ellipsoid. */
export interface BandGrid {
  /** Higher degrees have faded. */
  readonly degree: number;
  readonly rowStep: number;
  /** Around the whole parallel: a power of two. */
  readonly columns: number;
  /** An even number of Chebyshev's polynomials in the level. */
  readonly layers: number;
  readonly lowestLevel: number;
  readonly halfRange: number;
}

/** r₀, at a geocentric latitude with this cosine. */
export function surfaceRadius({ semimajorAxis, eccentricitySquared }: Ellipsoid, cosine: number): number {
  return semimajorAxis * Math.sqrt((1 - eccentricitySquared) / (1 - eccentricitySquared * cosine * cosine));
}

/** Of each degree's potential, on the model's sphere. */
export function degreeRms({ gm, radius, degree, cosine, sine }: Harmonics): Float64Array {
  return new Float64Array(degree + 1).map((_, n) => {
    let squares = 0;
    for (let index = harmonicIndex(n, 0), end = harmonicCount(n); index < end; index++)
      squares += cosine[index] * cosine[index] + sine[index] * sine[index];
    return (gm / radius) * Math.sqrt(squares);
  });
}

/** The cosine of the latitude in an extent that is nearest the equator. */
function widestCosine({ south, north }: Extent, margin: number): number {
  return Math.cos(Math.max(0, south - margin, -north - margin));
}

/** What the degrees can reach in a band, and how much of that may be lost. */
class Budget {
  readonly peaks: Float64Array;
  /** For each order of derivative, taken by angle and not by length. */
  readonly #allowed: number[];

  constructor({ harmonics, order }: Synthesis, rms: Float64Array, radius: number) {
    const sizes = rms.map((size, n) => size * (harmonics.radius / radius) ** (n + 1));
    this.peaks = sizes.map((size, n) => size * Math.sqrt(2 * n + 1));
    this.#allowed = TOLERANCES.slice(0, order + 1).map((tolerance, times) => {
      const variance = sizes.reduce((total, size, n) => total + (size * (n + 1) ** times) ** 2, 0);
      const allowed = Math.min(tolerance * radius ** times, RELATIVE_TOLERANCE * Math.sqrt(variance));
      // The north-north derivative is the sum of two others.
      return times === 2 ? allowed / 2 : allowed;
    });
  }

  /** The share of the tolerance that an error takes, which each derivative multiplies by `gain`. */
  shareOf(error: number, gain: number): number {
    let share = 0;
    for (let times = 0, grown = error; times < this.#allowed.length; times++, grown *= gain)
      share = Math.max(share, grown / this.#allowed[times]);
    return share;
  }

  /** The same for an error in each degree up to `last`, given as a part of its peak. */
  total(last: number, errorOf: (n: number) => number, gain: number): number {
    let total = 0;
    for (let n = 0; n <= last; n++) total += this.peaks[n] * errorOf(n);
    return this.shareOf(total, gain);
  }
}

function lastDegree(budget: Budget): number {
  let degree = budget.peaks.length - 1;
  for (let lost = 0; degree > 0; degree--) {
    lost += budget.shareOf(budget.peaks[degree], degree + 3);
    if (!(lost <= SHARES.degree)) break;
  }
  return degree;
}

/** Infinite if too many are needed. The slope of the kth polynomial is at most k². */
function layerCount(budget: Budget, degree: number, halfRange: number): number {
  const [series, sizes] = [new Float64Array(HEIGHT_TERMS), new Float64Array(HEIGHT_TERMS)];
  for (let n = 0; n <= degree; n++) {
    fadingSeries((n + 1) * halfRange, series);
    for (let k = 0; k < HEIGHT_TERMS; k++) sizes[k] += budget.peaks[n] * Math.abs(series[k]);
  }
  let count = HEIGHT_TERMS;
  for (let lost = 0; count > 1; count--) {
    lost += budget.shareOf(sizes[count - 1], Math.max((count - 1) ** 2 / halfRange, degree) + 2);
    if (!(lost <= SHARES.layers)) break;
  }
  return count > MOST_LAYERS ? Infinity : count + (count % 2);
}

/** The coarsest grid that keeps the tolerances throughout `extent`, or null if there is none. `rms` is `degreeRms`. */
export function designBand(synthesis: Synthesis, rms: Float64Array, extent: Extent): BandGrid | null {
  const { harmonics, ellipsoid } = synthesis;
  // Off the ellipsoid, r − r₀ exceeds the height by a few millionths.
  const levels = [extent.lowest, extent.highest].flatMap((height) => [
    Math.log1p(height / surfaceRadius(ellipsoid, 1)),
    Math.log1p((1.0001 * height) / surfaceRadius(ellipsoid, 0)),
  ]);
  const lowestLevel = Math.min(...levels);
  const halfRange = Math.max(Math.max(...levels) - lowestLevel, 1 / MEAN_RADIUS) / 2;

  const margin = LATITUDE_SLACK + (WINDOW_ROWS / 2) * Math.min(LONGEST_STEP, Math.PI / harmonics.degree);
  const polemost = Math.min(Math.PI / 2, Math.max(extent.north, -extent.south) + margin);
  const radius = surfaceRadius(ellipsoid, Math.cos(polemost)) * Math.exp(lowestLevel);
  if (!((harmonics.radius / radius) ** harmonics.degree < CONTINUATION_LIMIT)) return null;
  const budget = new Budget(synthesis, rms, radius);
  const degree = lastDegree(budget);
  const layers = layerCount(budget, degree, halfRange);
  if (layers === Infinity) return null;

  // Along the ellipsoid a degree also swells and fades, which adds to its frequency.
  const frequency = (n: number): number => (n + 1) * (1 + ellipsoid.eccentricitySquared);
  const rowsFail = (step: number): boolean =>
    budget.total(degree, (n) => rowError(frequency(n) * step), Math.PI / step + degree) > SHARES.rows;
  let step = Math.min(LONGEST_STEP, 2 / frequency(degree));
  while (rowsFail(step)) step *= FINER;

  const cosine = widestCosine(extent, margin);
  // Interpolation across the rows can double the errors along them.
  const columnsFail = (count: number): boolean =>
    budget.total(
      degree,
      (n) => 2 * columnError((2 * Math.PI * lastOrderAt(n, cosine)) / count),
      Math.max(count / cosine, degree),
    ) > SHARES.columns;
  let columns = 2 ** Math.ceil(Math.log2(Math.max(32, 2.1 * lastOrderAt(degree, cosine))));
  while (columnsFail(columns)) columns *= 2;
  if (columns > MOST_COLUMNS) return null;
  return { degree, rowStep: Math.PI / Math.ceil(Math.PI / step), columns, layers, lowestLevel, halfRange };
}
