import { DAY } from '../earth/constants.ts';
import { epochOfCalendar, epochOfDay, type Epoch, type TimeScale } from '../earth/time.ts';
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
  /^(\d{4})[-/](\d{1,2})[-/](\d{1,2})(?:(?:T|\s+)(\d{1,2}):(\d{2})(?::(\d{2}(?:[.,]\d+)?))?)?\s*(Z|UTC|TAI|TT|GPS|[+-]\d{2}(?::?\d{2})?)?$/i;

/** ISO 8601, in UTC unless a zone or TAI, TT or GPS follows; or a modified Julian date in UTC. */
export function parseEpoch(text: string): Epoch {
  const trimmed = text.trim();
  const julian = /^(\d{5})(?:[.,](\d*))?$/.exec(trimmed);
  if (julian) return epochOfDay(Number(julian[1]), DAY * Number(`0.${julian[2] ?? 0}`), 'UTC');
  const match = ISO.exec(trimmed);
  if (!match)
    throw new InputError(
      `the time ${quote(text)} is not understood. Write it as 2019-12-02T14:30:05.5 (UTC), or as a modified Julian date.`,
    );
  const [year, month, day, hour, minute, second] = match
    .slice(1, 7)
    .map((field) => Number((field ?? '0').replace(',', '.')));
  const suffix = (match[7] ?? 'Z').toUpperCase();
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
