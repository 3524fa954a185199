import type { Format } from '../files/use-export.ts';

export type NamedFormat = readonly [label: string, format: Format];

export const CSV: NamedFormat = ['CSV', 'csv'];

export const POINT_FORMATS: readonly NamedFormat[] = [CSV, ['GRAVSOFT points', 'dat']];

export const GRID_FORMATS: readonly NamedFormat[] = [
  ['GeoTIFF', 'tif'],
  ['GTX', 'gtx'],
  ['ISG', 'isg'],
  ['GRAVSOFT grid', 'gri'],
  ['XYZ', 'xyz'],
];
