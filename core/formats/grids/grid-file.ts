import { DEGREE } from '../../earth/constants.ts';
import { UNITS, type ObservedKind, type Unit } from '../../field/field-points.ts';
import type { CompactGrid, GeographicGrid, GridLayout } from '../../field/geographic-grid.ts';
import { counted, InputError } from '../../input-error.ts';
import { sum } from '../../numeric/statistics.ts';
import type { StatedSystem } from '../../systems/catalogue.ts';
import type { GridHolding, Statement } from './quantity-names.ts';

/** Eight bytes each, and a value in SQLite ends at 512 MB. */
export const MAXIMUM_GRID_NODES: number = 50e6;
/** For terrain that is read in single precision. It is stored in tiles. */
export const MAXIMUM_TERRAIN_NODES: number = 250e6;

/** Where the values hold, if the file says so. */
interface NodeHeights {
  /** Above sea level, for each node. */
  readonly heights?: Float64Array;
  readonly ellipsoidalHeight?: number;
}

/** In SI if its quantity is known, and otherwise in `unit`. */
export interface QuantityGrid extends GeographicGrid, NodeHeights {
  readonly quantity: ObservedKind | null;
  /** What its file said that it holds, if that is no observed quantity: Bouguer anomalies, errors or the like. */
  readonly label?: string;
  readonly unit?: string;
}

/** The numbers as the file stores them, in which marks of gaps still show. Scale and offset bring them to its unit. */
export interface StoredGrid extends CompactGrid, NodeHeights {
  readonly scale?: number;
  readonly offset?: number;
}

/** What a reader found, and as much as the file says about it. */
export interface GridFile {
  readonly grids: readonly StoredGrid[];
  readonly statement?: Statement;
  readonly unit?: string;
  /** Whether the values count downwards, as depths do. */
  readonly isDownwards?: boolean;
  /** They count from the ellipsoid, as those of a geoid do and those of terrain must not. */
  readonly isEllipsoidal?: boolean;
  /** In a projected one, the grids' axes are its coordinates as if they were degrees. */
  readonly system?: StatedSystem;
  /** The coordinates' unit in metres, if the file gives them one of length. */
  readonly planeUnit?: number;
}

/** Evenly spaced nodes in degrees, in the order of the file. The step is negative if they descend. */
export interface Axis {
  readonly first: number;
  readonly step: number;
  readonly count: number;
}

/** Files round the step more harmfully than the ends, so `step` serves only for a single node. */
export function axisBetween(first: number, last: number, count: number, step: number): Axis {
  return { first, count, step: count > 1 ? (last - first) / (count - 1) : step };
}

const lowest = ({ first, step, count }: Axis): number => Math.min(first, first + step * (count - 1));

export function checkNodeCount(rows: number, columns: number, limit: number = MAXIMUM_GRID_NODES): void {
  if (!(Number.isInteger(rows) && Number.isInteger(columns) && rows > 0 && columns > 0))
    throw new InputError(`a grid cannot have ${rows} rows and ${columns} columns.`);
  if (rows * columns > limit) {
    throw new InputError(
      `the grid has ${counted(rows * columns, 'node')}, and the limit is ${limit / 1e6} million. Cut out the region that you need.`,
    );
  }
}

export function checkTotalNodes(counts: readonly number[], limit: number = MAXIMUM_GRID_NODES): void {
  if (sum(counts) > limit)
    throw new InputError(`its grids together pass the limit of ${limit / 1e6} million nodes.`);
}

export function layoutOfAxes(latitudes: Axis, longitudes: Axis): GridLayout {
  if (![latitudes, longitudes].every(({ step }) => Number.isFinite(step) && step !== 0))
    throw new InputError("the grid's spacing must be greater than zero.");
  return {
    south: lowest(latitudes) * DEGREE,
    west: lowest(longitudes) * DEGREE,
    latitudeStep: Math.abs(latitudes.step) * DEGREE,
    longitudeStep: Math.abs(longitudes.step) * DEGREE,
    rows: latitudes.count,
    columns: longitudes.count,
  };
}

/** `valueAt` is called row by row in the order of the axes, and gives NaN for a gap. */
export function buildGrid(
  latitudes: Axis,
  longitudes: Axis,
  valueAt: (row: number, column: number) => number,
): GeographicGrid {
  checkNodeCount(latitudes.count, longitudes.count);
  const layout = layoutOfAxes(latitudes, longitudes);
  const { rows, columns } = layout;
  const values = new Float64Array(rows * columns);
  for (let row = 0; row < rows; row++) {
    const start = (latitudes.step > 0 ? row : rows - 1 - row) * columns;
    for (let column = 0; column < columns; column++) {
      const value = valueAt(row, column);
      values[start + column] = Number.isFinite(value) ? value : NaN;
    }
    if (longitudes.step < 0) values.subarray(start, start + columns).reverse();
  }
  return { ...layout, values };
}

/** The unit of files and tables. */
export function unitOfHolding(holds: GridHolding): Unit {
  return UNITS[holds === 'terrain' ? 'geoid-height' : holds];
}

/** What a stored grid holds, and the unit to show it in. A grid of terrain has no `quantity`. */
export function describeGrid(grid: GridLayout | QuantityGrid): Unit & { holds?: string } {
  if (!('quantity' in grid)) return { ...unitOfHolding('terrain'), holds: 'terrain' };
  const { quantity, label, unit = '' } = grid;
  return quantity ? { ...UNITS[quantity], holds: quantity } : { symbol: unit, size: 1, holds: label };
}
