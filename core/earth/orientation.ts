import { InputError } from '../input-error.ts';
import type { EvenSamples } from '../numeric/interpolation.ts';
import { DAY } from './constants.ts';
import { addSeconds, dayOnScale, formatDay, taiMinusUtc, TT_MINUS_TAI, type Epoch } from './time.ts';

/** Earth orientation at 0 h UTC of a day. Angles in radians, UT1 - UTC in seconds. */
export interface OrientationDay {
  readonly day: number;
  readonly poleX: number;
  readonly poleY: number;
  readonly ut1MinusUtc: number;
  /** Observed offsets of the celestial pole from IAU 2006/2000A. */
  readonly offsetX: number;
  readonly offsetY: number;
  readonly predicted: boolean;
}

/** All that the frames need over a short span. Arguments are seconds from `origin`. */
export interface OrientationSpan {
  readonly origin: Epoch;
  /** Pole x and y, UT1 - TAI, celestial pole offsets. */
  readonly rotation: EvenSamples;
  /** X, Y and s of IAU 2006/2000A. */
  readonly precession: EvenSamples;
  readonly quality: 'observed' | 'predicted' | 'zero';
}

const PRECESSION_MARGIN = 5;

export class OrientationTable {
  readonly #days = new Map<number, OrientationDay>();
  readonly #precession: EvenSamples;

  /**
   * Later series replace earlier ones, but a prediction never replaces an observation.
   * `precession` holds X, Y and s at 0 h TT, by modified Julian day.
   */
  constructor(series: readonly (readonly OrientationDay[])[], precession: EvenSamples) {
    this.#precession = precession;
    for (const record of series.flat()) {
      if (!record.predicted || this.#days.get(record.day)?.predicted !== false)
        this.#days.set(record.day, record);
    }
  }

  /** Refuses a date outside the table, unless `allowZero` lets polar motion and UT1 - UTC be zero there. */
  span(origin: Epoch, duration: number, allowZero: boolean = false): OrientationSpan {
    let first = dayOnScale(origin, 'UTC').day;
    let last = dayOnScale(addSeconds(origin, duration), 'UTC').day + 1;
    const precession = this.#precessionSpan(origin, first, last);
    for (let day = first; day <= last; day++) {
      if (this.#days.has(day)) continue;
      if (!allowZero) {
        throw new InputError(
          `No Earth orientation for ${formatDay(day)}: the loaded tables cover ${this.#coverage()}. Import an IERS finals2000A or C04 file that holds this date.`,
        );
      }
      // UT1 must not jump at a leap second, so UT1 - TAI keeps its first value.
      const values = Float64Array.of(0, 0, -taiMinusUtc(first), 0, 0);
      return { origin, precession, rotation: { start: 0, step: DAY, width: 5, values }, quality: 'zero' };
    }
    const quality = this.#days.get(last)?.predicted ? 'predicted' : 'observed';
    if (this.#days.has(first - 1)) first--;
    if (this.#days.has(last + 1)) last++;
    const values = new Float64Array(5 * (last - first + 1));
    for (let day = first; day <= last; day++) {
      const { poleX, poleY, ut1MinusUtc, offsetX, offsetY } = this.#days.get(day)!;
      values.set([poleX, poleY, ut1MinusUtc - taiMinusUtc(day), offsetX, offsetY], 5 * (day - first));
    }
    const start = (first - origin.day) * DAY - origin.seconds + taiMinusUtc(first);
    return { origin, precession, rotation: { start, step: DAY, width: 5, values }, quality };
  }

  #precessionSpan(origin: Epoch, first: number, last: number): EvenSamples {
    const { start, values } = this.#precession;
    const [from, to] = [first - PRECESSION_MARGIN, last + PRECESSION_MARGIN + 1];
    const end = start + values.length / 3;
    if (from < start || to > end) {
      const covered = `${formatDay(start + PRECESSION_MARGIN)} to ${formatDay(end - PRECESSION_MARGIN - 2)}`;
      throw new InputError(
        `No precession-nutation for ${formatDay(from < start ? first : last)}: the table covers ${covered}.`,
      );
    }
    return {
      start: (from - origin.day) * DAY - origin.seconds - TT_MINUS_TAI,
      step: DAY,
      width: 3,
      values: values.slice(3 * (from - start), 3 * (to - start)),
    };
  }

  #coverage(): string {
    const days = [...this.#days.keys()].sort((a, b) => a - b);
    const starts = days.filter((day) => !this.#days.has(day - 1));
    const ends = days.filter((day) => !this.#days.has(day + 1));
    return starts.map((day, index) => `${formatDay(day)} to ${formatDay(ends[index])}`).join(' and ');
  }
}
