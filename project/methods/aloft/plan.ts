import { DEGREE } from '../../../core/earth/constants.ts';
import type { GeographicGrid } from '../../../core/field/geographic-grid.ts';
import { nestedGrids } from '../../../core/field/nested-grids.ts';
import type { Cap } from '../../../core/geoid/aloft/kernels.ts';
import { usefulRadius } from '../../../core/geoid/aloft/residual.ts';
import { bestTaper, globalSpectrum } from '../../../core/geoid/aloft/spectrum.ts';
import { roomsAround } from '../../../core/geoid/cap-room.ts';
import { coarserStep } from '../../../core/geoid/continuation/conditioning.ts';
import { InputError, mention } from '../../../core/input-error.ts';
import { max, median, min, withoutGaps } from '../../../core/numeric/statistics.ts';
import { conditioningSentence } from '../../framework/cells/continuation-results.ts';
import { projectGravity, readGravity } from '../../framework/cells/gravity.ts';
import { checkCapFits } from '../../framework/cells/layout.ts';
import { planCells, surfaceHeights, type CellsPlan } from '../../framework/cells/plan.ts';
import type { KnownPlan } from '../../framework/field/known-field.ts';
import { joinSites, type Places } from '../../framework/field/places.ts';
import { checkTableSize } from '../../framework/field/prediction-results.ts';
import { planReference, warnOfBuiltInModel } from '../../framework/field/reference.ts';
import { haveEllipsoidalHeights } from '../../framework/field/sea-level.ts';
import { gridAround, planTargets, targetSet } from '../../framework/field/targets.ts';
import { planTerrain } from '../../framework/field/terrain.ts';
import { terrainSource } from '../../framework/field/terrain-source.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { isNone } from '../../framework/settings.ts';
import { USUAL_HEIGHT, type AloftSettings } from './settings.ts';

export interface GivenGeoid {
  readonly name: string;
  readonly quantity: 'geoid-height' | 'height-anomaly';
  /** Finest first. */
  readonly grids: readonly GeographicGrid[];
}

export interface CapPlan extends CellsPlan<AloftSettings> {
  readonly cap: Cap;
  /** The height of the lowest cell, and of each above it. */
  readonly level: number;
  readonly drops: Float64Array;
  readonly isContinued: boolean;
  readonly geoid: GivenGeoid | null;
}

export interface AloftPlan extends KnownPlan {
  readonly inputs: Inputs;
  readonly settings: AloftSettings;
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

function planCap(cells: CellsPlan<AloftSettings>, { name, sites }: Places): CapPlan {
  const { inputs, settings, layout, reference } = cells;
  const rooms = roomsAround(layout, sites);
  const room = max(rooms);
  if (room <= 0)
    throw new InputError(
      `No point of ${name} lies over the gravity data. Check for swapped latitude and longitude, or use the model alone (${mention('observations', 'none')}).`,
    );
  const useful = usefulRadius(layout, reference.degree, rooms, max(sites.height));
  const radius = settings.cap === undefined ? useful : settings.cap * DEGREE;
  checkCapFits(radius, layout, room, `at every point of ${name}`);
  const surface = surfaceHeights(cells);
  const [level, drops] = [min(withoutGaps(surface)), aboveLowest(surface)];
  const isStable = coarserStep(layout, drops) === null;
  const isContinued = (settings.continuation ?? isStable) && drops.some((drop) => drop > 0);
  if (!isStable && settings.continuation !== false)
    inputs.warn(
      `${conditioningSentence(layout, drops)}${isContinued ? '' : ' It is left out, and the ground beneath each point is taken as level.'}`,
    );
  const spectrum = globalSpectrum(reference.model, layout.latitudeStep);
  const taper =
    settings.taper ?? bestTaper(settings.integral, median(sites.height) - level, radius, spectrum);
  const geoid = settings.geoid === undefined ? null : readGeoid(inputs, settings.geoid);
  return { ...cells, cap: { radius, taper }, level, drops, isContinued, geoid };
}

/** Unless they are named, the observations are all the gravity but that of the path `at`. */
function planGravity(inputs: Inputs, settings: AloftSettings, at?: string): CellsPlan<AloftSettings> {
  const path = targetSet(inputs, { at });
  const others = projectGravity(inputs).filter((dataset) => dataset !== path);
  const observations = settings.observations ?? (others.map(({ name }) => name).join(',') || undefined);
  const options = settings.continuation === false ? {} : { dropsOf: aboveLowest };
  return planCells(readGravity(inputs, { ...settings, observations }), options);
}

export function planAloft(inputs: Inputs, given: AloftSettings): AloftPlan {
  const at = given.at ?? (given.grid === undefined ? inputs.list('points').at(-1)?.name : undefined);
  const cells = isNone(given.observations) ? null : planGravity(inputs, given, at);
  const grid =
    given.grid ??
    (at === undefined && cells ? gridAround(joinSites(cells.observed), USUAL_NODES) : undefined);
  const height = given.height ?? (at === undefined ? USUAL_HEIGHT : undefined);
  const located = { ...given, at, grid, height };
  const source = cells?.terrain.model ?? terrainSource(inputs, given);
  const reference = cells?.reference ?? planReference(inputs, located);
  const targets = planTargets(inputs, located, reference, source, { takesEllipsoidal: true });
  const settings = haveEllipsoidalHeights(targets.points)
    ? { ...located, heights: 'ellipsoid' as const }
    : located;
  checkTableSize(targets, settings.quantity, TABLE_DETAILS);
  const integral = cells && planCap(cells, targets);
  warnOfBuiltInModel(inputs, reference);
  const suiting = { degree: reference.degree, sites: targets.sites, isAutomatic: false };
  const terrain = cells?.terrain ?? planTerrain(inputs, settings, source, suiting);
  return { inputs, settings, reference, terrain, targets, integral };
}
