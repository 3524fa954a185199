import { MEAN_RADIUS } from '../../earth/constants.ts';
import type { GridLayout } from '../geographic-grid.ts';
import { frameAt, overlapOf, type Frame } from '../raster/patch.ts';
import { longitudeNear, TURN, widened, type Box } from './box.ts';

/** The centre of the first cell at depth 0, and the steps. */
export type Lattice = Omit<GridLayout, 'rows' | 'columns'>;

/** It starts and ends on even cells, so that a cell has four children in the level before, or none. */
export interface LevelFrame extends Frame, GridLayout {}

/** A part of the terrain, and the first level that must hold it. */
export interface LevelExtent {
  readonly box: Box;
  readonly depth: number;
}

/** A cell of up to so long (m) is summed unopened from so many times its size away. A long one holds whole ranges. */
const DISTANCES = [
  { length: 3500, cells: 2 },
  { length: 15e3, cells: 3 },
  { length: Infinity, cells: 6 },
] as const;
/** Off the round numbers, at which a site on a node would tie. */
const NUDGE = 1e-4;
/** The same for a cell that is partly empty, since its shape does not say which part. */
export const DISTANCE_IN_BROKEN_CELLS: number = 10 + NUDGE;
/** The most for a cell that may have no children: it would become a prism, which ignores the Earth's curvature. */
const DISTANCE_IN_LEAVES = 3;

/** `deepest` is the last level at which a grid enters. */
export function distanceInCells({ latitudeStep, depth }: LevelFrame, deepest: number): number {
  const { cells } = DISTANCES.find(({ length }) => MEAN_RADIUS * latitudeStep <= length)!;
  return NUDGE + (depth > deepest ? cells : Math.min(cells, DISTANCE_IN_LEAVES));
}

/** The cells of a depth that a box meets. */
function cellsUnder(lattice: Lattice, { south, north, west, east }: Box, depth: number): Frame {
  const y = (latitude: number): number => 0.5 + (latitude - lattice.south) / lattice.latitudeStep;
  const x = (longitude: number): number => 0.5 + (longitude - lattice.west) / lattice.longitudeStep;
  const [firstRow, firstColumn] = [Math.floor(y(south) + 1e-6), Math.floor(x(west) + 1e-6)];
  const rows = Math.max(1, Math.ceil(y(north) - 1e-6) - firstRow);
  const columns = Math.max(1, Math.ceil(x(east) - 1e-6) - firstColumn);
  return frameAt({ depth: 0, row: firstRow, column: firstColumn, rows, columns }, depth);
}

export function layoutOn(lattice: Lattice, { depth, row, column, rows, columns }: Frame): GridLayout {
  const size = 2 ** depth;
  return {
    south: lattice.south + (row * size + (size - 1) / 2) * lattice.latitudeStep,
    west: lattice.west + (column * size + (size - 1) / 2) * lattice.longitudeStep,
    latitudeStep: size * lattice.latitudeStep,
    longitudeStep: size * lattice.longitudeStep,
    rows,
    columns,
  };
}

function levelFrame(lattice: Lattice, cells: Frame): LevelFrame {
  const even = frameAt(frameAt(cells, cells.depth + 1), cells.depth);
  return { ...layoutOn(lattice, even), ...even };
}

function enclosing(boxes: readonly Box[]): Box {
  const of = (side: keyof Box): number[] => boxes.map((box) => box[side]);
  const [south, west] = [Math.min(...of('south')), Math.min(...of('west'))];
  return { south, north: Math.max(...of('north')), west, east: Math.max(...of('east')) };
}

/** From the cells of `lattice` up to a level of a few cells, and at least to `smoothDepth`. */
export function planFrames(
  lattice: Lattice,
  extents: readonly LevelExtent[],
  smoothDepth: number,
): LevelFrame[] {
  const frames: LevelFrame[] = [];
  for (let depth = 0; depth <= smoothDepth; depth++) {
    const boxes = extents.filter((extent) => extent.depth <= depth).map(({ box }) => box);
    frames.push(levelFrame(lattice, cellsUnder(lattice, enclosing(boxes), depth)));
  }
  for (let last = frames[smoothDepth]; last.rows > 4 || last.columns > 4; frames.push(last))
    last = levelFrame(lattice, frameAt(last, last.depth + 1));
  return frames;
}

/** What a frame has of some cells, of any depth. It may have no rows. */
export function partOf(lattice: Lattice, frame: Frame, cells: Frame): LevelFrame {
  const { depth, row, column } = frame;
  const part = overlapOf(frame, frameAt(cells, depth));
  return levelFrame(lattice, part ?? { depth, row, column, rows: 0, columns: 0 });
}

/** What a frame has within `distance` (m) of a box. Where the frame has both ends of that, it has all between. */
export function partNear(lattice: Lattice, frame: LevelFrame, box: Box, distance: number): LevelFrame {
  const wide = widened(box, distance);
  const meets = (side: number): boolean => {
    const [west, east] = [wide.west + TURN * side, wide.east + TURN * side];
    return east > frame.west - frame.longitudeStep && west < frame.west + frame.columns * frame.longitudeStep;
  };
  const across = meets(-1) || meets(1) ? { west: wide.west - TURN, east: wide.east + TURN } : {};
  return partOf(lattice, frame, cellsUnder(lattice, { ...wide, ...across }, frame.depth));
}

export function holdsPlace(layout: GridLayout, latitude: number, longitude: number): boolean {
  const { south, west, latitudeStep, longitudeStep, rows, columns } = layout;
  const across = longitudeNear(longitude - west - ((columns - 1) * longitudeStep) / 2, 0);
  const up = latitude - south - ((rows - 1) * latitudeStep) / 2;
  return 2 * Math.abs(up) < rows * latitudeStep && 2 * Math.abs(across) <= columns * longitudeStep;
}

/** The longer side (m) of the largest cell in a box, or a dozen cells from it. */
export function cellSideNear({ latitudeStep, longitudeStep }: Lattice, { south, north }: Box): number {
  const latitude = Math.max(0, south, -north);
  const parallel = Math.cos(latitude) + 12 * Math.max(latitudeStep, longitudeStep);
  return MEAN_RADIUS * Math.max(latitudeStep, longitudeStep * Math.min(parallel, 1 + latitudeStep / 2));
}
