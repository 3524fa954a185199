import { InputError } from '../input-error.ts';
import { quote, toNumber } from './text.ts';

// Numbers as people type them and spreadsheets save them. Cells, forms, flags and tables all come here.

export type DecimalMark = '.' | ',';

/** Hyphens and dashes that word processors put for a minus. */
const MINUS = /[−‐‑‒–﹣－]/g;
const GROUPED = /^[+-]?[1-9]\d{0,2}([ \u00a0\u2009\u202f'’.,])\d{3}(?:\1\d{3})*(?:([.,])\d*)?$/;
/** One mark before exactly three digits: 1,234 may be a thousand times 1.234. */
const DOUBTFUL = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;

export const withPlainMinus = (text: string): string => text.replace(MINUS, '-');

export const isDoubtful = (text: string): boolean => DOUBTFUL.test(withPlainMinus(text));

/**
 * A number with a decimal point or comma, and perhaps thousands separators. `what` names it in a complaint.
 * `mark` is the decimal mark that the numbers around it show. Without one, 1,234 is refused and 1.234 is a fraction.
 */
export function readNumber(text: string, what: string, mark?: DecimalMark): number {
  const quick = mark === ',' ? NaN : toNumber(text);
  if (Number.isFinite(quick)) return quick;
  const trimmed = withPlainMinus(text.trim());
  if (trimmed === '') throw new InputError(`${what} is missing.`);
  const isInDoubt = DOUBTFUL.test(trimmed);
  if (isInDoubt && !trimmed.includes(mark ?? '.'))
    throw new InputError(
      `${what} is ${quote(text)}, which may mean ${trimmed.replace(',', '.')} or ${trimmed.replace(/[.,]/, '')}. ${mark === ',' ? 'The other numbers have decimal commas: write it with one too, or' : 'Write it with a decimal point, or'} without a thousands separator.`,
    );
  const [, separator, decimal] = (!isInDoubt && GROUPED.exec(trimmed)) || [];
  const whole = separator && separator !== decimal ? trimmed.replaceAll(separator, '') : trimmed;
  const value = toNumber(whole.replace(',', '.'));
  if (!Number.isFinite(value)) throw new InputError(`${what} is ${quote(text)}, which is not a number.`);
  return value;
}
