import { rowOf, type Matrix } from '../numeric/workspace.ts';

export interface Correlation {
  /** The places of two unknowns. */
  readonly first: number;
  readonly second: number;
  readonly value: number;
}

export const LISTED_CORRELATIONS: number = 20;

/** The strongest pairs, strongest first, from the upper triangle of a cofactor matrix. */
export function strongestCorrelations(cofactors: Matrix): Correlation[] {
  const sigmas = Float64Array.from({ length: cofactors.rows }, (_, row) =>
    Math.sqrt(rowOf(cofactors, row)[row]),
  );
  const pairs: Correlation[] = [];
  let least = 0;
  for (let first = 0; first < cofactors.rows; first++) {
    const row = rowOf(cofactors, first);
    for (let second = first + 1; second < row.length; second++) {
      const value = row[second] / (sigmas[first] * sigmas[second]);
      if (!(Math.abs(value) > least)) continue;
      const place = pairs.findLastIndex((pair) => Math.abs(pair.value) >= Math.abs(value)) + 1;
      pairs.splice(place, 0, { first, second, value });
      if (pairs.length > LISTED_CORRELATIONS) least = Math.abs(pairs.pop()!.value);
    }
  }
  return pairs;
}
