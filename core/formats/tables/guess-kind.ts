import { OBSERVED_KINDS } from '../../field/field-points.ts';
import { BLOCK_COLUMNS } from './block-table.ts';
import { DOPPLER_COLUMNS } from './doppler-table.ts';
import { isContent, splitFields } from './fields.ts';
import { MANOEUVRE_COLUMNS } from '../orbits/manoeuvres.ts';
import { pointVocabulary } from '../points/point-columns.ts';
import type { ReadOptions } from '../format.ts';
import { STATION_COLUMNS, TIE_COLUMNS } from './station-table.ts';
import { findHeader, guessShape } from './table-layout.ts';
import { METRES, unitSpelt } from '../units.ts';
import { plainName, splitHeading, type Vocabulary } from './vocabulary.ts';

/** What a plain table most likely holds: a proposal for the user, never a reason to import it unseen. */
export function guessKind(lines: readonly string[]): NonNullable<ReadOptions['as']> {
  const head = lines.slice(0, 200);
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
  if (unnamed) return unitSpelt(METRES, splitHeading(unnamed).unit) ? 'geoid-height' : 'anomaly';
  const named = OBSERVED_KINDS.find((kind) => has(pointVocabulary(kind), 'value'));
  if (named) return named;
  if (has(STATION_COLUMNS, 'id', 'name') && has(STATION_COLUMNS, 'x', 'height')) return 'stations';
  if (has(pointVocabulary('points'), 'lat')) return 'points';
  if (has(DOPPLER_COLUMNS, 'range-rate')) return 'doppler';
  const { delimiter, index } = guessShape(head);
  // Four columns are GRAVSOFT's bare points.
  return splitFields(head.slice(index + 1).find(isContent) ?? '', delimiter)?.length === 4
    ? 'points'
    : 'anomaly';
}
