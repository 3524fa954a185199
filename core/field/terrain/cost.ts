import { sum } from '../../numeric/statistics.ts';
import type { GridLayout } from '../geographic-grid.ts';
import { blocksToRefine, boxAbout, sitesByBlock } from './blocks.ts';
import { cellSideNear, partNear, partOf } from './frames.ts';
import { depthsAt, gridsNear, planLevels, type TerrainOptions } from './plan.ts';

// Rough costs, for one core of the machine that docs/performance.md names.
const SITE_SECONDS = 4.5e-5;
const READ_SECONDS = 2.5e-8;
const CELL_SECONDS = 1.5e-8;
const KEPT_SECONDS = 2e-7;
const SMOOTH_SECONDS = 1e-6;
const KEPT_BYTES = 70;
const SMOOTH_BYTES = 60;
/** Tiles that were read stay in memory, up to a limit, and scenes wait for the pool. */
const READ_BYTES = 7;
const MOST_READ_BYTES = 6e8;
/** A scene reaches about this many kept cells beyond its sites. */
const SCENE_MARGIN = 4;

const cellsOf = ({ rows, columns }: Pick<GridLayout, 'rows' | 'columns'>): number => rows * columns;

/** Of preparing a terrain, and of its effects at the sites of the region. It refuses what the run would. */
export function terrainCost(
  grids: readonly GridLayout[],
  options: TerrainOptions,
): { seconds: number; serialSeconds: number; bytes: number } {
  const { region } = options;
  const near = grids.length > 0 && region.height.length > 0 ? gridsNear(grids, options) : [];
  if (near.length === 0) return { seconds: 0, serialSeconds: 0, bytes: 0 };
  const plan = planLevels(near, options);
  depthsAt(plan, region);
  const { lattice, frames, keptDepth, smoothDepth } = plan;
  const read = sum(blocksToRefine(plan, region), (block) =>
    cellsOf(partOf(lattice, frames[block.depth], block)),
  );
  const inScenes = sum(keptDepth > 0 ? sitesByBlock(plan, region) : [], (indices) => {
    const box = boxAbout(plan, region, indices);
    return cellsOf(partNear(lattice, frames[0], box, SCENE_MARGIN * cellSideNear(frames[keptDepth], box)));
  });
  const [kept, smooth] = [cellsOf(frames[keptDepth]), cellsOf(frames[smoothDepth])];
  return {
    seconds: SITE_SECONDS * region.height.length + CELL_SECONDS * (read + inScenes),
    serialSeconds: READ_SECONDS * read + KEPT_SECONDS * kept + SMOOTH_SECONDS * smooth,
    bytes: Math.min(MOST_READ_BYTES, READ_BYTES * read) + KEPT_BYTES * kept + SMOOTH_BYTES * smooth,
  };
}
