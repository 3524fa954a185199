import { rockEquivalent } from './bouguer.ts';
import type { Box } from './box.ts';
import { readCells, type TerrainCells } from './cells.ts';
import type { LevelFrame } from './frames.ts';
import type { TerrainGrid } from './heights.ts';
import { buildLevels, COVER, isFilledBy, SHAPE_LENGTH, type Allocate, type Level } from './levels.ts';

/** How a terrain's heights become those of rock: the sea is condensed on its floor. */
export interface Rock {
  readonly density: number;
  /** Multiplies all heights, and divides the density. */
  readonly flattening: number;
  /** Cells beyond its meridians do not count, so that none counts twice in a terrain that goes round the Earth. */
  readonly area: Box;
}

/** Frames of successive depths, with the heights of those in which some cells have no children. Plain data. */
export interface ReadFrames {
  readonly frames: readonly LevelFrame[];
  readonly cells: readonly (TerrainCells | null)[];
}

/** Levels after `deepest` and the first have nothing but their children. */
export function readFrames(
  grids: readonly TerrainGrid[],
  frames: readonly LevelFrame[],
  deepest: number,
): ReadFrames {
  const cells = frames.map((frame, index) => {
    const hasOwn = index === 0 || (frame.depth <= deepest && !isFilledBy(frames[index - 1], frame));
    return hasOwn && frame.rows > 0 ? readCells(grids, frame) : null;
  });
  return { frames, cells };
}

export function fillWithRock(
  level: Level,
  cells: TerrainCells | null,
  { density, flattening, area }: Rock,
): void {
  const { values, shapes, west, longitudeStep, columns } = level;
  if (!cells) return void values.fill(NaN);
  const { ground, water, cover } = cells;
  values.set(ground);
  for (let cell = 0; (water || flattening !== 1) && cell < values.length; cell++)
    values[cell] =
      flattening * rockEquivalent(ground[cell], ground[cell] + (water ? water[cell] : 0), density);
  for (let column = 0; column < columns; column++) {
    // Off the round numbers, so that one of two cells on the same meridian is inside whatever the rounding.
    const longitude = west + column * longitudeStep + 1e-10;
    if (longitude >= area.west && longitude < area.east) continue;
    for (let cell = column; cell < values.length; cell += columns) values[cell] = NaN;
  }
  for (let cell = 0; level.depth > 0 && cell < values.length; cell++)
    shapes[SHAPE_LENGTH * cell + COVER] = Number.isNaN(values[cell]) ? 0 : cover ? cover[cell] : 1;
}

export function rockLevels({ frames, cells }: ReadFrames, rock: Rock, allocate: Allocate): Level[] {
  return buildLevels(frames, allocate, (level, index) => fillWithRock(level, cells[index], rock));
}
