import { MEAN_RADIUS } from '../../earth/constants.ts';
import { counted, InputError } from '../../input-error.ts';
import { sum } from '../../numeric/statistics.ts';
import type { Sites } from '../derivatives.ts';
import { cellSize, type GeographicGrid, type GridLayout } from '../geographic-grid.ts';
import { BOUGUER_REACH, rockEquivalent, WATER_DENSITY } from './bouguer.ts';
import { boxHolds, boxOfSites, coveredParts, longitudeNear, widened, type Box } from './box.ts';
import { readCells } from './cells.ts';
import { interpolateCubic } from './cubic.ts';
import type { TerrainGrid } from './heights.ts';
import { buildLevels, planFrames, type Level, type LevelFrame } from './levels.ts';
import { filterWidth, smoothSurface } from './reference.ts';

/** About 1 GB. */
const MOST_CELLS = 45e6;
/** How far heights still bear on the reference surface, in widths of its filter. */
const FILTER_MARGIN = 6;

export interface TerrainOptions {
  /** Every site that will be asked for. */
  readonly region: Sites;
  /** The highest degree of the reference gravity model. */
  readonly degree: number;
  /** kg/m³. */
  readonly density: number;
  /** How far residual masses are summed (m). They fade out over its outer half. */
  readonly reach: number;
}

/** Plain data on shared memory. Heights are rock-equivalent: the sea is condensed to rock on its floor. */
export interface Terrain {
  /** Finest first. */
  readonly heights: readonly Level[];
  /** Where the sea is, in the cells of `heights`. */
  readonly waters: readonly (Uint8Array | null)[];
  readonly reference: GeographicGrid;
  /** The reference surface in the cells of `heights`. */
  readonly floors: readonly Level[];
  readonly density: number;
  readonly reach: number;
  /** Cells inside the grids and within reach that have no height, and so no mass. */
  readonly gaps: number;
}

/** Six of the model's shortest wavelengths, beyond which residual masses cancel; at most a quarter of a turn. */
export function usualReach(degree: number): number {
  return MEAN_RADIUS * Math.min(Math.PI / 2, (12 * Math.PI) / degree);
}

/** Frames on the finest grid's lattice, and the depth at which they are just fine enough for the reference surface. */
function planMosaic(
  grids: readonly GridLayout[],
  area: Box,
  degree: number,
): { frames: LevelFrame[]; smoothDepth: number } {
  const [finest] = grids;
  const depthOf = (latitudeStep: number, longitudeStep: number): number => {
    const ratio = Math.min(latitudeStep / finest.latitudeStep, longitudeStep / finest.longitudeStep);
    return Math.max(0, Math.floor(Math.log2(ratio) + 1e-3));
  };
  const smoothStep = filterWidth(degree) / 3;
  const widestParallel = Math.cos(Math.max(0, area.south, -area.north));
  const smoothDepth = depthOf(smoothStep, smoothStep / widestParallel);
  const extents = grids.flatMap((grid) => {
    const depth = Math.min(smoothDepth, depthOf(grid.latitudeStep, grid.longitudeStep));
    return coveredParts(area, grid).map((box) => ({ box, depth }));
  });
  const halfSpan = ((finest.columns - 1) * finest.longitudeStep) / 2;
  const west = longitudeNear(finest.west + halfSpan, (area.west + area.east) / 2) - halfSpan;
  const frames = planFrames({ ...finest, west }, extents, smoothDepth);
  const cells = sum(frames, ({ rows, columns }) => rows * columns);
  if (cells > MOST_CELLS) {
    throw new InputError(
      `The terrain around these points needs ${counted(cells, 'cell')}, and the limit is ${counted(MOST_CELLS, 'cell')}. Use a coarser terrain model or a smaller region.`,
    );
  }
  return { frames, smoothDepth };
}

export function prepareTerrain(
  grids: readonly TerrainGrid[],
  { region, degree, density, reach }: TerrainOptions,
): Terrain {
  if (!(density > WATER_DENSITY))
    throw new InputError(
      `The terrain's density is ${density} kg/m³. It must exceed that of sea water, ${WATER_DENSITY} kg/m³.`,
    );
  const sites = boxOfSites(region);
  const reached = widened(sites, reach);
  const area = widened(
    sites,
    Math.max(BOUGUER_REACH, reach) + FILTER_MARGIN * filterWidth(degree) * MEAN_RADIUS,
  );
  const near = grids
    .filter((grid) => coveredParts(area, grid).length > 0)
    .sort((one, other) => cellSize(one) - cellSize(other));
  if (near.length === 0)
    throw new InputError(
      'The terrain model lies nowhere near the points. Check its extent, and the order of latitude and longitude.',
    );
  const { frames, smoothDepth } = planMosaic(near, area, degree);
  const expected = near.flatMap((grid) => coveredParts(reached, grid));
  // Off the round numbers, so that one of two cells on the same meridian is inside whatever the rounding.
  const bounds = { ...area, west: area.west - 1e-10, east: area.east - 1e-10 };
  let gaps = 0;
  const cells = frames.map((frame) => readCells(near, frame));
  const heights = buildLevels(frames, (latitude, longitude, depth, cell) => {
    if (!boxHolds(bounds, latitude, longitude)) return NaN;
    const { ground, water, cover } = cells[depth];
    const height = cover && cover[cell] < 0.5 ? NaN : ground[cell];
    if (Number.isNaN(height) && expected.some((box) => boxHolds(box, latitude, longitude))) gaps++;
    return rockEquivalent(height, height + (water?.[cell] ?? 0), density);
  });
  const reference = smoothSurface(heights, smoothDepth, degree);
  const floors = buildLevels(frames, (latitude, longitude, depth, cell) =>
    Number.isNaN(heights[depth].values[cell]) ? NaN : interpolateCubic(reference, latitude, longitude),
  );
  const waters = cells.map(({ water }) => {
    const isWet = water && new Uint8Array(new SharedArrayBuffer(water.length));
    isWet?.set(water!.map(Math.sign));
    return isWet;
  });
  return { heights, waters, reference, floors, density, reach, gaps };
}
