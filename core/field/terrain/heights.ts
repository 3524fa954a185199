import { cellSize, interpolateGrid, type GeographicGrid, type GridLayout } from '../geographic-grid.ts';
import { columnAt } from './cubic.ts';

/** The water level of a cell that has no water. */
export const DRY: number = -128;

export interface WaterGrid extends GridLayout {
  /** The height of the sea over each cell, or `DRY`. Without it, sea covers all that lies below sea level. */
  readonly water?: Int8Array;
}

/** Heights of the ground, and of the floor where there is sea. */
export interface TerrainGrid extends GeographicGrid, WaterGrid {}

function finestHeight(
  grids: readonly TerrainGrid[],
  latitude: number,
  longitude: number,
): { height: number; grid?: TerrainGrid } {
  let found: ReturnType<typeof finestHeight> = { height: NaN };
  for (const grid of grids) {
    if (found.grid && cellSize(grid) >= cellSize(found.grid)) continue;
    const height = interpolateGrid(grid, latitude, longitude);
    if (!Number.isNaN(height)) found = { height, grid };
  }
  return found;
}

/** From the finest grid that has a value there, and NaN if none has. At sea it is that of the floor. */
export function terrainHeight(grids: readonly TerrainGrid[], latitude: number, longitude: number): number {
  return finestHeight(grids, latitude, longitude).height;
}

/** The height of the sea in any of the four cells about a place. It is −∞ if all are dry, and NaN outside the grid. */
export function waterLevel(grid: WaterGrid, latitude: number, longitude: number): number {
  const { south, latitudeStep, rows, columns, water } = grid;
  const [y, x] = [(latitude - south) / latitudeStep, columnAt(grid, longitude)];
  if (y < -1 || y > rows || x < -1 || x > columns) return NaN;
  if (!water) return 0;
  const [below, above] = [Math.max(0, Math.floor(y + 1e-6)), Math.min(rows - 1, Math.ceil(y - 1e-6))];
  const [left, right] = [Math.max(0, Math.floor(x + 1e-6)), Math.min(columns - 1, Math.ceil(x - 1e-6))];
  let level = DRY;
  for (let row = below; row <= above; row++) {
    for (let column = left; column <= right; column++) level = Math.max(level, water[row * columns + column]);
  }
  return level === DRY ? -Infinity : level;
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

const MOST_SAMPLES = 40;

/** The mean of `surfaceHeight` over a block. NaN if the grids cover none of it. */
export function meanSurfaceHeight(
  grids: readonly TerrainGrid[],
  latitude: number,
  longitude: number,
  { latitudeStep, longitudeStep }: Pick<GridLayout, 'latitudeStep' | 'longitudeStep'>,
): number {
  const count = Math.min(MOST_SAMPLES, Math.ceil(latitudeStep / grids[0].latitudeStep - 1e-6));
  let [sum, known] = [0, 0];
  for (let row = 0.5; row < count; row++) {
    for (let column = 0.5; column < count; column++) {
      const height = surfaceHeight(
        grids,
        latitude + (row / count - 0.5) * latitudeStep,
        longitude + (column / count - 0.5) * longitudeStep,
      );
      if (Number.isNaN(height)) continue;
      sum += height;
      known++;
    }
  }
  return sum / known;
}
