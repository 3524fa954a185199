import { DAY } from '../../earth/constants.ts';
import { dayOnScale, epochOfDay, type Epoch, type TimeScale } from '../../earth/time.ts';
import { InputError } from '../../input-error.ts';
import { parseEpoch } from '../dates.ts';
import type { Row } from './table-row.ts';
import { TIME_SCALES } from '../units.ts';
import type { Vocabulary } from './vocabulary.ts';

export const TIME_COLUMNS: Vocabulary = {
  time: { also: ['epoch', 'utc', 'datetime', 'timestamp', 'mjd'], unit: TIME_SCALES, isDate: true },
  date: { unit: TIME_SCALES, isDate: true },
  year: {},
  doy: { also: ['day of year'] },
  month: {},
  day: {},
  hour: {},
  minute: { also: ['min'] },
  second: { also: ['sec', 'seconds'] },
  sod: { also: ['seconds of day', 'second of day'] },
};

export interface Time {
  readonly epoch: Epoch;
  /** What a bare number was taken to count, which the user should hear of. */
  readonly plainNumber: 'days' | 'seconds' | null;
}

/** Those that a table with these columns must have. */
export function timeColumns(columns: ReadonlySet<string>): string[] {
  if (columns.has('doy')) return ['year'];
  if (columns.has('date')) return [];
  return columns.has('month') && !columns.has('time') ? ['year', 'day'] : ['time'];
}

/** Null if `time` holds the date. */
function dateIn(row: Row): string | null {
  if (row.has('doy'))
    return `${row.text('year')}-${row.text('doy').replace(/^\d+/, (day) => day.padStart(3, '0'))}`;
  if (row.has('date')) return row.date('date');
  const isInParts = row.has('month') && (!row.has('time') || /^\d\d?:/.test(row.text('time')));
  return isInParts ? ['year', 'month', 'day'].map((name) => row.text(name)).join('-') : null;
}

/** From columns of their own. Null if there are none. */
function secondsOfDay(row: Row): number | null {
  const part = (name: string, end: number): number => {
    const value = row.number(name);
    if (value < 0 || value >= end)
      throw new InputError(`${name} is ${value}; it must be from 0 to below ${end}.`);
    return value;
  };
  if (row.has('sod')) return part('sod', DAY + 1);
  if (!row.has('hour')) return row.has('second') ? part('second', DAY + 1) : null;
  const seconds = row.has('second') ? part('second', 61) : 0;
  return 3600 * part('hour', 24) + (row.has('minute') ? 60 * part('minute', 60) : 0) + seconds;
}

/** The date and the time of day may each be in one column or in several. */
export function timeIn(row: Row): Time {
  const scale = ([row.unit('time'), row.unit('date')].find((unit) => unit && unit !== 'UTC') ??
    'UTC') as TimeScale;
  const date = dateIn(row);
  const clock = date && row.has('time') ? row.text('time') : null;
  const text = clock ? `${date} ${clock}` : (date ?? row.date('time'));
  const epoch = parseEpoch(text, scale);
  const plainNumber = /^\d{5}\b/.test(text) ? 'days' : clock && !clock.includes(':') ? 'seconds' : null;
  const isBareDate = !clock && !/:|^(?:\d{5}|\d{4}.\d{3})[.,]\d*[1-9]/.test(text);
  const seconds = isBareDate ? secondsOfDay(row) : null;
  if (seconds === null) return { epoch, plainNumber };
  // Midnight may come back as the last instant of the day before.
  const midnight = dayOnScale(epoch, scale);
  return {
    epoch: epochOfDay(Math.round(midnight.day + midnight.seconds / DAY), seconds, scale),
    plainNumber,
  };
}
