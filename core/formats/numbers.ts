import { InputError } from '../input-error.ts';
import { plainNumber, quote, toNumber } from './text.ts';

// Numbers as people type them and spreadsheets save them. Cells, forms, flags and tables all come here.

/** What the numbers around one show: their decimal mark, and whether they part thousands by the other. */
export interface NumberStyle {
  readonly decimalMark: '.' | ',';
  readonly isGrouped: boolean;
}

const USUAL: NumberStyle = { decimalMark: '.', isGrouped: false };
const WITH_COMMA: NumberStyle = { decimalMark: ',', isGrouped: false };
export const COMMA: number = ','.charCodeAt(0);
/** Hyphens and dashes that word processors put for a minus. */
const MINUS = /[−‐‑‒–﹣]/g;
const FULL_WIDTH = /[！-～]/g;
const GROUPED = /^[+-]?[1-9]\d{0,2}([ \u00a0\u2009\u202f'’.,])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?$/;
/** One mark before exactly three digits: 1,234 may be a thousand times 1.234. */
const DOUBTFUL = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;

export const inPlainCharacters = (text: string): string =>
  text
    .trim()
    .replace(MINUS, '-')
    .replace(FULL_WIDTH, (character) => character.normalize('NFKC'));

/** The style that a number proves, if any. */
export function styleOf(typed: string): NumberStyle | undefined {
  const plain = Number.isNaN(plainNumber(typed)) ? WITH_COMMA : USUAL;
  const mark =
    plain === USUAL || !Number.isNaN(plainNumber(typed, COMMA)) ? typed.indexOf(plain.decimalMark) : -1;
  if (mark >= 0) return mark === typed.length - 4 && DOUBTFUL.test(typed) ? undefined : plain;
  const text = inPlainCharacters(typed);
  if (DOUBTFUL.test(text)) return undefined;
  const separator = GROUPED.exec(text)?.[1];
  if (separator === '.' || separator === ',')
    return { decimalMark: separator === '.' ? ',' : '.', isGrouped: true };
  const decimalMark = /^[+-]?[\d\s'’]*([.,])\d+(?:[eEdD][+-]?\d+)?$/.exec(text)?.[1];
  return decimalMark === '.' || decimalMark === ',' ? { decimalMark, isGrouped: false } : undefined;
}

/**
 * A number with a decimal point or comma, and perhaps thousands separators. `what` names it in a complaint.
 * On its own, 1,234 is refused and 1.234 is a fraction.
 */
export function readNumber(
  typed: string,
  what: string,
  { decimalMark, isGrouped }: NumberStyle = USUAL,
): number {
  const quick = decimalMark === '.' ? toNumber(typed) : plainNumber(typed, COMMA);
  if (Number.isFinite(quick)) return quick;
  const text = inPlainCharacters(typed);
  if (text === '') throw new InputError(`${what} is missing.`);
  const isDoubtful = DOUBTFUL.test(text);
  const isFraction = isDoubtful && text.includes(decimalMark);
  if (isDoubtful && !isFraction && !isGrouped) {
    const [fraction, whole] = [decimalMark, ''].map((mark) => text.replace(/[.,]/, mark));
    throw new InputError(
      `${what} is ${quote(typed)}, which may mean ${fraction} or ${whole}${decimalMark === ',' ? ', since the other numbers have decimal commas' : ''}. Write it as one of these.`,
    );
  }
  const separator = isFraction ? undefined : GROUPED.exec(text)?.[1];
  const value = toNumber((separator ? text.replaceAll(separator, '') : text).replace(',', '.'));
  if (!Number.isFinite(value)) throw new InputError(`${what} is ${quote(typed)}, which is not a number.`);
  return value;
}
