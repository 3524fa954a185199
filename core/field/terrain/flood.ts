import { MEAN_RADIUS } from '../../earth/constants.ts';
import { COAST_ERROR, DEEPEST_BASIN, DIKED_DEPTH, seaLevelAt, type SeaMap } from '../coastline.ts';
import type { CompactGrid } from '../geographic-grid.ts';
import type { TerrainGrid } from '../raster/raster.ts';
import { readCells, type TerrainCells } from './cells.ts';

/** The water level of a cell that has no water. */
export const DRY: number = -128;
/** In metres: the Caspian's surface moves by this much from one terrain model to the next. */
const LEVEL_CHANGE = 2;

/** Where the sea is. A mask has the last word, and a coastline says only from where the sea spreads. */
export interface Sea {
  readonly mask: SeaMap;
  readonly coastline: SeaMap;
}

/** What bears on the sea of one grid. */
export interface Flooding extends Sea {
  /** Grids that are flooded already. The first with a value gives the depth. */
  readonly others: readonly TerrainGrid[];
  /** Whether zeros and gaps may be sea. */
  readonly takesBlanks: boolean;
}

/** What a model of the land alone holds at sea. */
export function isBlank(height: number, level: number): boolean {
  return Number.isNaN(height) || height === 0 || (level < 0 && Math.abs(height - level) <= LEVEL_CHANGE);
}

export function isUnderWater({ ground, water }: TerrainCells, cell: number): boolean {
  return water !== null && water[cell] > DIKED_DEPTH && ground[cell] < 0;
}

/**
 * The water level in each cell. The sea starts where the coastline or `others` have it, and where the ground is deeper
 * than any basin. It spreads through all that lies below it, but through shallows only as far as the coastline may
 * err, since a grid seldom shows the dikes of a polder.
 */
export function flood(grid: CompactGrid, { mask, coastline, others, takesBlanks }: Flooding): Int8Array {
  const { rows, columns, values } = grid;
  const water = new Int8Array(values.length).fill(DRY);
  const farthest = 1 + Math.ceil(COAST_ERROR / (MEAN_RADIUS * grid.latitudeStep));
  /** One more than the number of shallow cells that the sea may still cross from here. */
  const impetus = new Uint16Array(values.length);
  const SETTLED = 0xffff;
  const isLow = (cell: number, level: number): boolean =>
    values[cell] < level || (takesBlanks && isBlank(values[cell], level));
  let front: number[] = [];
  const start = (cell: number, level: number, isFinal: boolean): void => {
    water[cell] = level;
    impetus[cell] = isFinal ? SETTLED : farthest;
    if (!isFinal) front.push(cell);
  };
  const spread = (from: number): void => {
    const [row, column, level] = [Math.floor(from / columns), from % columns, water[from]];
    for (let y = Math.max(0, row - 1); y <= Math.min(rows - 1, row + 1); y++) {
      for (let x = Math.max(0, column - 1); x <= Math.min(columns - 1, column + 1); x++) {
        const cell = y * columns + x;
        const left = values[cell] < level - DIKED_DEPTH ? farthest : impetus[from] - 1;
        if (left <= impetus[cell] || !isLow(cell, level)) continue;
        water[cell] = level;
        impetus[cell] = left;
        front.push(cell);
      }
    }
  };

  let known: TerrainCells | undefined;
  for (let row = 0; row < rows; row++) {
    const latitude = grid.south + row * grid.latitudeStep;
    const masked = mask(latitude);
    let charted: ReturnType<SeaMap> | undefined;
    for (let column = 0, cell = row * columns; column < columns; column++, cell++) {
      if (!isLow(cell, 0)) continue;
      const longitude = grid.west + column * grid.longitudeStep;
      const level = seaLevelAt(latitude, longitude);
      if (!isLow(cell, level)) continue;
      const said = masked(longitude);
      if (said !== undefined) start(cell, said ? level : DRY, true);
      else if (
        values[cell] < -DEEPEST_BASIN ||
        (charted ??= coastline(latitude))(longitude) ||
        isUnderWater((known ??= readCells(others, grid)), cell)
      )
        start(cell, level, false);
    }
  }
  while (front.length > 0) {
    const cells = front;
    front = [];
    cells.forEach(spread);
  }
  return water;
}
