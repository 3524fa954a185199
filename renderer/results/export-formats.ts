import type { Format } from '../files/use-export.ts';

export type NamedFormat = readonly [label: string, format: Format];

export const TABLE_FORMATS: readonly NamedFormat[] = [
  ['CSV', 'csv'],
  ['Excel', 'xlsx'],
];

/** For a table of positions or blocks. */
export const PLACE_FORMATS: readonly NamedFormat[] = [...TABLE_FORMATS, ['GeoJSON', 'geojson']];

export const POINT_FORMATS: readonly NamedFormat[] = [...PLACE_FORMATS, ['GRAVSOFT points', 'dat']];

export const GRID_FORMATS: readonly NamedFormat[] = [
  ['GeoTIFF', 'tif'],
  ['GTX', 'gtx'],
  ['ISG', 'isg'],
  ['GRAVSOFT grid', 'gri'],
  ['XYZ', 'xyz'],
  ...TABLE_FORMATS,
];
