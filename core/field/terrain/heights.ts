import { cellSize, interpolateGrid, type GeographicGrid, type GridLayout } from '../geographic-grid.ts';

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

const MOST_SAMPLES = 40;

/** The mean over a block of the ground, or of the sea above it. NaN if the grids cover none of it. */
export function meanSurfaceHeight(
  grids: readonly GeographicGrid[],
  latitude: number,
  longitude: number,
  { latitudeStep, longitudeStep }: Pick<GridLayout, 'latitudeStep' | 'longitudeStep'>,
): number {
  const count = Math.min(MOST_SAMPLES, Math.ceil(latitudeStep / grids[0].latitudeStep - 1e-6));
  let [sum, known] = [0, 0];
  for (let row = 0.5; row < count; row++) {
    for (let column = 0.5; column < count; column++) {
      const height = terrainHeight(
        grids,
        latitude + (row / count - 0.5) * latitudeStep,
        longitude + (column / count - 0.5) * longitudeStep,
      );
      if (Number.isNaN(height)) continue;
      sum += Math.max(0, height);
      known++;
    }
  }
  return sum / known;
}
