import { InputError } from '../input-error.ts';
import { DAY, DAYS_IN_YEAR } from './constants.ts';

/** An instant in TAI: a whole modified Julian day, and the seconds of that day. */
export interface Epoch {
  readonly day: number;
  readonly seconds: number;
}

export type TimeScale = 'UTC' | 'TAI' | 'TT' | 'GPS' | 'BDT';
export type CalendarTime = readonly [
  year: number,
  month: number,
  day: number,
  hour: number,
  minute: number,
  second: number,
];

export const TT_MINUS_TAI: number = 32.184;
export const J2000_DAY: number = 51544.5;
const UNIX_DAY = 40587;
const TAI_MINUS_SCALE = { TAI: 0, TT: -TT_MINUS_TAI, GPS: 19, BDT: 33 };

/** The modified Julian day of a Gregorian date. */
export function dayOfDate(year: number, month: number, day: number): number {
  return Date.UTC(year, month - 1, day) / (1000 * DAY) + UNIX_DAY;
}

/** The modified Julian date of a Julian epoch, such as 2010.5. */
export function dayOfEpochYear(year: number): number {
  return J2000_DAY + (year - 2000) * DAYS_IN_YEAR;
}

export function formatDay(day: number): string {
  return new Date((Math.floor(day) - UNIX_DAY) * DAY * 1000).toISOString().slice(0, 10);
}

interface UtcEra {
  readonly firstDay: number;
  /** TAI - UTC at the start of the first day, in seconds, and its growth a day. */
  readonly offset: number;
  readonly rate: number;
}

// USNO and BIH: year, month, offset at the reference day, reference day, seconds a day.
const RATE_ERAS = [
  [1960, 1, 1.417818, 37300, 0.001296],
  [1961, 1, 1.422818, 37300, 0.001296],
  [1961, 8, 1.372818, 37300, 0.001296],
  [1962, 1, 1.845858, 37665, 0.0011232],
  [1963, 11, 1.945858, 37665, 0.0011232],
  [1964, 1, 3.24013, 38761, 0.001296],
  [1964, 4, 3.34013, 38761, 0.001296],
  [1964, 9, 3.44013, 38761, 0.001296],
  [1965, 1, 3.54013, 38761, 0.001296],
  [1965, 3, 3.64013, 38761, 0.001296],
  [1965, 7, 3.74013, 38761, 0.001296],
  [1965, 9, 3.84013, 38761, 0.001296],
  [1966, 1, 4.31317, 39126, 0.002592],
  [1968, 2, 4.21317, 39126, 0.002592],
];

// IERS Bulletin C: the months (yyyymm) from which TAI - UTC is 10 s, 11 s and so on.
const LEAP_MONTHS = [
  197201, 197207, 197301, 197401, 197501, 197601, 197701, 197801, 197901, 198001, 198107, 198207, 198307,
  198507, 198801, 199001, 199101, 199207, 199307, 199407, 199601, 199707, 199901, 200601, 200901, 201207,
  201507, 201701,
];

const UTC_ERAS: readonly UtcEra[] = [
  ...RATE_ERAS.map(([year, month, offset, reference, rate]) => {
    const firstDay = dayOfDate(year, month, 1);
    return { firstDay, offset: offset + (firstDay - reference) * rate, rate };
  }),
  ...LEAP_MONTHS.map((month, index) => ({
    firstDay: dayOfDate(Math.floor(month / 100), month % 100, 1),
    offset: 10 + index,
    rate: 0,
  })),
];

/** TAI - UTC in seconds, at `seconds` of a UTC day. */
export function taiMinusUtc(day: number, seconds: number = 0): number {
  const era = UTC_ERAS.findLast(({ firstDay }) => firstDay <= day);
  if (!era) throw new InputError(`${formatDay(day)} is before 1960, when UTC began.`);
  return era.offset + (day - era.firstDay + seconds / DAY) * era.rate;
}

function utcDayLength(day: number): number {
  return DAY + taiMinusUtc(day + 1) - taiMinusUtc(day, DAY);
}

export function addSeconds(epoch: Epoch, seconds: number): Epoch {
  const wholeDays = Math.trunc(seconds / DAY);
  const total = epoch.seconds + (seconds - wholeDays * DAY);
  const carry = Math.floor(total / DAY);
  return { day: epoch.day + wholeDays + carry, seconds: total - carry * DAY };
}

export function secondsBetween(from: Epoch, to: Epoch): number {
  return (to.day - from.day) * DAY + (to.seconds - from.seconds);
}

/** Good to a microsecond: for slow quantities only. */
export function modifiedJulianDate(epoch: Epoch): number {
  return epoch.day + epoch.seconds / DAY;
}

/** Julian centuries of TT since J2000. */
export function centuriesOf({ day, seconds }: Epoch): number {
  return (day - J2000_DAY + (seconds + TT_MINUS_TAI) / DAY) / 36525;
}

export function epochOfDay(day: number, seconds: number, scale: TimeScale): Epoch {
  return addSeconds({ day, seconds }, scale === 'UTC' ? taiMinusUtc(day, seconds) : TAI_MINUS_SCALE[scale]);
}

export function epochOfCalendar(
  [year, month, date, hour, minute, second]: CalendarTime,
  scale: TimeScale,
): Epoch {
  const two = (value: number): string => String(value).padStart(2, '0');
  const written = `${year}-${two(month)}-${two(date)}`;
  const day = dayOfDate(year, month, date);
  if (!(year >= 1900 && year <= 2200) || !Number.isFinite(day) || formatDay(day) !== written) {
    throw new InputError(`${written} is not a date between 1900 and 2200.`);
  }
  const minuteLength = scale === 'UTC' && hour === 23 && minute === 59 ? 60 + utcDayLength(day) - DAY : 60;
  if (!(hour >= 0 && hour < 24 && minute >= 0 && minute < 60 && second >= 0 && second < minuteLength)) {
    throw new InputError(`${written} has no time ${two(hour)}:${two(minute)}:${two(second)} in ${scale}.`);
  }
  return epochOfDay(day, hour * 3600 + minute * 60 + second, scale);
}

/**
 * As `epochOfCalendar`, for programs that fail to carry: second 60, minute 60, hour 24, or a day just outside its month.
 * A leap second stays one.
 */
export function epochOfOverflowing(calendar: CalendarTime, scale: TimeScale): Epoch {
  const [year, month, date, hour, minute, second] = calendar;
  const first = epochOfCalendar([year, month, 1, 0, 0, 0], 'TAI').day;
  const limits = [dayOfDate(year, month + 1, 1) - first + 2, 25, 61, 61];
  if (!calendar.slice(2).every((value, place) => value >= 0 && value < limits[place]))
    return epochOfCalendar(calendar, scale);
  const minutes = 60 * hour + minute;
  return epochOfDay(first + date - 1 + Math.floor(minutes / 1440), 60 * (minutes % 1440) + second, scale);
}

/** The day and its seconds on another scale. During a leap second, UTC's seconds pass 86400. */
export function dayOnScale(epoch: Epoch, scale: TimeScale): { day: number; seconds: number } {
  if (scale !== 'UTC') return addSeconds(epoch, -TAI_MINUS_SCALE[scale]);
  const day = epoch.seconds < taiMinusUtc(epoch.day) ? epoch.day - 1 : epoch.day;
  const elapsed = (epoch.day - day) * DAY + epoch.seconds;
  return { day, seconds: elapsed - taiMinusUtc(day, elapsed - taiMinusUtc(day)) };
}

export function calendarOf(epoch: Epoch, scale: TimeScale, decimals: number): CalendarTime {
  const exact = dayOnScale(epoch, scale);
  const rounded = Number(exact.seconds.toFixed(decimals));
  const isNextDay = rounded >= (scale === 'UTC' ? utcDayLength(exact.day) : DAY) - 1e-10;
  const seconds = isNextDay ? 0 : rounded;
  const minutes = Math.min(1439, Math.floor(seconds / 60));
  const [year, month, date] = formatDay(exact.day + Number(isNextDay))
    .split('-')
    .map(Number);
  return [year, month, date, Math.floor(minutes / 60), minutes % 60, seconds - minutes * 60];
}

/** ISO 8601 in UTC. */
export function formatEpoch(epoch: Epoch, decimals: number = 0): string {
  const calendar = calendarOf(epoch, 'UTC', decimals);
  const [year, month, date, hour, minute] = calendar.map((value) => String(value).padStart(2, '0'));
  const second = calendar[5].toFixed(decimals).padStart(decimals ? decimals + 3 : 2, '0');
  return `${year}-${month}-${date}T${hour}:${minute}:${second}Z`;
}

const STAMP_ORIGIN: Epoch = { day: 51544, seconds: 0 };

/** TAI seconds since 2000-01-01: one sortable number, good to 0.2 µs, for tables and plots. */
export function stampOf(epoch: Epoch): number {
  return secondsBetween(STAMP_ORIGIN, epoch);
}

export function epochOfStamp(stamp: number): Epoch {
  return addSeconds(STAMP_ORIGIN, stamp);
}

export function unixMilliseconds(epoch: Epoch): number {
  const { day, seconds } = dayOnScale(epoch, 'UTC');
  return ((day - UNIX_DAY) * DAY + seconds) * 1000;
}

export type StampSpan = readonly [first: number, last: number];

/** The stamps of the first and the last of some samples, whose `times` are rising seconds from `start`. */
export function stampSpanOf({
  start,
  times,
}: {
  readonly start: Epoch;
  readonly times: Float64Array;
}): StampSpan {
  return [stampOf(start) + times[0], stampOf(start) + times[times.length - 1]];
}
