import { UNITS, type ObservedKind } from '../field/field-points.ts';
import { isDigitAt } from './text.ts';

// What people and programs write where they have no number. It is the same in every format.

type Holding = ObservedKind | 'terrain';

const WORDS =
  /^(?:|[+-]?nan|#?n\/?a|<na>|#nv|n\.[ad]\.?|k\.a\.|s\/d|\\N|\.|null|none|nodata|missing|[-–—]+|\*+|\?)$/i;
/** Nothing but nines, as in -99.9, -999 and 9999.99. */
const NINES = /^9+(?:\.9+)?$/;
/** The ends of 16-bit integers, and the marks of well logs and of some archives. */
const OTHER_MARKS = [-32768, -32767, 32767, 65535, -999.25, -8888];
/** The ends of 32-bit integers and floats, and the fill values of NetCDF and Surfer, lie beyond this. */
const HUGE = 2e9;

/** In SI. Nothing on or near the Earth is larger. */
const LARGEST: Readonly<Record<Exclude<Holding, 'gravity' | 'terrain'>, number>> = {
  anomaly: 990e-5,
  disturbance: 990e-5,
  gradient: 990e-9,
  deflection: 1e-3,
  'height-anomaly': 990,
  'geoid-height': 990,
};

export function isGapWord(text: string): boolean {
  // Numbers end in a digit, and none of these words does.
  return text === '' || (!isDigitAt(text, text.length - 1) && WORDS.test(text));
}

/** False of nearly all true values, and quick to tell. */
const mayBeMark = (written: number): boolean =>
  written <= -99 || written >= 9999 || Math.abs(written - 999.75) <= 0.25;

/** Whether a number is one of the usual marks, whatever it measures. */
export function looksLikeMark(written: number): boolean {
  if (!mayBeMark(written)) return false;
  const size = Math.abs(written);
  if (size > HUGE || (size > 999 && OTHER_MARKS.includes(written))) return true;
  // Singles hold 9999.99 only to seven digits.
  return Math.floor(size) % 100 === 99 && NINES.test(String(Number(size.toPrecision(7))));
}

/** These are too common as heights to be suspected there, but they do mark missing values. */
export const mayMarkValue = (written: number): boolean =>
  written === 99.99 || written === 99.999 || written === 99.9999 || written === 999;

/**
 * Whether a number, as written in the file, can only be a mark of no value. `unit` is the size of the file's unit in SI.
 * A mark that could be true counts as a value: the sea floor at -999 m, but not at exactly -9999 m.
 */
export function isGapMark(
  holds: Holding,
  written: number,
  unit: number = holds === 'terrain' ? 1 : UNITS[holds].size,
): boolean {
  if (!looksLikeMark(written) && !mayMarkValue(written)) return written === 0 && holds === 'gravity';
  if (holds === 'terrain') return written <= -9999 || written * unit > 8850;
  // Measured gravity begins with 97 or 98, in any unit, and passes `HUGE` in nm/s².
  if (holds === 'gravity') return !(written * unit > 9.7 && written * unit < 9.9);
  return Math.abs(written * unit) > LARGEST[holds];
}

/** Whether a mark that could be true is none the less a mark: no other value of its column comes half way to it. */
export function isLoneMark(mark: number, lowest: number, highest: number): boolean {
  return mark < 0 ? !(lowest < mark / 2) : !(highest > mark / 2);
}
