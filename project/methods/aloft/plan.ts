import { DEGREE } from '../../../core/earth/constants.ts';
import type { GeographicGrid } from '../../../core/field/geographic-grid.ts';
import { nestedGrids } from '../../../core/field/nested-grids.ts';
import type { Cap } from '../../../core/geoid/aloft/kernels.ts';
import { usefulRadius } from '../../../core/geoid/aloft/residual.ts';
import { bestTaper, globalSpectrum } from '../../../core/geoid/aloft/spectrum.ts';
import { roomAround } from '../../../core/geoid/cap-room.ts';
import { largestCellArc } from '../../../core/geoid/cell-weights.ts';
import { coarserStep } from '../../../core/geoid/continuation/conditioning.ts';
import { InputError, mention } from '../../../core/input-error.ts';
import { max, median, min, withoutGaps } from '../../../core/numeric/statistics.ts';
import { conditioningSentence } from '../../framework/cells/continuation-results.ts';
import { projectGravity } from '../../framework/cells/gravity.ts';
import { checkCap, formatArc } from '../../framework/cells/layout.ts';
import { planCells, surfaceHeights, type CellsPlan } from '../../framework/cells/plan.ts';
import { joinSites, POINT_SOURCES, type Places } from '../../framework/field/places.ts';
import { checkTableSize } from '../../framework/field/prediction-results.ts';
import { planReference, warnOfBuiltInModel, type Reference } from '../../framework/field/reference.ts';
import { haveEllipsoidalHeights } from '../../framework/field/sea-level.ts';
import { gridAround, planTargets } from '../../framework/field/targets.ts';
import { planTerrain, terrainSource, type TerrainPlan } from '../../framework/field/terrain.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { isNone } from '../../framework/settings.ts';
import { USUAL_HEIGHT, type AloftSettings } from './settings.ts';

export interface GivenGeoid {
  readonly name: string;
  readonly quantity: 'geoid-height' | 'height-anomaly';
  /** Finest first. */
  readonly grids: readonly GeographicGrid[];
}

export interface CapPlan {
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
  readonly integral: CapPlan | null;
}

const USUAL_NODES = 3000;
const TABLE_DETAILS = 20;

function aboveLowest(surface: Float64Array): Float64Array {
  const level = min(withoutGaps(surface));
  return surface.map((height) => height - level);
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

function planCap(
  inputs: Inputs,
  settings: AloftSettings,
  cells: CellsPlan,
  { name, sites }: Places,
): CapPlan {
  const { layout, reference } = cells;
  const rooms = sites.latitude.map((latitude, site) => roomAround(layout, latitude, sites.longitude[site]));
  const room = max(rooms);
  if (room <= 0)
    throw new InputError(
      `No point of ${name} lies over the gravity data. Check for swapped latitude and longitude, or use the model alone (${mention('observations', 'none')}).`,
    );
  const radius =
    settings.cap === undefined
      ? usefulRadius(layout, reference.degree, rooms, max(sites.height))
      : settings.cap * DEGREE;
  checkCap(radius, largestCellArc(layout));
  if (room < radius - 1e-12)
    throw new InputError(
      `A cap of ${formatArc(radius)} leaves the data at every point of ${name}: the largest that fits is ${formatArc(room)}. Take a smaller cap, or data over a wider area.`,
    );
  const surface = surfaceHeights(cells);
  const [level, drops] = [min(withoutGaps(surface)), aboveLowest(surface)];
  const isStable = coarserStep(layout, drops) === null;
  const isContinued = (settings.continuation ?? isStable) && drops.some((drop) => drop > 0);
  if (!isStable && settings.continuation !== false)
    inputs.warn(
      `${conditioningSentence(layout, drops)}${isContinued ? '' : ' It is left out, and the ground beneath each point is taken as level.'}`,
    );
  const spectrum = (): Float64Array => globalSpectrum(reference.model, layout.latitudeStep);
  const taper =
    settings.taper ?? bestTaper(settings.integral, median(sites.height) - level, radius, spectrum());
  const geoid = settings.geoid === undefined ? null : readGeoid(inputs, settings.geoid);
  return { cells, cap: { radius, taper }, level, drops, isContinued, geoid };
}

function planGravity(inputs: Inputs, settings: AloftSettings, at: string | undefined): CellsPlan | null {
  if (isNone(settings.observations)) return null;
  const path = at === undefined ? undefined : inputs.require(POINT_SOURCES, at, 'set of points');
  const all = settings.observations === undefined ? projectGravity(inputs) : [];
  const others = all.filter((dataset) => dataset !== path);
  const own =
    others.length > 0 ? { ...settings, observations: others.map(({ name }) => name).join(',') } : settings;
  return planCells(inputs, own, settings.continuation === false ? {} : { dropsOf: aboveLowest });
}

export function planAloft(inputs: Inputs, given: AloftSettings): AloftPlan {
  const at = given.at ?? (given.grid === undefined ? inputs.list('points').at(-1)?.name : undefined);
  const cells = planGravity(inputs, given, at);
  const grid =
    given.grid ??
    (at === undefined && cells ? gridAround(joinSites(cells.observed), USUAL_NODES) : undefined);
  const height = given.height ?? (at === undefined ? USUAL_HEIGHT : undefined);
  const located = { ...given, at, grid, height };
  const source = cells?.terrain.model ?? terrainSource(inputs, given.terrain);
  const reference = cells?.reference ?? planReference(inputs, located);
  const targets = planTargets(inputs, located, reference, source, true);
  const settings = haveEllipsoidalHeights(targets.points)
    ? { ...located, heights: 'ellipsoid' as const }
    : located;
  checkTableSize(targets, settings.quantity, TABLE_DETAILS);
  const integral = cells && planCap(inputs, settings, cells, targets);
  warnOfBuiltInModel(inputs, reference);
  const suiting = { degree: reference.degree, sites: targets.sites, isAutomatic: false };
  const terrain = cells?.terrain ?? planTerrain(inputs, settings, source, suiting);
  return { settings, reference, terrain, targets, integral };
}
