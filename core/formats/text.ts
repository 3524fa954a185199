import { InputError } from '../input-error.ts';
import type { List } from './list.ts';

/** If the text ends with a line end, its last line is empty. */
export type Lines = List<string>;

/** Tells the user of something that a reader assumed or left out. */
export type Note = (message: string) => void;

/** Runs `read`, and puts the line's number in front of any complaint. `index` counts from zero. */
export function atLine<Result>(index: number, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) throw new InputError(`line ${index + 1}: ${error.message}`);
    throw error;
  }
}

/** The complaint for a file that stops early. */
export function cutShort(lines: Lines, missing: string): InputError {
  let count = lines.length;
  while (count > 0 && lines.at(count - 1)!.trim() === '') count--;
  return new InputError(`line ${count}: the file is cut short here: ${missing}.`);
}

/** Refuses a last line that has no line end and is shorter than the three `similar` ones before it, which agree in length. */
export function checkLastLine(lines: Lines, similar: (line: string, last: string) => boolean): void {
  const last = lines.at(-1)!;
  if (last === '') return;
  const [length, ...others] = lines
    .slice(-200, -1)
    .filter((line) => similar(line, last))
    .slice(-3)
    .map((line) => line.trimEnd().length);
  if (others.length === 2 && others.every((other) => other === length) && last.length < length)
    throw cutShort(lines, 'its last line is incomplete');
}

export function quote(text: string): string {
  const trimmed = text.trim();
  return `"${trimmed.length > 40 ? `${trimmed.slice(0, 40)}…` : trimmed}"`;
}

const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][+-]?\d+)?$/;

/** The powers of ten that a double holds exactly. */
const POWERS = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const [PLUS, MINUS, POINT, ZERO] = ['+', '-', '.', '0'].map((character) => character.charCodeAt(0));

export function isDigitAt(text: string, place: number): boolean {
  const digit = text.charCodeAt(place) - ZERO;
  return digit >= 0 && digit <= 9;
}

/**
 * The usual number: a sign, and digits with perhaps a decimal `mark` between them. Otherwise NaN. A whole number that
 * a double holds, over such a power of ten, is rounded correctly (Clinger 1990).
 */
export function plainNumber(
  text: string,
  mark: number = POINT,
  start: number = 0,
  end: number = text.length,
): number {
  const sign = start < end ? text.charCodeAt(start) : 0;
  const first = sign === MINUS || sign === PLUS ? start + 1 : start;
  if (first >= end) return NaN;
  let whole = 0;
  let decimals = 0;
  for (let place = first; place < end; place++) {
    const digit = text.charCodeAt(place) - ZERO;
    if (digit >= 0 && digit <= 9) whole = 10 * whole + digit;
    else if (digit === mark - ZERO && decimals === 0 && place > first && place < end - 1)
      decimals = end - 1 - place;
    else return NaN;
  }
  if (whole <= Number.MAX_SAFE_INTEGER && decimals < POWERS.length)
    return (sign === MINUS ? -whole : whole) / POWERS[decimals];
  const digits = text.slice(start, end);
  return Number(mark === POINT ? digits : digits.replace(String.fromCharCode(mark), '.'));
}

/** A decimal number, with a Fortran exponent if it likes; otherwise NaN. */
export function toNumber(text: string): number {
  const plain = plainNumber(text);
  return Number.isNaN(plain) && NUMBER.test(text) ? Number(text.replace(/[dD]/, 'e')) : plain;
}

/** `Number(value.toPrecision(digits))` for up to 15 digits, many times faster. */
export function withDigits(value: number, digits: number): number {
  const size = Math.abs(value);
  if (!(size > 0)) return size;
  let power = digits - 1;
  while (power > 0 && size * POWERS[power] >= POWERS[digits]) power--;
  while (power < POWERS.length - 1 && size * POWERS[power] < POWERS[digits - 1]) power++;
  const scaled = size * POWERS[power];
  const whole = Math.round(scaled);
  // The product is off by at most 1/16, which must not decide the rounding.
  const isSure = scaled > POWERS[digits - 1] && scaled < POWERS[digits] && Math.abs(scaled - whole) < 0.43;
  return isSure ? (value < 0 ? -whole : whole) / POWERS[power] : Number(value.toPrecision(digits));
}

/** As `toNumber`, but it complains. `what` names the value. */
export function parseNumber(text: string | undefined, what: string): number {
  const trimmed = (text ?? '').trim().replaceAll('−', '-');
  if (trimmed === '') throw new InputError(`${what} is missing.`);
  const value = toNumber(trimmed);
  if (!Number.isFinite(value)) throw new InputError(`${what} is ${quote(trimmed)}, which is not a number.`);
  return value;
}

export function parseInteger(text: string | undefined, what: string): number {
  const value = parseNumber(text, what);
  if (!Number.isInteger(value)) throw new InputError(`${what} is ${value}, which is not a whole number.`);
  return value;
}

/** An SI value in a unit of this size. The rounding undoes that of the way in, so that 34.8053° stays 34.8053°. */
export function inUnit(value: number, size: number): number {
  return size === 1 ? value : withDigits(value / size, 15);
}

/** As `String` of each, but five times faster. What is no finite number becomes `gap`. */
export function numberTexts(values: readonly (number | null)[], gap: string): string[] {
  return values.length > 0 ? JSON.stringify(values).slice(1, -1).replaceAll('null', gap).split(',') : [];
}

/** As `numberTexts`, for a column that may hold text too. */
export function cellTexts(
  cells: readonly (string | number | null)[],
  gap: string,
  write: (text: string) => string,
): string[] {
  if (!cells.some((cell) => typeof cell === 'string')) return numberTexts(cells as (number | null)[], gap);
  return cells.map((cell) =>
    typeof cell === 'string' ? write(cell) : Number.isFinite(cell) ? String(cell) : gap,
  );
}

export function words(text: string): string[] {
  return text.trim().split(/\s+/);
}
