import type { CompactGrid, GridLayout } from '../geographic-grid.ts';
import { longitudeNear, TURN } from './box.ts';

export function columnAt({ west, longitudeStep, columns }: GridLayout, longitude: number): number {
  return (longitudeNear(longitude, west + ((columns - 1) * longitudeStep) / 2) - west) / longitudeStep;
}

/** Looks a turn to either side as well. Undefined outside the grid, and NaN in a gap. */
export function nodeValue(grid: CompactGrid, row: number, column: number): number | undefined {
  const { rows, columns, values } = grid;
  if (row < 0 || row >= rows) return undefined;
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

/** Bicubic, so that slopes are continuous. The place's own cell stands in for missing nodes; NaN if it is missing too. */
export function interpolateCubic(grid: CompactGrid, latitude: number, longitude: number): number {
  const { rows, columns, values } = grid;
  const y = (latitude - grid.south) / grid.latitudeStep;
  const x = columnAt(grid, longitude);
  const row = Math.floor(y);
  const column = Math.floor(x);
  if (row >= 1 && row < rows - 2 && column >= 1 && column < columns - 2) {
    const along = (at: number): number =>
      between(values[at - 1], values[at], values[at + 1], values[at + 2], x - column);
    const at = row * columns + column;
    const value = between(
      along(at - columns),
      along(at),
      along(at + columns),
      along(at + 2 * columns),
      y - row,
    );
    if (!Number.isNaN(value)) return value;
  }
  const own = cellValue(grid, latitude, longitude) ?? NaN;
  if (Number.isNaN(own)) return NaN;
  const node = (north: number, east: number): number => {
    const value = nodeValue(grid, row + north, column + east) ?? NaN;
    return Number.isNaN(value) ? own : value;
  };
  const along = (north: number): number =>
    between(node(north, -1), node(north, 0), node(north, 1), node(north, 2), x - column);
  return between(along(-1), along(0), along(1), along(2), y - row);
}
