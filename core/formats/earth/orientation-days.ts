import { ARCSECOND } from '../../earth/constants.ts';
import type { OrientationDay } from '../../earth/orientation.ts';
import { dayOfDate, formatDay, taiMinusUtc } from '../../earth/time.ts';
import { counted, InputError } from '../../input-error.ts';
import { atLine, type Note } from '../text.ts';

// What every series of Earth orientation must pass, whatever its format.

export const NUTATION_NOTE: string =
  'The celestial pole offsets are dPsi and dEpsilon, as for the 1980 nutation, and were left out. The version of this file with dX and dY (2000A) has usable ones.';

/** Collects one day a line, and checks that they follow each other and agree with the leap seconds. */
export function readDays(
  lines: readonly string[],
  from: number,
  read: (line: string, index: number) => OrientationDay | null,
): OrientationDay[] {
  const days: OrientationDay[] = [];
  for (let index = from; index < lines.length; index++) {
    if (lines[index].trim() === '' || lines[index].startsWith('#')) continue;
    atLine(index, () => {
      const [record, last] = [read(lines[index], index), days.at(-1)];
      if (!record) return;
      if (
        Math.max(Math.abs(record.poleX), Math.abs(record.poleY)) > 2 * ARCSECOND ||
        Math.abs(record.ut1MinusUtc) > 2
      ) {
        throw new InputError('the pole or UT1 - UTC is too large to be in arcseconds and seconds.');
      }
      if (last && record.day !== last.day + 1)
        throw new InputError(
          `${formatDay(record.day)} does not follow ${formatDay(last.day)}. The series must be daily.`,
        );
      const jump = last
        ? record.ut1MinusUtc - taiMinusUtc(record.day) - (last.ut1MinusUtc - taiMinusUtc(last.day))
        : 0;
      if (Math.abs(jump) > 0.5) {
        throw new InputError(
          `UT1 - UTC on ${formatDay(record.day)} disagrees with the leap seconds that this version knows. If there is a new one, update Plumbline.`,
        );
      }
      days.push(record);
    });
  }
  if (days.length < 2) throw new InputError('the file holds fewer than two days of Earth orientation.');
  return days;
}

export function checkDate(day: number, year: number, month: number, date: number): void {
  if (day !== dayOfDate(year, month, date))
    throw new InputError(`MJD ${day} is not ${year}-${month}-${date}.`);
}

export function noteGaps(
  days: readonly OrientationDay[],
  empty: number,
  withoutOffsets: number,
  note: Note,
): void {
  if (empty > 0)
    note(
      `The file lists ${counted(empty, 'day')} without values; its data end on ${formatDay(days[days.length - 1].day)}.`,
    );
  if (withoutOffsets > 0)
    note(`Celestial pole offsets are taken as zero on the ${counted(withoutOffsets, 'day')} that have none.`);
}
