import type { GridLayout } from '../geographic-grid.ts';
import { CachedRaster } from '../raster/cached-raster.ts';
import { hasGaps } from '../raster/patch.ts';
import { rasterOf, readFrame, type TerrainGrid } from '../raster/raster.ts';
import { resampled } from '../raster/resample.ts';
import { coveredParts } from './box.ts';

/** Row by row northwards. The means are over the part of a cell that has heights. */
export interface TerrainCells {
  /** The mean height of the ground, which at sea is the floor. NaN where there is none. */
  readonly ground: Float32Array;
  /** The mean thickness of the sea. Null if there is none. */
  readonly water: Float32Array | null;
  /** The share of each cell that has heights. Null if all but the gaps are whole. */
  readonly cover: Float32Array | null;
}

const withSea = new WeakMap<TerrainGrid, CachedRaster>();

/** In a grid that has not been flooded, sea covers all that lies below sea level. */
export function asFlooded(grid: TerrainGrid): CachedRaster {
  if (grid instanceof CachedRaster) return grid;
  if (!withSea.has(grid)) {
    const raster = rasterOf(grid);
    const flooded = new CachedRaster(grid, (tile) => {
      const patch = readFrame(raster, tile);
      if (tile.depth > 0 || !patch.values.some((height) => height < 0))
        return { ...patch, water: patch.sunken };
      return { ...patch, water: Float32Array.from(patch.values, (height) => (height < 0 ? -height : 0)) };
    });
    withSea.set(grid, flooded);
  }
  return withSea.get(grid)!;
}

/** By more than a shared edge. `other` is the finer. */
function overlaps(grid: GridLayout, other: GridLayout): boolean {
  const { south, west, latitudeStep, longitudeStep, rows, columns } = grid;
  const [up, across] = [1.5 * other.latitudeStep, 1.5 * other.longitudeStep];
  const inner = {
    south: south - latitudeStep / 2 + up,
    north: south + (rows - 0.5) * latitudeStep - up,
    west: west - longitudeStep / 2 + across,
    east: west + (columns - 0.5) * longitudeStep - across,
  };
  return coveredParts(inner, other).length > 0;
}

/**
 * The terrain in any cells, from the first of `grids` that has it: averaged by area, or interpolated if the cells are
 * the smaller. It is quickest for those of a `levelLayout`. The arrays may be a grid's own, so leave them unchanged.
 */
export function readCells(grids: readonly TerrainGrid[], layout: GridLayout): TerrainCells {
  const size = layout.rows * layout.columns;
  let ground: Float32Array | undefined;
  let water: Float32Array | null = null;
  let cover: Float32Array | null = null;
  for (const [place, grid] of grids.entries()) {
    for (const part of resampled(asFlooded(grid), layout)) {
      if (!ground && !part.cover && !hasGaps(part)) {
        const { values } = part;
        return {
          ground: values instanceof Float32Array ? values : new Float32Array(values),
          water: part.water ?? null,
          cover: null,
        };
      }
      ground ??= new Float32Array(size).fill(NaN);
      // In a cell on the edge of both, a grid that lies under another has the same part, and one beside it the rest.
      const isUnder = grids.slice(0, place).some((other) => overlaps(grid, other));
      if (part.water) water ??= new Float32Array(size);
      let isWhole = true;
      for (let cell = 0; cell < size; cell++) {
        const height = part.values[cell];
        const held = Number.isNaN(ground[cell]) ? 0 : cover ? cover[cell] : 1;
        const own = Number.isNaN(height) ? 0 : part.cover ? part.cover[cell] : 1;
        const added = isUnder ? Math.max(0, own - held) : Math.min(1 - held, own);
        if (held + added < 1) isWhole = false;
        if (added < 1e-4) continue;
        const share = added / (held + added);
        ground[cell] = held === 0 ? height : ground[cell] + share * (height - ground[cell]);
        if (water) water[cell] += share * ((part.water ? part.water[cell] : 0) - water[cell]);
        if (cover || held + added < 1) (cover ??= new Float32Array(size).fill(1))[cell] = held + added;
      }
      if (isWhole) return { ground, water, cover: null };
    }
  }
  ground ??= new Float32Array(size).fill(NaN);
  for (let cell = 0; cover && cell < size; cell++) if (Number.isNaN(ground[cell])) cover[cell] = 0;
  return { ground, water, cover };
}
