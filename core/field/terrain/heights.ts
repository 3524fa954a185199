import { range } from 'd3-array';
import { seaLevelAt } from '../coastline.ts';
import { cellSize, interpolateGrid, type GridLayout } from '../geographic-grid.ts';
import type { CachedRaster } from '../raster/cached-raster.ts';
import { coverOf, indexIn } from '../raster/patch.ts';
import type { TerrainGrid } from '../raster/raster.ts';
import { asFlooded, readCells } from './cells.ts';
import { columnAt } from './cubic.ts';

export type { TerrainGrid };

/** The level that tells where there are heights has a 256th of the cells. */
const SURVEY_DEPTH = 4;
/** A block with fewer cells across is averaged from samples. */
const FEWEST_CELLS = 5;
const BLOCKS_AT_ONCE = 20_000;

/** As `map`, but from south to north, so that each tile of a large model is read once whatever the order. */
export function mapNorthwards<Place extends { readonly latitude: number }, Result>(
  places: readonly Place[],
  read: (place: Place) => Result,
): Result[] {
  const latitudes = Float64Array.from(places, ({ latitude }) => latitude);
  const results = places.map((): Result | undefined => undefined);
  for (const index of range(places.length).sort((one, other) => latitudes[one] - latitudes[other]))
    results[index] = read(places[index]);
  return results as Result[];
}

function finestHeight(
  grids: readonly TerrainGrid[],
  latitude: number,
  longitude: number,
): { height: number; grid?: CachedRaster } {
  let found: ReturnType<typeof finestHeight> = { height: NaN };
  for (const given of grids) {
    if (found.grid && cellSize(given) >= 0.999 * cellSize(found.grid)) continue;
    const grid = asFlooded(given);
    const height = interpolateGrid(grid, latitude, longitude);
    if (!Number.isNaN(height)) found = { height, grid };
  }
  return found;
}

/** From the finest grid that has a value there, and NaN if none has. At sea it is that of the floor. */
export function terrainHeight(grids: readonly TerrainGrid[], latitude: number, longitude: number): number {
  return finestHeight(grids, latitude, longitude).height;
}

/** Whether `terrainHeight` has a value. Only beside gaps and edges does it read the heights themselves. */
export function hasHeight(grids: readonly TerrainGrid[], latitude: number, longitude: number): boolean {
  const isInWholeCell = (grid: CachedRaster): boolean => {
    const y = Math.round((latitude - grid.south) / grid.latitudeStep);
    const x = Math.round(columnAt(grid, longitude));
    if (!(y >= 0 && y < grid.rows && x >= 0 && x < grid.columns)) return false;
    const [row, column] = [(grid.extent.row + y) >> SURVEY_DEPTH, (grid.extent.column + x) >> SURVEY_DEPTH];
    const tile = grid.tileAt(SURVEY_DEPTH, row, column);
    return coverOf(tile, indexIn(tile, row, column)) === 1;
  };
  return (
    grids.some((grid) => isInWholeCell(asFlooded(grid))) ||
    !Number.isNaN(terrainHeight(grids, latitude, longitude))
  );
}

/** The height of the sea in any of the four cells about a place. It is −∞ if all are dry, and NaN outside the grid. */
function waterLevel(grid: CachedRaster, latitude: number, longitude: number): number {
  const { south, latitudeStep, rows, columns } = grid;
  const [y, x] = [(latitude - south) / latitudeStep, columnAt(grid, longitude)];
  if (y < -1 || y > rows || x < -1 || x > columns) return NaN;
  const [below, above] = [Math.max(0, Math.floor(y + 1e-6)), Math.min(rows - 1, Math.ceil(y - 1e-6))];
  const [left, right] = [Math.max(0, Math.floor(x + 1e-6)), Math.min(columns - 1, Math.ceil(x - 1e-6))];
  for (let row = below; row <= above; row++) {
    for (let column = left; column <= right; column++)
      if (grid.valueAt(row, column, 'water') > 0) return seaLevelAt(latitude, longitude);
  }
  return -Infinity;
}

/** Whether the finest grid that has a height at a place has no water about it. */
export function isDry(grids: readonly TerrainGrid[], latitude: number, longitude: number): boolean {
  const { grid } = finestHeight(grids, latitude, longitude);
  return grid !== undefined && waterLevel(grid, latitude, longitude) === -Infinity;
}

/** The height of the ground, and that of the ground or the sea above it. Both are NaN where no grid has a value. */
export function groundAndSurface(
  grids: readonly TerrainGrid[],
  latitude: number,
  longitude: number,
): [ground: number, surface: number] {
  const { height, grid } = finestHeight(grids, latitude, longitude);
  return [height, grid && height < 0 ? Math.max(height, waterLevel(grid, latitude, longitude)) : height];
}

/** Where one stands or floats: on the ground, or on the sea above it. */
export function surfaceHeight(grids: readonly TerrainGrid[], latitude: number, longitude: number): number {
  return groundAndSurface(grids, latitude, longitude)[1];
}

function sampledMean(grids: readonly TerrainGrid[], layout: GridLayout, cell: number, count: number): number {
  const { south, west, latitudeStep, longitudeStep, columns } = layout;
  const [bottom, left] = [Math.floor(cell / columns) - 0.5, (cell % columns) - 0.5];
  let [sum, known] = [0, 0];
  for (let row = 0.5; row < count; row++) {
    for (let column = 0.5; column < count; column++) {
      const height = surfaceHeight(
        grids,
        south + (bottom + row / count) * latitudeStep,
        west + (left + column / count) * longitudeStep,
      );
      if (Number.isNaN(height)) continue;
      sum += height;
      known++;
    }
  }
  return sum / known;
}

/** The mean of `surfaceHeight` over each cell of a layout. NaN where the grids cover none of it. */
export function meanSurfaceHeights(grids: readonly TerrainGrid[], layout: GridLayout): Float64Array {
  const { south, latitudeStep, rows, columns } = layout;
  const means = new Float64Array(rows * columns);
  const count = Math.ceil(latitudeStep / grids[0].latitudeStep - 1e-6);
  if (count < FEWEST_CELLS) return means.map((_, cell) => sampledMean(grids, layout, cell, count));
  for (let row = 0, band = Math.ceil(BLOCKS_AT_ONCE / columns); row < rows; row += band) {
    const part = { ...layout, south: south + row * latitudeStep, rows: Math.min(band, rows - row) };
    const { ground, water } = readCells(grids, part);
    ground.forEach((height, cell) => (means[row * columns + cell] = height + (water?.[cell] ?? 0)));
  }
  return means;
}

/** The same over one block. */
export function meanSurfaceHeight(
  grids: readonly TerrainGrid[],
  latitude: number,
  longitude: number,
  { latitudeStep, longitudeStep }: Pick<GridLayout, 'latitudeStep' | 'longitudeStep'>,
): number {
  const block = { south: latitude, west: longitude, latitudeStep, longitudeStep, rows: 1, columns: 1 };
  return meanSurfaceHeights(grids, block)[0];
}
