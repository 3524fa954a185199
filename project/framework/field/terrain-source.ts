import type { SeaMap } from '../../../core/field/coastline.ts';
import { cellSize, type GeographicGrid } from '../../../core/field/geographic-grid.ts';
import { nestedGrids } from '../../../core/field/nested-grids.ts';
import type { TerrainGrid } from '../../../core/field/terrain/heights.ts';
import { floodTerrain, seaOfMask, type Sea } from '../../../core/field/terrain/sea.ts';
import { least } from '../../../core/numeric/statistics.ts';
import { builtInCoastline } from '../../reference-data.ts';
import type { Dataset } from '../../store/datasets.ts';
import type { Inputs } from '../inputs.ts';
import { isNone } from '../settings.ts';

export const MASK_SOURCES = ['grid', 'terrain'] as const;
export const COASTLINE: string = 'coastline';

const NO_SEA: SeaMap = () => () => false;
const UNKNOWN: SeaMap = () => () => undefined;

/** The settings that name what a terrain model is made of. */
export interface TerrainNames {
  readonly terrain?: string;
  readonly bathymetry?: string;
  readonly seaMask?: string;
}

export interface TerrainModel {
  readonly name: string;
  /** Finest first. */
  readonly grids: readonly TerrainGrid[];
  readonly sea: Sea;
  /** As the setting would name it. */
  readonly seaMask: string;
  /** The data set that gave it depths at sea. */
  readonly bathymetry: string | null;
  /** It has sea, and no depths there. */
  readonly hasFlatSea: boolean;
}

function maskSet(inputs: Inputs, name: string = COASTLINE): Dataset | undefined {
  return isNone(name) || name === COASTLINE ? undefined : inputs.require(MASK_SOURCES, name, 'sea mask');
}

export function readSea(inputs: Inputs, { seaMask }: TerrainNames, terrain: readonly GeographicGrid[]): Sea {
  const dataset = maskSet(inputs, seaMask);
  const mask: SeaMap = dataset
    ? seaOfMask(nestedGrids(inputs.read(dataset.kind as (typeof MASK_SOURCES)[number], [dataset])), terrain)
    : isNone(seaMask)
      ? NO_SEA
      : UNKNOWN;
  return { mask, coastline: (latitude) => builtInCoastline()(latitude) };
}

/** For a simulated terrain, which has no sea. */
export function dryModel(name: string, grid: GeographicGrid): TerrainModel {
  const sea = { mask: NO_SEA, coastline: NO_SEA };
  return {
    name,
    grids: floodTerrain([grid], sea).grids,
    sea,
    seaMask: 'none',
    bathymetry: null,
    hasFlatSea: false,
  };
}

const hasLand = ({ values }: GeographicGrid): boolean => values.some((height) => height > 0);

/** A model of the land, with another's depths. */
interface Pairing {
  readonly land: Dataset;
  readonly depths: Dataset;
  readonly grids: readonly TerrainGrid[];
}

/** `chosen` is the data set to start from, and `others` those that may supply depths, or take them from it. */
function readModel(
  inputs: Inputs,
  names: TerrainNames,
  chosen: Dataset,
  others: { depths: readonly Dataset[]; land: readonly Dataset[] },
): TerrainModel {
  const known = new Map([[chosen, inputs.read('terrain', [chosen])]]);
  const gridsOf = (dataset: Dataset): GeographicGrid[] =>
    known.get(dataset) ?? known.set(dataset, inputs.aside().read('terrain', [dataset])).get(dataset)!;
  const stepOf = (dataset: Dataset): number => cellSize(gridsOf(dataset)[0]);
  const sea = readSea(inputs, names, gridsOf(chosen));
  const alone = floodTerrain(gridsOf(chosen), sea);
  const paired = (land: Dataset, depths: Dataset): Pairing[] => {
    const floor = depths === chosen ? alone : floodTerrain(gridsOf(depths), sea);
    if (floor.unsounded > floor.sounded) return [];
    const own = floodTerrain(gridsOf(land), sea, floor.grids);
    // Coarser grids go on beyond the land's. A finer one would replace its heights, and one of the sea alone has none.
    const beyond = floor.grids.filter((grid) => cellSize(grid) >= stepOf(land) && hasLand(grid));
    const grids = [...own.grids, ...beyond].sort((one, other) => cellSize(one) - cellSize(other));
    return own.sounded > 0 ? [{ land, depths, grids }] : [];
  };
  const isFlat = alone.unsounded > alone.sounded;
  const isBetterOnLand = (land: Dataset): boolean =>
    stepOf(land) < stepOf(chosen) || !gridsOf(chosen).some(hasLand);
  const pairings = [
    ...(alone.sounded > alone.unsounded ? [] : others.depths).flatMap((depths) => paired(chosen, depths)),
    ...others.land.filter(isBetterOnLand).flatMap((land) => paired(land, chosen)),
  ];
  const best = least(pairings, ({ land, depths }) => stepOf(land) * stepOf(depths));
  if (best) inputs.read('terrain', [best.land === chosen ? best.depths : best.land]);
  return {
    name: (best?.land ?? chosen).name,
    grids: (best ?? alone).grids,
    sea,
    seaMask: maskSet(inputs, names.seaMask)?.name ?? (isNone(names.seaMask) ? 'none' : COASTLINE),
    bathymetry: best?.depths.name ?? null,
    hasFlatSea: isFlat && !best,
  };
}

/**
 * Reads the model that is named, or else the one imported last, when it is first called. A model of the land and one
 * with depths make a pair, in whichever order they were imported.
 */
export function terrainSource(inputs: Inputs, names: TerrainNames): () => TerrainModel | null {
  const named = (name: string | undefined, what: string): Dataset | undefined =>
    name === undefined || isNone(name) ? undefined : inputs.require(['terrain'], name, what);
  const [terrain, bathymetry] = [
    named(names.terrain, 'terrain model'),
    named(names.bathymetry, 'bathymetry'),
  ];
  const mask = maskSet(inputs, names.seaMask);
  const latest = inputs
    .list('terrain')
    .filter((dataset) => dataset !== mask && dataset !== bathymetry)
    .reverse();
  const chosen = terrain ?? latest.at(0) ?? bathymetry;
  const rest = names.bathymetry === undefined ? latest.filter((dataset) => dataset !== chosen) : [];
  const others = { depths: bathymetry ? [bathymetry] : rest, land: terrain ? [] : rest };
  let model: TerrainModel | undefined;
  return () => (chosen ? (model ??= readModel(inputs, names, chosen, others)) : null);
}
