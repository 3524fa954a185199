import type { CoordinateSystem } from '../../systems/coordinate-system.ts';
import { lengthUnitOf, METRES } from '../units.ts';
import { simplify, splitHeading, type Names, type Vocabulary } from './vocabulary.ts';

// The columns of eastings and northings. The patterns are for headings as `simplify` leaves them.

const SYSTEM =
  '(?:(?:utm|mga|amg|gk|gda|etrs|nad|wgs|ed|nztm|nzmg|bng|osgb|itm|lv|ch|rd|sweref|rt|jtsk|lambert|l|spcs|stateplane|grid|map|proj|point|coord(?:inate|enada)?s?|koord(?:inate)?)(?:z(?:one)?)?\\d*[ns]?){1,2}';
const qualified = (names: string): string => `${SYSTEM}(?:${names})|(?:${names})${SYSTEM}`;
const axis = (letter: string, words: string): RegExp =>
  new RegExp(`^(?:${letter}|${words}|${qualified(`${letter}|${words}`)})m?$`);

export const EASTING: RegExp = axis(
  'e',
  '[xy]?(?:east|west)ings?[xy]?|east|rechts(?:wert)?|rw|ost(?:wert)?|l?este|est|øst|öst',
);
export const NORTHING: RegExp = axis(
  'n',
  '[xy]?(?:north|south)ings?[xy]?|north|hoch(?:wert)?|hw|nord(?:wert)?|norte|norr',
);

/** Which of x and y is the easting differs between countries and programs, so the numbers decide. */
export const PLANE_COLUMNS: Vocabulary = {
  easting: { pattern: EASTING, unit: METRES },
  northing: { pattern: NORTHING, unit: METRES },
  x: { pattern: new RegExp(`^(?:${qualified('x')})m?$`), unit: METRES },
  y: { pattern: new RegExp(`^(?:${qualified('y')})m?$`), unit: METRES },
  zone: { pattern: /^(?:utm|mga|amg|gk|grid)?(?:zone|zona|huso|fuso|fuseau)$/, isText: true },
};

const PLANE_NAMES = ['easting', 'northing', 'x', 'y'];

/** Of several columns for one axis, those with a whole word go before letters. */
function withoutLetters(names: (string | null)[], stems: readonly string[], name: string): void {
  if (!stems.some((stem, place) => names[place] === name && stem.length > 1)) return;
  stems.forEach((stem, place) => names[place] === name && stem.length === 1 && (names[place] = null));
}

/** Settles which columns give the position, and leaves the other plane ones unread. */
export function withPlaneNames(
  found: Names,
  headings: readonly string[],
  vocabulary: Vocabulary,
  system: CoordinateSystem | undefined,
): Names {
  if (!('easting' in vocabulary)) return found;
  const names = [...found];
  const stems = headings.map((heading) => simplify(splitHeading(heading).stem));
  const has = (...wanted: string[]): boolean => wanted.every((name) => names.includes(name));
  const rename = (changes: Partial<Record<string, string | null>>): void =>
    names.forEach((name, place) => name && name in changes && (names[place] = changes[name] ?? null));
  const mayBeGeocentric = 'z' in vocabulary;
  const usesAngles = has('lat', 'lon') && !system?.isProjected;
  // N is a northing beside E, and elsewhere the height of the geoid.
  const beside = [1, -1].map((side) => stems.indexOf('e') + side).find((place) => stems[place] === 'n');
  const isPair = !usesAngles && stems.includes('e') && beside !== undefined;
  if (isPair)
    stems.forEach((stem, place) => stem === 'n' && names[place] === 'northing' && (names[place] = null));
  if (isPair) names[beside] = 'northing';
  for (const name of PLANE_NAMES) withoutLetters(names, stems, name);
  if (usesAngles || !has('easting', 'northing')) rename({ easting: null, northing: null });
  const isGeocentric = mayBeGeocentric && has('x', 'y', 'z') && (has('easting') || !system?.isProjected);
  if (isGeocentric) rename({ easting: null, northing: null });
  else if (usesAngles || has('easting') || !has('x', 'y')) rename({ x: null, y: null });
  const isPlane = has('easting') || (has('x', 'y') && !isGeocentric);
  if (!isPlane) rename({ zone: null });
  if (isPlane && !has('height') && stems.includes('z')) names[stems.indexOf('z')] = 'height';
  if (isPlane && system && !system.isProjected)
    rename({ easting: 'lon', northing: 'lat', x: 'lon', y: 'lat' });
  return names;
}

/** The unit of a column, given what the file states for it. A system has units for its coordinates, and perhaps for heights. */
export function unitInSystem(
  name: string | null,
  stated: string,
  system: CoordinateSystem | undefined,
): string {
  // As in "Easting (MGA55)".
  if (PLANE_NAMES.includes(name ?? '') && new RegExp(`^(?:${SYSTEM}|epsg\\d+)`).test(simplify(stated)))
    return unitInSystem(name, '', system);
  if (stated || !system) return stated;
  const { unit, vertical } = system.definition;
  if (name === 'height' && vertical) return lengthUnitOf(vertical.unit) ?? `${vertical.unit} m`;
  if (!system.isProjected) return (name === 'lat' || name === 'lon') && unit === 0.9 ? 'gon' : '';
  return PLANE_NAMES.includes(name ?? '') ? (lengthUnitOf(unit, 1e-9) ?? '') : '';
}
