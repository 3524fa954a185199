import { DAY } from '../../earth/constants.ts';
import { stampOf, type TimeScale } from '../../earth/time.ts';
import { counted, InputError } from '../../input-error.ts';
import { parseEpoch } from '../dates.ts';
import type { Row } from '../tables/table-row.ts';
import type { Note } from '../text.ts';

const YEAR_FIRST = /^\d{4}[-/.]\d/;
const SECONDS = /^\d+(?:[.,]\d*)?$/;
const CLOCK = /^(\d+):(\d\d?):(\d\d?(?:[.,]\d*)?)$/;

/** NaN unless it is a count of seconds, or h:m:s. Either may run on past midnight. */
function secondsIn(text: string): number {
  if (SECONDS.test(text)) return Number(text.replace(',', '.'));
  const [, hours, minutes, seconds = ''] = CLOCK.exec(text) ?? [];
  return 3600 * Number(hours) + 60 * Number(minutes) + Number(seconds.replace(',', '.'));
}

/** Reads the times of a table of points. A time is kept only beside its point, so one that is not understood must not stop the import. */
export class PointTimes {
  readonly #scale: TimeScale;
  readonly #midnights = new Map<string, number | undefined>();
  #last = { line: '', stamp: NaN };
  #lost = 0;
  #undated = 0;

  constructor(scale: TimeScale) {
    this.#scale = scale;
  }

  #stampOf(text: string): number | undefined {
    try {
      return YEAR_FIRST.test(text) ? stampOf(parseEpoch(text, this.#scale)) : undefined;
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  /** Along a line only the differences of times matter, so these need no date. */
  #alongLine(line: string, date: string, seconds: number): number {
    if (!this.#midnights.has(date))
      this.#midnights.set(date, this.#stampOf(date.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3')));
    const midnight = this.#midnights.get(date);
    if (midnight === undefined) this.#undated++;
    const written = (midnight ?? 0) + seconds;
    // A clock begins anew at midnight, though the line's date stays.
    const isNextDay = line === this.#last.line && Math.abs(this.#last.stamp - written - DAY) < DAY / 4;
    this.#last = { line, stamp: written + (isNextDay ? DAY : 0) };
    return this.#last.stamp;
  }

  read(row: Row): number | undefined {
    const [line, date, time] = ['line', 'date', 'time'].map((name) =>
      row.isGap(name) ? '' : row.cell(name),
    );
    const seconds = line ? secondsIn(time) : NaN;
    if (!Number.isNaN(seconds)) return this.#alongLine(line, date, seconds);
    const stamp = this.#stampOf(`${date} ${time}`.trim());
    if (stamp === undefined) this.#lost++;
    return stamp;
  }

  noteGaps(note: Note): void {
    if (this.#undated > 0)
      note(
        `The times of ${counted(this.#undated, 'point')} have no date with the year first, so they count as seconds from 2000-01-01. Only their differences along a line are used.`,
      );
    if (this.#lost > 0)
      note(
        `The times of ${counted(this.#lost, 'point')} were not kept, since they are not written as 2019-12-02T14:30:05.`,
      );
  }
}
