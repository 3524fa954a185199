import { describe, expect, it } from 'vitest';
import { fillLegendre } from '../../core/collocation/covariance-model.ts';
import { DEGREE, MEAN_RADIUS, MILLIGAL } from '../../core/earth/constants.ts';
import { localAxes, toCartesian } from '../../core/earth/ellipsoid.ts';
import { integrateDisturbances, integrateErrors } from '../../core/geoid/aloft/integrals.ts';
import { ALOFT_METHODS, kernelsAt } from '../../core/geoid/aloft/kernels.ts';
import { trackAxes } from '../../core/geoid/aloft/track.ts';
import { remoteCoefficients, truncationErrors } from '../../core/geoid/aloft/truncation.ts';
import { roomAround } from '../../core/geoid/cap-room.ts';
import { gaussLegendre } from '../../core/numeric/quadrature.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { rootMeanSquare } from '../../core/numeric/statistics.ts';
import { apply } from '../../core/numeric/vector.ts';
import { sitesOf } from '../support/fields.ts';
import { layoutOf, sectorialField } from '../support/harmonic-sphere.ts';
import { expectRelative, expectWithin } from '../support/numbers.ts';

// Tables and equations are those of Hirvonen and Moritz 1963.

const sharp = (degrees) => ({ radius: degrees * DEGREE, taper: 0 });
const DEGREES = [2, 3, 4, 5, 6, 7, 8];
const KAULA = Float64Array.of(0, 0, 15, 43, 30, 25, 25, 25, 25);

function legendreAt(distance, derivative) {
  const values = new Float64Array(9);
  fillLegendre(values, Math.cos(distance), derivative);
  return values;
}

describe('the kernels', () => {
  it.each([
    [1, [1120, 1061, 936, 915]],
    [3, [148, 118, 309, 289]],
  ])('are those of Tables 5.1 and 5.2 at %d° and 128 km', (degrees, printed) => {
    const { directDown, coatingDown, directAcross, coatingAcross } = kernelsAt(
      128e3,
      Math.sin((degrees * DEGREE) / 2),
    );
    const sine = Math.sin(degrees * DEGREE);
    [directDown, coatingDown, directAcross * sine, coatingAcross * sine].forEach((value, index) =>
      expectRelative(value, printed[index], 0.01),
    );
  });

  it.each([0, 3e3, 128e3, 900e3])('leave nothing out over the whole sphere, at %d m', (height) => {
    for (const coefficients of Object.values(remoteCoefficients(height, sharp(180), 40)))
      expectWithin(coefficients, new Float64Array(41), 1e-5);
  });
});

describe('the remote zones', () => {
  it('give the coefficients of Table 7.1a', () => {
    // On the sphere F₁ is Stokes's function less 1/2 + 3/2 cos ψ, the degrees that the report leaves out of its peak.
    const { directDown } = remoteCoefficients(0, sharp(30), 8);
    const { nodes, weights } = gaussLegendre(10);
    const half = (1 + Math.cos(30 * DEGREE)) / 2;
    const low = (n) =>
      nodes.reduce((sum, node, index) => {
        const cosine = half * (1 + node) - 1;
        return sum + half * weights[index] * (0.5 + 1.5 * cosine) * legendreAt(Math.acos(cosine), 0)[n];
      }, 0);
    expectWithin(
      DEGREES.map((n) => directDown[n] + low(n)),
      [1.062, 0.161, -0.058, -0.103, -0.087, -0.05, -0.013],
      0.001,
    );
  });

  it.each([
    [5, [1.565, 0.697, 0.408, 0.265, 0.179, 0.123, 0.083]],
    [30, [-0.255, -0.374, -0.309, -0.206, -0.103, -0.018, 0.04]],
    [120, [0.484, -0.028, -0.105, 0.086, -0.012, -0.039, 0.04]],
  ])('give the coefficients of Table 7.1b at %d°', (degrees, printed) => {
    const { coatingDown } = remoteCoefficients(0, sharp(degrees), 8);
    expectWithin(
      DEGREES.map((n) => 4 * coatingDown[n]),
      printed,
      0.0015,
    );
  });

  it('give the errors of Table 7.2', () => {
    const cap = sharp(30);
    const [half, cosine] = [Math.sin(cap.radius / 2), Math.cos(cap.radius)];
    const stokes = 1 / half + 1 - 6 * half - cosine * (5 + 3 * Math.log(half + half ** 2));
    const remote = remoteCoefficients(0, cap, 8);
    // The report differentiates a truncated potential, which adds the potential's kernel on the rim.
    const horizontal = (across, rim) =>
      Math.hypot(
        ...DEGREES.map((n) => {
          const ring =
            (rim(n) * Math.sin(cap.radius) ** 2 * legendreAt(cap.radius, 1)[n]) / (2 * n * (n + 1));
          return Math.sqrt((KAULA[n] * n * (n + 1)) / 2) * (across[n] - ring);
        }),
      );
    expectWithin(
      horizontal(remote.directAcross, () => stokes),
      4.1,
      0.1,
    );
    expectWithin(
      horizontal(remote.coatingAcross, (n) => (n + 0.5) / (n - 1) / half),
      4.7,
      0.1,
    );
    expectWithin(truncationErrors(0, cap, KAULA).coating.vertical, 0.8, 0.1);
    // Its 4.4 mGal is for Stokes's function in place of F₁, whose difference has the integral [P(n+1) − P(n−1)]/(2n+1).
    const legendre = new Float64Array(11);
    fillLegendre(legendre, cosine, 0);
    const tail = (n) => (legendre[n + 1] - legendre[n - 1]) / (2 * n + 1);
    const low = (n) => tail(n) / 2 + (1.5 * ((n + 1) * tail(n + 1) + n * tail(n - 1))) / (2 * n + 1);
    expectWithin(
      Math.hypot(...DEGREES.map((n) => Math.sqrt(KAULA[n]) * (remote.directDown[n] + low(n)))),
      4.4,
      0.1,
    );
  });

  it("fall with the height over the cap's radius in Poisson's integral", () => {
    // Martinec 1996, (B22) to (B24): q₀ = 1/sin(ψ₀/2) − 1, without the factor 2 that is printed there.
    const { nodes, weights } = gaussLegendre(400);
    const half = (179 * DEGREE) / 2;
    const remote = nodes.reduce((sum, node, index) => {
      const distance = DEGREE + half * (1 + node);
      return (
        sum +
        half * weights[index] * 2 * kernelsAt(1, Math.sin(distance / 2)).poissonDown * Math.sin(distance)
      );
    }, 0);
    expectWithin(remote * MEAN_RADIUS, 113.593, 0.001);
  });
});

describe('the integrals', () => {
  function integrate(field, layout, cap, rows) {
    const [anomalies, potentials] = ['anomaly', 'potential'].map((quantity) =>
      field.onGrid(layout, 0, quantity),
    );
    return integrateDisturbances({ layout, cap, sites: sitesOf(rows), anomalies, potentials });
  }
  const truthAt = (field, [latitude, longitude, height]) =>
    field.at(latitude * DEGREE, longitude * DEGREE, height).gradient;

  it('return low harmonics over the whole sphere, from the ground to 1000 km and at the pole', () => {
    const field = sectorialField(
      [30, 170],
      [
        [2, 10, 10 * MILLIGAL],
        [9, 70, 20 * MILLIGAL],
      ],
    );
    const rows = [0, 10e3, 128e3, 1000e3].flatMap((height) => [
      [31.3, 179.6, height],
      [-8, 12.2, height],
      [90, 0, height],
    ]);
    integrate(field, layoutOf(-89, 0, 120, 90, 180), sharp(180), rows).forEach((result, index) => {
      for (const method of ALOFT_METHODS)
        expectWithin(result[method], truthAt(field, rows[index]), 0.05 * MILLIGAL);
    });
  });

  it('return high harmonics from a cap, wherever the point lies in its cell', () => {
    const field = sectorialField(
      [45, 180],
      [
        [300, 30, 20 * MILLIGAL],
        [420, 110, 10 * MILLIGAL],
      ],
    );
    const rows = [0, 1, 300, 4e3, 22e3, 24e3, 100e3].flatMap((height) => [
      [45, 180, height],
      [45.04, -179.87, height],
    ]);
    integrate(field, layoutOf(40, 173, 5, 121, 169), { radius: 4.5 * DEGREE, taper: 1 }, rows).forEach(
      (result, index) => {
        for (const method of ALOFT_METHODS)
          expectWithin(result[method], truthAt(field, rows[index]), 0.1 * MILLIGAL);
      },
    );
  });

  it('miss what the truncation coefficients say', () => {
    const [n, height, cap] = [100, 20e3, { radius: 1.5 * DEGREE, taper: 0.5 }];
    const field = sectorialField([10, 20], [[n, 60, 20 * MILLIGAL]]);
    const [result] = integrate(field, layoutOf(8, 18, 5, 49, 49), cap, [[10, 20, height]]);
    const [truth, ground] = [
      field.at(10 * DEGREE, 20 * DEGREE, height),
      field.at(10 * DEGREE, 20 * DEGREE, 0),
    ];
    const remote = remoteCoefficients(height, cap, n);
    for (const method of ALOFT_METHODS) {
      const across = remote[method === 'direct' ? 'directAcross' : 'coatingAcross'][n] * (n - 1);
      expectRelative(
        truth.gradient.map((part, axis) => part - result[method][axis]),
        [
          across * ground.gradient[0],
          across * ground.gradient[1],
          -remote[`${method}Down`][n] * ground.anomaly,
        ],
        0.005,
      );
    }
  });

  it('give the gradient term of Table 8.1', () => {
    // The block of 8 km, in cells of 100 m, with a coating that rises northwards by one unit a kilometre.
    const step = 100 / MEAN_RADIUS;
    const layout = {
      south: -59.5 * step,
      west: -59.5 * step,
      latitudeStep: step,
      longitudeStep: step,
      rows: 120,
      columns: 120,
    };
    const anomalies = new Float64Array(120 * 120).map((_, cell) => {
      const [north, east] = [Math.floor(cell / 120) - 59.5, (cell % 120) - 59.5];
      return Math.max(Math.abs(north), Math.abs(east)) < 40 ? north / 10 : 0;
    });
    const sites = sitesOf([0, 1, 2, 5, 10].map((height) => [0, 0, 1000 * height]));
    const results = integrateDisturbances({
      layout,
      cap: { radius: 59 * step, taper: 0 },
      sites,
      anomalies,
      potentials: anomalies.map(() => 0),
    });
    expectWithin(
      results.map(({ coating }) => coating[1]),
      [2.24, 1.41, 0.87, 0.23, 0.04],
      0.005,
    );
  });

  it('propagate errors as (6.17) does high up, and as random trials do near the ground', () => {
    const [layout, cap] = [layoutOf(-5, -5, 5, 121, 121), sharp(5)];
    const sigmas = new Float64Array(121 * 121).fill(1);
    const [high] = integrateErrors({
      layout,
      cap,
      sites: sitesOf([[0, 0, 25e3]]),
      method: 'coating',
      sigmas,
    });
    const vertical = (MEAN_RADIUS * layout.latitudeStep) / Math.sqrt(8 * Math.PI) / 25e3;
    expectRelative(high, [vertical / Math.SQRT2, vertical / Math.SQRT2, vertical], 0.01);

    const small = {
      layout: layoutOf(0, 0, 5, 13, 13),
      cap: sharp(0.4),
      sites: sitesOf([[0.52, 0.49, 1500]]),
    };
    const [random, potentials] = [seededRandom(6), new Float64Array(169)];
    const trials = Array.from(
      { length: 300 },
      () =>
        integrateDisturbances({ ...small, potentials, anomalies: potentials.map(() => random.normal()) })[0]
          .poisson,
    );
    const [low] = integrateErrors({ ...small, method: 'poisson', sigmas: potentials.map(() => 1) });
    low.forEach((sigma, axis) =>
      expectRelative(rootMeanSquare(trials.map((trial) => trial[axis])), sigma, 0.1),
    );
  });

  it('say how much of a cap falls on gaps, and how large a cap fits', () => {
    const layout = layoutOf(59, 178, 5, 25, 49);
    const anomalies = new Float64Array(25 * 49).map((_, cell) => (cell % 49 > 23 ? NaN : 1));
    const sites = sitesOf([
      [60, 180 - 1 / 24, 3000],
      [60, 179, 3000],
    ]);
    const [half, clear] = integrateDisturbances({
      layout,
      cap: sharp(0.3),
      sites,
      anomalies,
      potentials: anomalies,
    });
    expectWithin([half.gapShare, clear.gapShare], [0.5, 0], 1e-3);
    expectWithin(roomAround(layout, 60 * DEGREE, -179 * DEGREE) / DEGREE, (1 + 1 / 24) / 2, 1e-3);
    expect(roomAround(layout, 60 * DEGREE, -170 * DEGREE)).toBeLessThan(0);
  });
});

describe('track axes', () => {
  const place = (latitude, longitude, height) => ({
    latitude: latitude * DEGREE,
    longitude: longitude * DEGREE,
    height,
  });
  const local = localAxes(place(0, 40, 0));
  const axesOf = (...places) =>
    trackAxes(
      places.map((one) => toCartesian(place(...one))),
      1,
      local[2],
    );

  it('point ahead, right and down on a climb to the east', () => {
    const run = 6378137 * 0.001 * DEGREE;
    const axes = axesOf([0, 39.999, -run], [0, 40, 0], [0, 40.001, run]).map((axis) => apply(local, axis));
    expectWithin(
      axes.flat(),
      [Math.SQRT1_2, 0, Math.SQRT1_2, 0, -1, 0, Math.SQRT1_2, 0, -Math.SQRT1_2],
      1e-6,
    );
  });

  it('are not defined on a vertical ascent', () => {
    expect(axesOf([0, 40, 0], [0, 40, 1e3], [0, 40, 2e3])).toBeNull();
  });
});
