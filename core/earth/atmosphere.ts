import { range } from 'd3-array';
import { Interpolator, type EvenSamples } from '../numeric/interpolation.ts';
import { mean } from '../numeric/statistics.ts';
import { norm, type Vector3 } from '../numeric/vector.ts';
import { DAY, DAYS_IN_YEAR, DEGREE } from './constants.ts';
import type { GeodeticPosition } from './ellipsoid.ts';
import { diffusionDensity } from './thermosphere.ts';
import { J2000_DAY, modifiedJulianDate, type Epoch } from './time.ts';

/** The density in kg/m³ at seconds from an arc's start. The Sun's position is Earth-fixed. */
export type Atmosphere = (time: number, site: GeodeticPosition, sun: Vector3) => number;

// CIRA-72 at moderate solar activity, as tabulated by Vallado: heights in km, densities in kg/m³.
const AIR_HEIGHTS = [
  100, 110, 120, 130, 140, 150, 180, 200, 250, 300, 350, 400, 450, 500, 600, 700, 800, 900, 1000,
];
const AIR_DENSITIES = [
  5.297e-7, 9.661e-8, 2.438e-8, 8.484e-9, 3.845e-9, 2.07e-9, 5.464e-10, 2.789e-10, 7.248e-11, 2.418e-11,
  9.518e-12, 3.725e-12, 1.585e-12, 6.967e-13, 1.454e-13, 3.614e-14, 1.17e-14, 5.245e-15, 3.019e-15,
];
const TOP_SCALE_HEIGHT = 268;

/** Exponential between tabulated heights. `height` is ellipsoidal, in metres. */
export function staticDensity(height: number): number {
  const kilometres = height / 1000;
  const layer = Math.max(
    0,
    AIR_HEIGHTS.findLastIndex((base) => base <= kilometres),
  );
  const above = kilometres - AIR_HEIGHTS[layer];
  if (layer === AIR_HEIGHTS.length - 1) return AIR_DENSITIES[layer] * Math.exp(-above / TOP_SCALE_HEIGHT);
  const share = above / (AIR_HEIGHTS[layer + 1] - AIR_HEIGHTS[layer]);
  return AIR_DENSITIES[layer] * (AIR_DENSITIES[layer + 1] / AIR_DENSITIES[layer]) ** share;
}

/** In kelvin. Jacchia 1970, and Witte 1971, (9-26). */
const stormHeating = (ap: number): number => ap + 100 * (1 - Math.exp(-0.08 * ap));

/** Jacchia 1971: the night's minimum from the flux, raised towards a bulge that follows the Sun by two hours. */
export function exosphericTemperature(
  [flux, meanFlux, ap]: readonly number[],
  latitude: number,
  declination: number,
  hourAngle: number,
): number {
  const night = Math.sin(Math.abs(latitude + declination) / 2) ** 2.2;
  const day = Math.cos((latitude - declination) / 2) ** 2.2;
  const lagged = hourAngle - 37 * DEGREE + 6 * DEGREE * Math.sin(hourAngle + 43 * DEGREE);
  const bulge = night + (day - night) * Math.abs(Math.cos(lagged / 2)) ** 3;
  return (379 + 3.24 * meanFlux + 1.3 * (flux - meanFlux)) * (1 + 0.3 * bulge) + stormHeating(ap);
}

/** Jacchia 1971: the semiannual and, below 200 km, the seasonal variation, as a decimal logarithm. */
function seasonalChange(day: number, kilometres: number, latitude: number): number {
  const year = (2 * Math.PI * (day - 36204)) / 365.2422;
  const skewed = year + 2 * Math.PI * 0.09544 * ((0.5 + 0.5 * Math.sin(year + 6.035)) ** 1.65 - 0.5);
  const swing = 0.02835 + 0.3817 * (1 + 0.4671 * Math.sin(skewed + 4.137)) * Math.sin(2 * skewed + 4.259);
  const above = kilometres - 90;
  return (
    swing * (5.876e-7 * kilometres ** 2.331 + 0.06328) * Math.exp(-2.868e-3 * kilometres) +
    0.014 *
      above *
      Math.exp(-0.0013 * above ** 2) *
      Math.sin(year + 1.72) *
      Math.sin(latitude) *
      Math.abs(Math.sin(latitude))
  );
}

const OBLIQUITY = 23.44 * DEGREE;

/** `weather` holds flux, mean flux and ap, by seconds from `origin`. */
export function jacchiaAtmosphere(origin: Epoch, weather: EvenSamples): Atmosphere {
  const indices = new Interpolator(weather, 2);
  const [first, last] = [0, weather.values.length / weather.width - 1].map(
    (sample) => weather.start + sample * weather.step,
  );
  return (time, { latitude, longitude, height }, sun) => {
    const declination = Math.asin(sun[2] / norm(sun));
    const temperature = exosphericTemperature(
      indices.at(Math.max(first, Math.min(last, time))),
      latitude,
      declination,
      longitude - Math.atan2(sun[1], sun[0]),
    );
    const helium =
      0.65 *
      Math.abs(declination / OBLIQUITY) *
      (Math.sin(Math.PI / 4 - (Math.sign(declination) * latitude) / 2) ** 3 - 0.35355);
    return (
      diffusionDensity(height, temperature, 10 ** helium) *
      10 ** seasonalChange(modifiedJulianDate(origin) + time / DAY, height / 1000, latitude)
    );
  };
}

/** Witte 1971, (9-20) to (9-26): one scale height for the whole arc. The two densities are Jacchia's, not the 1966 tables'. */
export function witteAtmosphere(origin: Epoch, { values, width }: EvenSamples): Atmosphere {
  const [flux, meanFlux, ap] = [0, 1, 2].map((part) =>
    mean(range(part, values.length, width), (place) => values[place]),
  );
  const dayOfYear = modifiedJulianDate(origin) - J2000_DAY;
  const wave = (count: number, zero: number): number =>
    Math.sin((2 * Math.PI * count * (dayOfYear - zero)) / DAYS_IN_YEAR);
  const night =
    362 + 3.6 * meanFlux + 1.8 * (flux - meanFlux) + (0.37 + 0.14 * wave(1, 151)) * wave(2, 59) * meanFlux;
  const [lower, upper] = [8e5, 1e6].map((height) => diffusionDensity(height, 1.1 * night + stormHeating(ap)));
  return (_, { height }) => lower * (upper / lower) ** ((height - 8e5) / 2e5);
}
