import type { CompactGrid, GeographicGrid, GridLayout } from '../geographic-grid.ts';
import {
  coarsened,
  frameAt,
  mergeDoubles,
  mergePatches,
  overlapOf,
  type Frame,
  type Patch,
} from './patch.ts';

/** The side of a tile, in cells. Project files depend on it, and on `extentOf`. */
export const TILE: number = 256;

/** A grid that is read piece by piece, as it is or as means over 2, 4, 8… of its cells each way. */
export interface Raster extends GridLayout {
  /** They hold all that it has of the frame, and may reach beyond that. */
  patches(frame: Frame): Iterable<Patch>;
}

/** Heights that are in memory, or that are read on demand. */
export type TerrainGrid = CompactGrid | Raster;

/** Cells count from the equator and from Greenwich, so that neighbouring grids agree at every depth. */
export function extentOf(layout: GridLayout, depth: number = 0): Frame {
  const { south, west, latitudeStep, longitudeStep, rows, columns } = layout;
  // Nodes lie at whole or half steps as a rule, and rounding must not move those.
  const [row, column] = [Math.floor(south / latitudeStep + 0.3), Math.floor(west / longitudeStep + 0.3)];
  return frameAt({ depth: 0, row, column, rows, columns }, depth);
}

/** The centres of a frame's cells, on the lattice of `grid`. */
export function levelLayout(grid: GridLayout, { depth, row, column, rows, columns }: Frame): GridLayout {
  const [origin, size] = [extentOf(grid), 2 ** depth];
  return {
    south: grid.south + (row * size - origin.row + (size - 1) / 2) * grid.latitudeStep,
    west: grid.west + (column * size - origin.column + (size - 1) / 2) * grid.longitudeStep,
    latitudeStep: size * grid.latitudeStep,
    longitudeStep: size * grid.longitudeStep,
    rows,
    columns,
  };
}

export function layoutOf({
  south,
  west,
  latitudeStep,
  longitudeStep,
  rows,
  columns,
}: GridLayout): GridLayout {
  return { south, west, latitudeStep, longitudeStep, rows, columns };
}

/** All of a grid, at the least depth at which it has no more than `mostCells`. */
export function extentWithin(layout: GridLayout, mostCells: number): Frame {
  let extent = extentOf(layout);
  while (extent.rows * extent.columns > mostCells) extent = frameAt(extent, extent.depth + 1);
  return extent;
}

/** The tiles of a grid that meet a frame, cut to the grid's extent. */
export function* tilesOf(layout: GridLayout, frame: Frame): Generator<Frame> {
  const extent = extentOf(layout, frame.depth);
  const part = overlapOf(extent, frame);
  if (!part) return;
  const start = (index: number): number => TILE * Math.floor(index / TILE);
  for (let row = start(part.row); row < part.row + part.rows; row += TILE) {
    for (let column = start(part.column); column < part.column + part.columns; column += TILE)
      yield overlapOf(extent, { depth: frame.depth, row, column, rows: TILE, columns: TILE })!;
  }
}

export function rasterOf(grid: TerrainGrid): Raster {
  if ('patches' in grid) return grid;
  const levels: Patch[] = [{ ...extentOf(grid), values: grid.values }];
  return {
    ...layoutOf(grid),
    patches({ depth }) {
      while (levels.length <= depth) levels.push(coarsened(levels[levels.length - 1], levels.length));
      return [levels[depth]];
    },
  };
}

/** The arrays may be the raster's own, so leave them unchanged. */
export function readFrame(raster: Raster, frame: Frame): Patch {
  return mergePatches(frame, [...raster.patches(frame)]);
}

/** A copy of its values as they were read; or else their means, if there are more than `mostNodes`. */
export function wholeGrid(grid: TerrainGrid, mostNodes: number = Infinity): GeographicGrid {
  const extent = extentWithin(grid, mostNodes);
  const layout = extent.depth === 0 ? layoutOf(grid) : levelLayout(grid, extent);
  return { ...layout, values: mergeDoubles(extent, rasterOf(grid).patches(extent)) };
}
