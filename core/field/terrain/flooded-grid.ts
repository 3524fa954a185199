import { MEAN_RADIUS } from '../../earth/constants.ts';
import { COAST_ERROR, seaLevelAt } from '../coastline.ts';
import type { GridLayout } from '../geographic-grid.ts';
import { CachedRaster } from '../raster/cached-raster.ts';
import {
  coverPlane,
  frameAt,
  indexIn,
  overlapOf,
  withMargin,
  type Frame,
  type Patch,
} from '../raster/patch.ts';
import { extentOf, extentWithin, levelLayout, readFrame, tilesOf, type Raster } from '../raster/raster.ts';
import { readCells, type TerrainCells } from './cells.ts';
import { DRY, flood, isBlank, type Flooding } from './flood.ts';
import { fillVoids } from './voids.ts';

/** In metres. The sea of a large grid is traced in cells of up to this size, and then told apart from land in each. */
const TRACED_CELL = 1500;
/** A level of up to this many cells is traced at once. */
const MOST_TRACED = 300_000;
/** In a larger one, the sea is followed from this many cells beyond each tile. */
const MARGIN = 64;

/** A patch with its sea, and how many of its cells there held the sea's surface or a gap. */
export interface FloodedPatch extends Patch {
  /** These were given a depth. */
  readonly sounded: number;
  /** These lie at the sea's surface. */
  readonly unsounded: number;
}

/** The level of the sea in each cell, or `DRY`. */
interface Trace extends Frame {
  readonly levels: Int8Array;
}

/** The share of each cell of a patch that lies within its grid and has no height. */
export function gapShares(grid: GridLayout, patch: Patch): (cell: number) => number {
  if (!patch.cover) return (cell) => (Number.isNaN(patch.values[cell]) ? 1 : 0);
  const [{ row, column, rows, columns }, size] = [extentOf(grid), 2 ** patch.depth];
  const within = (index: number, first: number, count: number): number =>
    Math.min(index + 1, (first + count) / size) - Math.max(index, first / size);
  return (cell) => {
    const up = within(patch.row + Math.floor(cell / patch.columns), row, rows);
    const share = up * within(patch.column + (cell % patch.columns), column, columns) - patch.cover![cell];
    return share > 1e-5 ? share : 0;
  };
}

/** A cell counts as low if a part of it is, so that narrow waters stay open. */
function lowParts(grid: GridLayout, patch: Patch, takesBlanks: boolean): Patch['values'] {
  const { values, sunken, zeros } = patch;
  const gapAt = gapShares(grid, patch);
  return values.map((height, cell) => {
    if (sunken && sunken[cell] > 0) return Math.min(height, -sunken[cell]);
    return takesBlanks && (zeros?.[cell] || gapAt(cell) > 0) ? 0 : height;
  });
}

/** Gives each dry cell the sea of a neighbour. */
function widenedSea(levels: Int8Array, { rows, columns }: Frame): Int8Array {
  return levels.map((level, cell) => {
    const [row, column] = [Math.floor(cell / columns), cell % columns];
    for (let y = Math.max(0, row - 1); level === DRY && y <= Math.min(rows - 1, row + 1); y++) {
      for (let x = Math.max(0, column - 1); x <= Math.min(columns - 1, column + 1); x++)
        level = Math.max(level, levels[y * columns + x]);
    }
    return level;
  });
}

function traceSea(source: Raster, frame: Frame, flooding: Flooding): Trace {
  const [patch, layout] = [readFrame(source, frame), levelLayout(source, frame)];
  // The low parts of wide cells would join basins to the sea across whole ridges.
  const isWide = frame.depth > 0 && layout.latitudeStep * MEAN_RADIUS > COAST_ERROR;
  const values = isWide || frame.depth === 0 ? patch.values : lowParts(source, patch, flooding.takesBlanks);
  const levels = flood({ ...layout, values }, flooding);
  return { ...frame, levels: isWide ? widenedSea(levels, frame) : levels };
}

/** Gives the trace that holds a tile, and makes each only once. */
function seaTracer(source: Raster, flooding: Flooding): (tile: Frame) => Trace {
  const finest = Math.min(
    extentWithin(source, MOST_TRACED).depth,
    Math.floor(Math.log2(TRACED_CELL / (source.latitudeStep * MEAN_RADIUS))),
  );
  const traces = new Map<string, Trace>();
  return (tile) => {
    const extent = extentOf(source, Math.max(tile.depth, finest));
    const [holder] = tilesOf(source, frameAt(tile, extent.depth));
    const frame =
      extent.rows * extent.columns <= MOST_TRACED ? extent : overlapOf(extent, withMargin(holder, MARGIN))!;
    const key = [frame.depth, frame.row, frame.column].join();
    if (!traces.has(key)) traces.set(key, traceSea(source, frame, flooding));
    return traces.get(key)!;
  };
}

export function isAllLand(grid: GridLayout, patch: Patch): boolean {
  const { values, cover, sunken, zeros } = patch;
  for (let cell = 0; cell < values.length; cell++) if (!(values[cell] > 0)) return false;
  const gapAt = gapShares(grid, patch);
  return !sunken && !zeros && !cover?.some((share, cell) => share < 1 && gapAt(cell) > 0);
}

function floodPatch(
  source: Raster,
  patch: Patch,
  { mask, others, takesBlanks }: Flooding,
  traceOf: (tile: Frame) => Trace,
): FloodedPatch {
  const {
    depth,
    row: south,
    column: west,
    rows,
    columns,
    sunken,
    zeros,
    values: heights,
    cover: shares,
  } = patch;
  const [layout, gapAt] = [levelLayout(source, patch), gapShares(source, patch)];
  const values = takesBlanks ? patch.values.slice() : patch.values;
  const cover = takesBlanks && depth > 0 ? coverPlane(patch) : patch.cover;
  let water: Float32Array | undefined;
  let trace: Trace | undefined;
  let known: TerrainCells | undefined;
  let sounded = 0;
  let unsounded = 0;
  for (let row = 0; row < rows; row++) {
    const latitude = layout.south + row * layout.latitudeStep;
    const masked = mask(latitude);
    for (let column = 0, cell = row * columns; column < columns; column++, cell++) {
      const height = heights[cell];
      const own = shares ? shares[cell] : Number.isNaN(height) ? 0 : 1;
      const gap = takesBlanks && own < 1 ? gapAt(cell) : 0;
      const below = depth > 0 ? (sunken?.[cell] ?? 0) : height < 0 ? -height : 0;
      if (below === 0 && gap === 0 && !(takesBlanks && (height === 0 || zeros?.[cell]))) continue;
      const longitude = layout.west + column * layout.longitudeStep;
      const said = masked(longitude);
      let level = said ? seaLevelAt(latitude, longitude) : DRY;
      if (said === undefined) {
        trace ??= traceOf(patch);
        const shift = trace.depth - depth;
        level = trace.levels[indexIn(trace, (south + row) >> shift, (west + column) >> shift)];
      }
      if (level === DRY) continue;
      const isFlat = takesBlanks && isBlank(height, level);
      let thickness = isFlat ? 0 : level === 0 ? below : height < level ? level - height : 0;
      const flat = isFlat ? own : takesBlanks ? own * (zeros?.[cell] ?? 0) : 0;
      if (flat + gap > 0) {
        const other = (known ??= readCells(others, layout)).ground[cell];
        // A gap is no sea where another grid has land.
        if (own === 0 && other > 0) continue;
        const floor = other < level ? other : level;
        if (floor < level) sounded += flat + gap;
        else unsounded += flat + gap;
        values[cell] = ((isFlat ? 0 : own * height) + (flat + gap) * floor) / (own + gap);
        thickness = (own * thickness + (flat + gap) * (level - floor)) / (own + gap);
        if (cover) cover[cell] = own + gap > 1 - 1e-5 ? 1 : own + gap;
      }
      if (thickness > 0) (water ??= new Float32Array(values.length))[cell] = thickness;
    }
  }
  return { ...patch, values, cover, water, sunken: undefined, zeros: undefined, sounded, unsounded };
}

/** A grid with its sea, and without small voids. Each tile is worked out when it is first read. */
export function floodGrid(
  source: Raster,
  flooding: Flooding,
): { grid: CachedRaster; flooded: (frame: Frame) => FloodedPatch } {
  const traceOf = seaTracer(source, flooding);
  const withSea = (patch: Patch): FloodedPatch => floodPatch(source, patch, flooding, traceOf);
  const grid = new CachedRaster(source, (tile) => {
    const patch = readFrame(source, tile);
    return isAllLand(source, patch) ? patch : fillVoids(source, withSea(patch), flooding.others);
  });
  return { grid, flooded: (frame) => withSea(readFrame(source, frame)) };
}
