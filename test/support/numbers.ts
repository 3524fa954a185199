import * as fc from 'fast-check';
import { expect } from 'vitest';

fc.configureGlobal({ seed: 1971, numRuns: 60 });
export { fc };

export function largestDifference(actual, expected) {
  expect(actual.length).toBe(expected.length);
  // Two empty lists would agree to any tolerance.
  expect(actual.length).toBeGreaterThan(0);
  // Math.max passes a NaN on, which then fails every comparison.
  return Array.from(actual).reduce(
    (largest, value, index) => Math.max(largest, Math.abs(value - expected[index])),
    0,
  );
}

export function expectWithin(actual, expected, tolerance) {
  const asList = (value) => (typeof value === 'number' ? [value] : value);
  expect(largestDifference(asList(actual), asList(expected))).toBeLessThanOrEqual(tolerance);
}

/** Within `share` of the largest expected value. */
export function expectRelative(actual, expected, share) {
  const size =
    typeof expected === 'number'
      ? Math.abs(expected)
      : largestDifference(
          expected,
          Array.from(expected, () => 0),
        );
  expect(size).toBeGreaterThan(0);
  expectWithin(actual, expected, share * size);
}

/** Frozen: the figure is the product's own, as the manual gives it. This catches change, and proves nothing of accuracy. */
export const expectFrozen = (actual, frozen) => expectRelative(actual, frozen, 0.02);

/** The central difference of a function that returns a list. */
export function difference(at, step) {
  const [after, before] = [at(step), at(-step)];
  return Array.from(after, (value, index) => (value - before[index]) / (2 * step));
}

export const nudge = (values, index, step) =>
  values.map((value, place) => (place === index ? value + step : value));

/** Gauss-Jordan with pivoting: an inverse that shares no code with the product. */
export function invert(matrix) {
  const size = matrix.length;
  const scales = matrix.map((row, index) => 1 / Math.sqrt(row[index]));
  const rows = matrix.map((row, i) => [
    ...row.map((value, j) => value * scales[i] * scales[j]),
    ...row.map((_, j) => Number(i === j)),
  ]);
  for (let step = 0; step < size; step++) {
    const pivot = rows
      .slice(step)
      .reduce(
        (best, row, index) => (Math.abs(row[step]) > Math.abs(rows[best][step]) ? step + index : best),
        step,
      );
    [rows[step], rows[pivot]] = [rows[pivot], rows[step]];
    const lead = (rows[step] = rows[step].map((value, _, row) => value / row[step]));
    rows.forEach(
      (row, index) =>
        index !== step && (rows[index] = row.map((value, column) => value - row[step] * lead[column])),
    );
  }
  return rows.map((row, i) => row.slice(size).map((value, j) => value * scales[i] * scales[j]));
}
