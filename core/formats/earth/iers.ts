import { ARCSECOND } from '../../earth/constants.ts';
import type { OrientationDay } from '../../earth/orientation.ts';
import { InputError } from '../../input-error.ts';
import { parseInteger, parseNumber, quote, words, type Note } from '../text.ts';
import type { TextFormat } from '../format.ts';
import { checkDate, noteGaps, NUTATION_NOTE, readDays } from './orientation-days.ts';

const FINALS_RECORD = /^[ \d]{6} \d{5}\.\d\d [IP] /;
/** The series of 2020 has an hour after the date; those before it do not. */
const C04_RECORD = /^\s*\d{4}\s+\d{1,2}\s+\d{1,2}\s+(?:(\d{1,2})\s+\d{5}\.\d+|\d{5})\s+-?\d?\.\d{5}/;

function isFinals(lines: readonly string[]): boolean {
  return lines.slice(0, 20).some((line) => FINALS_RECORD.test(line));
}

function isC04(lines: readonly string[]): boolean {
  return lines.slice(0, 40).some((line) => C04_RECORD.test(line));
}

/** Offsets from IAU 2000A stay within a few mas. Larger ones refer to the 1980 nutation, and must not be applied. */
function checkOffsets(days: OrientationDay[], isStatedAsNutation: boolean, note: Note): OrientationDay[] {
  const large = days.filter(({ offsetX }) => Math.abs(offsetX) > 0.01 * ARCSECOND).length;
  if (!isStatedAsNutation && large < days.length / 4) return days;
  note(NUTATION_NOTE);
  return days.map((day) => ({ ...day, offsetX: 0, offsetY: 0 }));
}

/** finals2000A of the IERS Rapid Service: the Bulletin A columns. */
export function readFinals(lines: readonly string[], note: Note): OrientationDay[] {
  let [empty, withoutOffsets] = [0, 0];
  const days = readDays(lines, 0, (line) => {
    if (/^[ \d]{6} \d{5}\.\d\d\s*$/.test(line)) {
      empty++;
      return null;
    }
    if (!FINALS_RECORD.test(line)) throw new InputError(`${quote(line)} is not a record of a finals file.`);
    const length = line.trimEnd().length;
    if (length < 78 || (length > 95 && length < 134)) throw new InputError('the record is cut short.');
    const hasOffsets = line.slice(97, 106).trim() !== '';
    if (!hasOffsets) withoutOffsets++;
    const offset = (start: number, name: string): number =>
      hasOffsets ? (parseNumber(line.slice(start, start + 9), name) * ARCSECOND) / 1000 : 0;
    return {
      day: parseInteger(line.slice(7, 15), 'the MJD'),
      poleX: parseNumber(line.slice(18, 27), 'pole x') * ARCSECOND,
      poleY: parseNumber(line.slice(37, 46), 'pole y') * ARCSECOND,
      ut1MinusUtc: parseNumber(line.slice(58, 68), 'UT1 - UTC'),
      offsetX: offset(97, 'dX'),
      offsetY: offset(116, 'dY'),
      predicted: line[16] === 'P' || line[57] === 'P',
    };
  });
  noteGaps(days, empty, withoutOffsets, note);
  return checkOffsets(days, false, note);
}

/** The IERS C04 series, in the layouts of 2014 and of 2020. */
export function readC04(lines: readonly string[], note: Note): OrientationDay[] {
  const first = lines.findIndex((line) => C04_RECORD.test(line));
  const hasHour = C04_RECORD.exec(lines[first] ?? '')?.[1] !== undefined;
  const width = words(lines[first] ?? '').length;
  const days = readDays(lines, Math.max(0, first), (line) => {
    const fields = words(line);
    if (fields.length < width)
      throw new InputError(`the record is cut short: it has ${fields.length} of ${width} values.`);
    const [year, month, date] = ['the year', 'the month', 'the day'].map((name, index) =>
      parseInteger(fields[index], name),
    );
    const values = fields.slice(hasHour ? 4 : 3);
    const day = parseInteger(values[0], 'the MJD');
    checkDate(day, year, month, date);
    const angle = (index: number, name: string): number => parseNumber(values[index], name) * ARCSECOND;
    const offsets = hasHour ? 4 : 5;
    return {
      day,
      poleX: angle(1, 'pole x'),
      poleY: angle(2, 'pole y'),
      ut1MinusUtc: parseNumber(values[3], 'UT1 - UTC'),
      offsetX: angle(offsets, 'dX'),
      offsetY: angle(offsets + 1, 'dY'),
      predicted: false,
    };
  });
  return checkOffsets(
    days,
    lines.slice(0, first).some((line) => /UT1.*\bdPsi/i.test(line)),
    note,
  );
}

export const finals: TextFormat = {
  name: 'IERS finals',
  subject: 'Earth data',
  extensions: [],
  recognises: ({ lines }, { as }) => !as && isFinals(lines),
  read: ({ lines }, _, note) => ({ kind: 'orientation', records: readFinals(lines, note) }),
};

export const c04: TextFormat = {
  name: 'IERS C04',
  subject: 'Earth data',
  extensions: [],
  recognises: ({ lines }, { as }) => !as && isC04(lines),
  read: ({ lines }, _, note) => ({ kind: 'orientation', records: readC04(lines, note) }),
};
