import { DEGREE } from '../../earth/constants.ts';
import { InputError } from '../../input-error.ts';
import { parseAngle } from '../angles.ts';
import { quote } from '../text.ts';
import { LATITUDES, LONGITUDES } from '../units.ts';
import type { Row } from './table-row.ts';
import type { Names, Vocabulary } from './vocabulary.ts';

// Latitude and longitude, in one column each or in several.

const LATITUDE_NAMES = [
  'latitude',
  'φ',
  'phi',
  'latitud',
  'latitudine',
  'breite',
  'breitengrad',
  'gps latitude',
];
const LONGITUDE_NAMES = [
  'longitude',
  'long',
  'lng',
  'λ',
  'lambda',
  'longitud',
  'longitudine',
  'länge',
  'laenge',
  'längengrad',
  'gps longitude',
];

const withDegrees = (names: readonly string[]): string[] =>
  names.flatMap((name) =>
    ['', ' d', ' deg', ' degrees', ' dd', ' grad', ' g'].map((ending) => name + ending),
  );

/** A gravimeter's own receiver gives a rough position beside the surveyed one. */
const surveyed =
  (name: string) =>
  (stems: readonly string[]): Names =>
    stems.map((stem) => (/^gps/i.test(stem) && !stems.every((other) => /^gps/i.test(other)) ? null : name));

const ANGLE_PARTS = ['min', 'sec', 'hemisphere'] as const;

export const POSITION_COLUMNS: Vocabulary = {
  lat: { also: withDegrees(['lat', ...LATITUDE_NAMES]), unit: LATITUDES, settle: surveyed('lat') },
  ...Object.fromEntries(ANGLE_PARTS.map((part) => [`lat-${part}`, {}])),
  lon: { also: withDegrees(['lon', ...LONGITUDE_NAMES]), unit: LONGITUDES, settle: surveyed('lon') },
  ...Object.fromEntries(ANGLE_PARTS.map((part) => [`lon-${part}`, {}])),
};

/** The angle as it would be written in one cell. */
function joinedAngle(row: Row, name: string): string {
  const [minutes, seconds, hemisphere] = ANGLE_PARTS.map((part) => row.cell(`${name}-${part}`));
  const degrees = row.text(name);
  if (seconds && !minutes) throw new InputError(`${name} has seconds, but no minutes.`);
  const numbers = [degrees, minutes, seconds].filter(Boolean);
  // The sign may stand on the first part that is not zero, on every part, or in a column of its own.
  const isNegative = hemisphere === '-' || /^[−-]/.test(numbers.find((part) => !/^0*$/.test(part)) ?? '');
  const unsigned = isNegative ? numbers.map((part) => part.replace(/^[−-]/, '')) : numbers;
  // Beside signed degrees, S or W only says the same again.
  const sign = isNegative && !/^[SWO]/i.test(hemisphere) ? '-' : '';
  return `${sign}${unsigned.join(' ')} ${hemisphere.replace(/^[+-]$/, '')}`;
}

const LETTER_O = /^O(?=[\s\d])|(?<![A-Z])O\s*$/i;

/** In radians. */
export function positionIn(row: Row): { latitude: number; longitude: number } {
  const textOf = (name: string): string | null =>
    row.has(`${name}-min`) || row.has(`${name}-hemisphere`) || row.has(`${name}-sec`)
      ? joinedAngle(row, name)
      : null;
  const [latitudeText, longitudeText] = [textOf('lat'), textOf('lon')];
  const latitude = latitudeText
    ? DEGREE * parseAngle(latitudeText, 'lat', 'NS', row.unit('lat'))
    : row.angle('lat', 'NS');
  const longitude = longitudeText
    ? DEGREE * parseAngle(longitudeText, 'lon', 'EW', row.unit('lon'))
    : row.angle('lon', 'EW');
  const written = longitudeText ?? row.cell('lon');
  if (longitude >= 0 || !LETTER_O.test(written)) return { latitude, longitude };
  // O is west in the Romance languages and east in the Germanic ones. Their lands lie here, and mirrored they lie at sea or in Britain.
  const [north, east] = [latitude / DEGREE, -longitude / DEGREE];
  const isGermanic = north > 45.5 && east < 32 && east > (north > 49 ? 2.5 : 5.2);
  const { meaningOfO = isGermanic ? 'either' : 'west' } = row;
  if (meaningOfO === 'either')
    throw new InputError(
      `lon is ${quote(written)}, where O may mean east (Ost) or west (oeste, ouest). Write E or W.`,
    );
  return { latitude, longitude: meaningOfO === 'east' ? -longitude : longitude };
}
