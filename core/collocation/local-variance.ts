import { range } from 'd3-array';
import { SpatialIndex } from '../numeric/spatial-index.ts';
import { deviation, max, mean, median, quantile, sum } from '../numeric/statistics.ts';
import { vectorAt, type Vector3 } from '../numeric/vector.ts';

// One covariance serves a whole region, but mountains are rougher than plains. The standardised leave-one-out residuals
// around a place say by how much. The constants are heuristics, checked on withheld blocks of real anomalies.

const NEIGHBOURS = 40;
export const FEWEST_FOR_LOCAL: number = 2 * NEIGHBOURS;
/** The variance of the logarithm of a local mean square, in a field that is the same everywhere. It is set high, so that chance passes for none. */
const CHANCE = 8 / NEIGHBOURS;
/** A square counts for at most this many medians, which is 3.7 σ. So a gross error does not make its place rough. */
const MOST_MEDIANS = 30;
/** The region is summed up by about this many places. */
const PROBES = 400;
/** This share of the region counts as quiet. */
const QUIET = 0.1;
/** Gravity within about this share of the region's radius decides the local part of a height's error. */
const WIDE = 0.1;
/** This share of the variance of a height comes from long waves, which take no notice of the ground. */
const LONG_WAVES = 0.25;

/** The residuals as a whole may correct the fitted variance at points within these limits. Beyond them, a wrongly stated noise is the likelier cause. */
const [LEAST_OVERALL, MOST_OVERALL] = [0.6, 2];

/** The field's variance from place to place, as a factor whose mean over the observations is 1. Places are unit vectors, end to end. */
export class LocalVariance {
  /** The factor on quiet ground. */
  readonly #quiet: number = 1;
  readonly #index: SpatialIndex;
  readonly #squares: Float64Array;
  readonly #probes: readonly { readonly place: Vector3; readonly factor: number }[] = [];
  /** It draws the factors towards 1 by as much as chance could explain of their spread. At zero they are all 1. */
  readonly #power: number = 0;
  readonly #level: number = 1;
  /** The covariance is fitted to a sample, which in an uneven field may be rougher or quieter than the whole. */
  readonly #overall: number = 1;

  /** Residuals that are NaN play no part. Unless they are `inSigmas`, only their pattern counts. */
  constructor(places: Float64Array, standardised: Float64Array, inSigmas: boolean = true) {
    const rows = range(standardised.length).filter((row) => Number.isFinite(standardised[row]));
    this.#index = new SpatialIndex(places, rows);
    this.#squares = standardised.map((ratio) => ratio ** 2);
    if (rows.length < FEWEST_FOR_LOCAL) return;
    const order = this.#index.order();
    const probes = range(0, rows.length, Math.max(1, rows.length / PROBES)).map((position) =>
      vectorAt(places, 3 * order[Math.floor(position)]),
    );
    const squares = probes.map((place) => this.#meanSquare(place));
    // NaN where the residuals vanish.
    this.#power = Math.max(0, 1 - CHANCE / deviation(squares, Math.log) ** 2) || 0;
    this.#level = mean(squares, (square) => square ** this.#power);
    const factors = squares.map((square) => square ** this.#power / this.#level);
    this.#probes = probes.map((place, probe) => ({ place, factor: factors[probe] }));
    if (inSigmas)
      this.#overall = Math.max(LEAST_OVERALL, Math.min(MOST_OVERALL, mean(squares))) ** this.#power;
    this.#quiet = quantile(factors, QUIET);
  }

  #meanSquare(place: Vector3, without: number = -1): number {
    const rows = this.#index.nearestFew(place, NEIGHBOURS).filter((row) => row !== without);
    const distances = Float64Array.from(rows, (row) => this.#index.squareTo(row, place));
    // The weights fall to nearly nothing at the furthest neighbour, which keeps the factor smooth.
    const reach = 1.05 * max(distances) || 1;
    const weights = distances.map((square) => 1 - square / reach);
    const most = MOST_MEDIANS * median(rows, (row) => this.#squares[row]);
    return sum(weights, (weight, at) => weight * Math.min(most, this.#squares[rows[at]])) / sum(weights);
  }

  #factor(place: Vector3, without?: number): number {
    return this.#power === 0 ? 1 : this.#meanSquare(place, without) ** this.#power / this.#level;
  }

  /**
   * Rescales errors of gravity or deflections, which arise close by. Detail that the covariance lacks passes for noise,
   * so as much of the variance `noise` as quiet ground does not show is an error too.
   */
  pointErrors(places: Float64Array, sigma: Float64Array, noise: number = 0): Float64Array {
    return sigma.map((error, row) => {
      if (Number.isNaN(error)) return NaN;
      const factor = this.#factor(vectorAt(places, 3 * row));
      return Math.sqrt(this.#overall * (factor * error ** 2 + Math.max(0, factor - this.#quiet) * noise));
    });
  }

  /** Rescales errors of heights, which gather from far around. */
  heightErrors(places: Float64Array, sigma: Float64Array): Float64Array {
    if (this.#power === 0) return sigma;
    const { least, most } = this.#index.root;
    const core = (WIDE / 2) ** 2 * sum(most, (end, axis) => (end - least[axis]) ** 2);
    return sigma.map((error, row) => {
      const [x, y, z] = vectorAt(places, 3 * row);
      let [total, weights] = [0, 0];
      for (const { place, factor } of this.#probes) {
        const weight = 1 / (core + (place[0] - x) ** 2 + (place[1] - y) ** 2 + (place[2] - z) ** 2) ** 2;
        total += weight * factor;
        weights += weight;
      }
      return error * Math.sqrt(LONG_WAVES + ((1 - LONG_WAVES) * total) / weights);
    });
  }

  /** The observations' leave-one-out errors, as their neighbours show them. Quiet ground takes none below its `noise` variance. */
  leftOutErrors(sigma: Float64Array, noise: Float64Array): Float64Array {
    return sigma.map((error, row) => {
      const factor = this.#factor(vectorAt(this.#index.places, 3 * row), row);
      return Math.sqrt(Math.max(factor * error ** 2, Math.min(error ** 2, noise[row])));
    });
  }
}
