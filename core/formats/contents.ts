import type { StoredNormals } from '../tracking/stored-normals.ts';
import type { OrientationDay } from '../earth/orientation.ts';
import type { WeatherDay } from '../earth/space-weather.ts';
import type { Block } from '../field/blocks.ts';
import { POINT_KINDS, type FieldPoint, type PointKind } from '../field/field-points.ts';
import type { GravityModel } from '../field/harmonics.ts';
import type { TideWave } from '../field/ocean-tides.ts';
import type { TerrainRecord } from '../field/raster/tiled-grid.ts';
import type { Ephemeris } from '../orbit/ephemeris.ts';
import type { Manoeuvre } from '../orbit/manoeuvres.ts';
import type { ElementSet } from '../orbit/two-line.ts';
import type { Pass } from '../tracking/pass.ts';
import type { Station, Tie } from '../tracking/station.ts';
import type { QuantityGrid } from './grids/grid-file.ts';
import type { List } from './list.ts';

/** What each kind of data set is a list of. */
export interface Records extends Record<PointKind, FieldPoint> {
  stations: Station;
  ties: Tie;
  doppler: Pass;
  blocks: Block;
  orbit: Ephemeris;
  elements: ElementSet;
  model: GravityModel;
  orientation: OrientationDay;
  weather: WeatherDay;
  tides: TideWave;
  manoeuvres: Manoeuvre;
  /** Only ever the product of a run. */
  normals: StoredNormals;
  /** Heights in metres, the finest grid first. */
  terrain: TerrainRecord;
  grid: QuantityGrid;
}

export type DataKind = keyof Records;
export type Contents = {
  [Kind in DataKind]: {
    readonly kind: Kind;
    readonly records: readonly Records[Kind][];
    /** If there is this, `records` are made from it on first use, and take far more memory. */
    readonly list?: List<Records[Kind]>;
  };
}[DataKind];

export function pointContents(kind: PointKind, list: List<FieldPoint>): Contents {
  let records: readonly FieldPoint[] | undefined;
  const contents = {
    kind,
    get records() {
      return (records ??= list.slice());
    },
  };
  // A copy with other records must not take the list along.
  return Object.defineProperty(contents, 'list', { value: list, enumerable: false });
}

export function listOf(contents: Contents): List<Records[DataKind]> {
  return contents.list ?? contents.records;
}

export function forPointKinds<Entry>(entryOf: (kind: PointKind) => Entry): Record<PointKind, Entry> {
  return Object.fromEntries(POINT_KINDS.map((kind) => [kind, entryOf(kind)])) as Record<PointKind, Entry>;
}
