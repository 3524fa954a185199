import type { Pointer } from './contract.ts';

/** The places that one call of `sumLegendre` serves. */
export const LEGENDRE_LANES: number = 4;

export interface LegendreKernels {
  /**
   * Runs the recursion Q′ = factor x Q − y Q₋ from Q = seed and Q₋ = 0, and sums Q with `width` sets of weights.
   * `terms` has `count` records, at least one, of the factor and the weights; `width` is 2, 6 or 10.
   * `lanes` has x, y and the seed, and `sums` gets `width` sums, each as `LEGENDRE_LANES` numbers in a row.
   */
  sumLegendre(terms: Pointer, count: number, width: number, lanes: Pointer, sums: Pointer): void;
}

export function plainLegendreKernels(from: (pointer: Pointer) => Float64Array): LegendreKernels {
  return {
    sumLegendre(terms, count, width, lanes, sums): void {
      const [records, places] = [from(terms), from(lanes)];
      const target = from(sums).fill(0, 0, width * LEGENDRE_LANES);
      for (let lane = 0; lane < LEGENDRE_LANES; lane++) {
        const [x, y, seed] = [0, 1, 2].map((row) => places[row * LEGENDRE_LANES + lane]);
        let [previous, current] = [0, seed];
        for (let record = 0; record < count * (width + 1); record += width + 1) {
          for (let sum = 0; sum < width; sum++)
            target[sum * LEGENDRE_LANES + lane] += records[record + 1 + sum] * current;
          [previous, current] = [current, records[record] * x * current - y * previous];
        }
      }
    },
  };
}
