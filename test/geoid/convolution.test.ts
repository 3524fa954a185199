import { describe, expect, it } from 'vitest';
import { fillLegendre } from '../../core/collocation/covariance-model.ts';
import { DEGREE, MEAN_RADIUS } from '../../core/earth/constants.ts';
import { isPolar } from '../../core/geoid/cell-weights.ts';
import { convolveRows } from '../../core/geoid/convolution.ts';
import { sumRowDirectly } from '../support/direct-sum.ts';
import { capRim, kernelAt, tabulateKernel } from '../../core/geoid/kernel-table.ts';
import { capResponses, fullResponse, stokesKernel, tabulateStokes } from '../../core/geoid/stokes-kernel.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { Workspace } from '../../core/numeric/workspace.ts';
import { fc } from '../support/numbers.ts';

const workspace = new Workspace();
const layoutOf = (south, west, step, rows, columns, longitudeStep = step) => ({
  south: south * DEGREE,
  west: west * DEGREE,
  latitudeStep: step * DEGREE,
  longitudeStep: longitudeStep * DEGREE,
  rows,
  columns,
});
const sample = (layout, field) =>
  Float64Array.from({ length: layout.rows * layout.columns }, (_, node) =>
    field(
      layout.south + Math.floor(node / layout.columns) * layout.latitudeStep,
      layout.west + (node % layout.columns) * layout.longitudeStep,
    ),
  );
const convolveRow = (layout, kernel, values, row, weighting = 'plain') =>
  convolveRows(null, {
    layout,
    kernel,
    integrands: [{ values, weighting }],
    firstRow: row,
    endRow: row + 1,
  })[0];
const kernelOf = (choice, cell) =>
  stokesKernel(workspace, { base: 'stokes', modification: 'none', degree: 0, ...choice }, cell * DEGREE);
const largest = (values) => Math.max(...values.map(Math.abs));

/** A surface harmonic: Legendre's polynomial about an oblique axis. */
const harmonic = (degree) => (latitude, longitude) => {
  const values = new Float64Array(degree + 1);
  const cosine =
    Math.sin(latitude) * Math.sin(0.3) + Math.cos(latitude) * Math.cos(0.3) * Math.cos(longitude - 0.9);
  fillLegendre(values, cosine, 0);
  return values[degree];
};

describe('the kernels', () => {
  it('give Vening Meinesz’s function at 1° (the value recomputed for Merry and Vaníček 1974)', () => {
    expect(kernelOf({ cap: Math.PI }, 0).slope(DEGREE)).toBeCloseTo(-6742.03, 1);
  });

  it.each(['stokes', 'hotine'])('of %s have the spectra 2/(n-1) and 2/(n+1)', (base) => {
    capResponses(kernelOf({ base, cap: Math.PI }, 0), 40).forEach((response, n) =>
      expect(response).toBeCloseTo(base === 'hotine' ? 2 / (n + 1) : n < 2 ? 0 : 2 / (n - 1), 7),
    );
  });

  it('give the truncation coefficients of Hirvonen and Moritz 1963, table 7.1a, at 30°', () => {
    const responses = capResponses(kernelOf({ cap: 30 * DEGREE }, 0), 8);
    [1.062, 0.161, -0.058, -0.103, -0.087, -0.05, -0.013].forEach((printed, index) =>
      expect(Math.abs(fullResponse('stokes', index + 2) - responses[index + 2] - printed)).toBeLessThan(1e-3),
    );
  });

  it.each(['featherstone', 'vanicek-kleusberg', 'wong-gore', 'meissl', 'none'])(
    'have slopes that match differences, and tables that match them: %s',
    (modification) => {
      for (const base of ['stokes', 'hotine']) {
        const kernel = kernelOf({ base, modification, degree: 90, cap: 3 * DEGREE }, 0.1);
        const table = tabulateStokes(kernel, 'none');
        for (const distance of [0.001, 0.07, 1.3, 2.9, 3.05].map((angle) => angle * DEGREE)) {
          const step = 1e-6 * distance;
          const difference = (kernel.value(distance + step) - kernel.value(distance - step)) / (2 * step);
          expect(Math.abs(kernel.slope(distance) - difference) * distance ** 2).toBeLessThan(1e-6);
          expect(Math.abs(kernelAt(table, distance) - kernel.value(distance)) * distance).toBeLessThan(1e-5);
        }
      }
    },
  );

  it('take out the low degrees as Wong and Gore define it', () => {
    const responses = capResponses(kernelOf({ modification: 'wong-gore', degree: 12, cap: Math.PI }, 0), 20);
    responses.forEach((response, n) => expect(response).toBeCloseTo(n > 12 ? 2 / (n - 1) : 0, 7));
  });

  it('match the approximation of Najafi and others, (34), for Vaníček and Kleusberg’s kernel of degree 20 and 6°', () => {
    const kernel = kernelOf({ modification: 'vanicek-kleusberg', degree: 20, cap: 6 * DEGREE }, 0);
    for (const distance of [0.5, 2, 4, 5.9].map((angle) => angle * DEGREE)) {
      const logarithm = Math.log(distance / 2);
      const printed = -32.43544 + 1.99727 / distance - (3.44927 + 173.24417 * distance ** 2) * logarithm;
      // The accuracy that they state.
      expect(Math.abs(kernel.value(distance) / printed - 1)).toBeLessThan(1e-3);
    }
  });
});

describe('the sum by FFT', () => {
  it('equals the direct sum, for any grid, kernel and holes', async () => {
    const random = seededRandom(6);
    const grids = fc.record({
      south: fc.integer({ min: -70, max: 50 }),
      rows: fc.integer({ min: 1, max: 20 }),
      columns: fc.integer({ min: 1, max: 40 }),
      longitudeStep: fc.constantFrom(0.3, 0.5, 1, 9),
      cap: fc.constantFrom(1, 4, 60, 180),
      direction: fc.constantFrom('none', 'north', 'east'),
    });
    await fc.assert(
      fc.property(grids, ({ south, rows, columns, longitudeStep, cap, direction }) => {
        const layout = layoutOf(south, 170, 0.5, rows, columns, longitudeStep);
        const row = rows >> 1;
        fc.pre(!isPolar(layout, row));
        const values = sample(layout, () => (random.uniform() < 0.1 ? NaN : random.normal()));
        const kernel = tabulateStokes(kernelOf({ cap: cap * DEGREE }, 0.5), direction);
        const direct = sumRowDirectly(layout, kernel, values, row);
        const errors = convolveRow(layout, kernel, values, row).map(
          (value, column) => value - direct[column],
        );
        expect(largest(errors)).toBeLessThan(1e-11);
      }),
      { seed: 6, numRuns: 40 },
    );
  });

  // Heiskanen and Moritz 1967, (2-170): the integral multiplies degree n by 4π/(n-1), or 4π/(n+1) for Hotine's kernel.
  it.each([
    ['stokes', 120, 11],
    ['hotine', 121, 13],
  ])('returns a harmonic and its slopes from the whole sphere: %s, %i columns', (base, columns, divisor) => {
    const layout = layoutOf(-88.5, -180, 3, 60, columns);
    const field = harmonic(12);
    const values = sample(layout, field);
    const [row, step] = [41, 1e-5];
    const latitude = layout.south + row * layout.latitudeStep;
    const expected = {
      none: (longitude) => field(latitude, longitude),
      north: (longitude) =>
        (field(latitude - step, longitude) - field(latitude + step, longitude)) / (2 * step),
      east: (longitude) =>
        (field(latitude, longitude - step) - field(latitude, longitude + step)) /
        (2 * step * Math.cos(latitude)),
    };
    for (const direction of ['none', 'north', 'east']) {
      const sums = convolveRow(
        layout,
        tabulateStokes(kernelOf({ base, cap: Math.PI }, 3), direction),
        values,
        row,
      );
      const truth = sums.map((_, column) => expected[direction](layout.west + column * layout.longitudeStep));
      const errors = sums.map((sum, column) => (sum * divisor) / (4 * Math.PI) - truth[column]);
      expect(largest(errors) / largest(truth)).toBeLessThan(2e-3);
    }
  });

  it('gives half the weight at a straight edge, and squares that match the weights of single cells', () => {
    const layout = layoutOf(44, 10, 0.1, 41, 61);
    const kernel = tabulateStokes(kernelOf({ modification: 'meissl', cap: DEGREE }, 0.1), 'none');
    const share = convolveRow(
      layout,
      kernel,
      sample(layout, () => 1),
      20,
      'share',
    );
    expect(share[30]).toBeCloseTo(1, 9);
    expect(share[0]).toBeGreaterThan(0.5);
    expect(share[0]).toBeLessThan(0.62);
    const one = new Float64Array(41 * 61);
    one[22 * 61 + 30] = 1;
    const [weights, squares] = ['plain', 'squared'].map((weighting) =>
      convolveRow(layout, kernel, one, 20, weighting),
    );
    weights.forEach((weight, column) => expect(squares[column]).toBeCloseTo(weight ** 2, 15));
  });

  it('leaves rows beside a pole empty', () => {
    const layout = layoutOf(80, 0, 1, 11, 360);
    const kernel = tabulateStokes(kernelOf({ cap: 3 * DEGREE }, 1), 'none');
    expect(
      convolveRow(
        layout,
        kernel,
        sample(layout, () => 1),
        8,
      ).every(Number.isNaN),
    ).toBe(true);
  });

  // Heiskanen and Moritz 1967, (1-89): Poisson's integral multiplies degree n by (R/r)^(n+1).
  it.each([5, 4000])('continues a harmonic to a height of %i m', (height) => {
    const layout = layoutOf(40, 10, 0.1, 61, 81);
    const values = sample(layout, harmonic(600));
    const rim = capRim(2.5 * DEGREE, 0.5 * DEGREE);
    const poisson = (distance) => {
      const radius = MEAN_RADIUS + height;
      const length = Math.sqrt(height ** 2 + 4 * radius * MEAN_RADIUS * Math.sin(distance / 2) ** 2);
      return (
        (rim.share(distance) * MEAN_RADIUS * (radius ** 2 - MEAN_RADIUS ** 2)) / (4 * Math.PI * length ** 3)
      );
    };
    const kernel = tabulateKernel(poisson, { reach: rim.reach, detail: 0.2 * DEGREE });
    const result = convolveRow(layout, kernel, values, 30);
    for (let column = 38; column < 44; column++) {
      const truth = values[30 * 81 + column] * (MEAN_RADIUS / (MEAN_RADIUS + height)) ** 601;
      expect(Math.abs(result[column] - truth) / largest(values)).toBeLessThan(1e-3);
    }
  });
});
