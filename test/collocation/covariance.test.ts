import { describe, expect, it } from 'vitest';
import { tabulateCovariances } from '../../core/collocation/assembly.ts';
import { equivalentPoint } from '../../core/collocation/block-means.ts';
import { covarianceAtDistances } from '../../core/collocation/covariance-curve.ts';
import { anomalyVariance, globalModel, scaleForVariance } from '../../core/collocation/covariance-model.ts';
import { empiricalCovariance } from '../../core/collocation/empirical.ts';
import { usualSpacing } from '../../core/collocation/neighbours.ts';
import { signalsAt, withSeparation } from '../../core/collocation/signals.ts';
import { DEGREE } from '../../core/earth/constants.ts';
import { FUNCTIONALS } from '../../core/field/functionals.ts';
import { NORMAL_FIELDS, normalGravity } from '../../core/field/normal-field.ts';
import { partialFractions } from '../../core/numeric/polynomial.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { covarianceRows, scatter, sitesOf } from '../support/collocation.ts';
import { difference, expectRelative, expectWithin, fc } from '../support/numbers.ts';
import { plainWorkspace } from '../support/plain-kernels.ts';

const R = 6371000;
const MGAL2 = 1e-10;
const modelOf = (form, b, depth, lowest, error = 0.02) => ({
  form,
  b,
  depth,
  scale: (form === 3 ? 150 : 0.2) * MGAL2,
  lowDegrees: Float64Array.from({ length: lowest + 1 }, (_, n) => (n < 2 ? 0 : (error * MGAL2 * n) / lowest)),
});

/** Tscherning 1974, (29) to (34) and (44) to (50), term by term, with none of the product's code but normal gravity. */
function legendreSums({ form, b, depth, scale, lowDegrees }, p, q) {
  const [[lat, lon, r], [lat2, lon2, r2]] = [p, q].map(([a, o, h]) => [a * DEGREE, o * DEGREE, R + h]);
  const { sin, cos } = Math;
  const turn = lon2 - lon;
  const t = 1 - 2 * (sin((lat2 - lat) / 2) ** 2 + cos(lat) * cos(lat2) * sin(turn / 2) ** 2);
  const inner = R - depth;
  const operators = [() => 1, (n) => n - 1, (n) => n + 1, (n) => (n + 1) * (n + 2)];
  const sums = new Float64Array(48);
  let [before, current] = [
    [0, 0, 0],
    [1, 0, 0],
  ];
  const last = lowDegrees.length + 45 / -Math.log(inner ** 2 / (r * r2));
  const formVariance = (n) =>
    // The kernels are those of Gutting, (6).
    ({ singularity: 2, 'abel-poisson': 2 * n + 1 })[form] ??
    1 / (n - 1) / [n, n - 2, (n - 2) * (n + b)][form - 1];
  for (let n = 0; n < last; n++) {
    if (n > 0)
      [before, current] = [
        current,
        [
          ((2 * n - 1) * t * current[0] - (n - 1) * before[0]) / n,
          before[1] + (2 * n - 1) * current[0],
          before[2] + (2 * n - 1) * current[1],
        ],
      ];
    const [radius, variance] =
      n < lowDegrees.length
        ? [R, n < 2 ? 0 : lowDegrees[n] / (n - 1) ** 2]
        : [inner, scale * formVariance(n)];
    const term = variance * radius ** 2 * (radius ** 2 / (r * r2)) ** (n + 1);
    for (let i = 0; i < 4; i++)
      for (let j = 0; j < 4; j++)
        for (let d = 0; d < 3; d++)
          sums[12 * i + 3 * j + d] += term * operators[i](n) * operators[j](n) * current[d];
  }
  const describe = (functional, latitude, radius) => {
    const gamma = normalGravity(NORMAL_FIELDS.GRS80, latitude, radius - R);
    return {
      potential: [0, 1],
      'height-anomaly': [0, 1 / gamma],
      anomaly: [1, 1 / radius],
      disturbance: [2, 1 / radius],
      gradient: [3, 1 / radius ** 2],
      xi: [0, -1 / (gamma * radius)],
      eta: [0, -1 / (gamma * radius * cos(latitude))],
    }[functional];
  };
  const atP = {
    xi: cos(lat) * sin(lat2) - sin(lat) * cos(lat2) * cos(turn),
    eta: cos(lat) * cos(lat2) * sin(turn),
  };
  const atQ = { xi: sin(lat) * cos(lat2) - cos(lat) * sin(lat2) * cos(turn), eta: -atP.eta };
  const atBoth = {
    'xi xi': cos(lat) * cos(lat2) + sin(lat) * sin(lat2) * cos(turn),
    'xi eta': sin(lat) * cos(lat2) * sin(turn),
    'eta xi': -cos(lat) * sin(lat2) * sin(turn),
    'eta eta': cos(lat) * cos(lat2) * cos(turn),
  };
  return (first, second) => {
    const [[i, left], [j, right]] = [describe(first, lat, r), describe(second, lat2, r2)];
    const [value, slope, curvature] = sums.subarray(12 * i + 3 * j);
    const [a, c] = [atP[first], atQ[second]];
    return (
      left *
      right *
      (a === undefined && c === undefined
        ? value
        : a === undefined || c === undefined
          ? (a ?? c) * slope
          : atBoth[`${first} ${second}`] * slope + a * c * curvature)
    );
  };
}

const LOCAL = [
  [33, -106, 1200],
  [33.001, -106.002, 0],
  [33.02, -105.97, 3100],
  [33.3, 254.2, -300],
  [32.5, -106.4, 1900],
];
const GLOBAL = [
  [10, 179.9, 0],
  [10.2, -179.8, 9000],
  [-10.01, -0.02, 500],
  [89.9, 40, 0],
  [12, 178, 250000],
  [-30, 100, 400000],
];

describe('covariances', () => {
  it.each([
    ['model 1', modelOf(1, 4, 5000, 20), LOCAL],
    ['model 2', modelOf(2, 4, 2500, 180), LOCAL],
    ['model 3 above degree 360', modelOf(3, 4, 1500, 360), LOCAL],
    ['model 3 above degree 2190', modelOf(3, 4, 900, 2190, 0.002), LOCAL],
    ['model 3 with B = 100', modelOf(3, 100, 40000, 2), LOCAL],
    ['model 3 over the globe and up to satellites', modelOf(3, 24, 6000, 20), GLOBAL],
    ['the singularity kernel', modelOf('singularity', 0, 5000, -1), LOCAL],
    ['the Abel-Poisson kernel', modelOf('abel-poisson', 0, 5000, -1), LOCAL],
    ['a deep singularity kernel over the globe', modelOf('singularity', 0, 900000, -1), GLOBAL],
    [
      'the Abel-Poisson kernel above degree 60, over the globe',
      modelOf('abel-poisson', 0, 30000, 60, 0),
      GLOBAL,
    ],
  ])('of every pair match a direct Legendre sum: %s', (name, model, places) => {
    const signals = FUNCTIONALS.map((functional) => signalsAt(functional, sitesOf(places)));
    const actual = covarianceRows(model, signals, signals);
    const sums = places.map((p) => places.map((q) => legendreSums(model, p, q)));
    const entries = FUNCTIONALS.flatMap((functional) => places.map((_, place) => ({ functional, place })));
    const expected = entries.map((p) =>
      entries.map((q) => sums[p.place][q.place](p.functional, q.functional)),
    );
    const errors = expected.flatMap((row, i) =>
      row.map((value, j) => (actual[i][j] - value) / Math.sqrt(expected[i][i] * expected[j][j])),
    );
    console.log(name, 'largest error over the standard deviations:', Math.max(...errors.map(Math.abs)));
    expectWithin(
      errors,
      errors.map(() => 0),
      2e-7,
    );
  });

  it('with derivatives match differences of the potential’s, and obey Laplace’s equation', () => {
    const model = modelOf(3, 4, 4000, 90);
    const [p, q] = [
      [47, 8, 900],
      [47.06, 8.11, 1500],
    ];
    const envelope = FUNCTIONALS.map((functional) =>
      signalsAt(
        functional,
        sitesOf([
          [46.9, 7.9, 0],
          [47.2, 8.2, 2000],
        ]),
      ),
    );
    const tables = tabulateCovariances(model, envelope, envelope);
    const others = FUNCTIONALS.map((functional) => signalsAt(functional, sitesOf([q])));
    const r = R + p[2];
    const at = (functional, [north, east, up] = [0, 0, 0]) =>
      covarianceRows(
        model,
        [
          signalsAt(
            functional,
            sitesOf([
              [p[0] + north / r / DEGREE, p[1] + east / r / DEGREE / Math.cos(p[0] * DEGREE), p[2] + up],
            ]),
          ),
        ],
        others,
        tables,
      )[0];
    const slope = (functional, axis) => difference((step) => at(functional, [0, 0, 0].with(axis, step)), 10);
    const gamma = normalGravity(NORMAL_FIELDS.GRS80, p[0] * DEGREE, p[2]);
    const each = (actual, expected, share = 2e-5) =>
      actual.forEach((value, index) => expectRelative(value, expected[index], share));
    each(
      at('xi'),
      slope('potential', 0).map((value) => -value / gamma),
    );
    each(
      at('eta'),
      slope('potential', 1).map((value) => -value / gamma),
    );
    each(
      at('disturbance'),
      slope('potential', 2).map((value) => -value),
    );
    each(
      at('anomaly'),
      slope('potential', 2).map((value, index) => -value - (2 * at('potential')[index]) / r),
    );
    each(
      at('gradient'),
      slope('disturbance', 2).map((value) => -value),
    );
    const [xi, eta, disturbance] = [slope('xi', 0), slope('eta', 1), at('disturbance')];
    const across = at('xi').map(
      (value, index) =>
        gamma * (xi[index] + eta[index] - (Math.tan(p[0] * DEGREE) * value) / r) +
        (2 * disturbance[index]) / r,
    );
    each(at('gradient'), across, 1e-4);
  });

  it('of a geoid height add H/γ times those of the anomaly', () => {
    const model = modelOf(3, 4, 2000, 60);
    const sites = sitesOf([
      [45, 7, 2000],
      [45.05, 7, 1000],
    ]);
    const parts = ['height-anomaly', 'anomaly'].map((functional) => signalsAt(functional, sites));
    const plain = covarianceRows(model, parts, parts);
    const factors = [2000 / 9.8031, 1000 / 9.8047];
    const expected = [0, 1].flatMap((i) =>
      [0, 1].map(
        (j) =>
          plain[i][j] +
          factors[i] * plain[i + 2][j] +
          factors[j] * plain[i][j + 2] +
          factors[i] * factors[j] * plain[i + 2][j + 2],
      ),
    );
    const geoid = [withSeparation(parts[0], sites)];
    expectRelative(covarianceRows(model, geoid, geoid).flat(), expected, 1e-6);
  });

  it('are the same by the SIMD kernel and its twin', () => {
    const model = modelOf(3, 4, 2000, 60);
    // More than one chunk of columns, odd counts, and several bands of height.
    const signals = Object.entries({ anomaly: 131, xi: 7, eta: 2 }).map(([functional, count]) =>
      signalsAt(functional, scatter(seededRandom(count), count, [60, 179.9], 1)),
    );
    const tables = tabulateCovariances(model, signals, signals);
    const plain = covarianceRows(model, signals, signals, tables, plainWorkspace());
    covarianceRows(model, signals, signals, tables).forEach((row, index) =>
      expectRelative(row, plain[index], 1e-11),
    );
  });

  it('give Tscherning and Rapp’s point variance, and the scale that leads to a variance', () => {
    // The sum of 425.28 (n-1)/((n-2)(n+24)) 0.999617ⁿ⁺² from degree 3.
    expectWithin(anomalyVariance(globalModel(2)) / MGAL2, 1787.507, 0.001);
    const model = modelOf(2, 4, 3000, 100);
    expectRelative(
      anomalyVariance({ ...model, scale: scaleForVariance(model, 400 * MGAL2) }),
      400 * MGAL2,
      1e-12,
    );
  });

  it('of a deflection by distance are the mean of those along and across the line', () => {
    const model = modelOf(3, 4, 2000, 60);
    const pair = (functional) =>
      [
        [45, 7, 500],
        [45.1, 7, 500],
      ].map((place) => [signalsAt(functional, sitesOf([place]))]);
    const [along, across] = ['xi', 'eta'].map(
      (functional) => covarianceRows(model, ...pair(functional))[0][0],
    );
    expectRelative(covarianceAtDistances(model, 'xi', 500, [0.1 * DEGREE]), [(along + across) / 2], 2e-5);
  });

  it('split into partial fractions that sum to the ratio', async () => {
    const roots = fc.integer({ min: -30, max: 2 });
    await fc.assert(
      fc.property(
        fc.array(roots, { maxLength: 4 }),
        fc.uniqueArray(roots, { minLength: 1, maxLength: 3 }),
        (zeros, poles) => {
          const { quotient, residues } = partialFractions(zeros, poles);
          const product = (list) => list.reduce((total, root) => total * (7.5 - root), 1);
          const sum =
            quotient.reduce((total, term, power) => total + term * 7.5 ** power, 0) +
            residues.reduce((total, residue, index) => total + residue / (7.5 - poles[index]), 0);
          expectRelative(sum, product(zeros) / product(poles), 1e-9);
        },
      ),
    );
  });
});

describe('block means', () => {
  const area = (side) => (side * DEGREE) ** 2;

  it('differ from their equivalent points by the variance that cubature gives', () => {
    const model = modelOf(3, 4, 5000, 100);
    const { lift, variance } = equivalentPoint(model, 'anomaly', area(0.5), 0);
    const cells = Array.from({ length: 400 }, (_, cell) => [
      (Math.floor(cell / 20) - 9.5) / 40,
      ((cell % 20) - 9.5) / 40,
      0,
    ]);
    const differenceAt = (height) => {
      const signals = [signalsAt('anomaly', sitesOf([...cells, [0, 0, height]]))];
      const weight = (index) => (index < 400 ? 1 / 400 : -1);
      return covarianceRows(model, signals, signals).reduce(
        (sum, row, i) => sum + weight(i) * row.reduce((inner, value, j) => inner + weight(j) * value, 0),
        0,
      );
    };
    expectRelative(variance, differenceAt(lift), 0.05);
    expect(differenceAt(lift)).toBeLessThan(Math.min(differenceAt(0.7 * lift), differenceAt(1.4 * lift)));
  });
});

it('forms mean products by class, each pair once', () => {
  const signals = signalsAt(
    'anomaly',
    sitesOf([
      [0, 179.95, 0],
      [0, 179.96, 0],
      [0, -179.94, 0],
      [0, 180.35, 0],
    ]),
  );
  const classes = empiricalCovariance([{ signals, values: Float64Array.of(1, 2, 3, 4) }], 0.1 * DEGREE, 4);
  // By hand: four squares and 1·2; then 1·3 and 2·3; none at 0.2°; 3·4; and the pairs at 0.4° are out of reach.
  expect(classes.map(({ products }) => products)).toEqual([5, 2, 1]);
  expectWithin(
    classes.map(({ covariance }) => covariance),
    [32 / 5, 4.5, 12],
    1e-12,
  );
  expectWithin(
    classes.map(({ distance }) => distance / DEGREE),
    [0.002, 0.105, 0.29],
    1e-9,
  );
  expectWithin(usualSpacing(signals) / DEGREE, 0.055, 1e-9);
});
