import { InputError } from '../../input-error.ts';
import { sharedCopy, sharedSingles } from '../../numeric/shared.ts';
import type { Workspace } from '../../numeric/workspace.ts';
import { fewAtATime, type Progress } from '../../progress.ts';
import type { GeographicGrid } from '../geographic-grid.ts';
import { blocksToRefine } from './blocks.ts';
import { WATER_DENSITY } from './bouguer.ts';
import { readCells } from './cells.ts';
import { floorLevels } from './floors.ts';
import { partOf } from './frames.ts';
import type { TerrainGrid } from './heights.ts';
import {
  copyCells,
  COVER,
  coverAt,
  emptyLevel,
  mergeLevel,
  ROUGHNESS,
  SHAPE_LENGTH,
  type Level,
} from './levels.ts';
import { gridsNear, planLevels, type LevelPlan, type TerrainOptions } from './plan.ts';
import { smoothSurface } from './reference.ts';
import { fillWithRock, readFrames, rockLevels, type ReadFrames, type Rock } from './rock.ts';

/** Terrain that is flattened by this factor, and made as much denser, is its own condensation. */
const FLATTENING = 1e-3;

export interface Terrain {
  /** Finest first. */
  readonly grids: readonly TerrainGrid[];
  readonly plan: LevelPlan;
  readonly rock: Rock;
  /** From the plan's kept depth on, on shared memory. */
  readonly heights: readonly Level[];
  readonly reference: GeographicGrid;
  /** The reference surface in the cells of `heights`. */
  readonly floors: readonly Level[];
  readonly reach: number;
  /** Cells inside the grids and within reach that have no height, and so no mass. */
  readonly gaps: number;
}

export interface BlockToSummarise extends ReadFrames {
  readonly rock: Rock;
}

/** The last of a block's levels. */
export function summariseTerrain(workspace: Workspace, block: BlockToSummarise): Level {
  return workspace.scope(() => {
    const level = rockLevels(block, block.rock, (length) => workspace.singles(length))[
      block.frames.length - 1
    ];
    return { ...level, values: level.values.slice(), shapes: level.shapes.slice() };
  });
}

/** In each grid's own cells. Those in a cell of `level` that lies across a grid's edge are missed. */
function countGaps(level: Level, { reached }: LevelPlan): number {
  const { south, west, latitudeStep, longitudeStep, rows, columns, depth } = level;
  // A grid that came from a map projection has gaps all round it, and those are its edge.
  const isRim = new Uint8Array(rows * columns);
  const markRim = (first: number, stride: number, count: number): void => {
    for (let place = 0; place < count && coverAt(level, first + place * stride) < 1; place++)
      isRim[first + place * stride] = 1;
  };
  for (let row = 0; row < rows; row++) {
    markRim(row * columns, 1, columns);
    markRim((row + 1) * columns - 1, -1, columns);
  }
  for (let column = 0; column < columns; column++) {
    markRim(column, columns, rows);
    markRim((rows - 1) * columns + column, -columns, rows);
  }
  let gaps = 0;
  for (let cell = 0; cell < rows * columns; cell++) {
    const missing = 1 - coverAt(level, cell);
    if (missing === 0 || isRim[cell]) continue;
    const latitude = south + Math.floor(cell / columns) * latitudeStep;
    const longitude = west + (cell % columns) * longitudeStep;
    const extent = reached.find(
      ({ box }) =>
        Math.min(latitude - box.south, box.north - latitude) > 0.4999 * latitudeStep &&
        Math.min(longitude - box.west, box.east - longitude) > 0.4999 * longitudeStep,
    );
    if (extent) gaps += missing * 4 ** (depth - extent.depth);
  }
  return Math.round(gaps);
}

/** With any surface in place of the one that the degree implies. */
export function withReference(
  terrain: Omit<Terrain, 'reference' | 'floors'>,
  reference: GeographicGrid,
): Terrain {
  const { frames, keptDepth } = terrain.plan;
  const floors = floorLevels(reference, terrain.heights, sharedSingles, frames[keptDepth - 1]);
  return { ...terrain, reference, floors };
}

export async function prepareTerrain(
  pool: { summariseTerrain(block: BlockToSummarise): Promise<Level> },
  given: readonly TerrainGrid[],
  options: TerrainOptions,
  progress?: Progress,
): Promise<Terrain> {
  const { region, degree, density, reach } = options;
  if (!(density > WATER_DENSITY))
    throw new InputError(
      `The terrain's density is ${density} kg/m³. It must exceed that of sea water, ${WATER_DENSITY} kg/m³.`,
    );
  const grids = gridsNear(given, options);
  const plan = planLevels(grids, options);
  const { lattice, frames, area, deepest, keptDepth, smoothDepth } = plan;
  const rock = { density, flattening: 1, area };
  const heights = frames.slice(keptDepth).map((frame) => {
    const level = emptyLevel(frame, sharedSingles);
    fillWithRock(level, frame.depth <= Math.max(deepest, keptDepth) ? readCells(grids, frame) : null, rock);
    return level;
  });
  await fewAtATime(blocksToRefine(plan, region), progress, async (block) => {
    const parts = frames.slice(block.depth, keptDepth + 1).map((frame) => partOf(lattice, frame, block));
    copyCells(await pool.summariseTerrain({ ...readFrames(grids, parts, deepest), rock }), heights[0]);
  });
  for (let index = 1; index < heights.length; index++) mergeLevel(heights[index - 1], heights[index]);
  const gaps = countGaps(heights[Math.max(0, deepest - keptDepth)], plan);
  const reference = smoothSurface(heights[smoothDepth - keptDepth], degree);
  return withReference({ grids, plan, rock, heights, reach, gaps }, reference);
}

function flattenedLevel(level: Level): Level {
  const { values, shapes } = level;
  const flat = emptyLevel(level, sharedSingles);
  const factorOf = (part: number): number =>
    part === COVER ? 1 : part === ROUGHNESS ? FLATTENING ** 2 : FLATTENING;
  flat.values.set(values.map((height) => FLATTENING * height));
  flat.shapes.set(shapes.map((value, index) => factorOf(index % SHAPE_LENGTH) * value));
  return flat;
}

/** The same masses, as a layer at sea level. */
export function condensedTerrain(terrain: Terrain): Terrain {
  const { rock, heights, floors, reference } = terrain;
  return {
    ...terrain,
    rock: { ...rock, flattening: FLATTENING },
    heights: heights.map(flattenedLevel),
    floors: floors.map(flattenedLevel),
    reference: { ...reference, values: sharedCopy(reference.values.map((height) => FLATTENING * height)) },
  };
}
