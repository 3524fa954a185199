import type { CompactGrid, GridLayout } from '../geographic-grid.ts';
import { longitudeNear, TURN } from './box.ts';

/** In latitude and longitude. */
export interface Offsets {
  readonly north: Float64Array;
  readonly east: Float64Array;
}

export function columnAt({ west, longitudeStep, columns }: GridLayout, longitude: number): number {
  return (longitudeNear(longitude, west + ((columns - 1) * longitudeStep) / 2) - west) / longitudeStep;
}

/** Looks a turn to either side as well. Undefined outside the grid, and NaN in a gap. */
export function nodeValue(grid: CompactGrid, row: number, column: number): number | undefined {
  const { rows, columns, values } = grid;
  if (row < 0 || row >= rows) return undefined;
  if (column >= 0 && column < columns && !Number.isNaN(values[row * columns + column]))
    return values[row * columns + column];
  const period = Math.round(TURN / grid.longitudeStep);
  let value: number | undefined;
  for (let place = ((column % period) + period) % period; place < columns; place += period) {
    value = values[row * columns + place];
    if (!Number.isNaN(value)) break;
  }
  return value;
}

/** The value of the cell that holds a place, or of the one so many cells north and east of it. */
export function cellValue(
  grid: CompactGrid,
  latitude: number,
  longitude: number,
  north: number = 0,
  east: number = 0,
): number | undefined {
  const row = Math.round((latitude - grid.south) / grid.latitudeStep);
  return nodeValue(grid, row + north, Math.round(columnAt(grid, longitude)) + east);
}

/** Cubic convolution (Keys 1981), at a share of the way from `b` to `c`. */
function between(a: number, b: number, c: number, d: number, share: number): number {
  return b + 0.5 * share * (c - a + share * (2 * a - 5 * b + 4 * c - d + share * (3 * (b - c) + d - a)));
}

/** Values along four meridians, at one latitude. */
const meridians = new Float64Array(4);
const nodes = new Float64Array(4);

/** Interpolates to row `y` along the four meridians about column `x`. The place's own cell stands in for missing nodes. */
function readMeridians(grid: CompactGrid, y: number, x: number): void {
  const [row, column] = [Math.floor(y), Math.floor(x)];
  const own = nodeValue(grid, Math.round(y), Math.round(x)) ?? NaN;
  meridians.fill(NaN);
  for (let side = 0; side < 4 && !Number.isNaN(own); side++) {
    for (let north = 0; north < 4; north++) {
      const value = nodeValue(grid, row + north - 1, column + side - 1) ?? NaN;
      nodes[north] = Number.isNaN(value) ? own : value;
    }
    meridians[side] = between(nodes[0], nodes[1], nodes[2], nodes[3], y - row);
  }
}

/**
 * Bicubic, so that slopes are continuous, at `count` places that are offset from one; NaN in a missing cell.
 * Places that follow each other along a parallel share most of the work.
 */
export function sampleCubic(
  grid: CompactGrid,
  latitude: number,
  longitude: number,
  { north, east }: Offsets,
  count: number,
  samples: Float32Array | Float64Array,
): void {
  const { rows, columns, values } = grid;
  const [perRow, perColumn] = [1 / grid.latitudeStep, 1 / grid.longitudeStep];
  const firstY = (latitude - grid.south) * perRow;
  const firstX = columnAt(grid, longitude);
  // The cubic a + bx + cx² + dx³ holds for one row, and for x from `from` to `to`.
  let [lastY, from, to] = [NaN, NaN, NaN];
  let [column, a, b, c, d] = [0, NaN, NaN, NaN, NaN];
  for (let place = 0; place < count; place++) {
    const y = firstY + north[place] * perRow;
    const x = firstX + east[place] * perColumn;
    if (!(y === lastY && x >= from && x < to)) {
      const row = Math.floor(y);
      column = Math.floor(x);
      lastY = y;
      from = column;
      to = column + 1;
      a = NaN;
      if (row >= 1 && row < rows - 2 && column >= 1 && column < columns - 2) {
        const share = y - row;
        const first = (row - 1) * columns + column - 1;
        for (let side = 0, at = first | 0; side < 4; side++, at++)
          meridians[side] = between(
            values[at],
            values[at + columns],
            values[at + 2 * columns],
            values[at + 3 * columns],
            share,
          );
        a = meridians[0] + meridians[1] + meridians[2] + meridians[3];
      }
      if (Number.isNaN(a)) {
        const wrapped = columnAt(grid, longitude + east[place]);
        readMeridians(grid, y, wrapped);
        from = x - (wrapped - Math.floor(2 * wrapped) / 2);
        to = from + 0.5;
        column = x - (wrapped - Math.floor(wrapped));
      }
      a = meridians[1];
      b = (meridians[2] - meridians[0]) / 2;
      d = 1.5 * (a - meridians[2]) + (meridians[3] - meridians[0]) / 2;
      c = meridians[2] - a - b - d;
    }
    const share = x - column;
    samples[place] = a + share * (b + share * (c + share * d));
  }
}

const HERE: Offsets = { north: new Float64Array(1), east: new Float64Array(1) };
const sample = new Float64Array(1);

export function interpolateCubic(grid: CompactGrid, latitude: number, longitude: number): number {
  sampleCubic(grid, latitude, longitude, HERE, 1, sample);
  return sample[0];
}
