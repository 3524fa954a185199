import { interpolateGrid, type GeographicGrid, type GridLayout } from '../geographic-grid.ts';

export function cellSize({ latitudeStep, longitudeStep }: GridLayout): number {
  return latitudeStep * longitudeStep;
}

/** From the finest grid that has a value there, and NaN if none has. Negative over the sea. */
export function terrainHeight(grids: readonly GeographicGrid[], latitude: number, longitude: number): number {
  let height = NaN;
  let finest = Infinity;
  for (const grid of grids) {
    const value = cellSize(grid) < finest ? interpolateGrid(grid, latitude, longitude) : NaN;
    if (Number.isNaN(value)) continue;
    height = value;
    finest = cellSize(grid);
  }
  return height;
}
