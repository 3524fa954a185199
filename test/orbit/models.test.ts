import { range } from 'd3-array';
import { describe, expect, it } from 'vitest';
import { exosphericTemperature, jacchiaAtmosphere, witteAtmosphere } from '../../core/earth/atmosphere.ts';
import {
  ARCSECOND,
  DAY,
  DEGREE,
  EARTH_GM,
  MOON_GM,
  SPEED_OF_LIGHT,
  SUN_GM,
} from '../../core/earth/constants.ts';
import { EarthFrames } from '../../core/earth/frames.ts';
import { weatherSpan } from '../../core/earth/space-weather.ts';
import { subdailyRotation, withSubdailyRotation } from '../../core/earth/subdaily.ts';
import { sunAndMoon, sunAndMoonOnEllipses } from '../../core/earth/sun-moon.ts';
import { diffusionDensity } from '../../core/earth/thermosphere.ts';
import { doodsonMultiples, tidalArguments, tidalPhase } from '../../core/earth/tidal-arguments.ts';
import { HarmonicField } from '../../core/field/harmonic-field.ts';
import { harmonicIndex } from '../../core/field/harmonics.ts';
import { oceanTides } from '../../core/field/ocean-tides.ts';
import { addLoveCorrections, addPoleTide, addSolidTides } from '../../core/field/tides.ts';
import { parseEpoch } from '../../core/formats/dates.ts';
import { add, apply, cross, dot, norm, scale, subtract, unit } from '../../core/numeric/vector.ts';
import { cylindricalShadow, relativity, solidTide } from '../../core/orbit/perturbations.ts';
import { orientationTable } from '../../project/reference-data.ts';
import { expectRelative, expectWithin } from '../support/numbers.ts';
import { ORIGIN } from '../support/orbits.ts';

const blank = () => ({
  gm: EARTH_GM,
  radius: 6378137,
  degree: 4,
  cosine: new Float64Array(15),
  sine: new Float64Array(15),
});
const filled = (fill, ...given) => {
  const changes = blank();
  fill(changes, ...given);
  return changes;
};
const pair = ({ cosine, sine }, degree, order) =>
  [cosine, sine].map((own) => own[harmonicIndex(degree, order)]);

describe('tides', () => {
  // Speeds in degrees an hour, from any table of constituents.
  it.each([
    [255555, 28.9841042],
    [165555, 15.0410686],
    [145555, 13.9430356],
    [245655, 28.4397295],
    [75555, 1.0980331],
    [272556, 29.9589333],
  ])('turns wave %i at its known speed', (doodson, speed) => {
    const [before, after] = [0, 600].map((time) =>
      tidalPhase(doodsonMultiples(doodson), tidalArguments(ORIGIN, time)),
    );
    expectWithin((6 * (after - before)) / DEGREE, speed, 2e-7);
  });

  it("gives the attraction of Love's closed form, but for degree 3 and the phase lag", () => {
    const [position, moon, sun] = [
      [5e6, -4e6, 3e6],
      [2e8, 3e8, -1e8],
      [1e11, -1e11, 4e10],
    ];
    expectRelative(
      new HarmonicField(filled(addSolidTides, { sun, moon })).at(position).acceleration,
      add(solidTide(position, moon, MOON_GM), solidTide(position, sun, SUN_GM)),
      0.02,
    );
  });

  it('gives the tide of degree 3 that the addition theorem does', () => {
    const [moon, sun] = [
      [2e8, 3e8, -1e8],
      [1e20, 0, 0],
    ];
    const changes = filled(addSolidTides, { sun, moon });
    // Table 6.3 has k = 0.093, but 0.094 for order 3.
    const alone = (values) =>
      values.map((value, index) => (index >= 6 && index < 10 ? value / (index === 9 ? 0.094 : 0.093) : 0));
    const field = new HarmonicField({ ...changes, cosine: alone(changes.cosine), sine: alone(changes.sine) });
    const ground = scale(unit([5, -4, 3]), changes.radius);
    const cosine = dot(unit(ground), unit(moon));
    expectRelative(
      field.at(ground).potential,
      ((MOON_GM * changes.radius ** 3) / norm(moon) ** 4) * (2.5 * cosine ** 3 - 1.5 * cosine),
      1e-12,
    );
  });

  it('lowers k₂₁ at K1 by 0.0408, as the resonance of the core demands', () => {
    // Both parts are projected on K1 over a year. IERS Conventions 2010, table 6.5a: δk = -0.04084 + 0.00262 i.
    const frames = new EarthFrames(orientationTable().span(ORIGIN, 366 * DAY));
    const bodies = sunAndMoon(ORIGIN, 366 * DAY);
    const sums = [
      [0, 0],
      [0, 0],
    ];
    for (const time of range(0, 365.25 * DAY, DAY / 4)) {
      const [angles, rotation, { sun, moon }] = [
        tidalArguments(ORIGIN, time),
        frames.rotation(time),
        bodies(time),
      ];
      const phase = angles[0] + angles[1];
      [
        filled(addSolidTides, { sun: apply(rotation, sun), moon: apply(rotation, moon) }),
        filled(addLoveCorrections, angles),
      ].forEach((changes, part) => {
        const [c, s] = pair(changes, 2, 1);
        sums[part][0] += c * Math.cos(phase) - s * Math.sin(phase);
        sums[part][1] -= s * Math.cos(phase) + c * Math.sin(phase);
      });
    }
    const [[a, b], [c, d]] = sums;
    const ratio = [(c * a + d * b) / (a * a + b * b), (d * a - c * b) / (a * a + b * b)];
    expectWithin(
      [0.2983 * ratio[0] + 0.00144 * ratio[1], 0.2983 * ratio[1] - 0.00144 * ratio[0]],
      [-0.04084, 0.00262],
      3e-4,
    );
  });

  it('gives the pole tide of the centrifugal potential times k₂', () => {
    // ΔC21 = -k Ω² a³ m₁ / (√15 GM) with k = 0.3077. The oceans add about a sixth.
    const solid = (-0.3077 * 7.292115e-5 ** 2 * 6378137 ** 3 * 0.2 * ARCSECOND) / (Math.sqrt(15) * EARTH_GM);
    const [c] = pair(filled(addPoleTide, [0.255 * ARCSECOND, 0.3205 * ARCSECOND], 51544.5), 2, 1);
    const [, s] = pair(filled(addPoleTide, [0.055 * ARCSECOND, 0.1205 * ARCSECOND], 51544.5), 2, 1);
    expectWithin([c / solid, s / solid], [1.16, 1.13], 0.01);
  });

  it('makes the plus part of an ocean wave travel west with the Sun, and the minus part east', () => {
    const potential = (coefficients, time, longitude) => {
      const wave = {
        name: 'S2',
        doodson: 273555,
        degree: 2,
        coefficients: Float64Array.of(...Array(20).fill(0), ...coefficients),
      };
      const changes = filled(oceanTides([wave]), tidalArguments(ORIGIN, time));
      return new HarmonicField(changes).at([7e6 * Math.cos(longitude), 7e6 * Math.sin(longitude), 0])
        .potential;
    };
    for (const [coefficients, turn] of [
      [[3e-10, 4e-10, 0, 0], -15],
      [[0, 0, 3e-10, 4e-10], 15],
    ])
      expectRelative(potential(coefficients, 3600, 1 + turn * DEGREE), potential(coefficients, 0, 1), 1e-5);
  });

  it('adds the sub-daily rotation to the frames', () => {
    const span = orientationTable().span(ORIGIN, DAY);
    const [daily, fine] = [span, withSubdailyRotation(span, DAY)].map((own) => new EarthFrames(own));
    for (const time of [-200, 12345, DAY + 200]) {
      const [x, y, seconds] = subdailyRotation(ORIGIN, time);
      const turn = cross(daily.rotation(time)[0], fine.rotation(time)[0]);
      expectWithin(
        [...fine.pole(time).map((value, part) => value - daily.pole(time)[part]), turn[2]],
        [x, y, 7.292115e-5 * seconds],
        2e-6 * ARCSECOND,
      );
      expect(Math.hypot(x, y)).toBeGreaterThan(3e-5 * ARCSECOND);
    }
  });
});

it('turns an orbit at the published relativistic rates', () => {
  // Means over a Keplerian revolution of LAGEOS-2's size, by Gauss's equations in vector form.
  const [axis, eccentricity, tilt] = [1.2163e7, 0.3, 52.64 * DEGREE];
  const motion = Math.sqrt(EARTH_GM / axis ** 3);
  const plane = ([x, y]) => [x, y * Math.cos(tilt), y * Math.sin(tilt)];
  const rates = (pole, sun) => {
    let [perigee, node] = [0, 0];
    for (const angle of range(0, 2 * Math.PI - 1e-9, Math.PI / 100)) {
      const [root, weight] = [Math.sqrt(1 - eccentricity ** 2), 1 - eccentricity * Math.cos(angle)];
      const position = scale(plane([Math.cos(angle) - eccentricity, root * Math.sin(angle)]), axis);
      const velocity = scale(plane([-Math.sin(angle), root * Math.cos(angle)]), (axis * motion) / weight);
      const [force, momentum] = [relativity(position, velocity, pole, sun), cross(position, velocity)];
      const torque = cross(position, force);
      perigee +=
        (weight / 200) *
        (dot(add(cross(force, momentum), cross(velocity, torque)), plane([0, 1])) / EARTH_GM / eccentricity);
      node += ((weight / 200) * torque[0]) / (norm(momentum) * Math.sin(tilt));
    }
    return { perigee, node };
  };
  const [still, far] = [
    [0, 0, 0],
    [1e20, 0, 0],
  ];
  const masPerYear = (1e-3 * ARCSECOND) / (365.25 * DAY);
  // Einstein's advance; Lense-Thirring's 31.5 mas a year for LAGEOS-2; de Sitter's 19.2 about the ecliptic's pole.
  expectRelative(
    rates(still, far).perigee,
    (3 * EARTH_GM * motion) / (SPEED_OF_LIGHT ** 2 * axis * (1 - eccentricity ** 2)),
    1e-6,
  );
  expectRelative((rates([0, 0, 1], far).node * (1 - eccentricity ** 2) ** 1.5) / masPerYear, 31.5, 0.01);
  expectRelative(
    rates(still, [1.496e11, 0, 0]).node / masPerYear,
    19.2 * (0.9175 - 0.3978 / Math.tan(tilt)),
    0.1,
  );
});

describe('the thermosphere', () => {
  it('gives the densities of CIRA-72 at 1000 K', () => {
    // As tabulated by Vallado. Above 500 km they are Jacchia's own; below, those of a mean atmosphere fitted to his.
    const table = {
      120: 2.438e-8,
      150: 2.07e-9,
      200: 2.789e-10,
      300: 2.418e-11,
      400: 3.725e-12,
      500: 6.967e-13,
      700: 3.614e-14,
      1000: 3.019e-15,
    };
    for (const [height, density] of Object.entries(table))
      expectRelative(diffusionDensity(1000 * height, 1000), density, height > 500 ? 0.001 : 0.015);
  });

  it('is hottest at about 14 h, by 1.3 times the minimum that the flux sets', () => {
    const temperatures = range(0, 24, 0.25).map((hour) =>
      exosphericTemperature([150, 150, 0], 0, 0, (hour - 12) * 15 * DEGREE),
    );
    expectWithin([Math.min(...temperatures), Math.max(...temperatures)], [865, 1.3 * 865], 0.5);
    expectWithin(temperatures.indexOf(Math.max(...temperatures)) / 4, 14, 0.25);
  });

  const weather = (flux, ap) =>
    new Map(
      range(-3, 4)
        .map((offset) => ORIGIN.day + offset)
        .map((day) => [
          day,
          { day, flux, meanFlux: flux, ap: new Float64Array(8).fill(ap), predicted: false },
        ]),
    );

  it.each([jacchiaAtmosphere, witteAtmosphere])('thickens with the flux and in a storm, in %o', (model) => {
    const [quiet, active, stormy] = [
      [70, 4],
      [200, 4],
      [70, 200],
    ].map((indices) =>
      model(ORIGIN, weatherSpan(weather(...indices), ORIGIN, DAY).samples)(
        1000,
        { latitude: 0.3, longitude: 1, height: 8e5 },
        [1e11, 0, 0],
      ),
    );
    // Between the extremes of the solar cycle, the density at 800 km spans about 3e-15 to 1e-13 kg/m³.
    expectWithin([quiet, active].map(Math.log10), [-14.4, -13.3], 0.35);
    expect(stormy / quiet).toBeGreaterThan(2);
  });

  it('feels the flux a day late and ap 6.7 hours late, and names the days that it lacks', () => {
    const days = weather(100, 5);
    days.get(ORIGIN.day).ap[2] = 300;
    days.get(ORIGIN.day).flux = 188;
    days.delete(ORIGIN.day + 2);
    const { samples, missingDays } = weatherSpan(days, ORIGIN, 2.5 * DAY);
    const hourOf = (value) =>
      (samples.start + Math.floor(samples.values.indexOf(value) / 3) * samples.step) / 3600;
    expectWithin(hourOf(300), 7.5 + 6.7, 1e-9);
    expectWithin(hourOf(188), 25.5, 1.5);
    expect(missingDays).toEqual([ORIGIN.day + 2]);
  });
});

describe('the models of Witte 1971', () => {
  it.each(['1969-05-01', '2020-03-01'])('place the Sun and Moon near the true ones in %s', (date) => {
    const origin = parseEpoch(date);
    const [rough, exact] = [sunAndMoonOnEllipses(origin), sunAndMoon(origin, 30 * DAY)];
    for (const time of range(0, 30 * DAY, DAY))
      for (const [body, degrees] of [
        ['sun', 0.03],
        ['moon', 2.5],
      ])
        expect(norm(subtract(unit(rough(time)[body]), unit(exact(time)[body]))) / DEGREE).toBeLessThan(
          degrees,
        );
  });

  it('cast a cylinder for a shadow', () => {
    const lit = [
      [7e6, 0, 0],
      [-7e6, 6.38e6, 0],
      [-7e6, 6.36e6, 0],
    ].map((position) => cylindricalShadow(position, [1.5e11, 0, 0]));
    expect(lit).toEqual([1, 1, 0]);
  });
});
