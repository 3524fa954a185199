import { addSeconds, centuriesOf, epochOfCalendar, secondsBetween, type Epoch } from './time.ts';

// Each function takes a time that was read as if it were TT, and gives the instant that it means.

/** USNO Circular 179, (2.6): the amplitude in seconds, the rate in radians a century, and the phase. */
const BARYCENTRIC_TERMS = [
  [0.001657, 628.3076, 6.2401],
  [0.000022, 575.3385, 4.297],
  [0.000014, 1256.6152, 6.1969],
  [0.000005, 606.9777, 4.0212],
  [0.000005, 52.9691, 0.4444],
  [0.000002, 21.3299, 5.5431],
];

/** From TDB, to about 10 µs. */
export function fromBarycentricTime(reading: Epoch): Epoch {
  const centuries = centuriesOf(reading);
  const lead = BARYCENTRIC_TERMS.reduce(
    (sum, [amplitude, rate, phase]) => sum + amplitude * Math.sin(rate * centuries + phase),
    0.00001 * centuries * Math.sin(628.3076 * centuries + 4.249),
  );
  return addSeconds(reading, -lead);
}

/** From TCG: IERS Conventions 2010, (10.1). */
export function fromGeocentricTime(reading: Epoch): Epoch {
  const origin = epochOfCalendar([1977, 1, 1, 0, 0, 0], 'TAI');
  return addSeconds(reading, -6.969290134e-10 * secondsBetween(origin, reading));
}
