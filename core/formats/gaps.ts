import { UNITS, type ObservedKind } from '../field/field-points.ts';

// What people and programs write where they have no number. It is the same in every format.

const WORDS = /^(?:|[+-]?nan|#?n\/?a|n\.a\.?|null|none|nodata|missing|[-–—]+|\*+|\?)$/i;
/** Three nines or more, as in -999, 9999.99 and -99999.9. */
const NINES = /^9{3,}(?:\.9+)?$/;
/** The ends of 16-bit integers. */
const INTEGER_ENDS = [-32768, -32767, 32767, 65535];
/** The ends of 32-bit integers and floats, and the fill values of NetCDF and Surfer, lie beyond this. */
const HUGE = 2e9;

export const isGapWord = (text: string): boolean => WORDS.test(text);

function looksLikeMark(written: number): boolean {
  const size = Math.abs(written);
  // Singles hold 9999.99 only to seven digits.
  return (
    size >= 999 &&
    (size > HUGE || INTEGER_ENDS.includes(written) || NINES.test(String(Number(size.toPrecision(7)))))
  );
}

/**
 * Whether a number, as written in the file, is a mark of no value. `unit` is the size of the file's unit in SI.
 * A mark that could be true counts as a value: ground at 999 m, and the sea floor at -999 m, but not at exactly -9999 m.
 */
export function isGapMark(
  holds: ObservedKind | 'terrain',
  written: number,
  unit: number = holds === 'terrain' ? 1 : UNITS[holds].size,
): boolean {
  if (!looksLikeMark(written)) return false;
  const value = written * unit;
  if (holds === 'terrain') return written <= -9999 || value > 8850;
  return Math.abs(value) > LARGEST[holds] || holds === 'gravity';
}

/** In SI. Nothing on or near the Earth is larger. */
const LARGEST: Readonly<Record<ObservedKind, number>> = {
  gravity: 10,
  anomaly: 990e-5,
  disturbance: 990e-5,
  gradient: 990e-9,
  deflection: 1e-3,
  'height-anomaly': 130,
  'geoid-height': 130,
};
