import { InputError } from '../input-error.ts';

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
export function cutShort(lines: readonly string[], missing: string): InputError {
  return new InputError(
    `line ${lines.findLastIndex((line) => line.trim() !== '') + 1}: the file is cut short here: ${missing}.`,
  );
}

/** Refuses a last line that has no line end and is shorter than the three `similar` ones before it, which agree in length. */
export function checkLastLine(
  lines: readonly string[],
  similar: (line: string, last: string) => boolean,
): void {
  const last = lines[lines.length - 1];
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

/** A decimal number, with a Fortran exponent if it likes; otherwise NaN. */
export function toNumber(text: string): number {
  return NUMBER.test(text) ? Number(text.replace(/[dD]/, 'e')) : NaN;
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
  return size === 1 ? value : Number((value / size).toPrecision(15));
}

export function words(text: string): string[] {
  return text.trim().split(/\s+/);
}
