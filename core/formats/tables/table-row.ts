import { DEGREE } from '../../earth/constants.ts';
import { InputError } from '../../input-error.ts';
import { parseAngle, type Hemispheres } from '../angles.ts';
import { yearFirst, type DateOrder } from './date-order.ts';
import { parseNumber, quote } from '../text.ts';

/** What the rows of a table share. The maps are by plain name. */
interface RowStyle {
  readonly places: ReadonlyMap<string, number>;
  /** To a column's default unit, where it has another. */
  readonly factors: ReadonlyMap<string, number>;
  /** The symbols of the units that are stated. */
  readonly units: ReadonlyMap<string, string>;
  readonly hasDecimalComma: boolean;
  readonly dateOrder: DateOrder | undefined;
}

/** One line of a table, read by the plain names of its columns. An empty cell counts as absent. */
export class Row {
  /** Counted from zero. */
  readonly line: number;
  readonly #fields: readonly string[];
  readonly #style: RowStyle;

  constructor(line: number, fields: readonly string[], style: RowStyle) {
    this.line = line;
    this.#fields = fields;
    this.#style = style;
  }

  #cell(name: string): string {
    const place = this.#style.places.get(name);
    return place === undefined ? '' : this.#fields[place];
  }

  has(name: string): boolean {
    return this.#cell(name) !== '';
  }

  /** Empty, or filled as programs do for a number that they lack. */
  isGap(name: string): boolean {
    return /^(?:|nan|n\/?a|null|-+)$/i.test(this.#cell(name));
  }

  text(name: string): string {
    const text = this.#cell(name);
    if (!text) throw new InputError(`${name} is missing.`);
    // The apostrophe that `writeCsv` puts before text that a spreadsheet would run.
    return text.replace(/^'(?=[=+\-@])/, '');
  }

  #decimal(name: string): string {
    const text = this.text(name);
    if (this.#style.hasDecimalComma && text.includes('.')) {
      throw new InputError(
        `${name} is ${quote(text)}, but the table has decimal commas. Use one decimal mark, and no thousands separators.`,
      );
    }
    return this.#style.hasDecimalComma ? text.replace(',', '.') : text;
  }

  unit(name: string): string | undefined {
    return this.#style.units.get(name);
  }

  /** With the year first. */
  date(name: string): string {
    return yearFirst(this.text(name), this.#style.dateOrder);
  }

  /** In the file's own unit, in which marks such as 9999 are written. */
  written(name: string): number {
    return parseNumber(this.#decimal(name), name);
  }

  /** In the column's default unit. */
  number(name: string): number {
    return this.written(name) * (this.#style.factors.get(name) ?? 1);
  }

  optional(name: string): number | undefined {
    return this.has(name) ? this.number(name) : undefined;
  }

  positive(name: string): number {
    const value = this.number(name);
    if (value <= 0) throw new InputError(`${name} is ${value}; it must be greater than zero.`);
    return value;
  }

  /** In radians. */
  angle(name: string, hemispheres: Hemispheres): number {
    const text = this.#style.factors.has(name)
      ? this.number(name).toFixed(14)
      : this.#decimal(name).replaceAll('−', '-');
    return parseAngle(text, name, hemispheres, this.unit(name)) * DEGREE;
  }

  choice<Option extends string>(name: string, options: readonly Option[]): Option {
    const option = options.find((candidate) => candidate === this.text(name).toLowerCase());
    if (!option)
      throw new InputError(`${name} is ${quote(this.text(name))}; it must be ${options.join(' or ')}.`);
    return option;
  }
}
