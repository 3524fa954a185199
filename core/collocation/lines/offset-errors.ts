import { range } from 'd3-array';
import { MEAN_RADIUS } from '../../earth/constants.ts';
import type { Sites } from '../../field/derivatives.ts';
import { NORMAL_FIELDS, normalGravity } from '../../field/normal-field.ts';
import { directionOf, SpatialIndex } from '../../numeric/spatial-index.ts';
import { max, sum } from '../../numeric/statistics.ts';
import { vectorAt, type Vector3 } from '../../numeric/vector.ts';

// What is left of the lines' offsets does not average out along a line, as a solver takes noise to do. A result leans
// on each line with some weight, and inherits its offset by that. The weights here are rough, and serve every solver.

export interface LeaningData {
  /** All the gravity, on lines or not. */
  readonly sites: Sites;
  /** For each site, the place of its line, or -1. */
  readonly lines: Int32Array;
  /** The reference model's. */
  readonly degree: number;
  /** Between the errors of two lines' offsets. */
  readonly covarianceOf: (first: number, second: number) => number;
}

const NEIGHBOURS = 12;
/** A place well above the data draws on more of them. */
const NEIGHBOURS_BELOW = 100;
/** A site's share of the area follows from so many around it. */
const AREA_NEIGHBOURS = 32;
/** A heuristic: beyond this degree no model is better than a survey. */
const SURE_DEGREE = 200;
/** A probe costs the square of the number of lines, so many lines get fewer. */
const PROBES = { least: 8, most: 200, work: 1e7 };
const NEAR_PROBES = 3;

type Weights = Map<number, number>;

function addWeight(weights: Weights, line: number, weight: number): void {
  if (line >= 0) weights.set(line, (weights.get(line) ?? 0) + weight);
}

export class OffsetErrors {
  readonly #data: LeaningData;
  readonly #index: SpatialIndex;
  #probes: { index: SpatialIndex; errors: number[] } | undefined;

  constructor(data: LeaningData) {
    this.#data = data;
    this.#index = SpatialIndex.ofPositions(data.sites);
  }

  #errorOf(weights: Weights): number {
    const [lines, shares, { covarianceOf }] = [[...weights.keys()], [...weights.values()], this.#data];
    let variance = 0;
    for (let one = 0; one < lines.length; one++)
      for (let other = 0; other <= one; other++)
        variance +=
          (one === other ? 1 : 2) * shares[one] * shares[other] * covarianceOf(lines[one], lines[other]);
    return Math.sqrt(Math.max(0, variance));
  }

  /** Of the mean of values on these lines. */
  ofMean(lines: Int32Array): number {
    const weights = new Map<number, number>();
    for (const line of lines) addWeight(weights, line, 1 / lines.length);
    return this.#errorOf(weights);
  }

  /** Gravity follows the values nearest to it. */
  ofGravity({ latitude, longitude, height }: Sites): Float64Array {
    const { sites, lines } = this.#data;
    return height.map((own, target) => {
      const place = directionOf(latitude[target], longitude[target]);
      const near = this.#index.nearestFew(place, NEIGHBOURS);
      const reach = MEAN_RADIUS * Math.sqrt(max(near, (row) => this.#index.squareTo(row, place)));
      const isAbove = own - max(near, (row) => sites.height[row]) > reach / 4;
      const rows = isAbove ? this.#index.nearestFew(place, NEIGHBOURS_BELOW) : near;
      const squares = Array.from(
        rows,
        (row) => MEAN_RADIUS ** 2 * this.#index.squareTo(row, place) + (sites.height[row] - own) ** 2,
      );
      const softness = max(squares) / NEIGHBOURS + 1;
      const shares = squares.map((square) => (square + softness) ** -2);
      const [weights, total] = [new Map<number, number>(), sum(shares)];
      rows.forEach((row, at) => addWeight(weights, lines[row], shares[at] / total));
      return this.#errorOf(weights);
    });
  }

  /** By Stokes's integral in the plane, out to half a wave of the model. Longer waves are left to that. */
  #heightErrorAt(place: Vector3, areas: Float64Array): number {
    const gravity = normalGravity(NORMAL_FIELDS.GRS80, Math.PI / 4, 0);
    const reach = (Math.PI * MEAN_RADIUS) / Math.max(2, Math.min(SURE_DEGREE, this.#data.degree));
    const weights = new Map<number, number>();
    for (const row of this.#index.within(place, (reach / MEAN_RADIUS) ** 2)) {
      const distance = Math.sqrt(MEAN_RADIUS ** 2 * this.#index.squareTo(row, place) + areas[row] / 12 + 1);
      const kernel = Math.max(0, 1 / distance - 1 / reach) / (2 * Math.PI * gravity);
      addWeight(weights, this.#data.lines[row], kernel * areas[row]);
    }
    return this.#errorOf(weights);
  }

  #probe(): { index: SpatialIndex; errors: number[] } {
    const [index, order] = [this.#index, this.#index.order()];
    const placeOf = (row: number): Vector3 => vectorAt(index.places, 3 * row);
    const areas = this.#data.sites.height.map((_, row) => {
      const near = index.nearestFew(placeOf(row), AREA_NEIGHBOURS);
      return (
        (Math.PI * MEAN_RADIUS ** 2 * max(near, (other) => index.squareTo(other, placeOf(row)))) / near.length
      );
    });
    const count = Math.max(
      PROBES.least,
      Math.min(PROBES.most, PROBES.work / (1 + max(this.#data.lines)) ** 2),
    );
    const places = range(0, order.length, Math.max(1, order.length / count)).map((at) =>
      placeOf(order[Math.floor(at)]),
    );
    const errors = places.map((place) => this.#heightErrorAt(place, areas));
    return { index: new SpatialIndex(Float64Array.from(places.flat())), errors };
  }

  /** They vary slowly, so they are found at a few of the sites and interpolated. */
  ofHeights({ latitude, longitude }: Sites): Float64Array {
    const { index, errors } = (this.#probes ??= this.#probe());
    return latitude.map((own, target) => {
      const place = directionOf(own, longitude[target]);
      const near = index.nearestFew(place, NEAR_PROBES);
      const weights = Array.from(near, (probe) => 1 / (index.squareTo(probe, place) + 1e-12));
      return sum(weights, (weight, at) => weight * errors[near[at]]) / sum(weights);
    });
  }
}
