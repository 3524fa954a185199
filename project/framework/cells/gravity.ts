import { meanSurfaceHeight, surfaceHeight } from '../../../core/field/terrain/heights.ts';
import { recogniseLattice } from '../../../core/geoid/lattice.ts';
import { counted, InputError, mention } from '../../../core/input-error.ts';
import type { Dataset } from '../../store/datasets.ts';
import type { KnownPlan } from '../field/known-field.ts';
import { chooseSteps, readObservations } from '../field/observations.ts';
import { countPoints, joinSites, placesOf, type Places } from '../field/places.ts';
import { planReference, warnOfBuiltInModel } from '../field/reference.ts';
import { terrainSource } from '../field/terrain-source.ts';
import { planTerrain, type TerrainPlan } from '../field/terrain.ts';
import type { Inputs } from '../inputs.ts';
import { describeCells } from './layout.ts';
import { GRAVITY_KINDS, type CellSettings } from './settings.ts';

/** The gravity of a run, and what is to be removed from it. */
export interface GravityData<Settings extends CellSettings = CellSettings> extends KnownPlan {
  readonly inputs: Inputs;
  readonly settings: Settings;
  readonly observed: readonly Places[];
}

const FEWEST_OBSERVATIONS = 10;

export function projectGravity(inputs: Inputs): Dataset[] {
  const holdsGravity = (grid: Dataset): boolean =>
    GRAVITY_KINDS.some((kind) => kind === inputs.gridQuantity(grid));
  return [...GRAVITY_KINDS.flatMap((kind) => inputs.list(kind)), ...inputs.list('grid').filter(holdsGravity)];
}

/** The data sets that `list` names, or else all the project's gravity. */
export function gravitySets(inputs: Inputs, list: string | undefined): Dataset[] {
  const all = list === undefined ? projectGravity(inputs) : chooseSteps(inputs, list, []).flat();
  if (all.length > 0) return all;
  const others = inputs.list('grid').flatMap((grid) => {
    const [{ label }] = inputs.aside().read('grid', [grid]);
    return label ? ` The grid ${grid.name} holds "${label}", which is none of these.` : [];
  });
  throw new InputError(
    `The project has no gravity. Import gravity, free-air anomalies or disturbances first.${others.join('')}`,
  );
}

export function holdsMeans({ points }: Places): boolean {
  return points[0].blockSize !== null;
}

/** Makes each node of a grid the mean of its cell. One that lay on the terrain gets the terrain's mean height. */
function asBlockMeans(places: Places, source: TerrainPlan['model']): Places {
  const { name, kind, points, sites } = places;
  const layout = points.some(({ blockSize }) => blockSize !== null) ? null : recogniseLattice(sites);
  if (!layout) return places;
  if (Math.abs(layout.latitudeStep / layout.longitudeStep - 1) > 1e-3)
    throw new InputError(
      `${name} has ${describeCells(layout)}, and block means need equal steps. Take its values as points (${mention('nodes', 'points')}).`,
    );
  const grids = source()?.grids;
  const blocks = points.map((point) => {
    const { latitude, longitude, height } = point;
    const isOnGround = grids && height === surfaceHeight(grids, latitude, longitude);
    const mean = isOnGround ? meanSurfaceHeight(grids, latitude, longitude, layout) : NaN;
    return { ...point, blockSize: layout.latitudeStep, height: Number.isNaN(mean) ? height : mean };
  });
  return placesOf(name, kind, blocks);
}

/** Refuses observations that cannot fill cells, and makes block means of grids that are said to hold them. */
export function asGravity(
  observed: readonly Places[],
  { nodes }: CellSettings,
  source: TerrainPlan['model'],
): readonly Places[] {
  const other = observed.find(({ kind }) => kind !== 'anomaly' && kind !== 'disturbance');
  if (other)
    throw new InputError(
      `${other.name} holds the quantity ${other.kind}. This method takes gravity, anomalies or disturbances; collocation takes the others.`,
    );
  const count = countPoints(observed);
  if (count < FEWEST_OBSERVATIONS)
    throw new InputError(
      `There ${count === 1 ? 'is' : 'are'} only ${counted(count, 'gravity observation')}, and a grid needs at least ${FEWEST_OBSERVATIONS}.`,
    );
  if (nodes !== 'means') return observed;
  const blocks = observed.map((places) => asBlockMeans(places, source));
  if (!blocks.some(holdsMeans))
    throw new InputError(
      `None of the observations are a grid, so their nodes cannot be block means (${mention('nodes')}).`,
    );
  return blocks;
}

export function readGravity<Settings extends CellSettings>(
  inputs: Inputs,
  settings: Settings,
): GravityData<Settings> {
  const reference = planReference(inputs, settings);
  const source = terrainSource(inputs, settings);
  const datasets = gravitySets(inputs, settings.observations);
  const read = readObservations(inputs, datasets, settings, reference, source);
  const observed = asGravity(read, settings, source);
  const suiting = { degree: reference.degree, sites: joinSites(observed), isAutomatic: true };
  const terrain = planTerrain(inputs, settings, source, suiting);
  warnOfBuiltInModel(inputs, reference);
  return { inputs, settings, reference, terrain, observed };
}
