import type { Workspace } from '../../numeric/workspace.ts';
import type { DerivativeOrder } from '../derivatives.ts';
import {
  EAST,
  EAST_EAST,
  EAST_UP,
  NORTH,
  NORTH_EAST,
  NORTH_UP,
  POTENTIAL,
  UP,
  UP_UP,
  type Parallel,
} from '../parallels.ts';
import type { Synthesis } from '../synthesis.ts';
import { surfaceRadius, type BandGrid } from './design.ts';
import { columnWeights, POWERS, rowWeights, WINDOW_COLUMNS, WINDOW_ROWS } from './windows.ts';

/** The kernel is quickest on rows of this length. */
const STRIP = 16;

/** Finds the potential and its derivatives at a site, from the potential alone in the window about it. */
export class BandInterpolator {
  readonly #workspace: Workspace;
  readonly #synthesis: Synthesis;
  readonly #grid: BandGrid;
  /** Laplace's equation spares the second derivative across the rows. */
  readonly #rowOrder: DerivativeOrder;
  readonly #rowTable: Float64Array;
  readonly #columnTable: Float64Array;
  readonly #powers: Float64Array;
  /** All that the kernel adds to. */
  readonly #sums: Float64Array;
  readonly #rowWeights: number;
  readonly #columnWeights: number;
  /** The window, summed over its rows. */
  readonly #lines: number;
  /** Chebyshev's polynomials and their derivatives by the level. */
  readonly #polynomials: Float64Array;
  /** By the times that it is differentiated in latitude (9), longitude (3) and level (1). */
  readonly #partials = new Float64Array(18);
  readonly #layerSums: Float64Array;

  constructor(workspace: Workspace, synthesis: Synthesis, grid: BandGrid) {
    const { order } = synthesis;
    this.#workspace = workspace;
    this.#synthesis = synthesis;
    this.#grid = grid;
    this.#rowOrder = order === 0 ? 0 : 1;
    this.#rowTable = workspace.copy(rowWeights(this.#rowOrder));
    this.#columnTable = workspace.copy(columnWeights(order));
    this.#powers = workspace.vector(POWERS);
    this.#rowWeights = 0;
    this.#columnWeights = (this.#rowOrder + 1) * WINDOW_ROWS;
    this.#lines = this.#columnWeights + (order + 1) * WINDOW_COLUMNS;
    this.#sums = workspace.vector(this.#lines + (this.#rowOrder + 1) * WINDOW_COLUMNS * grid.layers + STRIP);
    this.#layerSums = workspace.vector(grid.layers + STRIP);
    this.#polynomials = new Float64Array(3 * grid.layers);
  }

  #weigh(table: Float64Array, offset: number, to: number): void {
    const powers = this.#powers;
    for (let power = 0, value = 1; power < POWERS; power++, value *= offset) powers[power] = value;
    const width = table.length / POWERS;
    const target = this.#sums.byteOffset + 8 * to;
    this.#workspace.kernels.addRows(target, width, table.byteOffset, width, POWERS, powers.byteOffset);
  }

  #setLevel(level: number): void {
    const { layers, lowestLevel, halfRange } = this.#grid;
    const values = this.#polynomials;
    const t = (level - lowestLevel) / halfRange - 1;
    values[0] = 1;
    values[1] = t;
    values[layers + 1] = 1 / halfRange;
    for (let times = 0; times <= this.#synthesis.order; times++)
      for (let at = times * layers + 2; at < (times + 1) * layers; at++) {
        const lower = times > 0 ? (times * values[at - layers - 1]) / halfRange : 0;
        values[at] = 2 * (t * values[at - 1] + lower) - values[at - 2];
      }
  }

  /** The window's first row is row `oldest` of `ring`, after whose last row it goes on with the first. */
  #differentiate(ring: number, stride: number, oldest: number): void {
    const { kernels } = this.#workspace;
    const { layers, rowStep, columns } = this.#grid;
    const { order } = this.#synthesis;
    const [sums, layerSums, polynomials] = [this.#sums, this.#layerSums, this.#polynomials];
    const [width, rest] = [WINDOW_COLUMNS * layers, WINDOW_ROWS - oldest];
    for (let north = 0; north <= this.#rowOrder; north++) {
      const line = sums.byteOffset + 8 * (this.#lines + north * width);
      const weights = sums.byteOffset + 8 * (this.#rowWeights + north * WINDOW_ROWS);
      kernels.addRows(line, width, ring + 8 * oldest * stride, stride, rest, weights);
      kernels.addRows(line, width, ring, stride, oldest, weights + 8 * rest);
      let scale = north === 0 ? 1 : 1 / rowStep;
      for (let east = 0; north + east <= order; east++, scale *= columns / (2 * Math.PI)) {
        const across = sums.byteOffset + 8 * (this.#columnWeights + east * WINDOW_COLUMNS);
        for (let k = 0; k < layers; k++) layerSums[k] = 0;
        kernels.addRows(layerSums.byteOffset, layers, line, layers, WINDOW_COLUMNS, across);
        for (let up = 0; north + east + up <= order; up++) {
          let total = 0;
          for (let k = 0; k < layers; k++) total += layerSums[k] * polynomials[up * layers + k];
          this.#partials[9 * north + 3 * east + up] = scale * total;
        }
      }
    }
  }

  /** Fills a record of geocentric components. `ring` points at the window's first column. */
  interpolate(
    record: Float64Array,
    { radius, sine, cosine }: Parallel,
    rowOffset: number,
    columnOffset: number,
    ring: number,
    stride: number,
    oldest: number,
  ): void {
    const { ellipsoid, order } = this.#synthesis;
    this.#sums.fill(0);
    this.#weigh(this.#rowTable, rowOffset, this.#rowWeights);
    this.#weigh(this.#columnTable, columnOffset, this.#columnWeights);
    this.#setLevel(Math.log(radius / surfaceRadius(ellipsoid, cosine)));
    this.#differentiate(ring, stride, oldest);
    const partials = this.#partials;
    record[POTENTIAL] = partials[0];
    if (order === 0) return;
    // At one radius, the level rises towards the poles.
    const { eccentricitySquared } = ellipsoid;
    const rise = (eccentricitySquared * sine * cosine) / (1 - eccentricitySquared * cosine * cosine);
    const up = partials[1];
    const east = partials[3];
    const north = partials[9] + rise * up;
    record[NORTH] = north / radius;
    record[EAST] = east / (radius * cosine);
    record[UP] = up / radius;
    if (order === 1) return;
    const [area, tangent] = [radius * radius, sine / cosine];
    record[EAST_EAST] = (partials[6] / (cosine * cosine) + up - tangent * north) / area;
    record[UP_UP] = (partials[2] - up) / area;
    record[NORTH_EAST] = (partials[12] + rise * partials[4] + tangent * east) / (area * cosine);
    record[NORTH_UP] = (partials[10] + rise * partials[2] - north) / area;
    record[EAST_UP] = (partials[4] - east) / (area * cosine);
  }
}
