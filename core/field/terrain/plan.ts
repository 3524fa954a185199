import { DEGREE, MEAN_RADIUS } from '../../earth/constants.ts';
import { counted, InputError } from '../../input-error.ts';
import type { Sites } from '../derivatives.ts';
import { cellSize, type GridLayout } from '../geographic-grid.ts';
import { frameAt } from '../raster/patch.ts';
import { extentWithin, levelLayout } from '../raster/raster.ts';
import { BOUGUER_REACH } from './bouguer.ts';
import { boxOfSites, coveredParts, longitudeNear, widened, type Box } from './box.ts';
import { holdsPlace, planFrames, type Lattice, type LevelExtent, type LevelFrame } from './frames.ts';
import { filterWidth } from './reference.ts';

/** The levels that a run keeps start with at most this many cells, which take 0.1 GB, unless the reference surface needs more. */
const KEPT_CELLS = 2e6;
/** Smoothing takes about 4 GB. At degree 2190 they cover a fifth of the Earth. */
const MOST_SMOOTH_CELLS = 45e6;
/** How far heights still bear on the reference surface, in widths of its filter. */
const FILTER_MARGIN = 6;
/** Nearer to a pole than either of these, cells are wedges that no prism can stand for. */
const POLAR_CELLS = 6;
const POLAR_ANGLE = DEGREE;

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

/** The levels of a terrain, before any height is read. */
export interface LevelPlan {
  /** The finest grid's. */
  readonly lattice: Lattice;
  /** All that bears on the sites. */
  readonly area: Box;
  /** By depth. */
  readonly frames: readonly LevelFrame[];
  /** The parts of the grids that are within reach. */
  readonly reached: readonly LevelExtent[];
  /** The last level at which a grid enters. */
  readonly deepest: number;
  /** The first level that is kept whole. Those before it are made for a block of sites at a time. */
  readonly keptDepth: number;
  /** The level that is just fine enough for the reference surface. */
  readonly smoothDepth: number;
}

/** Six of the model's shortest wavelengths, beyond which residual masses cancel; at most a quarter of a turn. */
export function usualReach(degree: number): number {
  return MEAN_RADIUS * Math.min(Math.PI / 2, (12 * Math.PI) / degree);
}

/** From a grid's own corner, or so little before it that the levels which are read are those that are stored. */
function latticeOf(grid: GridLayout): Lattice {
  return levelLayout(grid, frameAt(extentWithin(grid, KEPT_CELLS), 0));
}

/** The box, by whole turns nearest to a grid. */
function beside(grid: GridLayout, box: Box): Box {
  const middle = (box.west + box.east) / 2;
  const shift = longitudeNear(middle, grid.west + ((grid.columns - 1) * grid.longitudeStep) / 2) - middle;
  return { ...box, west: box.west + shift, east: box.east + shift };
}

function marginOf({ degree, reach }: TerrainOptions): number {
  return Math.max(BOUGUER_REACH, reach) + FILTER_MARGIN * filterWidth(degree) * MEAN_RADIUS;
}

/** Those that bear on the sites, finest first. */
export function gridsNear<Grid extends GridLayout>(grids: readonly Grid[], options: TerrainOptions): Grid[] {
  const area = widened(boxOfSites(options.region), marginOf(options));
  return grids
    .filter((grid) => coveredParts(area, grid).length > 0)
    .sort((one, other) => cellSize(one) - cellSize(other));
}

/** `near` are as `gridsNear` gives them. */
export function planLevels(near: readonly GridLayout[], options: TerrainOptions): LevelPlan {
  const { region, degree, reach } = options;
  if (near.length === 0)
    throw new InputError(
      'The terrain model lies nowhere near the points. Check its extent, and the order of latitude and longitude.',
    );
  const lattice = latticeOf(near[0]);
  const sites = beside(near[0], boxOfSites(region));
  const area = widened(sites, marginOf(options));
  const depthOf = (latitudeStep: number, longitudeStep: number): number => {
    const ratio = Math.min(latitudeStep / lattice.latitudeStep, longitudeStep / lattice.longitudeStep);
    return Math.max(0, Math.floor(Math.log2(ratio) + 1e-3));
  };
  const smoothStep = filterWidth(degree) / 3;
  const widestParallel = Math.cos(Math.max(0, area.south, -area.north));
  const smoothDepth = depthOf(smoothStep, smoothStep / widestParallel);
  const extentsIn = (bounds: Box): LevelExtent[] =>
    near.flatMap((grid) => {
      const depth = Math.min(smoothDepth, depthOf(grid.latitudeStep, grid.longitudeStep));
      return coveredParts(bounds, grid).map((box) => ({ box, depth }));
    });
  const extents = extentsIn(area);
  const frames = planFrames(lattice, extents, smoothDepth);
  const cells = frames.slice(0, smoothDepth + 1).map(({ rows, columns }) => rows * columns);
  if (cells[smoothDepth] > MOST_SMOOTH_CELLS)
    throw new InputError(
      `To smooth the terrain around these points to degree ${degree} takes ${counted(cells[smoothDepth], 'cell')}, and the limit is ${counted(MOST_SMOOTH_CELLS, 'cell')}. Split the region, or use a lower degree.`,
    );
  const keptDepth = Math.min(smoothDepth, cells.findLastIndex((count) => count > KEPT_CELLS) + 1);
  const deepest = Math.max(...extents.map(({ depth }) => depth));
  return {
    lattice,
    area,
    frames,
    reached: extentsIn(widened(sites, reach)),
    deepest,
    keptDepth,
    smoothDepth,
  };
}

function depthAt({ frames, deepest }: LevelPlan, latitude: number, longitude: number): number {
  const depth = Math.max(
    0,
    frames.findIndex((frame) => frame.depth <= deepest && holdsPlace(frame, latitude, longitude)),
  );
  const limit = Math.PI / 2 - Math.max(POLAR_ANGLE, POLAR_CELLS * frames[depth].latitudeStep);
  if (Math.abs(latitude) > limit + 1e-12) {
    throw new InputError(
      `The point at latitude ${(latitude / DEGREE).toFixed(4)}°, longitude ${(longitude / DEGREE).toFixed(4)}° is too near the pole for terrain effects: beyond ${(limit / DEGREE).toFixed(1)}° the terrain model's cells are wedges, not prisms. Leave out such points, or the terrain.`,
    );
  }
  return depth;
}

/** The finest level at each site. It refuses one that is too near a pole. */
export function depthsAt(plan: LevelPlan, { latitude, longitude }: Sites): Uint8Array {
  return new Uint8Array(latitude.length).map((_, site) => depthAt(plan, latitude[site], longitude[site]));
}
