import { expect, it } from 'vitest';
import { clippedVariance } from '../../core/adjustment/huber.ts';
import { testLevels } from '../../core/adjustment/testing.ts';
import { chiSquareQuantile, normalLimit, tauLimit } from '../../core/numeric/distributions.ts';

// The tables are those of the NIST/SEMATECH e-Handbook of Statistical Methods, §1.3.6.7.

it.each([
  [0.95, 1, 3.841],
  [0.999, 1, 10.828],
  [0.05, 10, 3.94],
  [0.95, 10, 18.307],
  [0.999, 30, 59.703],
  [0.001, 100, 61.918],
  [0.975, 100, 129.561],
])('gives the %d quantile of χ² with %d degrees of freedom', (probability, freedom, expected) => {
  expect(chiSquareQuantile(probability, freedom)).toBeCloseTo(expected, 3);
});

it("approaches Wilson and Hilferty's cube with a million degrees of freedom", () => {
  const share = 2 / 9e6;
  expect(chiSquareQuantile(0.975, 1e6)).toBeCloseTo(1e6 * (1 - share + 1.959964 * Math.sqrt(share)) ** 3, 1);
  expect(tauLimit(0.001, 1e6)).toBeCloseTo(normalLimit(0.001), 4);
});

it.each([
  [0.05, 1, 12.706],
  [0.05, 9, 2.262],
  [0.01, 20, 2.845],
  [0.002, 30, 3.385],
  [0.002, 100, 3.174],
])("gives Pope's τ at %d from Student's t with %d degrees of freedom", (significance, freedom, t) => {
  const redundancy = freedom + 1;
  expect(tauLimit(significance, redundancy)).toBeCloseTo(
    (t * Math.sqrt(redundancy)) / Math.sqrt(freedom + t * t),
    3,
  );
});

it("gives Baarda's limit of 3.29 and shift of 4.13", () => {
  const { limit, shift } = testLevels(0.001, 0.8);
  expect(limit).toBeCloseTo(3.291, 3);
  expect(shift).toBeCloseTo(3.2905 + 0.8416, 3);
  expect(testLevels(0.05, 0.5).shift).toBeCloseTo(1.96, 3);
});

it('gives the variance of a clipped normal variable, as a quadrature does', () => {
  let integral = 0;
  for (let x = 0.0005; x < 10; x += 0.001) integral += Math.min(x, 1.5) ** 2 * Math.exp((-x * x) / 2) * 0.001;
  expect(clippedVariance(1.5)).toBeCloseTo(integral * Math.sqrt(2 / Math.PI), 6);
});

// The normal variable that is exceeded in size once in 10⁸ times is 5.730729, by Python's statistics.NormalDist.
it('keeps the far tail of τ in a large adjustment, and the ends of its range', () => {
  expect(normalLimit(1e-8)).toBeCloseTo(5.730729, 5);
  expect(tauLimit(1e-8, 1e7)).toBeCloseTo(5.730729, 4);
  expect(tauLimit(0, 9)).toBe(3);
});
