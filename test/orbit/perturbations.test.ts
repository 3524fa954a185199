import { describe, expect, it } from 'vitest';
import { staticDensity } from '../../core/earth/atmosphere.ts';
import { ASTRONOMICAL_UNIT, MOON_GM } from '../../core/earth/constants.ts';
import { cross, dot, norm, subtract, unit } from '../../core/numeric/vector.ts';
import {
  drag,
  radiationPressure,
  solidTide,
  sunlitFraction,
  thirdBody,
  thirdBodyGradient,
} from '../../core/orbit/perturbations.ts';
import { satelliteKey } from '../../core/orbit/satellites.ts';
import { difference, expectRelative, expectWithin, nudge } from '../support/numbers.ts';

const position = [5e6, -4e6, 3e6];
const moon = [2e8, 3e8, -1e8];
const sun = [ASTRONOMICAL_UNIT, 0, 0];
const gradientOf = (potential, step) =>
  [0, 1, 2].map((axis) => difference((offset) => [potential(nudge(position, axis, offset))], step)[0]);

describe('Sun and Moon', () => {
  it('attract as the disturbing function of Witte 1971, (9-1), says', () => {
    expectRelative(
      thirdBody(position, moon, MOON_GM),
      gradientOf((at) => MOON_GM * (1 / norm(subtract(moon, at)) - dot(at, moon) / norm(moon) ** 3), 1000),
      1e-7,
    );
    const expected = [0, 1, 2].flatMap((axis) =>
      difference((step) => thirdBody(nudge(position, axis, step), moon, MOON_GM), 1000),
    );
    expectRelative(thirdBodyGradient(position, moon, MOON_GM).flat(), expected, 1e-7);
  });

  it("raise a tide whose potential is Love's number times the tide-raising one", () => {
    const potential = (at) =>
      (0.3 * MOON_GM * 6378137 ** 5 * (1.5 * dot(unit(at), unit(moon)) ** 2 - 0.5)) /
      (norm(moon) * norm(at)) ** 3;
    expectRelative(solidTide(position, moon, MOON_GM), gradientOf(potential, 100), 1e-7);
  });
});

describe('radiation pressure', () => {
  it('is 4.54 µPa, away from the Sun, and nothing in the shadow', () => {
    expectRelative(radiationPressure([0, 7e6, 0], sun, 1), [-4.54e-6, 0, 0], 1e-3);
    expect(sunlitFraction([-7e6, 0, 0], sun)).toBe(0);
  });

  it("fades in the penumbra as rays to points on the Sun's disc do", () => {
    for (const y of [6.355e6, 6.378e6, 6.395e6]) {
      const satellite = [-7e6, y, 0];
      const disc = Array.from({ length: 200 ** 2 }, (_, index) => [
        (Math.floor(index / 200) - 99.5) / 100,
        ((index % 200) - 99.5) / 100,
      ]).filter(([a, b]) => a * a + b * b < 1);
      const lit = disc.filter(
        ([a, b]) =>
          norm(cross(satellite, unit(subtract([sun[0], 6.957e8 * a, 6.957e8 * b], satellite)))) > 6378137,
      );
      expectWithin(sunlitFraction(satellite, sun), lit.length / disc.length, 0.003);
      expect(lit.length).toBeGreaterThan(0);
    }
  });
});

describe('drag', () => {
  it("follows the scale heights of Vallado's table, which the model does not hold", () => {
    expectRelative(staticDensity(430e3), 3.725e-12 * Math.exp(-30 / 58.515), 1e-3);
    expectRelative(staticDensity(850e3), 1.17e-14 * Math.exp(-50 / 124.64), 1e-3);
  });

  it('is half the density times the square of the wind, against it', () => {
    const wind = 7670 - 7.292115e-5 * 6778137;
    expectRelative(
      drag([6778137, 0, 0], [0, 7670, 0], [0, 0, 1], 3.725e-12, 0.01),
      [0, -0.5 * 3.725e-12 * 0.01 * wind ** 2, 0],
      1e-12,
    );
  });
});

it('knows a satellite by any of its names', () => {
  expect(new Set(['JASON-3', 'jason 3', '2016-002A', '41240'].map(satelliteKey)).size).toBe(1);
  expect(satelliteKey('00123')).toBe(satelliteKey('123'));
  expect(satelliteKey('Jason-2')).not.toBe(satelliteKey('Jason-3'));
});
