import { formatDay } from '../../earth/time.ts';
import { InputError, mention } from '../../input-error.ts';
import { quote } from '../text.ts';

export const DAY_COUNTS = ['mjd', 'spreadsheet'] as const;
export type DayCount = (typeof DAY_COUNTS)[number];

const DAY_NUMBER = /^(\d{5})((?:[.,]\d*)?)$/;
/** The modified Julian date of a spreadsheet's day zero, 1899-12-30. */
const SPREADSHEET_ZERO = 15018;
/** In a spreadsheet this day falls in 2030, and as a modified Julian date in 1988. */
const LAST_IN_DOUBT = 47500;

/** Decides whether 43812 is a modified Julian date in 1978, or a spreadsheet's number for a day in 2019. */
export class DayNumbers {
  readonly #given: DayCount | undefined;
  readonly #titleOf: (name: string) => string;
  readonly #julian = new Set<string>();

  /** `titleOf` gives all that the file and the user call a column. */
  constructor(given: DayCount | undefined, titleOf: (name: string) => string) {
    this.#given = given;
    this.#titleOf = titleOf;
  }

  see(text: string, name: string): void {
    if (this.#julian.has(name)) return;
    const day = Number(DAY_NUMBER.exec(text)?.[1]);
    if (day > LAST_IN_DOUBT || (day > 0 && /mjd|julian/i.test(this.#titleOf(name)))) this.#julian.add(name);
  }

  /** A day number as a modified Julian date. Other text is left alone. */
  asJulian(text: string, name: string): string {
    const [, day, fraction] = DAY_NUMBER.exec(text) ?? [];
    if (day === undefined) return text;
    const shifted = Number(day) + SPREADSHEET_ZERO;
    if (this.#given === 'spreadsheet') return `${shifted}${fraction}`;
    if (this.#given || this.#julian.has(name)) return text;
    throw new InputError(
      `${name} is ${quote(text)}, which is ${formatDay(Number(day))} as a modified Julian date, but ${formatDay(shifted)} as a spreadsheet's day number. State which on import (${mention('import.dayNumbers', 'mjd or spreadsheet')}).`,
    );
  }
}
