import type { FieldPoint, ObservedKind } from '../../../core/field/field-points.ts';
import { plateAttraction } from '../../../core/field/terrain/bouguer.ts';
import { likelyMistake } from '../../../core/formats/plausibility.ts';
import { mention } from '../../../core/input-error.ts';
import { isHeight, quantityOf } from './quantities.ts';

// What is commonly wrong with a set of observations, and what to do about it.

const FOOT = 0.3048;
const ROCK_DENSITY = 2670;

export const usualPlate = (height: number): number => plateAttraction(height, ROCK_DENSITY);

export interface Mistake {
  readonly cause: string;
  readonly remedy: string;
  readonly undo: (point: FieldPoint) => FieldPoint;
}

const withUnit = (column: string, unit: string): string =>
  `Import it again with that unit (${mention('import.units', `${column}=${unit}`)}, ${mention('import.replace')}).`;

const inUnit = (words: string, unit: string, factor: number): Mistake => ({
  cause: `its values are in ${words}`,
  remedy: withUnit('value', unit),
  undo: (point) => ({ ...point, value: factor * point.value! }),
});

export const SWAPPED: Mistake = {
  cause: 'its latitudes and longitudes are swapped',
  remedy: `Import it again with its columns listed (${mention('import.columns')}, ${mention('import.replace')}).`,
  undo: (point) => ({ ...point, latitude: point.longitude, longitude: point.latitude }),
};
export const BOUGUER: Mistake = {
  cause: 'its values are Bouguer anomalies',
  remedy: 'Import its free-air anomalies or its measured gravity.',
  undo: (point) => ({ ...point, value: point.value! + usualPlate(point.height!) }),
};
const HEIGHTS_IN_FEET: Mistake = {
  cause: 'its heights are in feet',
  remedy: withUnit('height', 'ft'),
  undo: (point) => ({ ...point, height: FOOT * point.height! }),
};
const REVERSED: Mistake = {
  cause: 'its values have the wrong sign',
  remedy: 'Give the ellipsoidal height less the levelled one.',
  undo: (point) => ({ ...point, value: -point.value! }),
};
const ANOMALY_MISTAKES = [inUnit('gravity units (µm/s²)', 'gu', 0.1)];
const HEIGHT_MISTAKES = [inUnit('feet', 'ft', FOOT), inUnit('centimetres', 'cm', 0.01), REVERSED, SWAPPED];
export const MISTAKES: Readonly<Record<ObservedKind, readonly Mistake[]>> = {
  gravity: [SWAPPED, HEIGHTS_IN_FEET],
  anomaly: ANOMALY_MISTAKES,
  disturbance: ANOMALY_MISTAKES,
  'height-anomaly': HEIGHT_MISTAKES,
  'geoid-height': HEIGHT_MISTAKES,
  deflection: [],
  gradient: [],
};

/** For values of this `typical` size, in the unit of files, that no mistake above explains. */
export function guessMistake(
  kind: ObservedKind,
  typical: number,
  areTooSmall: boolean,
): Omit<Mistake, 'undo'> {
  const otherwise = isHeight(quantityOf(kind))
    ? 'heights of the ground'
    : kind === 'gravity'
      ? "a meter's readings, or lack their heights"
      : "a meter's readings, or in a smaller unit";
  const guess = likelyMistake(kind, typical) ?? (areTooSmall ? 'in a larger unit' : otherwise);
  const tie = guess.includes('readings') ? ' Readings must first be tied to a station of known gravity.' : '';
  return {
    cause: `its values may be ${guess}`,
    remedy: `Import it again as what it holds (${mention('import.as')}) or with its unit (${mention('import.units', 'value=…')}).${tie}`,
  };
}
