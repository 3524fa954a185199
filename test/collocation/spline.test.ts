import { describe, expect, it } from 'vitest';
import {
  covarianceSeries,
  levelOf,
  potentialDegreeVariances,
} from '../../core/collocation/covariance-model.ts';
import { distancesToData } from '../../core/collocation/neighbours.ts';
import { signalsAt } from '../../core/collocation/signals.ts';
import { fitSpline } from '../../core/collocation/spline-fit.ts';
import { DEGREE, MEAN_RADIUS as R } from '../../core/earth/constants.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { covarianceRows, sitesOf, workspace } from '../support/collocation.ts';
import { expectRelative, expectWithin, fc } from '../support/numbers.ts';
import { cartesian, closedKernel, dot, kernelModel, reuterGrid } from '../support/spline.ts';

const potentialAt = (points) => signalsAt('potential', sitesOf(points));
const POTENTIAL = { radials: ['potential', 'potential'], derivative: 0 };

describe('the kernels of harmonic splines', () => {
  /** On a unit sphere: the product's closed form and series, and Gutting's (9), (10), and (12) to (15). */
  function forms(form, h, radius, x, y) {
    const [r, r2] = [Math.hypot(...x), Math.hypot(...y)];
    const t = dot(x, y) / r / r2;
    const [model, level] = [kernelModel(form, h, radius * R), levelOf(R * (r - 1)) + levelOf(R * (r2 - 1))];
    let [series, before, legendre] = [0, 0, 1];
    potentialDegreeVariances(model, 1500, level).forEach((variance, n) => {
      series += variance * legendre;
      [before, legendre] = [legendre, ((2 * n + 1) * t * legendre - n * before) / (n + 1)];
    });
    const image = y.map((part) => (part * radius ** 2) / r2 ** 2);
    const offset = x.map((part, axis) => part - h * image[axis]);
    const distance = Math.hypot(...offset);
    const pole = form === 'singularity' ? 1 / distance : dot(x, offset) / distance ** 3 - 0.5 / distance;
    return [
      R * R * covarianceSeries(model, POTENTIAL, [level])(2 - 2 * t)[0],
      R * R * series,
      closedKernel(form, h, radius, x, y),
      (Math.hypot(...image) * pole) / (2 * Math.PI * radius ** 2),
    ];
  }

  // Gutting's (9) and (10), evaluated by another program.
  it.each([
    ['abel-poisson', 0.381355985812],
    ['singularity', 0.335237914005],
  ])('%s has its known value in every form', (form, value) => {
    expectWithin(forms(form, 0.9, 0.99, [0.3, 0.5, 0.9], [0.6, 0.2, 0.85]), Array(4).fill(value), 1e-12);
  });

  it('agree in series, closed and Kelvin form anywhere', async () => {
    const between = (min, max) => fc.double({ min, max, noNaN: true });
    const point = fc
      .tuple(between(-90, 90), between(-180, 180), between(0, R))
      .map((place) => cartesian(place).map((part) => part / R));
    await fc.assert(
      fc.property(
        fc.constantFrom('abel-poisson', 'singularity'),
        between(0.3, 0.95),
        point,
        point,
        (form, h, x, y) => {
          const values = forms(form, h, 0.99, x, y);
          expectRelative(values, Array(4).fill(values[2]), 1e-11);
        },
      ),
    );
  });

  it('are tried on Reuter grids of the published sizes', () => {
    // Freeden, Glockner and Schreiner 1998, Table 3.
    expect([100, 150, 200, 300].map((gamma) => reuterGrid(gamma).length)).toEqual([
      12684, 28568, 50832, 114444,
    ]);
  });

  it.each([
    ['abel-poisson', 1],
    ['singularity', 1 / 5.5],
  ])('%s multiplies a harmonic by hⁿ, and continues it upwards', (form, symbol) => {
    const [h, nodes] = [0.85, reuterGrid(100)];
    const harmonic = ([latitude, longitude]) =>
      Math.cos(latitude * DEGREE) ** 4 * Math.sin(latitude * DEGREE) * Math.cos(4 * longitude * DEGREE);
    const targets = [
      [25, 3, 0],
      [-40, 130, 0],
      [30, 88, 400e3],
    ];
    const sums = covarianceRows(kernelModel(form, h, R), [potentialAt(targets)], [potentialAt(nodes)]).map(
      (row) =>
        row.reduce(
          (sum, value, node) => sum + (4 * Math.PI * R * R * value * harmonic(nodes[node])) / nodes.length,
          0,
        ),
    );
    // Equal weights on this grid integrate to a few parts in a thousand.
    expectRelative(
      sums,
      targets.map((target) => symbol * h ** 5 * (R / (R + target[2])) ** 6 * harmonic(target)),
      3e-3,
    );
  });
});

describe('the choice of a spline', () => {
  // A draw from the process whose covariance is the singularity kernel 12 km deep, by Cholesky's method.
  const random = seededRandom(5);
  const points = Array.from({ length: 300 }, () => [
    2 * random.uniform(),
    2 * random.uniform(),
    2000 * random.uniform(),
  ]);
  const positions = points.map(cartesian);
  const kernel = (x, y) => closedKernel('singularity', 1, R - 12000, x, y);
  const unit = kernel(positions[0], positions[0]);
  const factor = [];
  positions.forEach((x, i) => {
    factor.push([]);
    for (let j = 0; j <= i; j++) {
      let rest = kernel(x, positions[j]) / unit + (i === j ? 0.05 ** 2 : 0);
      for (let k = 0; k < j; k++) rest -= factor[i][k] * factor[j][k];
      factor[i].push(i === j ? Math.sqrt(rest) : rest / factor[j][j]);
    }
  });
  const white = points.map(() => random.normal());
  const values = Float64Array.from(factor, (row) => row.reduce((sum, entry, k) => sum + entry * white[k], 0));
  const fit = (noise, request = {}) =>
    fitSpline(workspace, {
      shape: { form: 'singularity', b: 0, lowDegrees: new Float64Array(0) },
      sets: [
        {
          usualSigma: 0.3,
          samples: [{ signals: potentialAt(points), values, noise: values.map(() => noise) }],
        },
      ],
      leastDepth: 100,
      held: {},
      ...request,
    });

  it('finds the depth and the noise of a simulated field', () => {
    const { model, sigmas } = fit(NaN);
    expectRelative(model.depth, 12000, 0.25);
    expectRelative(sigmas[0], 0.05, 0.25);
  });

  it('is not swayed by a second value at one place, when it interpolates', () => {
    const interpolating = (places, observed) => {
      const sample = {
        signals: potentialAt(places),
        values: Float64Array.from(observed),
        noise: Float64Array.from(observed, () => 1),
      };
      return fit(1, { smoothing: 0, sets: [{ usualSigma: 0.3, samples: [sample] }] }).model;
    };
    // So few make one cluster, which then holds the pair.
    const [places, observed] = [points.slice(0, 70), values.slice(0, 70)];
    const plain = interpolating(places, observed);
    const repeated = interpolating([...places, places[0]], [...observed, observed[0] + 0.1]);
    expectRelative(repeated.depth, plain.depth, 0.2);
    expectRelative(repeated.scale, plain.scale, 0.5);
  });

  it('holds a given depth and smoothing', () => {
    const { model, sigmas } = fit(1, { held: { depth: 9000 }, smoothing: 0.01 });
    expect(model.depth).toBe(9000);
    const [variance] = covarianceSeries(model, POTENTIAL, [2 * levelOf(1000)])(0);
    expectRelative(sigmas[0] ** 2 / variance, 0.01, 0.02);
  });
});

it('finds the distance to the nearest of the data, as a full search does', () => {
  const random = seededRandom(2);
  const draw = (count) =>
    Array.from({ length: count }, () => [180 * random.uniform() ** 3 - 90, 360 * random.uniform(), 0]);
  const [data, targets] = [[...draw(400), ...Array(30).fill([10, 180, 0])], draw(100)];
  expectWithin(
    distancesToData(potentialAt(data), potentialAt(targets)),
    targets.map((target) =>
      Math.acos(Math.max(...data.map((point) => dot(cartesian(point), cartesian(target)))) / R ** 2),
    ),
    1e-10,
  );
});
