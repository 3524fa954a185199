import { quantile } from 'd3-array';

/** NaN if there are no values. */
export function median(values: Iterable<number>): number {
  return quantile(values, 0.5) ?? NaN;
}

export function rootMeanSquare(values: ArrayLike<number>): number {
  let sum = 0;
  for (let index = 0; index < values.length; index++) sum += values[index] ** 2;
  return Math.sqrt(sum / values.length);
}

export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}
