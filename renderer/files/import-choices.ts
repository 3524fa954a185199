import type { z } from 'zod';
import { readNumber } from '../../core/formats/numbers.ts';
import type { TableReading } from '../../core/formats/tables/table-options.ts';
import type { importOptions } from '../../project/api/import-request.ts';
import type { Preview } from '../../project/operations/preview.ts';
import { api } from '../api.ts';
import { holdsPoints, type ImportKind } from './import-kinds.ts';

export type ImportOptions = z.output<typeof importOptions>;
export type TypedField = 'name' | 'band' | 'sigma' | 'satellite' | 'carrier' | 'gm' | 'radius';

/** What the user has said about one file. Numbers are still as typed. */
export type Choices = Omit<ImportOptions, TypedField> &
  Partial<Record<TypedField, string>> & { readonly isWhole?: boolean };

function numberIn(label: string, text: string | undefined): number | undefined {
  return text?.trim() ? readNumber(text, label) : undefined;
}

export function optionsOf(choices: Choices): ImportOptions {
  return {
    ...choices,
    name: choices.name?.trim() || undefined,
    band: choices.band?.trim() || undefined,
    satellite: choices.satellite?.trim() || undefined,
    sigma: numberIn('Sigma', choices.sigma),
    carrier: numberIn('The carrier', choices.carrier),
    gm: numberIn('GM', choices.gm),
    radius: numberIn('The radius', choices.radius),
  };
}

export function previewQuery(
  project: string,
  path: string,
  others: string[],
  choices: Choices,
): { queryKey: unknown[]; queryFn: () => Promise<Preview>; gcTime: number } {
  // None of these changes the preview.
  const shown = { ...choices, name: undefined, skipBad: undefined, remedy: undefined };
  return {
    queryKey: ['preview', path, shown],
    queryFn: async () =>
      api.data.preview.query({
        project,
        path,
        others,
        options: optionsOf(shown),
        isWhole: shown.isWhole ?? false,
      }),
    // The file may be mended before it is chosen again.
    gcTime: 0,
  };
}

/** Gives a column a meaning, and takes that from any other. */
export function withMeaning(
  choices: Choices,
  reading: TableReading,
  column: number,
  meaning: string,
): Choices {
  const before = reading.columns.map(({ name }) => name ?? 'skip');
  const units = Object.entries(choices.units ?? {}).filter(
    ([name]) => name !== meaning && name !== before[column],
  );
  return {
    ...choices,
    columns: before.map((name, place) => (place === column ? meaning : name === meaning ? 'skip' : name)),
    units: Object.fromEntries(units),
  };
}

/** Shows the user's latest corrections while the file is still being read again. */
export function following(preview: Preview, { columns: names, units }: Choices): Preview {
  const { reading } = preview;
  if (!reading) return preview;
  const columns = reading.columns.map((column, place) => {
    const name = names?.[place] === 'skip' ? null : (names?.[place] ?? column.name);
    return name === column.name
      ? { ...column, unit: units?.[name ?? ''] ?? column.unit }
      : { ...column, name, units: [] };
  });
  return { ...preview, reading: { ...reading, columns } };
}

const POSITION = /^(?:id|lat.*|lon.*|height|easting|northing|zone)$/;

/** The choices for other contents. The columns keep those meanings, and the positions those units, that these have too. */
export function withKind(choices: Choices, kind: ImportKind): Choices {
  const { name, sheet, band, encoding, dateOrder, dayNumbers, crs, datumGrid, skipBad } = choices;
  const as = kind === 'recognise' ? undefined : kind;
  const common = { as, name, sheet, band, encoding, dateOrder, dayNumbers, crs, datumGrid, skipBad };
  if (!choices.columns?.some((column) => /^(?:lat|easting|x)$/.test(column))) return common;
  if (!holdsPoints(kind) && as !== 'stations') return common;
  const isShared = (column: string): boolean =>
    holdsPoints(kind) && choices.as !== 'stations'
      ? as === 'deflection' || !/^(?:xi|eta)$/.test(column)
      : POSITION.test(column);
  return {
    ...common,
    columns: choices.columns.map((column) => (isShared(column) ? column : 'skip')),
    units: Object.fromEntries(
      Object.entries(choices.units ?? {}).filter(([column]) => POSITION.test(column)),
    ),
  };
}
