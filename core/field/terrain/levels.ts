import { indexIn } from '../raster/patch.ts';
import type { LevelFrame } from './frames.ts';

/** A surface's mean height in each cell, and from depth 1 on, its shape there. */
export interface Level extends LevelFrame {
  readonly values: Float32Array;
  readonly shapes: Float32Array;
}

/** A shape: the share of the cell that has heights, the rise across it of their best plane, and their variance about that. */
export const [COVER, EAST_RISE, NORTH_RISE, ROUGHNESS, SHAPE_LENGTH] = [0, 1, 2, 3, 4] as const;

/** Gives zeros: in a workspace, or on shared memory. */
export type Allocate = (length: number) => Float32Array;

export function emptyLevel(frame: LevelFrame, allocate: Allocate): Level {
  const { south, west, latitudeStep, longitudeStep, rows, columns, depth, row, column } = frame;
  const values = allocate(rows * columns);
  const shapes = allocate(depth === 0 ? 0 : SHAPE_LENGTH * values.length);
  return { south, west, latitudeStep, longitudeStep, rows, columns, depth, row, column, values, shapes };
}

export function coverAt({ values, shapes, depth }: Level, cell: number): number {
  return depth > 0 ? shapes[SHAPE_LENGTH * cell + COVER] : Number(!Number.isNaN(values[cell]));
}

/** Copies the cells that two levels of one depth have in common. */
export function copyCells(from: Level, to: Level): Level {
  const column = Math.max(from.column, to.column);
  const count = Math.min(from.column + from.columns, to.column + to.columns) - column;
  const end = count > 0 ? Math.min(from.row + from.rows, to.row + to.rows) : -Infinity;
  for (let row = Math.max(from.row, to.row); row < end; row++) {
    const source = (row - from.row) * from.columns + column - from.column;
    const target = (row - to.row) * to.columns + column - to.column;
    to.values.set(from.values.subarray(source, source + count), target);
    if (to.depth > 0)
      to.shapes.set(
        from.shapes.subarray(SHAPE_LENGTH * source, SHAPE_LENGTH * (source + count)),
        SHAPE_LENGTH * target,
      );
  }
  return to;
}

function mergeChildren(finer: Level, first: number, { values, shapes }: Level, cell: number): void {
  let cover = 0;
  let sum = 0;
  let squares = 0;
  let eastCover = 0;
  let northCover = 0;
  let eastMoment = 0;
  let northMoment = 0;
  for (let north = 0; north < 2; north++) {
    for (let east = 0; east < 2; east++) {
      const child = first + north * finer.columns + east;
      const height = finer.values[child];
      if (Number.isNaN(height)) continue;
      const shape = SHAPE_LENGTH * child;
      const weight = finer.depth > 0 ? finer.shapes[shape + COVER] : 1;
      cover += weight;
      sum += weight * height;
      squares += weight * height * height;
      // A plane's rise is twelve times its first moment, and the children lie a quarter of a cell off centre.
      eastCover += weight * (6 * east - 3);
      northCover += weight * (6 * north - 3);
      eastMoment += weight * (6 * east - 3) * height;
      northMoment += weight * (6 * north - 3) * height;
      if (finer.depth === 0) continue;
      const eastRise = finer.shapes[shape + EAST_RISE];
      const northRise = finer.shapes[shape + NORTH_RISE];
      squares += weight * (finer.shapes[shape + ROUGHNESS] + (eastRise ** 2 + northRise ** 2) / 12);
      eastMoment += (weight * eastRise) / 2;
      northMoment += (weight * northRise) / 2;
    }
  }
  const mean = sum / cover;
  const eastRise = (eastMoment - mean * eastCover) / cover;
  const northRise = (northMoment - mean * northCover) / cover;
  values[cell] = mean;
  shapes[SHAPE_LENGTH * cell + COVER] = cover / 4;
  shapes[SHAPE_LENGTH * cell + EAST_RISE] = eastRise;
  shapes[SHAPE_LENGTH * cell + NORTH_RISE] = northRise;
  shapes[SHAPE_LENGTH * cell + ROUGHNESS] =
    squares / cover - mean * mean - (eastRise ** 2 + northRise ** 2) / 12;
}

/** The same for `count` cells in a row whose children are the finest. Most cells are such, and have no gap. */
function mergeFinest(finer: Level, first: number, level: Level, cell: number, count: number): void {
  const { values: heights, columns } = finer;
  const { values, shapes } = level;
  for (const end = cell + count; cell < end; cell++, first += 2) {
    const southern = heights[first] + heights[first + 1];
    const northern = heights[first + columns] + heights[first + columns + 1];
    if (Number.isNaN(southern + northern)) {
      mergeChildren(finer, first, level, cell);
      continue;
    }
    const southStep = heights[first + 1] - heights[first];
    const northStep = heights[first + columns + 1] - heights[first + columns];
    const eastwards = southStep + northStep;
    const northwards = northern - southern;
    values[cell] = (southern + northern) / 4;
    shapes[SHAPE_LENGTH * cell + COVER] = 1;
    shapes[SHAPE_LENGTH * cell + EAST_RISE] = 0.75 * eastwards;
    shapes[SHAPE_LENGTH * cell + NORTH_RISE] = 0.75 * northwards;
    shapes[SHAPE_LENGTH * cell + ROUGHNESS] =
      (eastwards ** 2 + northwards ** 2) / 64 + (northStep - southStep) ** 2 / 16;
  }
}

/** Cells with children in `finer` sum them up. The others stay as they are. */
export function mergeLevel(finer: Level, level: Level): void {
  const count = finer.columns / 2;
  for (let row = 0; row < finer.rows; row += 2) {
    const first = row * finer.columns;
    const cell = indexIn(level, (finer.row + row) >> 1, finer.column >> 1);
    if (finer.depth === 0) mergeFinest(finer, first, level, cell, count);
    else
      for (let column = 0; column < count; column++)
        mergeChildren(finer, first + 2 * column, level, cell + column);
  }
}

/** Whether every cell has children in `finer`. */
export function isFilledBy(finer: LevelFrame | undefined, frame: LevelFrame): boolean {
  return finer !== undefined && finer.rows * finer.columns === 4 * frame.rows * frame.columns;
}

/** `fill` gives a level its own heights, which those cells keep that have no children. */
export function buildLevels(
  frames: readonly LevelFrame[],
  allocate: Allocate,
  fill: (level: Level, index: number) => void,
): Level[] {
  const levels = frames.map((frame) => emptyLevel(frame, allocate));
  levels.forEach((level, index) => {
    if (!isFilledBy(levels[index - 1], level)) fill(level, index);
    if (index > 0) mergeLevel(levels[index - 1], level);
  });
  return levels;
}
