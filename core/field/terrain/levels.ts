import { sharedDoubles } from '../../numeric/shared.ts';
import type { GeographicGrid, GridLayout } from '../geographic-grid.ts';
import type { Box } from './box.ts';

/**
 * A rectangle of a lattice whose cells double in size from one level to the next.
 * It starts and ends on even cells, so that a cell has four children in the level before, or none.
 */
export interface LevelFrame extends GridLayout {
  readonly firstRow: number;
  readonly firstColumn: number;
}

/** A surface's mean height in each cell, and from the second level on, its shape there. */
export interface Level extends LevelFrame, GeographicGrid {
  readonly shapes: Float32Array;
}

/** A shape: the share of the cell that has heights, the rise across it of their best plane, and their variance. */
export const [COVER, EAST_RISE, NORTH_RISE, VARIANCE, SHAPE_LENGTH] = [0, 1, 2, 3, 4] as const;

/** A part of the terrain, and the first level that must hold it. */
export interface LevelExtent {
  readonly box: Box;
  readonly depth: number;
}

/** From the cells of `lattice` up to a level of a few cells, and at least to `leastDepth`. */
export function planFrames(
  lattice: GridLayout,
  extents: readonly LevelExtent[],
  leastDepth: number,
): LevelFrame[] {
  const southEdge = lattice.south - lattice.latitudeStep / 2;
  const westEdge = lattice.west - lattice.longitudeStep / 2;
  const span = (starts: number[], ends: number[], step: number): [number, number] => {
    const first = 2 * Math.floor(Math.min(...starts) / step / 2 + 1e-9);
    return [first, Math.max(2, 2 * Math.ceil(Math.max(...ends) / step / 2 - 1e-9) - first)];
  };
  const frames: LevelFrame[] = [];
  for (let depth = 0; ; depth++) {
    const boxes = extents.filter((extent) => extent.depth <= depth).map(({ box }) => box);
    const latitudeStep = lattice.latitudeStep * 2 ** depth;
    const longitudeStep = lattice.longitudeStep * 2 ** depth;
    const [firstRow, rows] = span(
      boxes.map(({ south }) => south - southEdge),
      boxes.map(({ north }) => north - southEdge),
      latitudeStep,
    );
    const [firstColumn, columns] = span(
      boxes.map(({ west }) => west - westEdge),
      boxes.map(({ east }) => east - westEdge),
      longitudeStep,
    );
    const south = southEdge + (firstRow + 0.5) * latitudeStep;
    const west = westEdge + (firstColumn + 0.5) * longitudeStep;
    frames.push({ south, west, latitudeStep, longitudeStep, rows, columns, firstRow, firstColumn });
    if (depth >= leastDepth && rows <= 4 && columns <= 4) return frames;
  }
}

/** The index of a cell's south-western child in the level before, or -1 if it has none. */
export function firstChild(
  frames: readonly LevelFrame[],
  depth: number,
  row: number,
  column: number,
): number {
  if (depth === 0) return -1;
  const finer = frames[depth - 1];
  const childRow = 2 * (row + frames[depth].firstRow) - finer.firstRow;
  const childColumn = 2 * (column + frames[depth].firstColumn) - finer.firstColumn;
  const isInside = childRow >= 0 && childRow < finer.rows && childColumn >= 0 && childColumn < finer.columns;
  return isInside ? childRow * finer.columns + childColumn : -1;
}

function mergeChildren(finer: Level, first: number, { values, shapes }: Level, cell: number): void {
  const hasShapes = finer.shapes.length > 0;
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
      const weight = hasShapes ? finer.shapes[shape + COVER] : 1;
      cover += weight;
      sum += weight * height;
      squares += weight * height * height;
      // A plane's rise is twelve times its first moment, and the children lie a quarter of a cell off centre.
      eastCover += weight * (6 * east - 3);
      northCover += weight * (6 * north - 3);
      eastMoment += weight * (6 * east - 3) * height;
      northMoment += weight * (6 * north - 3) * height;
      if (!hasShapes) continue;
      squares += weight * finer.shapes[shape + VARIANCE];
      eastMoment += (weight * finer.shapes[shape + EAST_RISE]) / 2;
      northMoment += (weight * finer.shapes[shape + NORTH_RISE]) / 2;
    }
  }
  const mean = (values[cell] = sum / cover);
  shapes[SHAPE_LENGTH * cell + COVER] = cover / 4;
  shapes[SHAPE_LENGTH * cell + EAST_RISE] = (eastMoment - mean * eastCover) / cover;
  shapes[SHAPE_LENGTH * cell + NORTH_RISE] = (northMoment - mean * northCover) / cover;
  shapes[SHAPE_LENGTH * cell + VARIANCE] = squares / cover - mean * mean;
}

/** Cells without children take `heightAt` their centre, and the others sum up their children. */
export function buildLevels(
  frames: readonly LevelFrame[],
  heightAt: (latitude: number, longitude: number, depth: number, cell: number) => number,
): Level[] {
  const levels: Level[] = [];
  frames.forEach((frame, depth) => {
    const { south, west, latitudeStep, longitudeStep, rows, columns } = frame;
    const values = sharedDoubles(rows * columns);
    const shapes = new Float32Array(
      new SharedArrayBuffer(depth === 0 ? 0 : 4 * SHAPE_LENGTH * values.length),
    );
    const level = { ...frame, values, shapes };
    for (let row = 0, cell = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++, cell++) {
        const first = firstChild(frames, depth, row, column);
        if (first >= 0) {
          mergeChildren(levels[depth - 1], first, level, cell);
          continue;
        }
        values[cell] = heightAt(south + row * latitudeStep, west + column * longitudeStep, depth, cell);
        if (depth > 0) shapes[SHAPE_LENGTH * cell + COVER] = Number.isNaN(values[cell]) ? 0 : 1;
      }
    }
    levels.push(level);
  });
  return levels;
}
