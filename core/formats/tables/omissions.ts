import { counted, InputError, listSome } from '../../input-error.ts';
import type { TableOptions } from './table-options.ts';
import type { Note } from '../text.ts';

const EXPLAINED = 20;
const LISTED = 1000;

/** Keeps account of the lines of a table that are not taken. Lines count from zero. */
export class Omissions {
  readonly #options: TableOptions;
  #bad: { index: number; reason: string }[] = [];

  constructor(options: TableOptions) {
    this.#options = options;
  }

  omit(index: number, reason: string): void {
    this.#options.watcher?.omitted(index, reason, false);
  }

  /** Refuses the table, unless bad rows are to be left out. */
  reject(index: number, reason: string): void {
    if (!this.#options.skipBad) throw new InputError(`line ${index + 1}: ${reason}`);
    this.#options.watcher?.omitted(index, reason, true);
    this.#bad.push({ index, reason });
  }

  /** Rows without a measurement are no fault, but the user must hear of them. */
  lackValues(indices: readonly number[], note: Note): void {
    for (const index of indices) this.omit(index, 'no value');
    const lines = indices.toSorted((first, second) => first - second).map((index) => String(index + 1));
    if (lines.length > 0)
      note(
        `Left out for want of a value: ${counted(lines.length, 'row')}, on these lines: ${listSome(lines, LISTED)}.`,
      );
  }

  /** Notes the rows rejected since the last call, and refuses a table that has no others. */
  account(taken: number, note: Note): void {
    const bad = this.#bad.sort((first, second) => first.index - second.index);
    this.#bad = [];
    if (taken === 0)
      throw new InputError(
        bad.length > 0
          ? `line ${bad[0].index + 1}: ${bad[0].reason} No row of the table can be read.`
          : 'the table has no rows.',
      );
    for (const { index, reason } of bad.slice(0, EXPLAINED))
      note(`Line ${index + 1} was left out: ${reason}`);
    const rest = bad.slice(EXPLAINED).map(({ index }) => String(index + 1));
    if (rest.length > 0)
      note(`Also left out as bad: ${counted(rest.length, 'row')}, on lines ${listSome(rest, LISTED)}.`);
  }
}

export function isNoteOfBadRows(note: string): boolean {
  return /^(?:Line \d+ was left out|Also left out as bad):/.test(note);
}
