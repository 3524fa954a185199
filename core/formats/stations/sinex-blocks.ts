import { DAY } from '../../earth/constants.ts';
import { dayOfDate, formatDay } from '../../earth/time.ts';
import { InputError } from '../../input-error.ts';
import { atLine, quote, words } from '../text.ts';

// The blocks and epochs of SINEX 2.02.

const OPEN = '00:000:00000';

/** yy:ddd:sssss as a modified Julian date. All zeros mean that the span is open. */
export function parseSinexDay(text: string): number | null {
  const match = /^(\d{2}|\d{4}):(\d{3}):(\d{5})$/.exec(text.trim());
  if (!match) throw new InputError(`the epoch ${quote(text)} is not of the form yy:ddd:sssss.`);
  const [year, day, seconds] = match.slice(1).map(Number);
  if (year === 0 && day === 0) return null;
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
