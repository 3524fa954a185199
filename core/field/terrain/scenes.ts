// Sites go to the pool a block at a time, with the terrain's finest cells about them. Which sites share a block changes
// no value: each meets the same cells, in the same order.
import { range } from 'd3-array';
import { MEAN_RADIUS } from '../../earth/constants.ts';
import { sum } from '../../numeric/statistics.ts';
import { fewAtATime, type Progress } from '../../progress.ts';
import { pickSites, type Sites } from '../derivatives.ts';
import { indexIn } from '../raster/patch.ts';
import { boxAbout, sitesByBlock } from './blocks.ts';
import { widened, type Box } from './box.ts';
import {
  cellSideNear,
  DISTANCE_IN_BROKEN_CELLS,
  distanceInCells,
  partNear,
  partOf,
  type LevelFrame,
} from './frames.ts';
import { isDry } from './heights.ts';
import { coverAt, type Level } from './levels.ts';
import type { Terrain } from './model.ts';
import { depthsAt } from './plan.ts';
import { readFrames, type ReadFrames } from './rock.ts';

const SITES_A_SCENE = 2048;

/** Some sites that lie together, and all that they need of a terrain. Plain data. */
export interface Scene extends Pick<Terrain, 'rock' | 'heights' | 'floors' | 'reference' | 'reach'> {
  readonly sites: Sites;
  /** The finest level at each site. */
  readonly depths: Uint8Array;
  /** 1 where there is no sea. */
  readonly dry: Uint8Array;
  /** The levels before `heights`. */
  readonly fine: ReadFrames;
  /** The part of each of `heights` that the sites can meet. They start from all of the last. */
  readonly parts: readonly LevelFrame[];
  /** The last level at which a grid enters. */
  readonly deepest: number;
  /** No site meets more cells. */
  readonly mostCells: number;
}

function hasBrokenCell(level: Level, part: LevelFrame): boolean {
  for (let row = part.row; row < part.row + part.rows; row++) {
    for (let column = part.column; column < part.column + part.columns; column++)
      if (!Number.isInteger(coverAt(level, indexIn(level, row, column)))) return true;
  }
  return false;
}

/** The most cells of a frame that lie within `distance` (m) of one place in a box. */
function cellsWithin(
  { latitudeStep, longitudeStep, rows, columns }: LevelFrame,
  box: Box,
  distance: number,
): number {
  const { east } = widened({ ...box, west: 0, east: 0 }, distance);
  const length = Math.min(rows, (2 * distance) / (MEAN_RADIUS * latitudeStep) + 4);
  return Math.ceil(length * Math.min(columns, (2 * east) / longitudeStep + 8));
}

function sceneOf(terrain: Terrain, all: Sites, indices: readonly number[], allDepths: Uint8Array): Scene {
  const { grids, plan, rock, heights, floors, reference, reach } = terrain;
  const { lattice, frames, keptDepth, deepest } = plan;
  const [sites, box] = [pickSites(all, indices), boxAbout(plan, all, indices)];
  const depths = Uint8Array.from(indices, (site) => allDepths[site]);
  const dry = depths.map((_, site) => Number(isDry(grids, sites.latitude[site], sites.longitude[site])));
  const innerZone = 3 * cellSideNear(frames[Math.max(...depths)], box);
  // A level must hold the children of the cells that are opened, with room for the arc being longer than its chord.
  const marginOf = (depth: number, cells: number = DISTANCE_IN_BROKEN_CELLS): number => {
    const side = 2 * cellSideNear(frames[depth], box);
    const chord = Math.min(1, (cells * side) / (2 * MEAN_RADIUS));
    return Math.max(innerZone, 2 * MEAN_RADIUS * Math.asin(chord)) + side;
  };
  const parts = frames
    .slice(keptDepth)
    .map((frame) => (frame === frames.at(-1) ? frame : partNear(lattice, frame, box, marginOf(frame.depth))));
  const isBroken = keptDepth > 0 && hasBrokenCell(heights[0], parts[0]);
  const fineFrames = frames.slice(0, keptDepth).map((frame, _, { length }) => {
    const margin = marginOf(
      length - 1,
      isBroken ? DISTANCE_IN_BROKEN_CELLS : distanceInCells(heights[0], deepest),
    );
    return partOf(lattice, frame, partNear(lattice, frames[length - 1], box, margin));
  });
  const mostCells = sum(frames, (frame) => cellsWithin(frame, box, marginOf(frame.depth)));
  const fine = readFrames(grids, fineFrames, deepest);
  return { rock, heights, floors, reference, reach, sites, depths, dry, fine, parts, deepest, mostCells };
}

/** Runs `task` on every scene, and puts the arrays that it gives together in the order of the sites. */
export async function byScenes(
  terrain: Terrain,
  sites: Sites,
  targets: readonly Float64Array[],
  task: (scene: Scene) => Promise<readonly Float64Array[]>,
  progress?: Progress,
): Promise<void> {
  const { latitude } = sites;
  const depths = depthsAt(terrain.plan, sites);
  const groups = sitesByBlock(terrain.plan, sites).flatMap((block) => {
    block.sort((one, other) => latitude[one] - latitude[other]);
    const size = Math.ceil(block.length / Math.ceil(block.length / SITES_A_SCENE));
    return range(0, block.length, size).map((first) => block.slice(first, first + size));
  });
  await fewAtATime(groups, progress, async (indices) => {
    const results = await task(sceneOf(terrain, sites, indices, depths));
    results.forEach((values, part) =>
      indices.forEach((site, index) => (targets[part][site] = values[index])),
    );
  });
}
