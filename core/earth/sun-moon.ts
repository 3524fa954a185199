import { AstroTime, Body, GeoMoon, HelioVector } from 'astronomy-engine';
import { Interpolator } from '../numeric/interpolation.ts';
import { vectorAt, type Vector3 } from '../numeric/vector.ts';
import { ASTRONOMICAL_UNIT, DAY, HOUR } from './constants.ts';
import { J2000_DAY, TT_MINUS_TAI, type Epoch } from './time.ts';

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
