import { useAbout } from '../api.ts';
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
