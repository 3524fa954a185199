import { MEAN_RADIUS } from '../../earth/constants.ts';
import type { Sites } from '../derivatives.ts';
import { frameAt, type Frame } from '../raster/patch.ts';
import { longitudeNear, type Box } from './box.ts';
import { cellSideNear, layoutOn } from './frames.ts';
import type { LevelPlan } from './plan.ts';

/** A block has 512 of the finest cells along each side, and at least four of those that are kept. */
const BLOCK_DEPTH = 9;
/**
 * Means serve from this many of their cells away. The roughness that they hide is worth πGρσ²/r, which in
 * mountains adds up to 0.01 mGal.
 */
const MEANS_DISTANCE = 128;

const blockDepth = ({ keptDepth }: LevelPlan): number => Math.max(BLOCK_DEPTH, keptDepth + 2);

/** The sites' indices, block by block, from the south-west. */
export function sitesByBlock(plan: LevelPlan, { latitude, longitude }: Sites): number[][] {
  const depth = blockDepth(plan);
  const { south, west, latitudeStep, longitudeStep } = layoutOn(plan.lattice, frameAt(plan.frames[0], depth));
  const middle = (plan.area.west + plan.area.east) / 2;
  const blocks = new Map<number, number[]>();
  for (let site = 0; site < latitude.length; site++) {
    const row = Math.round((latitude[site] - south) / latitudeStep);
    const key = row * 2 ** 24 + Math.round((longitudeNear(longitude[site], middle) - west) / longitudeStep);
    const block = blocks.get(key);
    if (block) block.push(site);
    else blocks.set(key, [site]);
  }
  return [...blocks].sort(([one], [other]) => one - other).map(([, sites]) => sites);
}

/** In the longitudes of the plan's frames. */
export function boxAbout(
  { area }: LevelPlan,
  { latitude, longitude }: Sites,
  indices: readonly number[],
): Box {
  const box = { south: Infinity, north: -Infinity, west: Infinity, east: -Infinity };
  for (const site of indices) {
    const meridian = longitudeNear(longitude[site], (area.west + area.east) / 2);
    box.south = Math.min(box.south, latitude[site]);
    box.north = Math.max(box.north, latitude[site]);
    box.west = Math.min(box.west, meridian);
    box.east = Math.max(box.east, meridian);
  }
  return box;
}

/** The blocks that lie so near a site that finer cells than the kept ones must give their shapes, as frames of those cells. */
export function blocksToRefine(plan: LevelPlan, region: Sites): Frame[] {
  const { lattice, frames, keptDepth } = plan;
  if (keptDepth === 0) return [];
  const boxes = sitesByBlock(plan, region).map((indices) => boxAbout(plan, region, indices));
  const all = frameAt(frames[keptDepth - 1], blockDepth(plan));
  return Array.from({ length: all.rows * all.columns }, (_, index) => {
    const [row, column] = [all.row + Math.floor(index / all.columns), all.column + (index % all.columns)];
    const block = { depth: all.depth, row, column, rows: 1, columns: 1 };
    const { south: latitude, west: longitude, latitudeStep, longitudeStep } = layoutOn(lattice, block);
    const parallel = Math.max(0, Math.cos(Math.abs(latitude) + latitudeStep / 2));
    let nearest = Infinity;
    for (const { south, north, west, east } of boxes) {
      const up = Math.max(south - latitude, latitude - north) - latitudeStep / 2;
      const across =
        Math.abs(longitudeNear(longitude - (west + east) / 2, 0)) - (east - west + longitudeStep) / 2;
      nearest = Math.min(nearest, Math.max(0, up, parallel * across));
    }
    const side = cellSideNear(lattice, {
      south: latitude,
      north: latitude,
      west: longitude,
      east: longitude,
    });
    return frameAt(
      block,
      Math.max(0, Math.floor(Math.log2((MEAN_RADIUS * nearest) / (MEANS_DISTANCE * side)))),
    );
  }).filter(({ depth }) => depth < keptDepth);
}
