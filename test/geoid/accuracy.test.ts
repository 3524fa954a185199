import { describe, expect, it } from 'vitest';
import { DEGREE, MEAN_RADIUS, MILLIGAL } from '../../core/earth/constants.ts';
import { harmonicCount } from '../../core/field/harmonics.ts';
import { NORMAL_FIELDS, normalGravity } from '../../core/field/normal-field.ts';
import {
  arcBetween,
  differenceVariance,
  endOfArc,
  publishedCorrelation,
  publishedCovariances,
} from '../../core/geoid/accuracy/baselines.ts';
import { modelCovariances, modelVariances } from '../../core/geoid/accuracy/model-errors.ts';
import { ACCURACY_TASKS, cellCovariances, mapCellErrors } from '../../core/geoid/accuracy/propagation.ts';
import { convolveRows } from '../../core/geoid/convolution.ts';
import { centreValues, interpolateSmoothly } from '../../core/geoid/lattice.ts';
import { integralFactors, verticalRates } from '../../core/geoid/residual-field.ts';
import { stokesKernel, tabulateStokes } from '../../core/geoid/stokes-kernel.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { Workspace } from '../../core/numeric/workspace.ts';

const workspace = new Workspace();
const propagator = Object.fromEntries(
  Object.entries({ ...ACCURACY_TASKS, convolveRows }).map(([name, task]) => [
    name,
    async (input) => task(workspace, input),
  ]),
);
const positionsOf = (places) => ({
  latitude: Float64Array.from(places, ([latitude]) => latitude * DEGREE),
  longitude: Float64Array.from(places, ([, longitude]) => longitude * DEGREE),
});
const lifted = (places) =>
  places.map(([latitude, longitude, lift = 0]) => ({
    latitude: latitude * DEGREE,
    longitude: longitude * DEGREE,
    lift,
  }));
const layoutOf = (south, west, step, rows, columns) => ({
  south: south * DEGREE,
  west: west * DEGREE,
  latitudeStep: step * DEGREE,
  longitudeStep: step * DEGREE,
  rows,
  columns,
});
const kernelOf = (degree, cap, step) =>
  stokesKernel(
    workspace,
    { base: 'stokes', modification: 'vanicek-kleusberg', degree, cap: cap * DEGREE },
    step * DEGREE,
  );
const within = (actual, expected, tolerance) =>
  expect(Math.abs(actual - expected)).toBeLessThanOrEqual(tolerance);

describe('the tables of Najafi, Vaníček, Ong and Craymer', () => {
  // Table 1. Tables 2 and 4 need GRIM4-S4 and Canadian gravity, so Table 2 and the deviations of Table 4 are given.
  const places = positionsOf([45, 46, 48, 52, 58, 68, 70].map((latitude) => [latitude, 240]));
  const deviations = [0.04, 0.04, 0.06, 0.19, 0.35, 0.09, 0.08];
  /** From a lower triangle in units of 1e-4 m². */
  const symmetric = (rows) =>
    Float64Array.from(
      { length: 49 },
      (_, at) => 1e-4 * (rows[Math.floor(at / 7)][at % 7] ?? rows[at % 7][Math.floor(at / 7)]),
    );
  const table2 = symmetric([
    [70],
    [60, 70],
    [50, 60, 70],
    [-20, 0, 40, 80],
    [-60, -60, -50, 10, 100],
    [20, 20, 10, -30, -40, 140],
    [20, 20, 20, -10, -50, 130, 150],
  ]);
  const table4 = symmetric([
    [16],
    [11, 16],
    [8, 12, 36],
    [5, 9, 29, 361],
    [0, 0, 0, 76, 1225],
    [0, 0, 0, 0, 0, 81],
    [0, 0, 0, 0, 0, 35, 64],
  ]);
  const table5 = symmetric([
    [86],
    [71, 86],
    [58, 72, 106],
    [-15, 9, 69, 441],
    [-60, -60, -50, 86, 1325],
    [20, 20, 10, -30, -40, 221],
    [20, 20, 20, -10, -50, 165, 214],
  ]);
  const residual = publishedCovariances(
    places,
    Float64Array.from(deviations, (deviation) => deviation ** 2),
  );
  const total = residual.map((covariance, at) => covariance + table2[at]);

  it('gives the correlations of Table 3', () => {
    for (const [degrees, printed] of [
      [1, 0.6756],
      [2, 0.4865],
      [3, 0.3541],
      [4, 0.2541],
      [6, 0.1149],
      [7, 0.0677],
    ])
      within(publishedCorrelation(degrees * DEGREE), printed, 1e-4);
    // Table 3 prints +0.002 at 10°, where (38) is -0.002.
    expect([10, 12, 13, 25].map((degrees) => publishedCorrelation(degrees * DEGREE))).toEqual([0, 0, 0, 0]);
  });

  it('gives the covariances of Tables 4 and 5', () => {
    residual.forEach((covariance, at) => within(covariance, table4[at], 1e-4));
    total.forEach((covariance, at) => within(covariance, table5[at], 1e-4));
  });

  it('gives the errors of Table 6, in metres and in ppm', () => {
    [
      [0.055, 0.5],
      [0.087, 0.26],
      [0.236, 0.31],
      [0.391, 0.27],
      [0.163, 0.06],
      [0.161, 0.06],
    ].forEach(([metres, ppm], index) => {
      const error = Math.sqrt(differenceVariance(total, 7, 0, index + 1));
      within(error, metres, 1e-3);
      within((1e6 * error) / (MEAN_RADIUS * arcBetween(places, 0, index + 1)), ppm, 0.01);
    });
  });

  it('gives the integral of the squared kernel in §3.2', () => {
    const integral = (kernel) => {
      const step = (6 * DEGREE) / 4000;
      let sum = 0;
      for (let distance = step / 2; distance < 6 * DEGREE; distance += step)
        sum += (kernel(distance) * Math.sin(distance)) ** 2;
      return 2 * Math.PI * sum * step;
    };
    const approximation = (psi) =>
      -32.43544 + 1.99727 / psi - (3.44927 + 173.24417 * psi ** 2) * Math.log(psi / 2);
    within(integral(approximation), 0.9558, 1e-3);
    within(integral(kernelOf(20, 6, 0).value), 0.9558, 1e-3);
  });
});

describe("the model's part", () => {
  const model = (degree, errorOf) => {
    const errors = () =>
      Float64Array.from({ length: harmonicCount(degree) }, (_, index) =>
        errorOf(Math.floor((Math.sqrt(8 * index + 1) - 1) / 2)),
      );
    return { gm: 3.986005e14, radius: 6378137, degree, cosine: errors(), sine: errors() };
  };

  it('is R² Σ (2n+1) σₙ² Pₙ for errors that are alike within each degree', () => {
    // (18), with the factors that it omits. On the equator the ellipsoid has the model's radius.
    const errorOf = (n) => (n < 2 ? 0 : n * 1e-10);
    const radius = 3.986005e14 / 6378137 / normalGravity(NORMAL_FIELDS.GRS80, 0, 0);
    const places = positionsOf([
      [0, 10],
      [0, 50],
    ]);
    const t = Math.cos(40 * DEGREE);
    const legendre = [
      0,
      0,
      (3 * t ** 2 - 1) / 2,
      (5 * t ** 3 - 3 * t) / 2,
      (35 * t ** 4 - 30 * t ** 2 + 3) / 8,
    ];
    const degreeVariances = Float64Array.from(
      legendre,
      (_, n) => radius ** 2 * (2 * n + 1) * errorOf(n) ** 2,
    );
    const expected = degreeVariances.reduce((sum, variance, n) => sum + variance * legendre[n], 0);
    for (const errors of [
      { coefficients: model(4, errorOf), degreeVariances: new Float64Array(1) },
      { coefficients: null, degreeVariances },
    ])
      expect(modelCovariances(workspace, { errors, places })[1] / expected).toBeCloseTo(1, 10);
  });

  it('has the same variances on a map as in the matrix', () => {
    const random = seededRandom(1);
    const errors = {
      coefficients: model(30, () => 1e-9 * random.uniform()),
      degreeVariances: Float64Array.of(0, 0, 1e-3),
    };
    const places = positionsOf([
      [-90, 0],
      [33, 254],
      [33, -100],
      [71, 5],
    ]);
    const matrix = modelCovariances(workspace, { errors, places });
    modelVariances(null, { errors, places }).forEach((variance, row) =>
      expect(variance / matrix[5 * row]).toBeCloseTo(1, 10),
    );
  });
});

describe("the cells' part", () => {
  it.each([
    [
      'beside a gap, an edge and 180°',
      layoutOf(44, 179, 0.25, 12, 11),
      1,
      [
        [45.3, -179.63, -1500],
        [45.5, 180.25],
        [44.1, 179.1],
        [46.6, -178.6, 300],
      ],
    ],
    [
      'on a grid that goes round',
      layoutOf(-5, 0, 5, 4, 72),
      20,
      [
        [3, 356],
        [10, 0],
        [7, 31],
      ],
    ],
  ])('is what the integral makes of an error in each cell in turn, %s', async (_, layout, cap, spots) => {
    const random = seededRandom(2);
    const kernel = tabulateStokes(kernelOf(Math.round(100 / cap), cap, layout.latitudeStep / DEGREE), 'none');
    const sigma = Float64Array.from({ length: layout.rows * layout.columns }, (_, node) =>
      node === 50 || node === 51 ? NaN : MILLIGAL * (1 + random.uniform()),
    );
    const places = lifted(spots);
    const fields = Array.from(sigma, (_, own) =>
      centreValues(
        layout,
        sigma.map((error, node) => error * Number(node === own)),
      ),
    );
    const sums = convolveRows(null, {
      layout,
      kernel,
      integrands: fields.map((values) => ({ values, weighting: 'plain' })),
      firstRow: 0,
      endRow: layout.rows,
    });
    const factors = integralFactors(layout, 'none');
    const responses = sums.map((values, own) =>
      places.map(({ latitude, longitude, lift }) => {
        const at = (nodes) => interpolateSmoothly({ ...layout, values: nodes }, latitude, longitude);
        return (
          at(values.map((sum, node) => sum * factors[node])) +
          lift * at(verticalRates(layout, 'none', fields[own]))
        );
      }),
    );
    const covariances = await cellCovariances(propagator, { layout, kernel, sigma, areMeans: true }, places);
    covariances.forEach((covariance, at) => {
      const [row, column] = [Math.floor(at / places.length), at % places.length];
      within(
        covariance,
        responses.reduce((sum, own) => sum + own[row] * own[column], 0),
        1e-7 * covariances[0],
      );
    });
  });

  const layout = layoutOf(40, 0, 0.1, 60, 40);
  const errors = {
    layout,
    kernel: tabulateStokes(kernelOf(180, 1, 0.1), 'none'),
    sigma: new Float64Array(2400).fill(MILLIGAL),
    areMeans: false,
  };

  it('is uncorrelated between caps that do not meet', async () => {
    const covariances = await cellCovariances(
      propagator,
      errors,
      lifted([
        [41.5, 2],
        [44.5, 2],
        [41.7, 2],
      ]),
    );
    expect(covariances[1]).toBe(0);
    expect(covariances[2] / covariances[0]).toBeGreaterThan(0.3);
  });

  it('is mapped to 0.1 % at nodes, and at most 15 % too high between them', async () => {
    const places = lifted([
      [43, 2],
      [43, 2, -2000],
      [43.05, 2.05],
      [43.05, 2.05, -2000],
    ]);
    for (const areMeans of [false, true]) {
      const map = await mapCellErrors(propagator, { ...errors, areMeans });
      const covariances = await cellCovariances(propagator, { ...errors, areMeans }, places);
      const ratios = places.map((place, row) => Math.sqrt(map.varianceAt(place) / covariances[5 * row]));
      ratios.forEach((ratio, row) => (row < 2 ? within(ratio, 1, 1e-3) : within(ratio, 1.075, 0.075)));
    }
  });
});

it('lays out a baseline of the length that was asked for', () => {
  const random = seededRandom(3);
  for (let trial = 0; trial < 50; trial++) {
    const [latitude, longitude, arc, azimuth] = [
      3 * (random.uniform() - 0.5),
      6 * random.uniform(),
      3 * random.uniform(),
      7 * random.uniform(),
    ];
    const [north, east] = endOfArc(latitude, longitude, arc, azimuth);
    expect(arcBetween({ latitude: [latitude, north], longitude: [longitude, east] }, 0, 1)).toBeCloseTo(
      arc,
      10,
    );
  }
});
