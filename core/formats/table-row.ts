import { DEGREE } from '../earth/constants.ts';
import { InputError } from '../input-error.ts';
import { parseNumber, quote, toNumber } from './text.ts';

/** One line of a table, read by the plain names of its columns. An empty cell counts as absent. */
export class Row {
  /** Counted from zero. */
  readonly line: number;
  readonly #fields: readonly string[];
  readonly #places: ReadonlyMap<string, number>;
  readonly #hasDecimalComma: boolean;

  constructor(
    line: number,
    fields: readonly string[],
    places: ReadonlyMap<string, number>,
    hasDecimalComma: boolean,
  ) {
    this.line = line;
    this.#fields = fields;
    this.#places = places;
    this.#hasDecimalComma = hasDecimalComma;
  }

  #cell(name: string): string {
    const place = this.#places.get(name);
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
    if (this.#hasDecimalComma && text.includes('.')) {
      throw new InputError(
        `${name} is ${quote(text)}, but the table has decimal commas. Use one decimal mark, and no thousands separators.`,
      );
    }
    return this.#hasDecimalComma ? text.replace(',', '.') : text;
  }

  number(name: string): number {
    return parseNumber(this.#decimal(name), name);
  }

  optional(name: string): number | undefined {
    return this.has(name) ? this.number(name) : undefined;
  }

  positive(name: string): number {
    const value = this.number(name);
    if (value <= 0) throw new InputError(`${name} is ${value}; it must be greater than zero.`);
    return value;
  }

  /** Decimal degrees, or degrees, minutes and seconds, with a sign or a hemisphere letter. Returns radians. */
  angle(name: string, hemispheres: 'NS' | 'EW'): number {
    const text = this.#decimal(name).replaceAll('−', '-');
    const plain = toNumber(text);
    if (Math.abs(plain) <= (hemispheres === 'NS' ? 90 : 360)) return plain * DEGREE;
    const [, before, body, after] = /^([NSEW]?)\s*(.*?)\s*([NSEW]?)$/i.exec(text)!;
    const letter = (before + after).toUpperCase();
    const parts = body
      .split(/[\s°º:'′’"″]+/)
      .filter(Boolean)
      .map(toNumber);
    const [degrees, minutes = 0, seconds = 0] = parts;
    const isNegative = body.startsWith('-');
    const isSound =
      Number.isFinite(degrees) &&
      parts.length <= 3 &&
      [minutes, seconds].every((part) => part >= 0 && part < 60);
    if (!isSound || letter.length > 1 || !hemispheres.includes(letter) || (letter && isNegative))
      throw new InputError(`${name} is ${quote(text)}, which is not an angle.`);
    const size = Math.abs(degrees) + minutes / 60 + seconds / 3600;
    const limit = hemispheres === 'NS' ? 90 : 360;
    if (size > limit + 1e-9) {
      const advice = name === 'lat' && size <= 360 ? ' Latitude and longitude may be swapped.' : '';
      throw new InputError(`${name} is ${quote(text)}, beyond ${limit}°.${advice}`);
    }
    return (isNegative || letter === hemispheres[1] ? -size : size) * DEGREE;
  }

  choice<Option extends string>(name: string, options: readonly Option[]): Option {
    const option = options.find((candidate) => candidate === this.text(name).toLowerCase());
    if (!option)
      throw new InputError(`${name} is ${quote(this.text(name))}; it must be ${options.join(' or ')}.`);
    return option;
  }
}
