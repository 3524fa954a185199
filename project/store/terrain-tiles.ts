import Database from 'better-sqlite3';
import { createHash } from 'node:crypto';
import type { CompactGrid, GridLayout } from '../../core/field/geographic-grid.ts';
import { coarsened, frameAt, indexIn, mergePatches, type Patch } from '../../core/field/raster/patch.ts';
import { extentOf, extentWithin, layoutOf, TILE, tilesOf } from '../../core/field/raster/raster.ts';
import { joinRanges, rangeOf, type TiledGrid, type ValueRange } from '../../core/field/raster/tiled-grid.ts';
import { TERRAIN_TILES } from './migrations.ts';
import { packValues, unpackValues } from './packed-values.ts';
import { damaged } from './packing.ts';
import type { Project } from './project-file.ts';
import { columnsOf, slotsOf } from './slots.ts';

// Tiles never change, and a grid's row names them by their checksum. So the history copies only that row.

/** The level of depth 1 would add a third to the file, and is quickly made from the heights. */
const FIRST_COARSE_DEPTH = 2;
const MOST_CELLS_ON_TOP = 1024;
const PLANES = ['values', 'cover', 'sunken', 'zeros'] as const;
const INSERT = 'INSERT OR IGNORE INTO terrain_tiles VALUES (?, ?, ?, ?, ?, ?, ?, ?)';

type TileRow = [depth: number, row: number, column: number, ...planes: (Uint8Array | null)[]];

function storedDepth(layout: GridLayout, wanted: number): number {
  const depth = Math.min(wanted, extentWithin(layout, MOST_CELLS_ON_TOP).depth);
  return depth < FIRST_COARSE_DEPTH ? 0 : depth;
}

/** A grid that reads its tiles from `project`, for as long as that is open. */
export function openTiles<Row extends Omit<TiledGrid, 'patches'>>(
  project: Project,
  row: Row,
): Row & TiledGrid {
  const select = project
    .prepare<unknown[], (Uint8Array | null)[]>(
      'SELECT heights, cover, sunken, zeros FROM terrain_tiles WHERE tile_key = ? AND depth = ? AND first_row = ? AND first_column = ?',
    )
    .raw();
  return {
    ...row,
    *patches(frame) {
      for (const tile of tilesOf(row, frameAt(frame, storedDepth(row, frame.depth)))) {
        const planes = select.get(row.tileKey, tile.depth, tile.row, tile.column);
        if (!planes) throw damaged(project);
        const [values, cover, sunken, zeros] = planes.map((packed) =>
          packed ? unpackValues(packed, tile.rows * tile.columns) : undefined,
        );
        yield coarsened({ ...tile, values, cover, sunken, zeros } as Patch, frame.depth);
      }
    },
  };
}

function packTile(tile: Patch): TileRow {
  const planes = PLANES.map((name) => (tile[name] ? packValues(tile[name]) : null));
  return [tile.depth, tile.row, tile.column, ...planes];
}

/** Each lasts until the next is cut. */
function* cutTiles(grid: CompactGrid): Generator<Patch> {
  const [extent, room] = [extentOf(grid), grid.values.slice(0, TILE ** 2)];
  for (const frame of tilesOf(grid, extent)) {
    for (let row = 0; row < frame.rows; row++) {
      const start = indexIn(extent, frame.row + row, frame.column);
      room.set(grid.values.subarray(start, start + frame.columns), row * frame.columns);
    }
    yield { ...frame, values: room.subarray(0, frame.rows * frame.columns) };
  }
}

function packLevels(grid: CompactGrid): { rows: TileRow[]; range: ValueRange } {
  const rows: TileRow[] = [];
  const ranges: ValueRange[] = [];
  const means: Patch[] = [];
  for (const tile of cutTiles(grid)) {
    rows.push(packTile(tile));
    ranges.push(rangeOf(tile.values));
    means.push(coarsened(tile, FIRST_COARSE_DEPTH));
  }
  let level = mergePatches(extentOf(grid, FIRST_COARSE_DEPTH), means);
  while (level.depth <= storedDepth(grid, Infinity)) {
    for (const frame of tilesOf(grid, level)) rows.push(packTile(mergePatches(frame, [level])));
    level = coarsened(level, level.depth + 1);
  }
  return { rows, range: joinRanges(ranges) };
}

/** Holds the tiles of an import until all its files are read: in memory while they are few, then in a temporary file. */
export class TileSpool {
  #database: Project | undefined;

  add(grid: CompactGrid): TiledGrid {
    const { rows, range } = packLevels(grid);
    const layout = layoutOf(grid);
    const hash = createHash('sha256').update(JSON.stringify(layout));
    for (const [depth, , , heights] of rows) if (depth === 0) hash.update(heights!);
    const tileKey = hash.digest('hex');
    const database = (this.#database ??= new Database('').exec(TERRAIN_TILES));
    const insert = database.prepare(INSERT);
    database.transaction(() => rows.forEach((row) => insert.run(tileKey, row)))();
    return openTiles(database, { ...layout, tileKey, range });
  }

  /** Call it in the transaction that stores their grids. */
  copyInto(project: Project): void {
    const insert = project.prepare(INSERT);
    for (const row of this.#database?.prepare('SELECT * FROM terrain_tiles').raw().iterate() ?? [])
      insert.run(row);
  }

  close(): void {
    this.#database?.close();
  }
}

/** Deletes the tiles that no grid has, and that no step of the history could bring back. */
export function dropUnusedTiles(project: Project): void {
  const slot = slotsOf(project, 'grids')[columnsOf(project, 'grids').indexOf('tile_key')];
  project.exec(
    `DELETE FROM terrain_tiles WHERE tile_key IN (
      SELECT tile_key FROM terrain_tiles EXCEPT SELECT tile_key FROM grids EXCEPT
      SELECT ${slot} FROM snapshot_rows WHERE snapshot_id IN (SELECT id FROM snapshots WHERE scopes LIKE '%"grids"%'))`,
  );
}
