import { ARCSECOND, DAY, DAYS_IN_YEAR, DEGREE } from './constants.ts';
import { J2000_DAY, taiMinusUtc, TT_MINUS_TAI, type Epoch } from './time.ts';

/** Doodson's six angles, in radians: τ, s, h, p, N′ and pₛ. */
export type TidalArguments = readonly number[];

/** A wave's multiples of those angles, from its Doodson number without the point, such as 255555 for M2. */
export function doodsonMultiples(doodson: number): number[] {
  return [5, 4, 3, 2, 1, 0].map((place) => (Math.floor(doodson / 10 ** place) % 10) - (place < 5 ? 5 : 0));
}

export function tidalPhase(multiples: readonly number[], angles: TidalArguments): number {
  let phase = 0;
  for (let angle = 0; angle < 6; angle++) phase += multiples[angle] * angles[angle];
  return phase;
}

/** At `time` seconds from `origin`. IERS Conventions 2010, (5.32) and (5.43), with UTC for UT1. */
export function tidalArguments(origin: Epoch, time: number): TidalArguments {
  const days = origin.day - J2000_DAY + (origin.seconds + time) / DAY;
  const centuries = (days + TT_MINUS_TAI / DAY) / 36525;
  const angle = (degrees: number, rate: number, curve: number): number =>
    degrees * DEGREE + (rate + curve * centuries) * centuries * ARCSECOND;
  const moonAnomaly = angle(134.96340251, 1717915923.2178, 31.8792);
  const sunAnomaly = angle(357.52910918, 129596581.0481, -0.5532);
  const elongation = angle(297.85019547, 1602961601.209, -6.3706);
  const node = angle(125.04455501, -6962890.5431, 7.4722);
  const moon = angle(93.27209062, 1739527262.8478, -12.7512) + node;
  const turns = 0.779057273264 + 1.0027378119113546 * (days - taiMinusUtc(origin.day) / DAY);
  const sidereal = 2 * Math.PI * (turns % 1) + angle(0, 4612.156534, 1.3915817);
  const sun = moon - elongation;
  return [sidereal + Math.PI - moon, moon, sun, moon - moonAnomaly, -node, sun - sunAnomaly];
}

/** The pole's distance from the secular pole of 2018, as m₁ and m₂ in arcseconds. */
export function wobble([poleX, poleY]: readonly number[], day: number): number[] {
  const years = (day - J2000_DAY) / DAYS_IN_YEAR;
  return [poleX / ARCSECOND - (0.055 + 0.001677 * years), 0.3205 + 0.00346 * years - poleY / ARCSECOND];
}
