import { max, min, sum } from '../../numeric/statistics.ts';
import { cellSize, type GridLayout } from '../geographic-grid.ts';
import { longitudeNear } from '../terrain/box.ts';
import { coarsened, frameAt, overlapOf, withMargin, type Frame, type Patch } from './patch.ts';
import { extentOf, layoutOf, rasterOf, readFrame, type Raster, type TerrainGrid } from './raster.ts';

/** In steps: how far rounding in a file may have moved a node. */
const SLACK = 0.02;
/**
 * Up to this many cells, the coarser levels are made anew after joining. Beyond, those of the tiles are blended, in
 * which a row that two tiles share counts twice.
 */
const MOST_CELLS_AT_ONCE = 4e6;

interface Piece {
  readonly grid: TerrainGrid;
  /** In the nodes of the grid that it is joined to. */
  readonly place: Frame;
}

/** Null unless all its nodes lie on the lattice of `anchor`. */
function placeOn(anchor: GridLayout, grid: GridLayout): Frame | null {
  const { rows, columns } = grid;
  const y = (grid.south - anchor.south) / anchor.latitudeStep;
  const x = (longitudeNear(grid.west, anchor.west) - anchor.west) / anchor.longitudeStep;
  const [row, column] = [Math.round(y), Math.round(x)];
  const misses = [
    y - row,
    x - column,
    rows * (grid.latitudeStep / anchor.latitudeStep - 1),
    columns * (grid.longitudeStep / anchor.longitudeStep - 1),
  ];
  return misses.every((miss) => Math.abs(miss) < SLACK) ? { depth: 0, row, column, rows, columns } : null;
}

/** The first grid, and those of its lattice that it reaches from tile to tile. One tile may be missing on the way. */
function neighboursOfFirst(grids: readonly TerrainGrid[]): Piece[] {
  const pieces = grids.flatMap((grid) => {
    const place = placeOn(grids[0], grid);
    return place ? { grid, place } : [];
  });
  const reached = new Set([pieces[0]]);
  for (const { place } of reached) {
    for (const other of pieces) {
      const margin = 1 + Math.min(place.rows, other.place.rows);
      if (overlapOf(withMargin(place, margin), other.place)) reached.add(other);
    }
  }
  return pieces.filter((piece) => reached.has(piece));
}

/** A raster's patches under other indices. A depth whose cells do not move whole is made from a finer one. */
function* moved(raster: Raster, north: number, east: number, frame: Frame): Generator<Patch> {
  let { depth } = frame;
  while (north % 2 ** depth !== 0 || east % 2 ** depth !== 0) depth--;
  const [rows, columns] = [north / 2 ** depth, east / 2 ** depth];
  const wanted = frameAt(frame, depth);
  const own = { ...wanted, row: wanted.row - rows, column: wanted.column - columns };
  if (!overlapOf(own, extentOf(raster, depth))) return;
  for (const patch of raster.patches(own))
    yield coarsened({ ...patch, row: patch.row + rows, column: patch.column + columns }, frame.depth);
}

function joined(pieces: readonly Piece[]): Raster {
  const [{ grid: anchor }] = pieces;
  const places = pieces.map(({ place }) => place);
  const [south, west] = [min(places, ({ row }) => row), min(places, ({ column }) => column)];
  const layout = {
    ...layoutOf(anchor),
    south: anchor.south + south * anchor.latitudeStep,
    west: anchor.west + west * anchor.longitudeStep,
    rows: max(places, ({ row, rows }) => row + rows) - south,
    columns: max(places, ({ column, columns }) => column + columns) - west,
  };
  const extent = extentOf(layout);
  const parts = pieces.map(({ grid, place }) => ({
    raster: rasterOf(grid),
    north: extent.row + place.row - south - extentOf(grid).row,
    east: extent.column + place.column - west - extentOf(grid).column,
  }));
  const blended: Raster = {
    ...layout,
    *patches(frame) {
      for (const { raster, north, east } of parts) yield* moved(raster, north, east, frame);
    },
  };
  const isSmall = sum([layout, ...places], ({ rows, columns }) => rows * columns) <= 2 * MOST_CELLS_AT_ONCE;
  if (!isSmall) return blended;
  let whole: Raster | undefined;
  return {
    ...layout,
    patches: (frame) =>
      (whole ??= rasterOf({ ...layout, values: readFrame(blended, extent).values })).patches(frame),
  };
}

/** Makes one grid of neighbours on one lattice, in which the first that has a value counts. Finest first. */
export function joinTiles(grids: readonly TerrainGrid[]): Raster[] {
  const rasters: Raster[] = [];
  for (let rest = grids; rest.length > 0;) {
    const pieces = neighboursOfFirst(rest);
    rasters.push(pieces.length === 1 ? rasterOf(rest[0]) : joined(pieces));
    const taken = new Set(pieces.map(({ grid }) => grid));
    rest = rest.filter((grid) => !taken.has(grid));
  }
  return rasters.sort(finestFirst);
}

/** Steps that differ only by rounding count as equal. */
export function finestFirst(one: GridLayout, other: GridLayout): number {
  const ratio = Math.log(cellSize(one) / cellSize(other));
  return Math.abs(ratio) < 1e-3 ? 0 : ratio;
}
