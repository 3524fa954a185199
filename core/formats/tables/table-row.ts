import { DEGREE } from '../../earth/constants.ts';
import { InputError } from '../../input-error.ts';
import { parseAngle, type Hemispheres } from '../angles.ts';
import { yearFirst, type DateOrder } from './date-order.ts';
import type { DayNumbers } from './day-numbers.ts';
import { isGapWord, looksLikeMark } from '../gaps.ts';
import { readNumber, type NumberStyle } from '../numbers.ts';
import { quote } from '../text.ts';

interface RowColumn {
  readonly place: number;
  /** To its default unit, if it has another. */
  readonly factor: number | undefined;
  /** The symbol of its unit, if that is stated. */
  readonly unit: string | undefined;
  readonly numbers: NumberStyle;
}

/** What the rows of a table share. */
interface RowStyle {
  /** By plain name. */
  readonly columns: ReadonlyMap<string, RowColumn>;
  /** Whether minutes, seconds or hemispheres have columns of their own. */
  readonly hasAngleParts: boolean;
  readonly days: DayNumbers;
  /** In a longitude, if the table shows it. */
  readonly meaningOfO: 'east' | 'west' | 'either' | undefined;
  readonly dateOrder: DateOrder | undefined;
}

const FULL_WIDTH = /[０-９Ａ-Ｚａ-ｚ]/g;

/** One line of a table, read by the plain names of its columns. An empty cell counts as absent. */
export class Row {
  /** Counted from zero. */
  readonly line: number;
  readonly #fields: readonly string[];
  readonly #style: RowStyle;
  /** Several questions in a row are mostly about one column. */
  #lastName: string = '';
  #lastColumn: RowColumn | undefined;

  constructor(line: number, fields: readonly string[], style: RowStyle) {
    this.line = line;
    this.#fields = fields;
    this.#style = style;
  }

  get meaningOfO(): RowStyle['meaningOfO'] {
    return this.#style.meaningOfO;
  }

  get hasAngleParts(): boolean {
    return this.#style.hasAngleParts;
  }

  #column(name: string): RowColumn | undefined {
    if (name !== this.#lastName) this.#lastColumn = this.#style.columns.get((this.#lastName = name));
    return this.#lastColumn;
  }

  /** Empty if there is no such column. */
  cell(name: string): string {
    const column = this.#column(name);
    return column ? this.#fields[column.place] : '';
  }

  hasColumn(name: string): boolean {
    return this.#column(name) !== undefined;
  }

  has(name: string): boolean {
    return this.cell(name) !== '';
  }

  /** Empty, or filled as programs do for a number that they lack. */
  isGap(name: string): boolean {
    return isGapWord(this.cell(name));
  }

  text(name: string): string {
    const text = this.cell(name);
    if (!text) throw new InputError(`${name} is missing.`);
    if (!/['\uff10-\uff5a]/.test(text)) return text;
    // The apostrophe that `writeCsv` puts before text that a spreadsheet would run.
    return text.replace(/^'(?=[=+\-@])/, '').replace(FULL_WIDTH, (letter) => letter.normalize('NFKC'));
  }

  unit(name: string): string | undefined {
    return this.#column(name)?.unit;
  }

  /** With the year first. */
  date(name: string): string {
    return this.#style.days.asJulian(yearFirst(this.text(name), this.#style.dateOrder), name);
  }

  /** In the file's own unit, in which marks such as 9999 are written. */
  written(name: string): number {
    return readNumber(this.cell(name), name, this.#column(name)?.numbers);
  }

  /** In the column's default unit. */
  number(name: string): number {
    return this.written(name) * this.factor(name);
  }

  /** From the file's unit to the default one. */
  factor(name: string): number {
    return this.#column(name)?.factor ?? 1;
  }

  /** For a value that the row cannot do without, and that is never as large as 9999 or as low as -999. */
  known(name: string): number {
    if (this.hasMark(name))
      throw new InputError(`${name} is ${this.cell(name)}, the mark of an unknown value.`);
    return this.number(name);
  }

  /** Whether the cell holds such as -999 or 9999.99. */
  hasMark(name: string): boolean {
    const value = this.isGap(name) ? 0 : this.written(name);
    return (value <= -999 || value >= 9999) && Math.abs(value) < 1e6 && looksLikeMark(value);
  }

  /** Undefined for a gap, however it is marked. A sigma of 9999 is no mark: it takes the weight off a row. */
  optional(name: string): number | undefined {
    if (this.isGap(name)) return undefined;
    const written = this.written(name);
    const isMark =
      name === 'sigma'
        ? looksLikeMark(written) && (written < 0 || (written > 9999 && !Number.isInteger(written)))
        : this.hasMark(name);
    return isMark ? undefined : written * this.factor(name);
  }

  positive(name: string): number {
    const value = this.number(name);
    if (value <= 0) throw new InputError(`${name} is ${value}; it must be greater than zero.`);
    return value;
  }

  /** In radians. */
  angle(name: string, hemispheres: Hemispheres): number {
    const text =
      this.#column(name)?.factor !== undefined
        ? this.number(name).toFixed(14)
        : this.cell(name) || this.text(name);
    return parseAngle(text, name, hemispheres, this.unit(name)) * DEGREE;
  }

  choice<Option extends string>(name: string, options: readonly Option[]): Option {
    const option = options.find(
      (candidate) => candidate === this.text(name).toLowerCase().replace(/\.$/, ''),
    );
    if (!option)
      throw new InputError(`${name} is ${quote(this.text(name))}; it must be ${options.join(' or ')}.`);
    return option;
  }
}
