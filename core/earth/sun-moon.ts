import { AstroTime, Body, GeoMoon, HelioVector } from 'astronomy-engine';
import { Interpolator } from '../numeric/interpolation.ts';
import { applyTransposed, turnAboutZ, vectorAt, type Vector3 } from '../numeric/vector.ts';
import { ASTRONOMICAL_UNIT, DAY, DEGREE, HOUR } from './constants.ts';
import { J2000_DAY, modifiedJulianDate, TT_MINUS_TAI, type Epoch } from './time.ts';

/** Geometric positions in the celestial frame. */
export interface SunAndMoon {
  readonly sun: Vector3;
  readonly moon: Vector3;
}

const STEP = 6 * HOUR;

/** The Sun and Moon from `origin` to `duration` seconds after it, interpolated from six-hourly samples. */
export function sunAndMoon(origin: Epoch, duration: number): (time: number) => SunAndMoon {
  const count = Math.ceil(duration / STEP) + 7;
  const start = -3 * STEP;
  const values = new Float64Array(6 * count);
  for (let sample = 0; sample < count; sample++) {
    const seconds = origin.seconds + TT_MINUS_TAI + start + sample * STEP;
    const time = AstroTime.FromTerrestrialTime(origin.day - J2000_DAY + seconds / DAY);
    const earth = HelioVector(Body.Earth, time);
    const moon = GeoMoon(time);
    values.set(
      [-earth.x, -earth.y, -earth.z, moon.x, moon.y, moon.z].map((value) => value * ASTRONOMICAL_UNIT),
      6 * sample,
    );
  }
  const interpolator = new Interpolator({ start, step: STEP, width: 6, values }, 6);
  return (time) => {
    const record = interpolator.at(time);
    return { sun: vectorAt(record, 0), moon: vectorAt(record, 3) };
  };
}

const angleOf = (degrees: number, minutes: number, seconds: number): number =>
  (degrees + minutes / 60 + seconds / 3600) * DEGREE;
const ELEMENTS_DAY = 33282;
const OBLIQUITY = angleOf(23, 26, 44.84);
/** In degrees a day. The elements count from the equinox of date. */
const PRECESSION = 1.39697 / 36525;

// Witte 1971, §9.1. Each angle is its value at the start of 1950 and its rate in degrees a day.
const ELLIPSES = {
  sun: {
    axis: ASTRONOMICAL_UNIT,
    eccentricity: 0.01677194,
    inclination: 0,
    angles: [
      [0, 0],
      [angleOf(282, 4, 45.92), 0.0000470684],
      [angleOf(358, 0, 2.42), 0.9856002647],
    ],
  },
  moon: {
    axis: 3.844e8,
    eccentricity: 0.054900489,
    inclination: Math.asin(0.089683648),
    angles: [
      [angleOf(12, 6, 46.05), -0.0529538652],
      [angleOf(196, 43, 52.316), 0.1643580025],
      [angleOf(215, 31, 53.26), 13.064992449],
    ],
  },
};

function onEllipse({ axis, eccentricity, inclination, angles }: typeof ELLIPSES.sun, day: number): Vector3 {
  const [node, perigee, mean] = angles.map(([start, rate]) => start + rate * DEGREE * (day - ELEMENTS_DAY));
  let eccentric = mean;
  for (let round = 0; round < 8; round++) eccentric = mean + eccentricity * Math.sin(eccentric);
  const tilt = ([x, y, z]: Vector3, angle: number): Vector3 => {
    const [turnedY, turnedZ] = applyTransposed(turnAboutZ(angle), [y, z, 0]);
    return [x, turnedY, turnedZ];
  };
  const inPlane = applyTransposed(turnAboutZ(perigee), [
    axis * (Math.cos(eccentric) - eccentricity),
    axis * Math.sqrt(1 - eccentricity ** 2) * Math.sin(eccentric),
    0,
  ]);
  const turn = turnAboutZ(node - PRECESSION * DEGREE * (day - J2000_DAY));
  return tilt(applyTransposed(turn, tilt(inPlane, inclination)), OBLIQUITY);
}

/** The turning ellipses of Witte 1971, (9-9). The Moon is up to 2.5° off. */
export function sunAndMoonOnEllipses(origin: Epoch): (time: number) => SunAndMoon {
  return (time) => {
    const day = modifiedJulianDate(origin) + time / DAY;
    return { sun: onEllipse(ELLIPSES.sun, day), moon: onEllipse(ELLIPSES.moon, day) };
  };
}
