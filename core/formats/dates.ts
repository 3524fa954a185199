import { DAY } from '../earth/constants.ts';
import {
  dayOfDate,
  epochOfCalendar,
  epochOfDay,
  formatDay,
  type Epoch,
  type TimeScale,
} from '../earth/time.ts';
import { InputError } from '../input-error.ts';
import { parseInteger, parseNumber, quote } from './text.ts';

/** Year, month, day, hour, minute and second as six words. */
export function epochOfWords(fields: readonly string[], scale: TimeScale): Epoch {
  const [year, month, day, hour, minute] = ['year', 'month', 'day', 'hour', 'minute'].map((name, index) =>
    parseInteger(fields[index], `the ${name}`),
  );
  return epochOfCalendar([year, month, day, hour, minute, parseNumber(fields[5], 'the second')], scale);
}

const ISO =
  /^(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})(?:(?:T|\s+)(\d{1,2}):(\d{2})(?::(\d{2}(?:[.,]\d+)?))?)?\s*(Z|UTC|TAI|TT|GPS|[+-]\d{2}(?::?\d{2})?)?$/i;

const DAY_OF_YEAR =
  /^(\d{4})[-/: ](\d{3})(?:[.,](\d+)|[: ](\d{1,5}(?:[.,]\d+)?)|(?:[T:/ ]\s*(\d{1,2}:.*)))?$/;
const BASIC_ISO = /^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)/i;
const MONTH_NAME = /^(\d{1,2})[- ]([a-z]{3})[a-z]*[- ](\d{4})/i;
const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const TWELVE_HOURS = /(?<=[T ])(0?[1-9]|1[0-2])(:[\d:.,]+) ?([AP])M/i;

/** 2019-336, then a time of day, the seconds of the day, or a fraction of it. */
function epochOfDayOfYear(
  [text, year, ordinal, fraction, seconds, time]: RegExpExecArray,
  scale: TimeScale,
): Epoch {
  const day = dayOfDate(Number(year), 1, 1) + Number(ordinal) - 1;
  const date = formatDay(day);
  if (!date.startsWith(year)) throw new InputError(`the year ${year} has no day ${ordinal}.`);
  if (time) return parseEpoch(`${date}T${time}`, scale);
  const elapsed = seconds ? Number(seconds.replace(',', '.')) : DAY * Number(`0.${fraction ?? 0}`);
  if (elapsed >= DAY + 1) throw new InputError(`the time ${quote(text)} has too many seconds.`);
  return epochOfDay(day, elapsed, scale);
}

/** Rewrites 20191202T143000, 2-Dec-2019 and 2:30 PM in the usual form. */
function inNumbers(text: string): string {
  return text
    .replace(BASIC_ISO, '$1-$2-$3T$4:$5:$6')
    .replace(
      MONTH_NAME,
      (_, day: string, month: string, year: string) =>
        `${year}-${MONTHS.indexOf(month.toLowerCase()) + 1 || month}-${day}`,
    )
    .replace(
      TWELVE_HOURS,
      (_, hour: string, rest: string, half: string) =>
        `${(Number(hour) % 12) + (half.toUpperCase() === 'P' ? 12 : 0)}${rest}`,
    );
}

/** A date with its year first, or a modified Julian date. It is on `scale` unless a zone or another scale follows its time. */
export function parseEpoch(text: string, scale: TimeScale = 'UTC'): Epoch {
  const trimmed = text.trim();
  const julian = /^(\d{5})(?:[.,](\d*))?$/.exec(trimmed);
  if (julian) return epochOfDay(Number(julian[1]), DAY * Number(`0.${julian[2] ?? 0}`), scale);
  const ordinal = DAY_OF_YEAR.exec(trimmed);
  if (ordinal) return epochOfDayOfYear(ordinal, scale);
  const match = ISO.exec(trimmed) ?? ISO.exec(inNumbers(trimmed));
  if (!match)
    throw new InputError(
      `the time ${quote(text)} is not understood. Write it as 2019-12-02T14:30:05.5 or 2019-336T14:30:05.5 (UTC), or as a modified Julian date.`,
    );
  const [year, month, day, hour, minute, second] = match
    .slice(1, 7)
    .map((field) => Number((field ?? '0').replace(',', '.')));
  const suffix = (match[7] ?? scale).toUpperCase();
  if (suffix === 'TAI' || suffix === 'TT' || suffix === 'GPS')
    return epochOfCalendar([year, month, day, hour, minute, second], suffix);
  const zone = /^([+-])(\d{2}):?(\d{2})?$/.exec(suffix);
  if (!zone) return epochOfCalendar([year, month, day, hour, minute, second], 'UTC');
  // The zone moves the calendar, not the instant: a leap second may lie between.
  const local = epochOfCalendar([year, month, day, hour, minute, 0], 'TAI');
  const minutes = local.seconds / 60 - Number(`${zone[1]}1`) * (60 * Number(zone[2]) + Number(zone[3] ?? 0));
  if (second >= 61) throw new InputError(`the time ${quote(text)} has too many seconds.`);
  const days = Math.floor(minutes / 1440);
  return epochOfDay(local.day + days, 60 * (minutes - 1440 * days) + second, 'UTC');
}
