import { greatest, max, min } from '../numeric/statistics.ts';
import {
  cellSize,
  goesRound,
  interpolateWithin,
  type GeographicGrid,
  type GridLayout,
  type NodeSource,
} from './geographic-grid.ts';

// One surface in several grids, of which the finest that has a value at a place counts there.

const TURN = 2 * Math.PI;

export function haveSameNodes(first: GridLayout, second: GridLayout): boolean {
  return (['south', 'west', 'latitudeStep', 'longitudeStep', 'rows', 'columns'] as const).every(
    (key) => first[key] === second[key],
  );
}

/** The grids of a file's first surface, finest first. A grid on the nodes of an earlier one holds something else, such as η or errors. */
export function nestedGrids<Grid extends GridLayout>(grids: readonly Grid[]): Grid[] {
  return grids
    .filter((grid, index) => grids.findIndex((other) => haveSameNodes(grid, other)) === index)
    .sort((first, second) => cellSize(first) - cellSize(second));
}

/** From the first of `nested` that has a value there, and otherwise NaN. */
export function interpolateNested(
  nested: readonly NodeSource[],
  latitude: number,
  longitude: number,
  interpolate: typeof interpolateWithin = interpolateWithin,
): number {
  for (const grid of nested) {
    const value = interpolate(grid, latitude, longitude);
    if (!Number.isNaN(value)) return value;
  }
  return NaN;
}

/** The nodes of the finest grid, continued over all the others, and thinned to about `mostNodes`. */
export function coveringLayout(nested: readonly GridLayout[], mostNodes: number): GridLayout {
  const [finest] = nested;
  const widthOf = ({ columns, longitudeStep }: GridLayout): number => (columns - 1) * longitudeStep;
  const middleOf = (grid: GridLayout): number => grid.west + widthOf(grid) / 2;
  const widest = greatest(nested, widthOf)!;
  const westOf = (grid: GridLayout): number =>
    grid.west + TURN * Math.round((middleOf(widest) - middleOf(grid)) / TURN);
  const spanning = goesRound(widest) ? [widest] : nested;
  const [west, east] = [min(spanning, westOf), max(spanning, (grid) => westOf(grid) + widthOf(grid))];
  const south = min(nested, (grid) => grid.south);
  const north = max(nested, (grid) => grid.south + (grid.rows - 1) * grid.latitudeStep);
  const stride = Math.ceil(Math.sqrt(((north - south) * (east - west)) / cellSize(finest) / mostNodes)) || 1;
  const axis = (anchor: number, step: number, low: number, high: number): [first: number, count: number] => {
    const first = anchor - step * Math.floor((anchor - low) / step + 1e-3);
    return [first, Math.floor((high - first) / step + 1e-3) + 1];
  };
  const [latitudeStep, longitudeStep] = [stride * finest.latitudeStep, stride * finest.longitudeStep];
  const [bottom, rows] = axis(finest.south, latitudeStep, south, north);
  const [left, columns] = axis(westOf(finest), longitudeStep, west, east);
  return { south: bottom, west: left, latitudeStep, longitudeStep, rows, columns };
}

/** One grid in place of `nested`, for what can take only one. */
export function joinGrids(nested: readonly GeographicGrid[], mostNodes: number): GeographicGrid {
  if (nested.length === 1) return nested[0];
  const layout = coveringLayout(nested, mostNodes);
  const { south, west, latitudeStep, longitudeStep, rows, columns } = layout;
  const values = new Float64Array(rows * columns).map((_, node) =>
    interpolateNested(
      nested,
      south + latitudeStep * Math.floor(node / columns),
      west + longitudeStep * (node % columns),
    ),
  );
  return { ...layout, values };
}
