import { DEGREE, MEAN_RADIUS } from '../../../core/earth/constants.ts';
import type { GeographicGrid } from '../../../core/field/geographic-grid.ts';
import { nestedGrids } from '../../../core/field/nested-grids.ts';
import type { Cap } from '../../../core/geoid/aloft/kernels.ts';
import { roomAround } from '../../../core/geoid/cap-room.ts';
import { largestCellArc } from '../../../core/geoid/cell-weights.ts';
import { InputError, mention } from '../../../core/input-error.ts';
import { max, median, min, withoutGaps } from '../../../core/numeric/statistics.ts';
import { formatArc } from '../../framework/cells/layout.ts';
import { gravitySets, planCells, type CellsPlan } from '../../framework/cells/plan.ts';
import { checkCap } from '../continuation/plan.ts';
import { quarterOfGrid } from '../continuation/solve.ts';
import { coarserStep, conditioningSentence } from '../continuation/stability.ts';
import { planStableCells, surfaceHeights } from '../continuation/stable-cells.ts';
import { joinSites, POINT_SOURCES, type Places } from '../../framework/field/places.ts';
import { checkTableSize } from '../../framework/field/prediction-results.ts';
import { planReference, warnOfBuiltInModel, type Reference } from '../../framework/field/reference.ts';
import { haveEllipsoidalHeights } from '../../framework/field/sea-level.ts';
import { gridAround, planTargets } from '../../framework/field/targets.ts';
import { planTerrain, terrainSource, type TerrainPlan } from '../../framework/field/terrain.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { isNone } from '../../framework/settings.ts';
import { USUAL_HEIGHT, type AloftSettings } from './settings.ts';
import { bestTaper, globalSpectrum } from './spectrum.ts';

export interface GivenGeoid {
  readonly name: string;
  readonly quantity: 'geoid-height' | 'height-anomaly';
  /** Finest first. */
  readonly grids: readonly GeographicGrid[];
}

export interface IntegralPlan {
  readonly cells: CellsPlan;
  readonly cap: Cap;
  /** The height of the lowest cell, and of each above it. */
  readonly level: number;
  readonly drops: Float64Array;
  readonly isContinued: boolean;
  readonly geoid: GivenGeoid | null;
}

export interface AloftPlan {
  readonly settings: AloftSettings;
  readonly reference: Reference;
  readonly terrain: TerrainPlan;
  readonly targets: Places;
  /** Null for the model alone. */
  readonly integral: IntegralPlan | null;
}

const USUAL_NODES = 3000;
const TABLE_DETAILS = 20;
/** Hirvonen and Moritz 1963, sections 7 and 8: data to ten times the height, and little gain beyond 30°. */
const CAP_HEIGHTS = 10;
const WIDEST_CAP = 30 * DEGREE;
/** Of the longest wave that the model leaves. */
const CAP_WAVELENGTHS = 3;
const FEWEST_CAP_CELLS = 3;

function lowestOf(cells: CellsPlan): number {
  return min(withoutGaps(surfaceHeights(cells)));
}

function dropsOf(cells: CellsPlan): Float64Array {
  const level = lowestOf(cells);
  return surfaceHeights(cells).map((height) => height - level);
}

function readGeoid(inputs: Inputs, name: string): GivenGeoid {
  const dataset = inputs.require(['grid'], name, 'grid');
  const grids = nestedGrids(inputs.read('grid', [dataset]));
  const [{ quantity }] = grids;
  if (quantity !== 'geoid-height' && quantity !== 'height-anomaly')
    throw new InputError(
      `The grid ${dataset.name} is not a geoid. Import one as geoid-height or height-anomaly (${mention('import.as')}).`,
    );
  return { name: dataset.name, quantity, grids };
}

/** As wide as is useful and as the points have room for; but points in the outer quarters of the grid do not shrink it. */
function chooseRadius({ layout, reference }: CellsPlan, rooms: Float64Array, height: number): number {
  const useful = Math.max(
    (CAP_HEIGHTS * height) / MEAN_RADIUS,
    (CAP_WAVELENGTHS * 2 * Math.PI) / (reference.degree + 1),
  );
  const room = Math.max(min(rooms), Math.min(quarterOfGrid(layout), max(rooms)));
  const radius =
    Math.max(FEWEST_CAP_CELLS * largestCellArc(layout), Math.min(useful, room, WIDEST_CAP)) / DEGREE;
  const digit = 10 ** (Math.floor(Math.log10(radius)) - 1);
  return Math.floor(radius / digit + 1e-9) * digit * DEGREE;
}

function planIntegral(
  inputs: Inputs,
  settings: AloftSettings,
  cells: CellsPlan,
  { name, sites }: Places,
): IntegralPlan {
  const { layout, reference } = cells;
  const rooms = sites.latitude.map((latitude, site) => roomAround(layout, latitude, sites.longitude[site]));
  const room = max(rooms);
  if (room <= 0)
    throw new InputError(
      `No point of ${name} lies over the gravity data. Check for swapped latitude and longitude, or use the model alone (${mention('observations', 'none')}).`,
    );
  const radius =
    settings.cap === undefined ? chooseRadius(cells, rooms, max(sites.height)) : settings.cap * DEGREE;
  checkCap(cells, radius);
  if (room < radius - 1e-12)
    throw new InputError(
      `A cap of ${formatArc(radius)} leaves the data at every point of ${name}: the largest that fits is ${formatArc(room)}. Take a smaller cap, or data over a wider area.`,
    );
  const [level, drops] = [lowestOf(cells), dropsOf(cells)];
  const isStable = coarserStep(layout, drops) === null;
  const isContinued = (settings.continuation ?? isStable) && drops.some((drop) => drop > 0);
  if (!isStable && settings.continuation !== false)
    inputs.warn(
      `${conditioningSentence(layout, drops)}${isContinued ? '' : ' It is left out, and the ground beneath each point is taken as level.'}`,
    );
  const taper =
    settings.taper ??
    bestTaper(
      settings.integral,
      median(sites.height) - level,
      radius,
      globalSpectrum(reference, layout.latitudeStep),
    );
  const geoid = settings.geoid === undefined ? null : readGeoid(inputs, settings.geoid);
  return { cells, cap: { radius, taper }, level, drops, isContinued, geoid };
}

function planGravity(inputs: Inputs, settings: AloftSettings, at: string | undefined): CellsPlan | null {
  if (isNone(settings.observations)) return null;
  const path = at === undefined ? undefined : inputs.require(POINT_SOURCES, at, 'set of points');
  const all = settings.observations === undefined ? gravitySets(inputs, undefined) : [];
  const others = all.filter((dataset) => dataset !== path);
  const own =
    others.length > 0 ? { ...settings, observations: others.map(({ name }) => name).join(',') } : settings;
  return settings.continuation === false ? planCells(inputs, own) : planStableCells(inputs, own, {}, dropsOf);
}

export function planAloft(inputs: Inputs, given: AloftSettings): AloftPlan {
  const at = given.at ?? (given.grid === undefined ? inputs.list('points').at(-1)?.name : undefined);
  const cells = planGravity(inputs, given, at);
  const grid =
    given.grid ??
    (at === undefined && cells ? gridAround(joinSites(cells.observed), USUAL_NODES) : undefined);
  const located = {
    ...given,
    at,
    grid,
    height: given.height ?? (at === undefined ? USUAL_HEIGHT : undefined),
  };
  const source = cells?.terrain.model ?? terrainSource(inputs, given.terrain);
  const reference = cells?.reference ?? planReference(inputs, located);
  const targets = planTargets(inputs, located, reference, source, true);
  const settings = haveEllipsoidalHeights(targets.points)
    ? { ...located, heights: 'ellipsoid' as const }
    : located;
  checkTableSize(targets, settings.quantity, TABLE_DETAILS);
  if (cells) {
    const { terrain } = cells;
    return {
      settings,
      reference,
      terrain,
      targets,
      integral: planIntegral(inputs, settings, cells, targets),
    };
  }
  warnOfBuiltInModel(inputs, reference);
  const terrain = planTerrain(inputs, settings, source, {
    degree: reference.degree,
    sites: targets.sites,
    isAutomatic: false,
  });
  return { settings, reference, terrain, targets, integral: null };
}
