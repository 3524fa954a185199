import { InputError, mention } from '../../input-error.ts';
import { COMMENT, hasNumber, splitFields } from './fields.ts';
import { cut } from './fixed-columns.ts';
import { unitInSystem } from './plane-columns.ts';
import type { TableLayout } from './table-layout.ts';
import type { TableOptions } from './table-options.ts';
import { quote, type Lines, type Note } from '../text.ts';
import { unitSpelt } from '../units.ts';
import { measureOf, plainName, splitHeading, type Vocabulary } from './vocabulary.ts';

/** The columns whose unit a sigma has, unless it states its own. */
const VALUES = ['value', 'xi', 'eta', 'frequency', 'range-rate', 'shift'];

export interface UnitRow {
  readonly index: number;
  readonly units: readonly string[];
}

/** The line under the header, if it has no numbers and names a unit of its column. */
export function findUnitRow(lines: Lines, layout: TableLayout, vocabulary: Vocabulary): UnitRow | null {
  const { names, spans, delimiter } = layout;
  const index = layout.index + 1;
  if (index === 0 || index === lines.length) return null;
  const text = lines.at(index)!.replace(COMMENT, (mark) => ' '.repeat(mark.length));
  const fields = (spans ? cut(text, spans) : splitFields(text, delimiter)) ?? [];
  if (hasNumber(fields)) return null;
  const measures = names.map((_, column) => measureOf(vocabulary, names, column));
  const stated = fields.map((field) => field.replace(/^[([](.*)[)\]]$/, '$1').replace(/^-+$/, ''));
  // Spaces cannot show an empty cell, so the units go to the columns that have any.
  const isShort = delimiter === ' ' && stated.length === measures.filter(Boolean).length;
  const units = isShort ? measures.map((measure) => (measure ? stated.shift()! : '')) : stated;
  return units.some((unit, column) => unitSpelt(measures[column], unit)) ? { index, units } : null;
}

/** Each column's unit as it was spelt: by the user, or else by the heading or the row of units. Empty if by none. */
export function statedUnits(
  { names, headings }: TableLayout,
  unitRow: UnitRow | null,
  vocabulary: Vocabulary,
  { columns = [], units = {}, system }: TableOptions,
): string[] {
  const given = new Map(
    Object.entries(units).map(([name, unit]) => {
      const plain = plainName(vocabulary, name);
      if (plain === null || !measureOf(vocabulary, names, names.indexOf(plain)))
        throw new InputError(`a unit is given for ${quote(name)}, but no such column with a unit is read.`);
      return [plain, unit];
    }),
  );
  const stated = names.map((name, column) =>
    unitInSystem(
      name,
      given.get(name ?? '') ||
        splitHeading(columns[column] ?? '').unit ||
        splitHeading(headings[column] ?? '').unit ||
        (unitRow?.units[column] ?? ''),
      system,
    ),
  );
  const sigma = names.indexOf('sigma');
  if (sigma >= 0) stated[sigma] ||= stated[names.findIndex((name) => VALUES.includes(name ?? ''))] ?? '';
  return stated;
}

/** By plain name, the factors of the columns that need converting. */
export function conversions(
  { names, headings, index }: TableLayout,
  stated: readonly string[],
  vocabulary: Vocabulary,
  note: Note,
): Map<string, number> {
  const factors = new Map<string, number>();
  names.forEach((name, column) => {
    const measure = measureOf(vocabulary, names, column);
    if (!name || !measure || !stated[column]) return;
    const unit = unitSpelt(measure, stated[column]);
    if (!unit)
      throw new InputError(
        `${index < 0 ? '' : `line ${index + 1}: `}the column ${quote(headings[column] || name)} is in a unit that is not read, ${quote(stated[column])}. It may be in ${measure.map(({ symbol }) => symbol).join(', ')}: state which on import (${mention('import.units', `${name}=${measure[0].symbol}`)}).`,
      );
    if (unit.size === 1) return;
    factors.set(name, unit.size);
    note(`The column ${name} was converted from ${unit.symbol} to ${measure[0].symbol}.`);
  });
  return factors;
}
