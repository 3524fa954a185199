import type { CompactGrid } from '../geographic-grid.ts';
import { frameAt, indexIn } from '../raster/patch.ts';
import { sampleCubic } from './cubic.ts';
import type { LevelFrame } from './frames.ts';
import {
  buildLevels,
  COVER,
  EAST_RISE,
  NORTH_RISE,
  SHAPE_LENGTH,
  type Allocate,
  type Level,
} from './levels.ts';

/** The nodes of the two-point Gauss rule, in cells from the centre. */
const NODE = 0.5 / Math.sqrt(3);

/** At the centres of a level's cells, or a share of a cell from them. */
function sampleCells(
  reference: CompactGrid,
  level: LevelFrame,
  samples: Float32Array,
  north = 0,
  east = 0,
): Float32Array {
  const { south, west, latitudeStep, longitudeStep, rows, columns } = level;
  const zeros = new Float64Array(columns);
  const offsets = { north: zeros, east: zeros.map((_, column) => (column + east) * longitudeStep) };
  for (let row = 0; row < rows; row++)
    sampleCubic(
      reference,
      south + (row + north) * latitudeStep,
      west,
      offsets,
      columns,
      samples.subarray(row * columns),
    );
  return samples;
}

/** The mean and the plane in those cells that stand for finer ones, as if they had been summed up. */
function integrateCells(reference: CompactGrid, level: Level, finer: LevelFrame): void {
  const { values, shapes } = level;
  const [southWest, southEast, northWest, northEast] = [-NODE, NODE].flatMap((north) =>
    [-NODE, NODE].map((east) => sampleCells(reference, level, new Float32Array(values.length), north, east)),
  );
  const parents = frameAt(finer, level.depth);
  for (let row = parents.row; row < parents.row + parents.rows; row++) {
    const first = indexIn(level, row, parents.column);
    for (let cell = first; cell < first + parents.columns; cell++) {
      const eastern = southEast[cell] + northEast[cell];
      const western = southWest[cell] + northWest[cell];
      const northwards = northWest[cell] + northEast[cell] - southWest[cell] - southEast[cell];
      if (Number.isNaN(northwards)) continue;
      values[cell] = (eastern + western) / 4;
      shapes[SHAPE_LENGTH * cell + EAST_RISE] = (eastern - western) / (4 * NODE);
      shapes[SHAPE_LENGTH * cell + NORTH_RISE] = northwards / (4 * NODE);
    }
  }
}

/** The reference surface in the cells of `heights`, with their gaps. `finer` is the frame before their first, if there is one. */
export function floorLevels(
  reference: CompactGrid,
  heights: readonly Level[],
  allocate: Allocate,
  finer?: LevelFrame,
): Level[] {
  return buildLevels(heights, allocate, (level, index) => {
    const { values, shapes } = heights[index];
    sampleCells(reference, level, level.values);
    for (let shape = COVER; shape < shapes.length; shape += SHAPE_LENGTH) level.shapes[shape] = shapes[shape];
    if (index === 0 && finer) integrateCells(reference, level, finer);
    for (let cell = 0; cell < values.length; cell++) if (Number.isNaN(values[cell])) level.values[cell] = NaN;
  });
}
