import { cross, range } from 'd3-array';
import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { covarianceAtDistances } from '../../core/collocation/covariance-curve.ts';
import { globalModel } from '../../core/collocation/covariance-model.ts';
import { analyseRings } from '../../core/collocation/spherical/analysis.ts';
import { findRings } from '../../core/collocation/spherical/find-rings.ts';
import { solveOrderGroups } from '../../core/collocation/spherical/group-solution.ts';
import { missionRings } from '../../core/collocation/spherical/mission.ts';
import { orderGroups } from '../../core/collocation/spherical/order-groups.ts';
import {
  coefficientDeviation,
  omittedVariance,
  signalRule,
} from '../../core/collocation/spherical/signal-rules.ts';
import { DEGREE, MILLIGAL } from '../../core/earth/constants.ts';
import { applyFunctional } from '../../core/field/functionals.ts';
import { harmonicCount, harmonicIndex } from '../../core/field/harmonics.ts';
import { NORMAL_FIELDS } from '../../core/field/normal-field.ts';
import { synthesisePoints } from '../../core/field/synthesis.ts';
import { factorCholesky, innerProduct, solveTransposed, sumOfSquares } from '../../core/numeric/dense.ts';
import { gaussLegendre } from '../../core/numeric/quadrature.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { max, sum } from '../../core/numeric/statistics.ts';
import { workspace } from '../support/collocation.ts';
import { whiteHarmonics } from '../support/fields.ts';

const { GRS80 } = NORMAL_FIELDS;
const SPHERE = { ...GRS80, eccentricitySquared: 0, rotationRate: 0 };
const constants = { gm: GRS80.gm, radius: GRS80.semimajorAxis };
const executor = { solveOrderGroups: async (input) => solveOrderGroups(workspace, input) };

const priorOf = (degree, deviation) => ({
  ...constants,
  deviations: Float64Array.from(range(degree + 1), (n) => (n < 2 ? 0 : deviation(n))),
});
const analyse = (rings, prior, normal = GRS80, degree = prior.deviations.length - 1) =>
  analyseRings(executor, { rings, normal, prior, degree, latitudes: [0.3, -1.2] });

/** By the synthesis at scattered points, which shares nothing with the solver. A block is averaged over 12 × 12 nodes. */
function synthesised(harmonics, { functional, latitude, height, firstLongitude, count, blockSize }, normal) {
  const { nodes, weights } = gaussLegendre(blockSize > 0 ? 12 : 1);
  const cubature = nodes.flatMap((up, row) =>
    nodes.map((across, column) => {
      const own = latitude + (up * blockSize) / 2;
      return {
        latitude: own,
        east: (across * blockSize) / 2,
        weight: weights[row] * weights[column] * Math.cos(own),
      };
    }),
  );
  const all = (read) =>
    Float64Array.from(range(count).flatMap((step) => cubature.map((node) => read(node, step))));
  const sites = {
    latitude: all((node) => node.latitude),
    longitude: all(({ east }, step) => firstLongitude + (2 * Math.PI * step) / count + east),
    height: all(() => height),
  };
  const frame = 'geocentric';
  const derivatives = synthesisePoints(workspace, { harmonics, ellipsoid: normal, sites, order: 2, frame });
  const values = applyFunctional(functional, derivatives, sites, normal, frame);
  const shares = cubature.map(({ weight }) => weight);
  return Float64Array.from(
    range(count),
    (step) => innerProduct(shares, values.subarray(step * shares.length)) / sum(shares),
  );
}

/** Collocation as the textbooks have it, with one equation for each value. */
function denseCollocation(rings, prior, normal, wantedDegree) {
  const degree = prior.deviations.length - 1;
  const unknowns = range(2, degree + 1).flatMap((n) =>
    range(-n, n + 1).map((order) => {
      const [cosine, sine] = [0, 1].map(() => new Float64Array(harmonicCount(degree)));
      const harmonics = { ...constants, degree, cosine, sine };
      const [kind, index] = [order < 0 ? 'sine' : 'cosine', harmonicIndex(n, Math.abs(order))];
      harmonics[kind][index] = prior.deviations[n];
      const effects = Float64Array.from(rings.flatMap((ring) => [...synthesised(harmonics, ring, normal)]));
      return { n, kind, index, harmonics, effects };
    }),
  );
  const noise = rings.flatMap((ring) => range(ring.count).map(() => ring.noise));
  const size = noise.length;
  return workspace.scope(() => {
    const factor = workspace.matrix(size, size);
    for (const { effects } of unknowns)
      for (let row = 0; row < size; row++)
        for (let column = row; column < size; column++)
          factor.data[row * size + column] += effects[row] * effects[column];
    noise.forEach((variance, row) => (factor.data[row * (size + 1)] += variance));
    factorCholesky(workspace, factor);
    const reduced = solveTransposed(factor, Float64Array.from(rings.flatMap(({ values }) => [...values])));
    const wanted = unknowns
      .filter(({ n }) => n <= wantedDegree)
      .map((unknown) => ({ ...unknown, gains: solveTransposed(factor, unknown.effects) }));

    const count = 2 * degree + 1;
    const probe = {
      functional: 'height-anomaly',
      latitude: 0.3,
      height: 0,
      firstLongitude: 0,
      count,
      blockSize: 0,
    };
    const heights = wanted.map(({ harmonics }) => synthesised(harmonics, probe, normal));
    const variances = range(count).map((step) => {
      const own = heights.map((values) => values[step]);
      return (
        sumOfSquares(own) -
        sumOfSquares(noise.map((_, row) => sum(wanted.map(({ gains }, at) => gains[row] * own[at]))))
      );
    });
    return {
      coefficients: wanted.map(({ n, kind, index, gains }) => ({
        kind,
        index,
        value: prior.deviations[n] * innerProduct(gains, reduced),
        error: prior.deviations[n] * Math.sqrt(1 - sumOfSquares(gains)),
      })),
      heightError: Math.sqrt(sum(variances) / count),
      deviance:
        sumOfSquares(reduced) + 2 * sum(noise.map((_, row) => Math.log(factor.data[row * (size + 1)]))),
    };
  });
}

async function expectDense(rings, prior, normal, degree = prior.deviations.length - 1) {
  const fast = await analyse(rings, prior, normal, degree);
  const { coefficients, heightError, deviance } = denseCollocation(rings, prior, normal, degree);
  const largest = max(coefficients, ({ value }) => Math.abs(value));
  expect(largest).toBeGreaterThan(0);
  expect(
    max(coefficients, ({ kind, index, value }) => Math.abs(fast[kind][index] - value)) / largest,
  ).toBeLessThan(1e-10);
  expect(
    max(coefficients, ({ kind, index, error }) => Math.abs(fast.errors[kind][index] / error - 1)),
  ).toBeLessThan(1e-10);
  expect(fast.heightErrors[0] / heightError).toBeCloseTo(1, 9);
  expect(fast.deviance).toBeCloseTo(deviance, 7);
  return fast;
}

/** What a unit coefficient gives, but for its factor in the degree. */
const SCALES = {
  'height-anomaly': constants.radius,
  anomaly: constants.gm / constants.radius ** 2,
  disturbance: constants.gm / constants.radius ** 2,
  gradient: constants.gm / constants.radius ** 3,
};

/** With simulated values. The noise is a variance on the unit sphere, and angles are in degrees. */
function ringOf(functional, latitude, noise, { count = 8, first = 0, height = 0, block = 0 } = {}) {
  const random = seededRandom(Math.round(1000 + latitude + count));
  return {
    functional,
    latitude: latitude * DEGREE,
    height,
    firstLongitude: first * DEGREE,
    count,
    blockSize: block * DEGREE,
    noise: noise * SCALES[functional] ** 2,
    values: Float64Array.from(range(count), () => SCALES[functional] * random.normal()),
  };
}

const inverseSquare = (degree) => priorOf(degree, (n) => n ** -2);
const SIX_RINGS = [
  ...[20, 55, 80, 110, 150].map((colatitude, row) => ringOf('anomaly', 90 - colatitude, 0.0005 * (row + 1))),
  ringOf('gradient', 20, 0.003, { height: 0.05 * constants.radius }),
];

describe('fast spherical collocation equals dense collocation', () => {
  it('on six parallels of eight values, with degrees 2 to 12', async () => {
    const { sine, errors } = await expectDense(SIX_RINGS, inverseSquare(12), SPHERE);
    // The sines of orders 4, 8 and 12 vanish at every value.
    for (const order of [4, 8, 12]) {
      expect(Math.abs(sine[harmonicIndex(12, order)])).toBeLessThan(1e-14);
      expect(errors.sine[harmonicIndex(12, order)]).toBeCloseTo(12 ** -2, 14);
    }
  });

  const KINDS = Object.keys(SCALES);
  const mixed = (layouts) =>
    layouts.map((layout, row) =>
      ringOf(KINDS[row % 4], 75 - (150 * row) / layouts.length, 0.02, {
        height: 1e5 * (row % 3),
        ...layout,
      }),
    );
  it.each([
    ['cell centres', mixed(range(5).map(() => ({ first: 22.5 })))],
    ['nodes and centres together', mixed([{}, { first: 22.5 }, {}, { first: -157.5 }])],
    ['one odd origin', mixed(range(4).map(() => ({ first: 7 })))],
    ['origins of their own', mixed([{ first: 3 }, { first: 11 }, { first: 40 }, {}])],
    [
      'spacings that divide each other',
      mixed([{ count: 12, first: 15 }, { count: 6, first: 30 }, { count: 12 }, { count: 6 }]),
    ],
    ['spacings that do not, and odd counts', mixed([{ count: 9 }, { count: 7, first: 5 }, { count: 10 }])],
    [
      'both poles',
      [
        ringOf('anomaly', 90, 0.001, { count: 1 }),
        ...mixed([{}, {}]),
        ringOf('gradient', -90, 0.01, { count: 1 }),
      ],
    ],
    ['more values than unknowns', mixed(range(10).map((row) => ({ count: 16, first: row })))],
    ['block means', mixed([{ count: 6, first: 30, block: 20 }, { count: 6 }, { count: 6, block: 10 }])],
  ])('on the ellipsoid, with %s', (_, rings) => expectDense(rings, inverseSquare(8), GRS80, 7));
});

it('recovers a field of degree 24 from 25 Gauss parallels', async () => {
  const truth = { ...whiteHarmonics(24), ...constants };
  for (const values of [truth.cosine, truth.sine]) values.fill(0, 0, 3);
  const rings = gaussLegendre(25).nodes.map((node) => {
    const ring = ringOf('anomaly', Math.asin(node) / DEGREE, 1e-26, { count: 50 });
    return { ...ring, values: synthesised(truth, ring, GRS80) };
  });
  const result = await analyse(
    rings,
    priorOf(24, () => 1e-9),
  );
  for (const kind of ['cosine', 'sine'])
    expect(max(truth[kind], (value, index) => Math.abs(result[kind][index] - value))).toBeLessThan(
      1e-6 * 5e-10,
    );
});

it('gives the misfit of exact values, however small their noise', async () => {
  const truth = { ...whiteHarmonics(6), ...constants };
  for (const values of [truth.cosine, truth.sine]) values.fill(0, 0, 3);
  const rings = range(-80, 81, 16).map((latitude) => {
    const ring = ringOf('anomaly', latitude, 1e-38, { count: 20 });
    return { ...ring, values: synthesised(truth, ring, GRS80) };
  });
  const { varianceFactor } = await analyse(
    rings,
    priorOf(6, () => 1e-9),
  );
  // With no residuals, what is left is the sum of the squared coefficients over their prior variance.
  const squares = (sumOfSquares(truth.cosine) + sumOfSquares(truth.sine)) / 1e-18;
  expect((11 * 20 * varianceFactor) / squares).toBeCloseTo(1, 4);
});

it('counts frequencies above the signal as noise, as dense collocation does', () =>
  expectDense(
    [20, -50].map((latitude, row) => ringOf('anomaly', latitude, 0.02, { count: 15 + row })),
    inverseSquare(4),
    GRS80,
  ));

it('keeps errors below the prior, and never raises one with another parallel', async () => {
  const prior = inverseSquare(12);
  const bounds = Float64Array.from(range(13).flatMap((n) => range(n + 1).map(() => prior.deviations[n])));
  let before = { cosine: bounds, sine: bounds };
  for (const count of range(1, 7)) {
    const { errors } = await analyse(SIX_RINGS.slice(0, count), prior, SPHERE);
    for (const kind of ['cosine', 'sine'])
      expect(
        errors[kind].every((error, index) => error >= 0 && error <= before[kind][index] * (1 + 1e-12)),
      ).toBe(true);
    expect(sum(errors.cosine)).toBeLessThan(sum(before.cosine));
    before = errors;
  }
});

// Sansò and Tscherning 2003, §5.2.
it('shows a polar gap in the low orders, and its closing', async () => {
  const rule = signalRule('tscherning-rapp', 1, constants);
  const prior = priorOf(90, (n) => coefficientDeviation(rule, constants, n));
  const errorsWith = async (gap) => {
    const rings = missionRings({ height: 3e5, count: 180, polarGap: gap * DEGREE }, GRS80).map((layout) => ({
      ...layout,
      functional: 'gradient',
      noise: 0.005e-9 ** 2,
      values: null,
    }));
    expect(rings).toHaveLength(91 - gap);
    const { errors } = await analyse(rings, prior, GRS80, 28);
    return errors.cosine.slice(harmonicIndex(28, 0));
  };
  const [open, closed] = [await errorsWith(8), await errorsWith(2)];
  expect(max(open.slice(0, 3))).toBe(max(open));
  expect(closed[0]).toBeLessThan(open[0] / 2);
  expect(closed[20] / open[20]).toBeCloseTo(1, 3);
});

it('has the variance that Tscherning and Rapp give for anomalies, and that of the covariance averaged over a block', () => {
  const rule = signalRule('tscherning-rapp', 1, constants);
  const variance = (blockSize) =>
    omittedVariance(rule, constants.gm, { functional: 'anomaly', height: 0, blockSize }, 1) / MILLIGAL ** 2;
  expect(variance(0) / 1795).toBeCloseTo(1, 2);
  // Two points of a square lie x and y apart with the density 4 (1 − x) (1 − y). Degree 2 adds 7.5 mGal².
  const { nodes, weights } = gaussLegendre(24);
  const pairs = cross(nodes.keys(), nodes.keys()).map((pair) => {
    const [x, y] = pair.map((index) => (1 + nodes[index]) / 2);
    return {
      distance: DEGREE * Math.hypot(x, y),
      weight: weights[pair[0]] * weights[pair[1]] * (1 - x) * (1 - y),
    };
  });
  const covariances = covarianceAtDistances(
    globalModel(2),
    'anomaly',
    0,
    pairs.map(({ distance }) => distance),
  );
  const averaged = 7.5 + sum(pairs.map(({ weight }, index) => weight * covariances[index])) / MILLIGAL ** 2;
  expect(Math.abs(variance(DEGREE) / averaged - 1)).toBeLessThan(0.02);
});

it('puts every order in one group, and gives the groups no more equations than there are values', async () => {
  const ring = fc.record({ count: fc.integer({ min: 4, max: 30 }), firstLongitude: fc.constantFrom(0, 0.1) });
  await fc.assert(
    fc.property(
      fc.array(ring, { minLength: 1, maxLength: 3 }),
      fc.integer({ min: 15, max: 50 }),
      (rings, degree) => {
        const groups = orderGroups(rings, degree);
        const total = (key) => sum(groups.map((group) => (group.isPaired ? 2 : 1) * group[key]));
        expect(groups.flatMap(({ orders }) => orders.map(Math.abs)).sort((a, b) => a - b)).toEqual(
          range(degree + 1),
        );
        expect(total('columns')).toBe((degree + 1) ** 2);
        expect(total('rows')).toBe(sum(rings.map(({ count }) => count)));
      },
    ),
    { seed: 7, numRuns: 60 },
  );
});

describe('finding parallels', () => {
  const parallel = (latitude, longitudes, height = () => 0) =>
    longitudes.map((longitude, index) => ({
      latitude: latitude * DEGREE,
      longitude: longitude * DEGREE,
      height: height(index),
      value: longitude,
    }));

  it('takes any order, rounded longitudes, a repeated meridian and a pole', () => {
    const centres = range(7).map((step) => Number((-180 + (360 * (step + 0.5)) / 7).toFixed(3)));
    const points = [
      ...parallel(90, range(0, 360, 90)),
      ...parallel(10, range(-180, 181, 60)),
      ...parallel(-5, centres),
    ];
    const [south, middle, pole] = findRings('data', points.toReversed());
    expect([south.count, middle.count, pole.count]).toEqual([7, 6, 1]);
    expect(south.firstLongitude).toBeCloseTo(0, 14);
    expect(south.places.map(([{ value }]) => value)).toEqual([...centres.slice(3), ...centres.slice(0, 3)]);
    expect(middle.places.map((place) => place.length)).toEqual([1, 1, 1, 2, 1, 1]);
  });

  it.each([
    [
      parallel(10, [0, 60, 120, 240, 300]),
      /latitude 10° its longitudes are not evenly spaced, with steps from 60° to 120°, the widest east of 120°/,
    ],
    [parallel(10, range(20, 30)), /steps from 1° to 351°/],
    [parallel(10, [5, 100]), /only 2 longitudes/],
    [parallel(10, [0, 90, 90, 180, 270]), /2 values at longitude 90°/],
    [
      parallel(10, range(0, 360, 90), (index) => 50 * index),
      /height of data varies along the parallel at 10°, from 0 to 150 m/,
    ],
  ])('refuses with the cause (%#)', (points, message) =>
    expect(() => findRings('data', points)).toThrow(message),
  );
});
