import { InputError, mention } from '../../input-error.ts';
import { quote, type Note } from '../text.ts';

export const DATE_ORDERS = ['day-first', 'month-first'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

const YEAR_LAST = /^(\d{1,2})([./-])(\d{1,2})\2(\d{4})(?!\d)/;

/** Puts the year of a date such as 02/12/2019 first. Other text is left alone. */
export function yearFirst(text: string, order: DateOrder | undefined): string {
  return order ? text.replace(YEAR_LAST, order === 'day-first' ? '$4-$3-$1' : '$4-$1-$3') : text;
}

/** Decides from all the dates of a table whether 02/12/2019 is in February or December. */
export class DateOrders {
  /** The first date of each sort, with its line. */
  readonly #first = new Map<DateOrder | 'either' | 'same', string>();

  /** A cell, and its line counted from zero. */
  see(text: string, index: number): void {
    const match = YEAR_LAST.exec(text);
    if (!match) return;
    const [first, second] = [Number(match[1]), Number(match[3])];
    // No country writes the month first with dots.
    const isDayFirst = first > 12 || match[2] === '.';
    const sort =
      second > 12 ? 'month-first' : isDayFirst ? 'day-first' : first === second ? 'same' : 'either';
    if (!this.#first.has(sort)) this.#first.set(sort, `${quote(match[0])} on line ${index + 1}`);
  }

  decide(given: DateOrder | undefined, note: Note): DateOrder | undefined {
    if (given || this.#first.size === 0) return given;
    const shown = DATE_ORDERS.filter((order) => this.#first.has(order));
    const remedy = `State the order on import (${mention('import.dateOrder', 'day-first or month-first')}).`;
    if (shown.length === 2)
      throw new InputError(
        `${this.#first.get('day-first')} has the day first, but ${this.#first.get('month-first')} the month. ${remedy}`,
      );
    if (shown.length === 1) note(`Dates were read ${shown[0]}, as ${this.#first.get(shown[0])} shows.`);
    else if (this.#first.has('either'))
      throw new InputError(`${this.#first.get('either')} may have the day or the month first. ${remedy}`);
    return shown[0] ?? 'day-first';
  }
}
