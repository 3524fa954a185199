import type { SeaMap } from '../../../core/field/coastline.ts';
import type { CompactGrid, GeographicGrid } from '../../../core/field/geographic-grid.ts';
import { nestedGrids } from '../../../core/field/nested-grids.ts';
import { joinTiles } from '../../../core/field/raster/join.ts';
import { wholeGrid } from '../../../core/field/raster/raster.ts';
import { assembleTerrain, type TerrainPart } from '../../../core/field/terrain/assembly.ts';
import type { Sea } from '../../../core/field/terrain/flood.ts';
import type { TerrainGrid } from '../../../core/field/terrain/heights.ts';
import { floodTerrain, seaOfMask } from '../../../core/field/terrain/sea.ts';
import { listSome } from '../../../core/input-error.ts';
import { builtInCoastline } from '../../reference-data.ts';
import type { Dataset } from '../../store/datasets.ts';
import type { Inputs } from '../inputs.ts';
import { isNone } from '../settings.ts';

export const MASK_SOURCES = ['grid', 'terrain'] as const;
export const COASTLINE: string = 'coastline';

/** A larger mask is read from a coarser level. */
const MOST_MASK_NODES = 50e6;

const NO_SEA: SeaMap = () => () => false;
const UNKNOWN: SeaMap = () => () => undefined;

/** The settings that name what a terrain model is made of. */
export interface TerrainNames {
  readonly terrain?: string;
  readonly bathymetry?: string;
  readonly seaMask?: string;
}

export interface TerrainModel {
  /** For messages. */
  readonly name: string;
  /** Its data sets, as the setting would list them. */
  readonly list: string;
  /** Finest first. */
  readonly grids: readonly TerrainGrid[];
  readonly sea: Sea;
  /** As the setting would name it. */
  readonly seaMask: string;
  /** The data sets that gave it depths at sea. */
  readonly bathymetry: string | null;
  /** It has sea, and no depths there. */
  readonly hasFlatSea: boolean;
}

function maskSet(inputs: Inputs, name: string = COASTLINE): Dataset | undefined {
  return isNone(name) || name === COASTLINE ? undefined : inputs.require(MASK_SOURCES, name, 'sea mask');
}

function readMask(inputs: Inputs, dataset: Dataset): CompactGrid[] {
  return dataset.kind === 'grid'
    ? nestedGrids(inputs.read('grid', [dataset]))
    : joinTiles(inputs.read('terrain', [dataset])).map((grid) => wholeGrid(grid, MOST_MASK_NODES));
}

export function readSea(inputs: Inputs, { seaMask }: TerrainNames, terrain: readonly TerrainGrid[]): Sea {
  const dataset = maskSet(inputs, seaMask);
  const mask: SeaMap = dataset
    ? seaOfMask(readMask(inputs, dataset), terrain)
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
    list: name,
    grids: floodTerrain([grid], sea).grids,
    sea,
    seaMask: 'none',
    bathymetry: null,
    hasFlatSea: false,
  };
}

interface Candidates {
  readonly terrain: readonly Dataset[];
  readonly bathymetry: readonly Dataset[];
}

function readModel(inputs: Inputs, names: TerrainNames, { terrain, bathymetry }: Candidates): TerrainModel {
  const aside = inputs.aside();
  const parts = new Map(
    Array.from(new Set([...terrain, ...bathymetry]), (dataset) => [
      dataset,
      { dataset, tiles: aside.read('terrain', [dataset]) },
    ]),
  );
  const partsOf = (datasets: readonly Dataset[]): (TerrainPart & { dataset: Dataset })[] =>
    datasets.map((dataset) => parts.get(dataset)!);
  const tiles = partsOf(terrain).flatMap((part) => part.tiles);
  const sea = readSea(inputs, names, names.seaMask === undefined ? [] : joinTiles(tiles));
  const { grids, land, floor, hasFlatSea } = assembleTerrain(partsOf(terrain), partsOf(bathymetry), sea);
  for (const { dataset } of [...land, ...floor]) inputs.use(dataset);
  const listOf = (own: typeof land): string => own.map(({ dataset }) => dataset.name).join(', ');
  return {
    name: listSome(
      land.map(({ dataset }) => dataset.name),
      4,
    ),
    list: listOf(land),
    grids,
    sea,
    seaMask: maskSet(inputs, names.seaMask)?.name ?? (isNone(names.seaMask) ? 'none' : COASTLINE),
    bathymetry: listOf(floor) || null,
    hasFlatSea,
  };
}

/** Invented terrain joins no real one, nor that of another simulated survey. */
function belongsWith(newest: Dataset, other: Dataset): boolean {
  const isMade = ({ source, simulated }: Dataset): boolean => simulated && source.startsWith('run ');
  return other === newest || (other.simulated === newest.simulated && !isMade(newest) && !isMade(other));
}

/** Makes one model, when it is first called, of the data sets that are named or else of all the project's terrain. */
export function terrainSource(inputs: Inputs, names: TerrainNames): () => TerrainModel | null {
  const named = (list: string | undefined, what: string): Dataset[] =>
    isNone(list) ? [] : inputs.named(['terrain'], list, what);
  const [terrain, bathymetry] = [
    named(names.terrain, 'terrain model'),
    named(names.bathymetry, 'bathymetry'),
  ];
  const mask = maskSet(inputs, names.seaMask);
  const latest = inputs
    .list('terrain')
    .filter((dataset) => dataset !== mask && !bathymetry.includes(dataset))
    .reverse();
  const own = latest.filter((dataset) => belongsWith(latest[0], dataset));
  const chosen = [terrain, own, bathymetry].find(({ length }) => length > 0);
  const depths = names.bathymetry === undefined ? latest : bathymetry;
  let model: TerrainModel | undefined;
  return () =>
    chosen ? (model ??= readModel(inputs, names, { terrain: chosen, bathymetry: depths })) : null;
}
