import { ARCSECOND } from '../../earth/constants.ts';
import type { OrientationDay } from '../../earth/orientation.ts';
import { InputError } from '../../input-error.ts';
import { max } from '../../numeric/statistics.ts';
import type { TextFormat } from '../format.ts';
import { isGapWord } from '../gaps.ts';
import { readNumber } from '../numbers.ts';
import { splitFields } from '../tables/fields.ts';
import { atLine, cutShort, type Note } from '../text.ts';
import { checkDate, noteGaps, NUTATION_NOTE, readDays } from './orientation-days.ts';

// The tables of the IERS data centre. All products have the same headings, which state no units, and these differ:
// finals and Bulletin A give dX and dY in mas, C04 in arcseconds, and Bulletin B everything in mas and ms.

const HEADER = /^(?=.*\bMJD\b)(?=.*\bx_pole\b)(?=.*\bUT1-UTC\b).*?([;,\t|])/i;
const MAIN = ['x_pole', 'y_pole', 'UT1-UTC'];
const OFFSETS = ['dX', 'dY'];

const headerOf = (lines: readonly string[]): number =>
  lines.slice(0, 20).findIndex((line) => HEADER.test(line));

interface Row {
  /** As written, and NaN for an empty cell. */
  readonly values: Readonly<Record<string, number>>;
  readonly predicted: boolean;
}

/** By line, from zero. */
function readRows(lines: readonly string[]): Map<number, Row> {
  const header = headerOf(lines);
  const delimiter = HEADER.exec(lines[header])![1];
  const split = (line: string): string[] => {
    const fields = splitFields(line, delimiter);
    if (!fields) throw new InputError('a quotation mark is not closed on this line.');
    return fields;
  };
  const headings = atLine(header, () => split(lines[header].replace(/^[\s#]*/, '').toLowerCase()));
  const placeOf = (name: string): number => headings.indexOf(name.toLowerCase());
  // The pole, UT1 and the nutation each have a column Type before them. That of the nutation does not count.
  const types = ['x_pole', 'UT1-UTC'].map((name) =>
    headings.findLastIndex((heading, place) => place < placeOf(name) && heading.startsWith('type')),
  );
  const rows = new Map<number, Row>();
  for (let index = header + 1; index < lines.length; index++) {
    if (/^\s*#|^[\W_]*$/.test(lines[index])) continue;
    const fields = atLine(index, () => split(lines[index]));
    if (index === lines.length - 1 && fields.length < headings.length)
      throw cutShort(lines, 'its last line is incomplete');
    atLine(index, () => {
      if (fields.slice(headings.length).some(Boolean))
        throw new InputError(`it has ${fields.length} values for ${headings.length} columns.`);
      const values = ['MJD', 'Year', 'Month', 'Day', ...MAIN, ...OFFSETS, 'dPsi'].map(
        (name): [string, number] => {
          const text = fields[placeOf(name)] ?? '';
          if (isGapWord(text)) return [name, NaN];
          // No value reaches a thousand but the date, so a comma is a decimal mark.
          const decimalMark = text.includes(',') && name !== 'MJD' ? ',' : '.';
          return [name, readNumber(text, name, { decimalMark, isGrouped: false })];
        },
      );
      const predicted = types.some((place) => /^p/i.test(fields[place] ?? ''));
      rows.set(index, { values: Object.fromEntries(values), predicted });
    });
  }
  return rows;
}

function unitsOf(rows: readonly Row[], note: Note): { main: number; offset: number } {
  const sizes = (names: readonly string[]): number[] =>
    rows.flatMap(({ values }) => names.map((name) => Math.abs(values[name]))).filter(Boolean);
  // The pole keeps within 1″, and is seldom within 2 mas, of its origin. One bad day must not decide.
  const pole = sizes(['x_pole', 'y_pole']);
  const isMainSmall = pole.filter((size) => size > 2).length <= pole.length / 2;
  // The offsets stay below 0.02″, and those in mas have three decimals.
  const offsets = sizes(OFFSETS);
  const isOffsetSmall =
    isMainSmall && max(offsets) < 0.02 && offsets.some((size) => Number(size.toFixed(3)) !== size);
  note(
    `The headings state no units. By their size, the pole and UT1 - UTC were read in ${isMainSmall ? 'arcseconds and seconds' : 'mas and ms'}${offsets.length > 0 ? `, and dX and dY in ${isOffsetSmall ? 'arcseconds' : 'mas'}` : ''}.`,
  );
  return { main: isMainSmall ? 1 : 1e-3, offset: isOffsetSmall ? 1 : 1e-3 };
}

function readOrientationTable(lines: readonly string[], note: Note): OrientationDay[] {
  const rows = readRows(lines);
  const has =
    (names: readonly string[]) =>
    ({ values }: Row): boolean =>
      names.every((name) => !Number.isNaN(values[name]));
  const full = [...rows.values()].filter(has(MAIN));
  const units = unitsOf(full, note);
  const days = readDays(lines, 0, (_, index) => {
    const row = rows.get(index);
    if (!row || !has(MAIN)(row)) return null;
    const { values, predicted } = row;
    if (!Number.isInteger(values.MJD))
      throw new InputError('the MJD must be a whole number: values are needed at 0 h UTC.');
    if (has(['Year', 'Month', 'Day'])(row)) checkDate(values.MJD, values.Year, values.Month, values.Day);
    return {
      day: values.MJD,
      poleX: values.x_pole * units.main * ARCSECOND,
      poleY: values.y_pole * units.main * ARCSECOND,
      ut1MinusUtc: values['UT1-UTC'] * units.main,
      offsetX: (values.dX || 0) * units.offset * ARCSECOND,
      offsetY: (values.dY || 0) * units.offset * ARCSECOND,
      predicted,
    };
  });
  const hasOnlyNutation = !full.some(has(OFFSETS)) && full.some(has(['dPsi']));
  if (hasOnlyNutation) note(NUTATION_NOTE);
  noteGaps(
    days,
    rows.size - full.length,
    hasOnlyNutation ? 0 : full.length - full.filter(has(OFFSETS)).length,
    note,
  );
  return days;
}

export const orientationTableFormat: TextFormat = {
  name: 'IERS CSV',
  subject: 'Earth data',
  extensions: [],
  recognises: ({ lines }) => headerOf(lines) >= 0,
  read: ({ lines }, _, note) => ({ kind: 'orientation', records: readOrientationTable(lines, note) }),
};
