import type { Ephemeris } from '../../../core/orbit/ephemeris.ts';
import type { MapLayer, RegionLayer } from '../../../presentation/figures.ts';
import type { Grid, Table } from '../../../presentation/table.ts';
import { trackTable } from '../../views/tracks.ts';
import { present, type Drawing, type Perhaps } from './findings.ts';

type Source = Table | string;
export type Overlay = RegionLayer<Source, Grid | string>;
type Options<Kind extends Drawing['kind']> = Omit<
  Drawing & { readonly kind: Kind },
  'kind' | 'title' | 'table' | 'x' | 'y'
>;

export function histogram(title: string, table: Source, x: string, yLabel?: string): Drawing {
  return { kind: 'histogram', title, table, x, yLabel };
}

export function scatterChart(
  title: string,
  table: Source,
  x: string,
  y: readonly Perhaps<string>[],
  yLabel?: string,
): Drawing {
  return { kind: 'scatter', title, table, x, y: present(y), yLabel };
}

export function lineChart(
  title: string,
  table: Source,
  x: string,
  y: readonly Perhaps<string>[],
  options: Options<'line'> = {},
): Drawing {
  return { kind: 'line', title, table, x, y: present(y), ...options };
}

export function worldMap(title: string, ...layers: Perhaps<MapLayer<Source, Grid | string>>[]): Drawing {
  return { kind: 'map', title, layers: present(layers) };
}

function regionMap(title: string, ...layers: Perhaps<Overlay>[]): Drawing {
  return { kind: 'region', title, layers: present(layers) };
}

/** Points on a region's map, coloured by the column `value` if one is named. */
export function pointLayer(table: Source, value?: string, reach?: number): Overlay {
  return { kind: 'points', table, value, reach };
}

export function pointMap(title: string, table: Source, value?: string, reach?: number): Drawing {
  return regionMap(title, pointLayer(table, value, reach));
}

/** A grid under its own title. */
export function gridMap(grid: Grid, ...overlay: Perhaps<Overlay>[]): Drawing {
  return regionMap(grid.title, { kind: 'grid', grid }, ...overlay);
}

/** Values over a region: their grid if they cover an area, else the table's column at its points. */
export function valueMap(
  title: string,
  grid: Grid | null,
  table: Source,
  column: string,
  ...overlay: Perhaps<Overlay>[]
): Drawing {
  const isArea = grid && grid.columns > 1 && grid.values.length > grid.columns;
  return regionMap(title, isArea ? { kind: 'grid', grid } : pointLayer(table, column), ...overlay);
}

/** The table has the edges of blocks, which are coloured by the column `value`. */
export function blockMap(title: string, table: Source, value: string): Drawing {
  return worldMap(title, { kind: 'blocks', table, value });
}

export function trackMap(title: string, orbits: readonly Ephemeris[], stations?: Perhaps<Source>): Drawing {
  const tracks = { kind: 'tracks', table: trackTable(orbits) } as const;
  return worldMap(title, tracks, stations && { kind: 'stations', table: stations });
}
