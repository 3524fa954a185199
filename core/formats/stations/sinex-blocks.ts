import { DAY } from '../../earth/constants.ts';
import { dayOfDate, formatDay } from '../../earth/time.ts';
import { InputError } from '../../input-error.ts';
import type { Span } from '../../tracking/station.ts';
import { atLine, parseNumber, quote, words } from '../text.ts';

// The blocks, epochs and estimates of SINEX 2.02.

const OPEN = '00:000:00000';

/** yy:ddd:sssss as a modified Julian date. All zeros mean that the span is open. */
function parseSinexDay(text: string): number | null {
  const match = /^(\d{2}|\d{4}):(\d{3}):(\d{5})$/.exec(text.trim());
  if (!match) throw new InputError(`the epoch ${quote(text)} is not of the form yy:ddd:sssss.`);
  const [year, day, seconds] = match.slice(1).map(Number);
  if (year === 0 && day === 0) return null;
  // Day 0, day 366 and second 86400 are usual for the ends of a year or a day, and run over into the next.
  if (day > 366 || seconds > DAY)
    throw new InputError(`the epoch ${quote(text)} has too many days or seconds.`);
  return dayOfDate(year > 1000 ? year : year + (year > 50 ? 1900 : 2000), 1, day) + seconds / DAY;
}

export function formatSinexDay(day: number | null): string {
  if (day === null) return OPEN;
  const seconds = Math.round(day * DAY);
  const whole = Math.floor(seconds / DAY);
  const year = Number(formatDay(whole).slice(0, 4));
  if (year <= 1950 || year > 2050)
    throw new InputError(`SINEX cannot hold ${formatDay(whole)}: its dates run from 1951 to 2050.`);
  const padded = (value: number, width: number): string => String(value).padStart(width, '0');
  return `${padded(year % 100, 2)}:${padded(whole - dayOfDate(year, 1, 0), 3)}:${padded(seconds % DAY, 5)}`;
}

/** Reads each data line of the blocks of one name. `index` counts the file's lines from zero. */
export function readBlock<Entry>(
  lines: readonly string[],
  name: string,
  read: (line: string, index: number) => Entry,
): Entry[] {
  const entries: Entry[] = [];
  let isInside = false;
  lines.forEach((line, index) => {
    if (line.startsWith('+')) isInside = words(line.slice(1))[0].toUpperCase() === name;
    else if (line.startsWith('-')) isInside = false;
    else if (isInside && !/^[*%]/.test(line) && line.trim() !== '')
      entries.push(atLine(index, () => read(line, index)));
  });
  return entries;
}

/** `mark` is a site's code with its point's, and `key` adds the number of the solution. */
export interface SinexIdentity {
  readonly code: string;
  readonly mark: string;
  readonly key: string;
}

export function identityAt(line: string, column: number): SinexIdentity {
  const [code, mark, key] = [4, 7, 12].map((width) => words(line.slice(column, column + width)).join(' '));
  return { code, mark: mark.toUpperCase(), key: key.toUpperCase() };
}

export type Dated = SinexIdentity & { readonly span: Span };

/** The blocks of epochs, discontinuities and eccentricities begin their lines alike. */
export function spanIn(line: string): Dated {
  const [firstDay, lastDay] = [16, 29].map((column) => parseSinexDay(line.slice(column, column + 12)));
  return { ...identityAt(line, 1), span: { firstDay, lastDay } };
}

export interface SinexEstimate extends SinexIdentity {
  /** Its line, from zero. */
  readonly index: number;
  readonly type: string;
  readonly day: number | null;
  readonly value: number;
  readonly error: number;
}

const LENGTHS = new Map(Object.entries({ m: 1, km: 1000, cm: 0.01, mm: 0.001 }));

/** In metres, or in metres a year for a velocity. */
function sizeOfUnit(type: string, unit: string): number {
  // A relaxation time is in years, though the ITRF's files label it m.
  if (type.startsWith('T') && /^(?:m|y|yr|year|a|-*)$/i.test(unit)) return 1;
  const [, length = '', rate] = /^([a-z]+)(\/(?:yr?|a))?$/.exec(unit.toLowerCase()) ?? [];
  const size = LENGTHS.get(length);
  if (!size || type.startsWith('T') || !!rate !== type.startsWith('VEL'))
    throw new InputError(`${type} has the unit ${quote(unit)}, not ${{ V: 'm/y', T: 'y' }[type[0]] ?? 'm'}.`);
  return size;
}

/** Those estimates whose type matches. */
export function readEstimates(lines: readonly string[], types: RegExp): SinexEstimate[] {
  return readBlock(lines, 'SOLUTION/ESTIMATE', (line, index): SinexEstimate[] => {
    if (!/^ [ \d]{4}\d /.test(line)) throw new InputError(`${quote(line)} is not a SINEX estimate.`);
    const type = line.slice(7, 13).trim().toUpperCase();
    if (!types.test(type)) return [];
    const size = sizeOfUnit(type, line.slice(40, 45).trim());
    // Some writers let the numbers run over their columns.
    const [value, error = '0'] = words(line.slice(46));
    return [
      {
        ...identityAt(line, 14),
        index,
        type,
        day: parseSinexDay(line.slice(27, 39)),
        value: size * parseNumber(value, type),
        error: size * parseNumber(error, `the error of ${type}`),
      },
    ];
  }).flat();
}
