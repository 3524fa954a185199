import type { GridLayout } from '../geographic-grid.ts';
import { indexIn, type Frame, type Patch } from './patch.ts';
import { extentOf, TILE, tilesOf, type Raster } from './raster.ts';

/** About 0.4 GB of land, or twice that of sea. */
const MOST_TILES = 1500;

/** Makes each tile when it is first wanted, and keeps those that were used last. */
export class CachedRaster implements Raster {
  readonly south: number;
  readonly west: number;
  readonly latitudeStep: number;
  readonly longitudeStep: number;
  readonly rows: number;
  readonly columns: number;
  readonly extent: Frame;
  readonly #make: (tile: Frame) => Patch;
  readonly #tiles = new Map<number, Patch>();
  #last: Patch | undefined;

  constructor(layout: GridLayout, make: (tile: Frame) => Patch) {
    this.south = layout.south;
    this.west = layout.west;
    this.latitudeStep = layout.latitudeStep;
    this.longitudeStep = layout.longitudeStep;
    this.rows = layout.rows;
    this.columns = layout.columns;
    this.extent = extentOf(layout);
    this.#make = make;
  }

  /** The tile that holds a cell, which must lie in the grid. */
  tileAt(depth: number, row: number, column: number): Patch {
    const last = this.#last;
    if (
      last?.depth === depth &&
      row >= last.row &&
      row < last.row + last.rows &&
      column >= last.column &&
      column < last.column + last.columns
    )
      return last;
    const key = (Math.floor(row / TILE) * 2 ** 24 + Math.floor(column / TILE)) * 32 + depth;
    let tile = this.#tiles.get(key);
    if (tile) this.#tiles.delete(key);
    else {
      const [frame] = tilesOf(this, { depth, row, column, rows: 1, columns: 1 });
      tile = this.#make(frame);
      if (this.#tiles.size >= MOST_TILES) this.#tiles.delete(this.#tiles.keys().next().value!);
    }
    this.#tiles.set(key, tile);
    return (this.#last = tile);
  }

  *patches(frame: Frame): Generator<Patch> {
    for (const { depth, row, column } of tilesOf(this, frame)) yield this.tileAt(depth, row, column);
  }

  /** At a node, counted from the grid's own first. */
  valueAt(row: number, column: number, plane: 'values' | 'water' = 'values'): number {
    const [north, east] = [this.extent.row + row, this.extent.column + column];
    const tile = this.tileAt(0, north, east);
    return tile[plane]?.[indexIn(tile, north, east)] ?? 0;
  }
}
