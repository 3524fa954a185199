import type { Pointer } from './contract.ts';

/** A term has eight coefficients, and then the factors of this function and of the last that give the next. */
export const TERM_LENGTH: number = 10;
export const SUMS_AN_ORDER: number = 12;

export interface OrderKernels {
  /**
   * Sums a harmonic series over its degrees at one point, each order by itself. `terms` go by falling order, then by
   * rising degree. `seeds` holds each order's first function, and `weights` two numbers for each degree. An order's
   * sums are those of its eight coefficients with the first weight, and of the first four with the second.
   */
  sumOrders(
    terms: Pointer,
    degree: number,
    sine: number,
    seeds: Pointer,
    weights: Pointer,
    sums: Pointer,
  ): void;
}

export function plainOrderKernels(from: (pointer: Pointer) => Float64Array): OrderKernels {
  return {
    sumOrders(terms, degree, sine, seeds, weights, sums): void {
      const [records, factors, totals] = [from(terms), from(weights), from(sums)];
      totals.fill(0, 0, SUMS_AN_ORDER * (degree + 1));
      for (let order = degree, at = 0; order >= 0; order--) {
        let [previous, current] = [0, from(seeds)[order]];
        for (let n = order; n <= degree; n++, at += TERM_LENGTH) {
          for (let sum = 0; sum < SUMS_AN_ORDER; sum++)
            totals[SUMS_AN_ORDER * order + sum] +=
              records[at + (sum % 8)] * current * factors[2 * n + (sum >> 3)];
          [previous, current] = [current, records[at + 8] * sine * current + records[at + 9] * previous];
        }
      }
    },
  };
}
