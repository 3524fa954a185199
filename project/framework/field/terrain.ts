import { range } from 'd3-array';
import { z } from 'zod';
import { DEGREE } from '../../../core/earth/constants.ts';
import type { Sites } from '../../../core/field/derivatives.ts';
import { spansLatitude, spansLongitude } from '../../../core/field/geographic-grid.ts';
import { hasHeight, terrainHeight } from '../../../core/field/terrain/heights.ts';
import { usualReach, type TerrainOptions } from '../../../core/field/terrain/plan.ts';
import { RELIEF, unitSpelt } from '../../../core/formats/units.ts';
import { counted, InputError } from '../../../core/input-error.ts';
import type { GridHead } from '../../store/codecs.ts';
import type { SettingValues } from '../../store/runs.ts';
import type { Inputs } from '../inputs.ts';
import { isNone, nameSetting, setting, settingsGroup } from '../settings.ts';
import { COASTLINE, MASK_SOURCES, type TerrainModel } from './terrain-source.ts';

/** Unless it is named, a terrain model needs this many cells in the reference model's half wavelength. */
const FEWEST_CELLS = 4;
/** And may leave this share of the points uncovered. A smaller model is mostly edge, where its smooth surface is not the Earth's. */
const MOST_OUTSIDE = 0.5;
/** Below this degree the residual terrain holds whole ranges, whose compensation it ignores. */
const LOWEST_DEGREE = 60;
/** In metres. No coarse cell on a coast puts a ship this far under the ground. */
const INLAND_HEIGHT = 300;
/** Each may cost a tile of the model. */
const MOST_SAMPLED = 500;
const MOST_INLAND = 0.05;

export const AUTOMATIC_TERRAIN: string =
  "all the project's, finest first, if they cover half the observations and are fine enough";

export function terrainSetting(automatic: string): z.ZodOptional<z.ZodString> {
  return nameSetting({
    label: 'Terrain',
    help: 'The data sets of a terrain model, whose residual effects join the reference model; or none.',
    automatic,
    source: ['terrain'],
    isList: true,
    suggestions: ['none'],
  });
}

export const terrainSettings = settingsGroup('Terrain', {
  density: setting(z.number().min(500).max(5000).default(2670), {
    label: 'Terrain density',
    unit: 'kg/m³',
    help: 'Of the terrain, also for Bouguer anomalies and geoid heights.',
  }),
  terrainRadius: setting(z.number().min(1).max(2000).optional(), {
    label: 'Terrain radius',
    unit: 'km',
    help: 'Residual masses are summed this far.',
    automatic: "from the model's degree",
  }),
  bathymetry: nameSetting({
    label: 'Bathymetry',
    help: 'Data sets of terrain that give depths where the model has zeros or gaps at sea.',
    automatic: 'all that have depths',
    source: ['terrain'],
    isList: true,
    suggestions: ['none'],
  }),
  seaMask: nameSetting({
    label: 'Sea mask',
    help: `A grid that is 1 at sea and 0 on land. ${COASTLINE}: the sea is what connects with the ocean. none: all is dry.`,
    automatic: COASTLINE,
    source: MASK_SOURCES,
    suggestions: [COASTLINE, 'none'],
  }),
});

export type TerrainSettings = z.output<typeof terrainSettings> & { readonly terrain?: string };

export interface TerrainPlan {
  /** Gives points the heights that they lack. It counts as an input only once this is called. */
  readonly model: () => TerrainModel | null;
  readonly hasEffects: boolean;
  readonly density: number;
  readonly reach: number;
}

function countOutside(grids: TerrainModel['grids'], { latitude, longitude }: Sites): number {
  return latitude.filter((value, index) => !hasHeight(grids, value, longitude[index])).length;
}

/** As gravity does that was continued down to the geoid. */
function liesAtSeaLevelInland({ grids }: TerrainModel, { latitude, longitude, height }: Sites): boolean {
  if (height.some((value) => value !== 0)) return false;
  const sample = range(0, latitude.length, Math.ceil(latitude.length / MOST_SAMPLED));
  const inland = sample.filter((row) => terrainHeight(grids, latitude[row], longitude[row]) > INLAND_HEIGHT);
  return inland.length > MOST_INLAND * sample.length;
}

/** Terrain that was imported without a role would otherwise be passed over in silence. */
function warnOfPlainGrids(
  inputs: Inputs,
  { seaMask }: TerrainSettings,
  { latitude, longitude }: Sites,
): void {
  const mask = seaMask === undefined ? undefined : inputs.find(MASK_SOURCES, seaMask);
  const mayBeTerrain = (head: GridHead): boolean =>
    !(head.quantity ?? head.label) &&
    (!head.unit || unitSpelt(RELIEF, head.unit) !== undefined) &&
    latitude.some((own, row) => spansLatitude(head, own) && spansLongitude(head, longitude[row]));
  for (const grid of inputs.list('grid'))
    if (grid !== mask && inputs.gridHeads(grid).some(mayBeTerrain))
      inputs.warn(
        `The grid ${grid.name} is of no known quantity, so it is not used as terrain. If it holds heights of the ground, change its role to terrain and run again.`,
      );
}

/** A terrain model that is not named is applied only if `isAutomatic`, and then only where it suits `sites`. */
export function planTerrain(
  inputs: Inputs,
  settings: TerrainSettings,
  model: TerrainPlan['model'],
  { degree, sites, isAutomatic }: { degree: number; sites: Sites; isAutomatic: boolean },
): TerrainPlan {
  const reach =
    settings.terrainRadius === undefined ? usualReach(Math.max(2, degree)) : 1000 * settings.terrainRadius;
  const plan = { model, density: settings.density, reach, hasEffects: false };
  const isNamed = settings.terrain !== undefined;
  if (isAutomatic && !isNamed) warnOfPlainGrids(inputs, settings, sites);
  const terrain = isNone(settings.terrain) || !(isNamed || isAutomatic) ? null : model();
  if (!terrain) return plan;

  const outside = countOutside(terrain.grids, sites);
  if (isNamed && outside === sites.latitude.length)
    throw new InputError(
      `The terrain model ${terrain.name} covers none of the points. Check both for swapped latitude and longitude, or a lost sign.`,
    );
  const covering = terrain.grids.find((grid) => countOutside([grid], sites) < sites.latitude.length);
  const step = (covering ?? terrain.grids[0]).latitudeStep;
  const doubts = [
    outside > MOST_OUTSIDE * sites.latitude.length && `it has no height at ${counted(outside, 'point')}`,
    degree * step * FEWEST_CELLS > Math.PI &&
      `its cells of ${Number(((step / DEGREE) * 60).toPrecision(3))}′ are coarse beside a model of degree ${degree}`,
    degree < LOWEST_DEGREE &&
      `a reference model of degree ${degree} leaves it long waves, which isostasy largely cancels`,
    !isNamed && liesAtSeaLevelInland(terrain, sites) && 'the observations lie at sea level, beneath it',
  ].filter(Boolean);
  if (doubts.length === 0 && outside > 0)
    inputs.warn(
      `The terrain model ${terrain.name} has no height at ${counted(outside, 'point')}, where its effects are incomplete.`,
    );
  if (doubts.length > 0)
    inputs.warn(
      isNamed
        ? `The terrain model ${terrain.name} may do little good: ${doubts.join(', and ')}.`
        : `The effects of the terrain model ${terrain.name} are not applied: ${doubts.join(', and ')}. Name it as the terrain to apply them.`,
    );
  const hasEffects = isNamed || doubts.length === 0;
  if (hasEffects) inputs.decide('terrainRadius', `${Math.round(reach / 1000)} km`);
  if (hasEffects && terrain.hasFlatSea && settings.bathymetry === undefined)
    inputs.warn(
      `The terrain model ${terrain.name} has no depths at sea, so only the land's effects are applied. Import bathymetry as a second terrain model, and the sea floor's will be too.`,
    );
  return { ...plan, hasEffects };
}

export function terrainOptions(
  { density, reach }: TerrainPlan,
  degree: number,
  region: Sites,
): TerrainOptions {
  return { region, degree: Math.max(2, degree), density, reach };
}

function describeSea({ seaMask, bathymetry, hasFlatSea }: TerrainModel): string {
  if (seaMask === 'none') return 'All of it is dry.';
  const extent = seaMask === COASTLINE ? 'what connects with the ocean' : `what ${seaMask} marks`;
  const depths = bathymetry ? `, with the depths of ${bathymetry}` : hasFlatSea ? ', and has no depths' : '';
  return `The sea is ${extent}${depths}.`;
}

export function describeTerrain({ model, hasEffects, density, reach }: TerrainPlan, degree: number): string {
  return hasEffects
    ? `The residual terrain of ${model()!.name} above degree ${degree}, at ${density} kg/m³, by prisms to ${Math.round(reach / 1000)} km, with the harmonic correction. ${describeSea(model()!)}`
    : 'No terrain effects are applied.';
}

/** The settings that say what the terrain's effects come from. */
export function chosenTerrain(plan: TerrainPlan): SettingValues {
  const model = plan.hasEffects ? plan.model() : null;
  return {
    terrain: terrainName(plan),
    ...(model && { bathymetry: model.bathymetry ?? 'none', seaMask: model.seaMask }),
  };
}

/** As the setting would name it. */
export function terrainName({ model, hasEffects }: TerrainPlan): string {
  return hasEffects ? model()!.list : 'none';
}
