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
function surveyed(name: string, stems: readonly string[]): Names {
  const isRough = stems.map((stem) => /^gps/i.test(stem));
  return isRough.map((rough) => (rough && isRough.includes(false) ? null : name));
}

const partsOf = (angle: string): string[] => ['min', 'sec', 'hemisphere'].map((part) => `${angle}-${part}`);
const PARTS = { lat: partsOf('lat'), lon: partsOf('lon') };

export const POSITION_COLUMNS: Vocabulary = {
  lat: {
    also: withDegrees(['lat', ...LATITUDE_NAMES]),
    unit: LATITUDES,
    settle: (stems) => surveyed('lat', stems),
  },
  ...Object.fromEntries(PARTS.lat.map((part) => [part, {}])),
  lon: {
    also: withDegrees(['lon', ...LONGITUDE_NAMES]),
    unit: LONGITUDES,
    settle: (stems) => surveyed('lon', stems),
  },
  ...Object.fromEntries(PARTS.lon.map((part) => [part, {}])),
};

/** The angle as it would be written in one cell. Null if it has only one. */
function joinedAngle(row: Row, name: keyof typeof PARTS): string | null {
  if (!row.hasAngleParts || !PARTS[name].some((part) => row.hasColumn(part))) return null;
  const [minutes, seconds, hemisphere] = PARTS[name].map((part) => row.cell(part));
  const degrees = row.text(name);
  if (seconds && !minutes) throw new InputError(`${name} has seconds, but no minutes.`);
  const numbers = [degrees, minutes, seconds].filter(Boolean);
  // Only decimals show that an angle ends before its columns do.
  const lacking = PARTS[name].slice(0, 2).find((part) => row.hasColumn(part) && !row.has(part));
  if (lacking && !/[.,]/.test(numbers.at(-1)))
    throw new InputError(`${lacking} is missing. Write 0 if that is meant.`);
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
  const latitudeText = joinedAngle(row, 'lat');
  const longitudeText = joinedAngle(row, 'lon');
  const latitude = latitudeText
    ? DEGREE * parseAngle(latitudeText, 'lat', 'NS', row.unit('lat'))
    : row.angle('lat', 'NS');
  const longitude = longitudeText
    ? DEGREE * parseAngle(longitudeText, 'lon', 'EW', row.unit('lon'))
    : row.angle('lon', 'EW');
  const written = longitudeText ?? row.cell('lon');
  if (longitude >= 0 || written.startsWith('-') || !LETTER_O.test(written)) return { latitude, longitude };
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
