import { describe, expect, it } from 'vitest';
import { ARCSECOND, DEGREE, MEAN_RADIUS, MILLIGAL } from '../../core/earth/constants.ts';
import { capIntegral } from '../../core/geoid/continuation/cap.ts';
import {
  conditioningOf,
  noiseGain,
  STABLE_GAIN,
  stableStep,
} from '../../core/geoid/continuation/conditioning.ts';
import { curvatureWeights } from '../../core/geoid/continuation/curvature.ts';
import { continueDownward, convergenceFactor } from '../../core/geoid/continuation/iteration.ts';
import { poissonOperator } from '../../core/geoid/continuation/operator.ts';
import { poissonSums } from '../../core/geoid/continuation/sums.ts';
import { gaussLegendre } from '../../core/numeric/quadrature.ts';
import { difference } from '../../core/numeric/arrays.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { rootMeanSquare } from '../../core/numeric/statistics.ts';
import { layoutOf, sectorialField } from '../support/harmonic-sphere.ts';
import { expectRelative, expectWithin } from '../support/numbers.ts';

// Equation numbers are those of Martinec 1996.

const POOL = {
  poissonSums: async (sum) => poissonSums(sum),
  curvatureWeights: async (band) => curvatureWeights(band),
};
const LIMITS = { tolerance: 0.01 * MILLIGAL, iterations: 200 };
const filled = ({ rows, columns }, read) =>
  Float64Array.from({ length: rows * columns }, (_, cell) =>
    read(Math.floor(cell / columns), cell % columns),
  );
const inside = ({ rows, columns }, values, margin) =>
  values.filter((_, cell) => {
    const [row, column] = [Math.floor(cell / columns), cell % columns];
    return Math.min(row, column, rows - 1 - row, columns - 1 - column) >= margin;
  });
const noise = (layout, seed) => {
  const random = seededRandom(seed);
  return filled(layout, () => MILLIGAL * random.normal());
};
const mountains = (layout) =>
  filled(layout, (row, column) => 1500 + 1000 * Math.sin(row / 3) * Math.cos(column / 4));

/** (32), over 4π. */
function kernel(height, cosine) {
  const radius = MEAN_RADIUS + height;
  const square = height ** 2 + 2 * radius * MEAN_RADIUS * (1 - cosine);
  return (MEAN_RADIUS * (radius ** 2 - MEAN_RADIUS ** 2)) / (4 * Math.PI * square ** 1.5);
}

/** The matrix (42) as published has no term for the curvature, and nothing beyond the cap. */
function publishedOperator({ layout, heights, cap }) {
  const sums = (values) => poissonSums({ layout, heights, values, cap, first: 0, end: layout.rows });
  const others = sums(heights.map(() => 1));
  const upward = async (values) =>
    sums(values).map(
      (sum, cell) =>
        (sum + (capIntegral(heights[cell], cap) - others[cell]) * values[cell]) /
        (1 + heights[cell] / MEAN_RADIUS),
    );
  return { upward };
}

describe('the conditioning', () => {
  const estimate = (height, latitude, northward, eastward) =>
    conditioningOf(
      {
        ...layoutOf(latitude, 0, 1, 1, 1),
        latitudeStep: northward * ARCSECOND,
        longitudeStep: eastward * ARCSECOND,
      },
      Float64Array.of(height),
    );

  it("gives the paper's estimates for the Rocky Mountains", () => {
    // (70), (77) and section 9, recomputed to more digits than are printed there.
    expectRelative(estimate(2425, 50, 300, 300).condition, 2.275, 0.005);
    expectRelative(estimate(2425, 50, 300, 300).eigenvalueBound, 0.2458, 0.005);
    expectRelative(estimate(3993, 57, 300, 300).condition, 3.87, 0.005);
    expectRelative(estimate(3573, 57, 30, 60).condition, 1.82e5, 0.005);
    // The paper's -0.925 is for the step in longitude. That in latitude is the shorter here, and the bound lower still.
    expectRelative(estimate(3573, 57, 60, 60).eigenvalueBound, -0.925, 0.005);
    expect(estimate(3573, 57, 30, 60).eigenvalueBound).toBeLessThan(-0.925);
  });

  it('agrees with the paper on which of its grids are stable', () => {
    expect(estimate(3993, 57, 300, 300).gain).toBeLessThan(STABLE_GAIN);
    expect(estimate(3573, 57, 30, 60).gain).toBeGreaterThan(STABLE_GAIN);
  });

  it('proposes the step at which the gain reaches its limit', () => {
    const step = stableStep(layoutOf(57, 0, 0.5, 1, 1), Float64Array.of(3573)) / ARCSECOND;
    expectRelative(estimate(3573, 57, step, step).gain, STABLE_GAIN, 1e-9);
  });
});

describe("Poisson's integral", () => {
  it('integrates over a cap as quadrature does (B17)', () => {
    const { nodes, weights } = gaussLegendre(200);
    const [height, cap] = [2000, DEGREE];
    let [integral, lowDegrees] = [0, 0];
    nodes.forEach((node, index) => {
      const distance = (cap * (1 + node)) / 2;
      const legendre = [1, Math.cos(distance)];
      for (let n = 2; n <= 20; n++)
        legendre.push(((2 * n - 1) * legendre[1] * legendre[n - 1] - (n - 1) * legendre[n - 2]) / n);
      const low = legendre.reduce(
        (sum, value, n) => sum + (2 * n + 1) * (1 + height / MEAN_RADIUS) ** -(n + 1) * value,
        0,
      );
      const square = height ** 2 + 4 * (MEAN_RADIUS + height) * MEAN_RADIUS * Math.sin(distance / 2) ** 2;
      const whole = (MEAN_RADIUS * height * (2 * MEAN_RADIUS + height)) / square ** 1.5;
      const weight = (Math.sin(distance) * weights[index] * cap) / 4;
      integral += whole * weight;
      lowDegrees += low * weight;
    });
    expectWithin(capIntegral(height, cap), integral, 1e-10);
    expectWithin(capIntegral(height, cap) - lowDegrees, 0.9487128971, 1e-10);
    expectWithin(capIntegral(height, Math.PI), MEAN_RADIUS / (MEAN_RADIUS + height), 1e-14);
  });

  it.each([
    ['in middle latitudes', layoutOf(44, 10, 5, 20, 31), 0.7],
    ['across 180°', layoutOf(-20, 179, 5, 14, 32), 3],
    ['around the Earth', layoutOf(80, 0, 120, 3, 180), 5],
    ['with a cap over the pole', layoutOf(86, 0, 60, 4, 170), 3.5],
  ])('sums by transforms as it would cell by cell, %s', (_, layout, degrees) => {
    const [heights, values, cap] = [mountains(layout), noise(layout, 1), degrees * DEGREE];
    const { south, latitudeStep: step, rows, columns } = layout;
    const direct = filled(layout, (row, column) =>
      filled(layout, (other, across) => {
        const [own, far] = [south + row * step, south + other * step];
        const cosine =
          Math.sin(own) * Math.sin(far) + Math.cos(own) * Math.cos(far) * Math.cos((across - column) * step);
        if (cosine < Math.cos(cap) || (other === row && across === column)) return 0;
        return (
          kernel(heights[row * columns + column], cosine) *
          Math.cos(far) *
          step ** 2 *
          values[other * columns + across]
        );
      }).reduce((sum, term) => sum + term),
    );
    expectRelative(poissonSums({ layout, heights, values, cap, first: 0, end: rows }), direct, 2e-4);
  });

  it('has the eigenvalues of the published matrix', async () => {
    // The paper's region at a constant 2425 m. The expected values were computed independently from (42) and (43).
    const layout = layoutOf(47 + 1 / 24, 242, 5, 36, 72);
    const heights = filled(layout, () => 2425);
    const { upward } = publishedOperator({ layout, heights, cap: DEGREE });
    const ratio = 1 + 2425 / MEAN_RADIUS;
    const largest = ratio * (await upward(filled(layout, () => 1)))[0];
    const chequers = filled(
      layout,
      (row, column) => (-1) ** (row + column) * Math.exp(-(((row - 31) / 4) ** 2)),
    );
    const { history } = await continueDownward({ upward }, chequers, { tolerance: 1e-12, iterations: 40 });
    const least = ratio * (1 - convergenceFactor(history));
    expectRelative(largest, 0.978, 0.01);
    expectRelative(least, 0.4005, 0.01);
    expectRelative(largest / least, 2.442, 0.01);
  });
});

describe('continuation', () => {
  const layout = layoutOf(43, 5, 5, 60, 72);
  const field = sectorialField(
    [45.5, 8],
    [
      [150, 20, 20 * MILLIGAL],
      [300, 100, 15 * MILLIGAL],
      [500, 235, 10 * MILLIGAL],
    ],
  );
  const heights = mountains(layout);
  const [below, above] = [0, heights].map((level) => field.onGrid(layout, level, 'anomaly'));
  const surface = { layout, heights, cap: 1.2 * DEGREE };

  it('matches harmonics at both levels, which the published matrix does less well', async () => {
    const operator = await poissonOperator(surface, POOL);
    const miss = (values, truth) =>
      rootMeanSquare(
        inside(
          layout,
          values.map((value, cell) => value - truth[cell]),
          21,
        ),
      ) / MILLIGAL;
    expect(miss(above, below)).toBeGreaterThan(1);
    expect(miss(await operator.upward(below), above)).toBeLessThan(0.03);
    const own = miss((await continueDownward(operator, above, LIMITS)).values, below);
    expect(own).toBeLessThan(0.03);
    const plain = publishedOperator(surface);
    expect(miss((await continueDownward(plain, above, LIMITS)).values, below)).toBeGreaterThan(2 * own);
  });

  it('closes up and down again to 0.1 mGal, even on noise and around holes', async () => {
    const holed = heights.map((height, cell) => (cell % 97 < 5 ? NaN : height));
    const rough = noise(layout, 2).map((value, cell) => below[cell] + 5 * value);
    const operator = await poissonOperator({ ...surface, heights: holed }, POOL);
    const { values, outcome, history } = await continueDownward(
      operator,
      await operator.upward(rough),
      LIMITS,
    );
    expect(outcome).toBe('converged');
    expect(history.length).toBeLessThan(30);
    const known = (all) => all.filter((_, cell) => !Number.isNaN(holed[cell]));
    expectWithin(known(values), known(rough), 0.1 * MILLIGAL);
    expect(values.filter(Number.isNaN).length).toBe(holed.filter(Number.isNaN).length);
  });

  it('brings a dry basin up to sea level, and leaves the sea as it is', async () => {
    const basin = heights.map((height) => Math.min(0, Math.max(-430, height - 2000)));
    const deep = field.onGrid(layout, basin, 'anomaly');
    const operator = await poissonOperator({ ...surface, heights: basin }, POOL);
    const { values } = await continueDownward(operator, deep, LIMITS);
    const miss = (some) => rootMeanSquare(inside(layout, difference(some, below), 21));
    expect(miss(values)).toBeLessThan(miss(deep) / 10);
    const sea = (all) => all.filter((_, cell) => basin[cell] === 0);
    expect(sea(values).length).toBeGreaterThan(100);
    expect(sea(values)).toEqual(sea(deep));
  });

  it('amplifies degree 0 of r Δg by r/R', async () => {
    const operator = await poissonOperator({ ...surface, heights: filled(layout, () => 2000) }, POOL);
    const { values } = await continueDownward(
      operator,
      filled(layout, () => 1),
      { ...LIMITS, tolerance: 1e-11 },
    );
    expectWithin(
      values,
      filled(layout, () => (1 + 2000 / MEAN_RADIUS) ** 2),
      1e-10,
    );
  });

  it('predicts the gain of noise, a little on the safe side', async () => {
    const operator = await poissonOperator({ ...surface, heights: filled(layout, () => 2500) }, POOL);
    const errors = noise(layout, 3);
    const down =
      rootMeanSquare((await continueDownward(operator, errors, LIMITS)).values) / rootMeanSquare(errors);
    expect(noiseGain(layout, 30, 2500) / down).toBeGreaterThan(1);
    expect(noiseGain(layout, 30, 2500) / down).toBeLessThan(1.3);
    expectRelative(
      noiseGain(layout, 30, -2500),
      rootMeanSquare(await operator.upward(errors)) / rootMeanSquare(errors),
      0.15,
    );
    expectWithin(noiseGain(layout, 30, 0), 1, 1e-12);
  });

  it('gives up early on a grid that is too fine', async () => {
    const fine = layoutOf(50, 0, 0.5, 40, 56);
    const operator = await poissonOperator(
      { layout: fine, heights: filled(fine, () => 3500), cap: 0.08 * DEGREE },
      POOL,
    );
    const { outcome, history } = await continueDownward(operator, noise(fine, 4), LIMITS);
    expect(outcome).not.toBe('converged');
    expect(history.length).toBeLessThan(50);
  });
});
