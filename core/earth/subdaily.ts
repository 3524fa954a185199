import { Interpolator } from '../numeric/interpolation.ts';
import { ARCSECOND, HOUR } from './constants.ts';
import type { OrientationSpan } from './orientation.ts';
import { doodsonMultiples, tidalArguments, tidalPhase } from './tidal-arguments.ts';
import type { Epoch } from './time.ts';

// The waves that turn the Earth by 7 µas or more: ocean tides and libration together (IERS Conventions 2010,
// tables 5.1a, 8.2 and 8.3). Doodson number; then sine and cosine of pole x and y in µas, and of UT1 in µs.
const WAVES = [
  [125755, 0.3, 3.4, -3.4, 0.3, 1.03, -0.31],
  [127555, 0.5, 4.2, -4.2, 0.5, 1.19, -0.39],
  [135645, 0.8, 5.3, -5.3, 0.8, 0.97, -0.47],
  [135655, 3.9, 27.6, -27.6, 3.9, 5.12, -2.5],
  [137455, 0.9, 5.3, -5.3, 0.9, 0.91, -0.47],
  [145545, 7.1, 26.3, -26.3, 7.1, 3.02, -2.28],
  [145555, 37.4, 139.4, -139.4, 37.4, 16.02, -12.07],
  [155655, -3.7, -10.1, 10.1, -3.7, -0.86, 0.75],
  [163555, 21.3, 54.0, -54.0, 21.3, 5.51, -3.1],
  [165555, -63.2, -159.9, 159.9, -63.2, -17.62, 8.55],
  [165565, -8.6, -21.7, 21.7, -8.6, -2.39, 1.16],
  [175455, -2.7, -7.7, 7.7, -2.7, -1.61, 0.19],
  [185555, -1.1, -3.4, 3.4, -1.1, -1.44, -0.04],
  [185565, -0.7, -2.2, 2.2, -0.7, -0.92, -0.02],
  [235755, -6.1, -1.6, 3.1, 3.4, -0.64, -0.18],
  [237555, -7.6, -2.0, 3.4, 4.2, -0.74, -0.22],
  [245655, -56.9, -12.9, 11.2, 32.9, -3.79, -1.56],
  [247455, -11.0, -2.4, 1.9, 6.4, -0.7, -0.3],
  [255545, 12.3, 1.0, -1.4, -7.3, 0.6, 0.27],
  [255555, -330.1, -27.0, 37.6, 195.9, -16.2, -7.14],
  [265455, 9.4, -1.4, -1.9, -5.7, 0.42, 0.12],
  [272556, -8.5, 3.5, 3.3, 5.1, -0.44, -0.02],
  [273555, -144.1, 63.6, 59.2, 86.6, -7.55, -0.16],
  [275555, -38.5, 19.1, 17.7, 23.1, -2.1, 0.04],
  [275565, -11.4, 5.8, 5.3, 6.9, -0.63, 0.01],
].map(([doodson, ...amplitudes]) => ({ multiples: doodsonMultiples(doodson), amplitudes }));

const UNITS = [1e-6 * ARCSECOND, 1e-6 * ARCSECOND, 1e-6];

/** What the daily series leave out of pole x and y, in radians, and of UT1, in seconds. */
export function subdailyRotation(origin: Epoch, time: number): number[] {
  const angles = tidalArguments(origin, time);
  const sums = [0, 0, 0];
  for (const { multiples, amplitudes } of WAVES) {
    const phase = tidalPhase(multiples, angles);
    const [sine, cosine] = [Math.sin(phase), Math.cos(phase)];
    for (let part = 0; part < 3; part++)
      sums[part] += UNITS[part] * (amplitudes[2 * part] * sine + amplitudes[2 * part + 1] * cosine);
  }
  return sums;
}

const STEP = HOUR / 2;
/** Samples beyond each end, where an integration starts and stops. */
const MARGIN = 6;

/** The span with those variations added, sampled closely enough for the frames to interpolate them. */
export function withSubdailyRotation(span: OrientationSpan, duration: number): OrientationSpan {
  const daily = new Interpolator(span.rotation, 4);
  const { width } = span.rotation;
  const count = Math.ceil(duration / STEP) + 2 * MARGIN + 1;
  const values = new Float64Array(count * width);
  for (let sample = 0; sample < count; sample++) {
    const time = (sample - MARGIN) * STEP;
    const added = subdailyRotation(span.origin, time);
    values.set(
      daily.at(time).map((value, part) => value + (added[part] ?? 0)),
      sample * width,
    );
  }
  return { ...span, rotation: { start: -MARGIN * STEP, step: STEP, width, values } };
}
