import { range } from 'd3-array';
import { MEAN_RADIUS } from '../../earth/constants.ts';
import { mean, sum } from '../../numeric/statistics.ts';
import { DIKED_DEPTH, seaLevelAt, type SeaMap } from '../coastline.ts';
import type { CompactGrid } from '../geographic-grid.ts';
import { coverOf, type Patch } from '../raster/patch.ts';
import { extentWithin, levelLayout, rasterOf, readFrame, type Raster } from '../raster/raster.ts';
import { readCells } from './cells.ts';
import { cellValue } from './cubic.ts';
import { isBlank, isUnderWater, type Sea } from './flood.ts';
import { floodGrid, gapShares, isAllLand } from './flooded-grid.ts';
import { groundAndSurface, type TerrainGrid } from './heights.ts';

export interface FloodedTerrain {
  /** Finest first. */
  readonly grids: readonly TerrainGrid[];
  /** Of a sample of the cells, how many held the sea's surface or a gap, and were given a depth. */
  readonly sounded: number;
  /** How many such cells are left without one. They lie at the sea's surface. */
  readonly unsounded: number;
  /** Whether there is water anywhere. */
  readonly hasDepths: boolean;
}

const SAMPLED_NODES = 16_000;
/** In metres: a little under the shore of the Dead Sea. */
const LOWEST_LAND = -500;
/** In metres, by a heuristic: how far the inlets that a coastline leaves out reach inland. */
const INLET_LENGTH = 15_000;

/** All of a grid, in few cells. */
export function overviewOf(grid: TerrainGrid): Patch {
  return readFrame(rasterOf(grid), extentWithin(grid, SAMPLED_NODES));
}

function nodesOf(
  grid: TerrainGrid,
  overview: Patch = overviewOf(grid),
): { latitude: number; longitude: number; height: number; cell: number }[] {
  const { south, west, latitudeStep, longitudeStep, columns } = levelLayout(grid, overview);
  return Array.from(overview.values, (height, cell) => ({
    latitude: south + latitudeStep * Math.floor(cell / columns),
    longitude: west + longitudeStep * (cell % columns),
    height,
    cell,
  }));
}

/** A mask is zero on land. It is read the other way round if that would put most of the `terrain`'s land under water. */
export function seaOfMask(mask: readonly CompactGrid[], terrain: readonly TerrainGrid[]): SeaMap {
  const isMarked = (latitude: number, longitude: number): boolean | undefined => {
    for (const grid of mask) {
      const value = cellValue(grid, latitude, longitude) ?? NaN;
      if (!Number.isNaN(value)) return value !== 0;
    }
    return undefined;
  };
  const nodes = terrain.flatMap((grid) => nodesOf(grid));
  const [marked, unmarked] = [true, false].map((mark) =>
    mean(
      nodes.filter(({ latitude, longitude }) => isMarked(latitude, longitude) === mark),
      ({ height }) => Number(height > 0),
    ),
  );
  const seaMark = !(marked > 0.5 && marked > unmarked);
  return (latitude) => (longitude) => {
    const mark = isMarked(latitude, longitude);
    return mark === undefined ? undefined : mark === seaMark;
  };
}

/** Whether it has more zeros and gaps at sea than depths. */
function lacksDepths(
  grid: Raster,
  overview: Patch,
  { mask, coastline }: Sea,
  others: readonly TerrainGrid[],
): boolean {
  if (isAllLand(grid, overview)) return false;
  const known = readCells(others, levelLayout(grid, overview));
  const atSea = [...Map.groupBy(nodesOf(grid, overview), ({ latitude }) => latitude)].flatMap(
    ([latitude, nodes]) => {
      const [masked, charted] = [mask(latitude), coastline(latitude)];
      return nodes.filter(
        ({ longitude, cell }) => masked(longitude) ?? (charted(longitude) || isUnderWater(known, cell)),
      );
    },
  );
  const gapAt = gapShares(grid, overview);
  const excess = sum(atSea, ({ latitude, longitude, height, cell }) => {
    const level = seaLevelAt(latitude, longitude);
    const flat = isBlank(height, level) ? 1 : (overview.zeros?.[cell] ?? 0);
    const deep = height < level ? 1 - flat : 0;
    return gapAt(cell) + (flat - deep) * coverOf(overview, cell);
  });
  return excess > 0;
}

/**
 * Tells the sea from dry land in `grids`, which are given finest first. One that holds no depths takes them from
 * `bathymetry`, or else from the coarser grids. Only an overview of each is read now.
 */
export function floodTerrain(
  grids: readonly TerrainGrid[],
  sea: Sea,
  bathymetry: readonly TerrainGrid[] = [],
): FloodedTerrain {
  const done: TerrainGrid[] = [];
  let [sounded, unsounded, hasDepths] = [0, 0, false];
  for (const source of grids.map(rasterOf).reverse()) {
    const [overview, others] = [overviewOf(source), [...bathymetry, ...done]];
    const takesBlanks = lacksDepths(source, overview, sea, others);
    const { grid, flooded } = floodGrid(source, { ...sea, others, takesBlanks });
    const sample = flooded(overview);
    sounded += sample.sounded;
    unsounded += sample.unsounded;
    hasDepths ||= sample.water !== undefined;
    done.unshift(grid);
  }
  return { grids: done, sounded, unsounded, hasDepths };
}

/** Whether a place that is given `height` is under the sea, by the mask, the flooded `grids`, or else the coastline. */
export function liesUnderSea(
  { mask, coastline }: Sea,
  grids: readonly TerrainGrid[],
  { latitude, longitude, height }: { latitude: number; longitude: number; height: number },
): boolean {
  const depth = seaLevelAt(latitude, longitude) - height;
  if (!(depth > 0)) return false;
  const said = mask(latitude)(longitude);
  if (said !== undefined) return said;
  const [ground, surface] = groundAndSurface(grids, latitude, longitude);
  if (height < LOWEST_LAND || surface > ground) return true;
  if (ground < 0) return false;
  if (coastline(latitude)(longitude)) return true;
  const arc = INLET_LENGTH / MEAN_RADIUS;
  const steps = range(-1, 1.1, 1 / 3);
  return (
    depth > DIKED_DEPTH &&
    steps.some((north) => {
      const isSea = coastline(latitude + north * arc);
      return steps.some((east) => isSea(longitude + (east * arc) / Math.cos(latitude)));
    })
  );
}
