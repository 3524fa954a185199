import { DAYS_IN_YEAR, DEGREE } from '../earth/constants.ts';
import type { GeodeticPosition } from '../earth/ellipsoid.ts';

export type TroposphereName = 'niell' | 'nwl' | 'none';

/** The delay in metres at an elevation, and its derivative by a further zenith delay. */
export type Troposphere = (elevation: number) => { delay: number; mapping: number };

/** The model has nothing to say below this: Witte 1971, §4, drops zenith distances over 85°. */
export const NWL_LOWEST_ELEVATION: number = 5 * DEGREE;

/** The delay whose rate is Witte 1971, (4-15), with the constants of the Naval Weapons Laboratory. */
function nwl(height: number): Troposphere {
  const zenith = 2.3 - 2.5525 * (1 - Math.exp((-0.1238 * height) / 1000));
  return (elevation) => {
    const secant = 1 / Math.sin(Math.max(elevation, 0.6 * NWL_LOWEST_ELEVATION));
    return { delay: zenith * secant - (0.00657 * secant ** 3) / 3, mapping: secant };
  };
}

// Niell 1996, tables 3 and 4: a, b and c at latitudes 15°, 30°, 45°, 60° and 75°.
const DRY_MEAN = [
  [1.2769934e-3, 1.268323e-3, 1.2465397e-3, 1.2196049e-3, 1.2045996e-3],
  [2.9153695e-3, 2.9152299e-3, 2.9288445e-3, 2.9022565e-3, 2.9024912e-3],
  [62.610505e-3, 62.837393e-3, 63.721774e-3, 63.824265e-3, 64.258455e-3],
];
const DRY_SEASON = [
  [0, 1.2709626e-5, 2.6523662e-5, 3.4000452e-5, 4.1202191e-5],
  [0, 2.1414979e-5, 3.0160779e-5, 7.2562722e-5, 11.723375e-5],
  [0, 9.01284e-5, 4.3497037e-5, 84.795348e-5, 170.37206e-5],
];
const WET = [
  [5.8021897e-4, 5.6794847e-4, 5.8118019e-4, 5.9727542e-4, 6.1641693e-4],
  [1.4275268e-3, 1.5138625e-3, 1.4572752e-3, 1.5007428e-3, 1.7599082e-3],
  [4.3472961e-2, 4.672951e-2, 4.3908931e-2, 4.4626982e-2, 5.4736038e-2],
];
const PER_KILOMETRE = [2.53e-5, 5.49e-3, 1.14e-3];
/** 28 January 1980, the phase of the seasonal term. */
const MIDWINTER_DAY = 44266;
/** In metres: a middling value, which the zenith parameter corrects. */
export const WET_ZENITH_DELAY: number = 0.1;

function continuedFraction(sine: number, [a, b, c]: readonly number[]): number {
  return (1 + a / (1 + b / (1 + c))) / (sine + a / (sine + b / (sine + c)));
}

/** Saastamoinen's hydrostatic delay (IERS Conventions 2010, (9.11)) with Niell's mapping functions. */
function niell(
  { latitude, height }: GeodeticPosition,
  day: number,
  measuredPressure: number | null,
): Troposphere {
  const pressure = measuredPressure ?? 101325 * (1 - 2.2557e-5 * height) ** 5.2568;
  const dryZenith = (2.2768e-5 * pressure) / (1 - 0.00266 * Math.cos(2 * latitude) - 2.8e-7 * height);
  const place = Math.min(4, Math.max(0, Math.abs(latitude) / (15 * DEGREE) - 1));
  const below = Math.min(3, Math.floor(place));
  const here = (row: readonly number[]): number =>
    row[below] + (place - below) * (row[below + 1] - row[below]);
  const season = Math.cos((2 * Math.PI * (day - MIDWINTER_DAY)) / DAYS_IN_YEAR) * (latitude < 0 ? -1 : 1);
  const dry = DRY_MEAN.map((row, index) => here(row) - season * here(DRY_SEASON[index]));
  const wet = WET.map(here);
  return (elevation) => {
    const sine = Math.sin(Math.max(elevation, DEGREE / 2));
    const dryMapping =
      continuedFraction(sine, dry) + ((1 / sine - continuedFraction(sine, PER_KILOMETRE)) * height) / 1000;
    const mapping = continuedFraction(sine, wet);
    return { delay: dryZenith * dryMapping + WET_ZENITH_DELAY * mapping, mapping };
  };
}

/** `day` is modified Julian. Without a `pressure` in pascals, the standard atmosphere's is used. */
export function troposphereAt(
  name: TroposphereName,
  station: GeodeticPosition,
  day: number,
  pressure: number | null,
): Troposphere {
  if (name === 'none') return () => ({ delay: 0, mapping: 0 });
  return name === 'nwl' ? nwl(station.height) : niell(station, day, pressure);
}
