import { useAbout, type ProjectContents } from '../api.ts';
import type { ExportFormat } from '../files/use-export.ts';

export type NamedFormat = readonly [label: string, format: ExportFormat];

export const TABLE_FORMATS: readonly NamedFormat[] = [
  ['CSV', 'csv'],
  ['Excel', 'xlsx'],
];

/** For a table of positions or blocks. */
export const PLACE_FORMATS: readonly NamedFormat[] = [...TABLE_FORMATS, ['GeoJSON', 'geojson']];

export const POINT_FORMATS: readonly NamedFormat[] = [...PLACE_FORMATS, ['GRAVSOFT points', 'dat']];

/** The formats that are made for one kind of data. */
export function useOwnFormats(): (kind: string) => NamedFormat[] {
  const { writers } = useAbout().data!;
  return (wanted) =>
    writers.filter(({ kind }) => kind === wanted).map(({ name, extension }) => [name, extension]);
}

const PRODUCTS = { orbit: 'Orbit', stations: 'Stations', model: 'Gravity model' };

/** The data sets that a run has made, in each of their own formats. */
export function useProducts({ datasets }: ProjectContents, runId: number): NamedFormat[] {
  const ownFormats = useOwnFormats();
  return Object.entries(PRODUCTS)
    .filter(([kind]) => datasets.some((dataset) => dataset.runId === runId && dataset.kind === kind))
    .flatMap(([kind, label]) =>
      ownFormats(kind).map(([name, format]) => [`${label} as ${name}`, format] as const),
    );
}
