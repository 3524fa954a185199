import { DEGREE } from '../../core/earth/constants.ts';
import { EarthFrames } from '../../core/earth/frames.ts';
import { weatherSpan } from '../../core/earth/space-weather.ts';
import { parseEpoch } from '../../core/formats/dates.ts';
import { toDegree } from '../../core/field/harmonics.ts';
import { circularState } from '../../core/tracking/simulation.ts';
import { builtInModel, orientationTable } from '../../project/reference-data.ts';

export const ORIGIN = parseEpoch('2020-03-01T00:00:00 TAI');
export const NO_FORCES = {
  bodies: 'none',
  solidTides: 'none',
  relativity: false,
  atmosphere: 'static',
  shadow: 'none',
};
export const QUICK_FORCES = { ...NO_FORCES, bodies: 'ephemeris', solidTides: 'simple', shadow: 'cone' };
export const ALL_FORCES = { ...QUICK_FORCES, solidTides: 'iers', relativity: true, atmosphere: 'jacchia' };

export function forcesOf(degree, switches = ALL_FORCES, extras = {}) {
  return {
    gravity: toDegree(builtInModel(), degree),
    layer: null,
    oceanTides: [],
    switches,
    integrator: 'stormer-cowell',
    ...extras,
  };
}

/** `drag` and `empirical` count their intervals. */
export function spanOf(height, inclination, duration, { drag = 1, empirical = 0 } = {}) {
  const { position, velocity } = circularState(
    builtInModel().gm,
    6378137 + height,
    inclination * DEGREE,
    5.8,
    0.3,
  );
  return {
    satellite: 'Test',
    orientation: orientationTable().span(ORIGIN, duration),
    weather: weatherSpan(new Map(), ORIGIN, duration).samples,
    layout: {
      drag: { count: drag, length: duration / drag },
      empirical: { count: empirical, length: duration / empirical },
    },
    duration,
    step: 30,
    areaToMass: 0.02,
    start: Float64Array.of(
      ...position,
      ...velocity,
      1.3,
      ...Array(drag).fill(2.2),
      ...Array(7 * empirical).fill(0),
    ),
  };
}

export const framesOf = (span) => new EarthFrames(span.orientation);

/** The two-body problem in closed form, by Lagrange's f and g. */
export function kepler(start, gm, time) {
  const [position, velocity] = [[...start.slice(0, 3)], [...start.slice(3, 6)]];
  const radius = Math.hypot(...position);
  const axis = 1 / (2 / radius - Math.hypot(...velocity) ** 2 / gm);
  const motion = Math.sqrt(gm / axis ** 3);
  const [eCosine, eSine] = [
    1 - radius / axis,
    position.reduce((sum, value, index) => sum + value * velocity[index], 0) / Math.sqrt(gm * axis),
  ];
  let angle = motion * time;
  for (let round = 0; round < 30; round++) {
    angle -=
      (angle - eCosine * Math.sin(angle) + eSine * (1 - Math.cos(angle)) - motion * time) /
      (1 - eCosine * Math.cos(angle) + eSine * Math.sin(angle));
  }
  const [f, g] = [1 - (axis / radius) * (1 - Math.cos(angle)), time - (angle - Math.sin(angle)) / motion];
  return position.map((value, index) => f * value + g * velocity[index]);
}
