import { range } from 'd3-array';
import { MEAN_RADIUS } from '../../earth/constants.ts';
import { mean } from '../../numeric/statistics.ts';
import { COAST_ERROR, DEEPEST_BASIN, DIKED_DEPTH, seaLevelAt, type SeaMap } from '../coastline.ts';
import { thinnedGrid, type GeographicGrid, type GridLayout } from '../geographic-grid.ts';
import { cellValue } from './cubic.ts';
import { DRY, groundAndSurface, terrainHeight, type TerrainGrid } from './heights.ts';

/** Where the sea is. A mask has the last word, and a coastline says only from where the sea spreads. */
export interface Sea {
  readonly mask: SeaMap;
  readonly coastline: SeaMap;
}

export interface FloodedTerrain {
  /** Finest first. */
  readonly grids: readonly TerrainGrid[];
  /** How many cells held the sea's surface or a gap, and were given a depth. */
  readonly sounded: number;
  /** How many such cells are left without one. They lie at the sea's surface. */
  readonly unsounded: number;
}

const SAMPLED_NODES = 10_000;
/** In metres: a little under the shore of the Dead Sea. */
const LOWEST_LAND = -500;
/** In metres, by a heuristic: how far the inlets that a coastline leaves out reach inland. */
const INLET_LENGTH = 15_000;
/** In metres: the Caspian's surface moves by this much from one terrain model to the next. */
const LEVEL_CHANGE = 2;

function latitudeOf({ south, latitudeStep, columns }: GridLayout, cell: number): number {
  return south + latitudeStep * Math.floor(cell / columns);
}

function longitudeOf({ west, longitudeStep, columns }: GridLayout, cell: number): number {
  return west + longitudeStep * (cell % columns);
}

function sampleOf(grid: GeographicGrid): { latitude: number; longitude: number; height: number }[] {
  const thinned = thinnedGrid(grid, Math.ceil(Math.sqrt(grid.values.length / SAMPLED_NODES)));
  return Array.from(thinned.values, (height, cell) => ({
    latitude: latitudeOf(thinned, cell),
    longitude: longitudeOf(thinned, cell),
    height,
  }));
}

/** A mask is zero on land. It is read the other way round if that would put most of the `terrain`'s land under water. */
export function seaOfMask(mask: readonly GeographicGrid[], terrain: readonly GeographicGrid[]): SeaMap {
  const isMarked = (latitude: number, longitude: number): boolean | undefined => {
    for (const grid of mask) {
      const value = cellValue(grid, latitude, longitude) ?? NaN;
      if (!Number.isNaN(value)) return value !== 0;
    }
    return undefined;
  };
  const nodes = terrain.flatMap(sampleOf);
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

function isUnderWater(grids: readonly TerrainGrid[], latitude: number, longitude: number): boolean {
  const [ground, surface] = groundAndSurface(grids, latitude, longitude);
  return surface - ground > DIKED_DEPTH;
}

/** What a model of the land alone holds at sea. */
function isBlank(height: number, level: number): boolean {
  return Number.isNaN(height) || height === 0 || (level < 0 && Math.abs(height - level) <= LEVEL_CHANGE);
}

function lacksDepths(
  grid: GeographicGrid,
  { mask, coastline }: Sea,
  others: readonly TerrainGrid[],
): boolean {
  const nodes = sampleOf(grid);
  if (nodes.every(({ height }) => height > 0)) return false;
  const atSea = nodes.filter(
    ({ latitude, longitude }) =>
      mask(latitude)(longitude) ??
      (coastline(latitude)(longitude) || isUnderWater(others, latitude, longitude)),
  );
  return mean(atSea, (node) => Number(isBlank(node.height, seaLevelAt(node.latitude, node.longitude)))) > 0.5;
}

/**
 * The water level in each cell. The sea starts where the coastline or `others` have it, and where the ground is deeper
 * than any basin. It spreads through all that lies below it, but through shallows only as far as the coastline may
 * err, since a grid seldom shows the dikes of a polder.
 */
function flood(
  grid: GeographicGrid,
  sea: Sea,
  others: readonly TerrainGrid[],
  takesBlanks: boolean,
): Int8Array {
  const { rows, columns, values } = grid;
  const water = new Int8Array(new SharedArrayBuffer(values.length)).fill(DRY);
  const farthest = 1 + Math.ceil(COAST_ERROR / (MEAN_RADIUS * grid.latitudeStep));
  /** One more than the number of shallow cells that the sea may still cross from here. */
  const impetus = new Uint16Array(values.length);
  const SETTLED = 0xffff;
  const isLow = (cell: number, level: number): boolean =>
    values[cell] < level || (takesBlanks && isBlank(values[cell], level));
  let front: number[] = [];
  const start = (cell: number, level: number, isFinal: boolean): void => {
    water[cell] = level;
    impetus[cell] = isFinal ? SETTLED : farthest;
    if (!isFinal) front.push(cell);
  };
  const spread = (from: number): void => {
    const [row, column, level] = [Math.floor(from / columns), from % columns, water[from]];
    for (let y = Math.max(0, row - 1); y <= Math.min(rows - 1, row + 1); y++) {
      for (let x = Math.max(0, column - 1); x <= Math.min(columns - 1, column + 1); x++) {
        const cell = y * columns + x;
        const left = values[cell] < level - DIKED_DEPTH ? farthest : impetus[from] - 1;
        if (left <= impetus[cell] || !isLow(cell, level)) continue;
        water[cell] = level;
        impetus[cell] = left;
        front.push(cell);
      }
    }
  };

  for (let row = 0; row < rows; row++) {
    const latitude = latitudeOf(grid, row * columns);
    const masked = sea.mask(latitude);
    let charted: ReturnType<SeaMap> | undefined;
    for (let cell = row * columns; cell < (row + 1) * columns; cell++) {
      if (!isLow(cell, 0)) continue;
      const longitude = longitudeOf(grid, cell);
      const level = seaLevelAt(latitude, longitude);
      if (!isLow(cell, level)) continue;
      const said = masked(longitude);
      if (said !== undefined) start(cell, said ? level : DRY, true);
      else if (
        values[cell] < -DEEPEST_BASIN ||
        (charted ??= sea.coastline(latitude))(longitude) ||
        isUnderWater(others, latitude, longitude)
      )
        start(cell, level, false);
    }
  }
  while (front.length > 0) {
    const cells = front;
    front = [];
    cells.forEach(spread);
  }
  return water;
}

/**
 * Tells the sea from dry land in `grids`, which are given finest first. One that holds no depths takes them from the
 * coarser grids, or else from `bathymetry`.
 */
export function floodTerrain(
  grids: readonly GeographicGrid[],
  sea: Sea,
  bathymetry: readonly TerrainGrid[] = [],
): FloodedTerrain {
  const flooded: TerrainGrid[] = [];
  let [sounded, unsounded] = [0, 0];
  for (const grid of grids.toReversed()) {
    const others = [...flooded, ...bathymetry];
    const takesBlanks = lacksDepths(grid, sea, others);
    const water = flood(grid, sea, others, takesBlanks);
    const sound = (height: number, cell: number): number => {
      const level = water[cell];
      if (level === DRY || !isBlank(height, level)) return height;
      const [latitude, longitude] = [latitudeOf(grid, cell), longitudeOf(grid, cell)];
      let floor = terrainHeight(bathymetry, latitude, longitude);
      if (Number.isNaN(floor)) floor = terrainHeight(flooded, latitude, longitude);
      if (floor < level) sounded++;
      else unsounded++;
      return floor < level ? floor : level;
    };
    flooded.unshift({ ...grid, water, values: takesBlanks ? grid.values.map(sound) : grid.values });
  }
  return { grids: flooded, sounded, unsounded };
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
