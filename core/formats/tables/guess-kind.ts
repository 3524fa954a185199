import { OBSERVED_KINDS } from '../../field/field-points.ts';
import { BLOCK_COLUMNS } from './block-table.ts';
import { DOPPLER_COLUMNS } from './doppler-table.ts';
import { isContent, splitFields } from './fields.ts';
import { MANOEUVRE_COLUMNS } from '../orbits/manoeuvres.ts';
import { pointVocabulary, statedKind } from '../points/point-columns.ts';
import type { ReadOptions } from '../format.ts';
import type { Lines } from '../text.ts';
import { STATION_COLUMNS, TIE_COLUMNS } from './station-table.ts';
import { findHeader, guessShape } from './table-layout.ts';
import { METRES, unitSpelt } from '../units.ts';
import { joinQuotedLines } from './quoted-lines.ts';
import { STATE_NAMES } from '../tracking/satellite-states.ts';
import { plainName, plainNames, splitHeading, type Names, type Vocabulary } from './vocabulary.ts';

type TableKind = NonNullable<ReadOptions['as']>;

/** Columns that only one kind of table has together. Plumbline's exports have them. */
const SIGNATURES: readonly (readonly [TableKind, Vocabulary, readonly string[]])[] = [
  ['doppler', DOPPLER_COLUMNS, STATE_NAMES],
  ['doppler', DOPPLER_COLUMNS, ['station', 'satellite', 'time', 'range-rate', 'interval']],
  ['stations', STATION_COLUMNS, ['id', 'x', 'y', 'z', 'status']],
  ['ties', TIE_COLUMNS, ['from', 'to', 'dx', 'dy', 'dz']],
  ['blocks', BLOCK_COLUMNS, ['south', 'north', 'west', 'east', 'density']],
  ['manoeuvres', MANOEUVRE_COLUMNS, ['satellite', 'start', 'end']],
];

const HEAD_LINES = 200;

/** The kind of a table that leaves no doubt of it. */
export function statedKindOf(lines: Lines): TableKind | undefined {
  const head = joinQuotedLines(lines.slice(0, HEAD_LINES)).slice();
  const namesIn = (vocabulary: Vocabulary): Names =>
    plainNames(vocabulary, findHeader(head, vocabulary)?.headings ?? []);
  const points = pointVocabulary('points');
  const header = findHeader(head, points);
  const column = namesIn(points).indexOf('quantity');
  const firstRow = column < 0 ? null : splitFields(head[header!.index + 1] ?? '', header!.delimiter);
  return (
    statedKind(firstRow?.[column] ?? '') ??
    SIGNATURES.find(([, vocabulary, needed]) => {
      const names = namesIn(vocabulary);
      return needed.every((name) => names.includes(name));
    })?.[0]
  );
}

/** What a plain table most likely holds: a proposal for the user, never a reason to import it unseen. */
export function guessKind(lines: Lines): TableKind {
  const stated = statedKindOf(lines);
  if (stated) return stated;
  const head = joinQuotedLines(lines.slice(0, HEAD_LINES)).slice();
  const headingOf = (vocabulary: Vocabulary, name: string): string | undefined =>
    findHeader(head, vocabulary)?.headings.find((heading) => plainName(vocabulary, heading) === name);
  const has = (vocabulary: Vocabulary, ...names: string[]): boolean =>
    names.some((name) => headingOf(vocabulary, name));
  if (has(MANOEUVRE_COLUMNS, 'end') && !has(DOPPLER_COLUMNS, 'station')) return 'manoeuvres';
  if (has(DOPPLER_COLUMNS, 'nominal', 'satellite', 'frequency', 'interval')) return 'doppler';
  if (has(TIE_COLUMNS, 'from')) return 'ties';
  if (has(BLOCK_COLUMNS, 'south')) return 'blocks';
  if (has(pointVocabulary('deflection'), 'xi', 'eta')) return 'deflection';
  const unnamed = headingOf(pointVocabulary('points'), 'value');
  // Nothing else is near 980,000.
  const anomalies = head.some((line) => /(?:^|[^\d.,]|,(?=\d+\.))9[78]\d{4}(?!\d)/.test(line))
    ? 'gravity'
    : 'anomaly';
  if (unnamed) return unitSpelt(METRES, splitHeading(unnamed).unit) ? 'geoid-height' : anomalies;
  const named = OBSERVED_KINDS.find((kind) => has(pointVocabulary(kind), 'value'));
  if (named) return named;
  const heights = plainNames(
    pointVocabulary('points'),
    findHeader(head, pointVocabulary('points'))?.headings ?? [],
  );
  if (heights.includes('height') && heights.includes('ellipsoidal-height')) return 'geoid-height';
  if (has(STATION_COLUMNS, 'id', 'name') && has(STATION_COLUMNS, 'x', 'height')) return 'stations';
  if (has(pointVocabulary('points'), 'lat', 'easting', 'x')) return 'points';
  if (has(DOPPLER_COLUMNS, 'range-rate')) return 'doppler';
  const { delimiter, index } = guessShape(head);
  // Four columns are GRAVSOFT's bare points.
  return splitFields(head.slice(index + 1).find(isContent) ?? '', delimiter)?.length === 4
    ? 'points'
    : anomalies;
}
