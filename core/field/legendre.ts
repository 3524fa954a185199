import { harmonicCount, harmonicIndex } from './harmonics.ts';

/** The factors of the fixed-order recursion P(n) = rise t P(n-1) - fall P(n-2). Holmes and Featherstone 2002, (11) to (13). */
export interface LegendreRecursion {
  readonly degree: number;
  readonly rise: Float64Array;
  readonly fall: Float64Array;
  /** P(m, m) / cosᵐ of latitude. */
  readonly sectorial: Float64Array;
}

export function legendreRecursion(degree: number): LegendreRecursion {
  const rise = new Float64Array(harmonicCount(degree));
  const fall = new Float64Array(harmonicCount(degree));
  const sectorial = new Float64Array(degree + 1).fill(1);
  for (let n = 1; n <= degree; n++) {
    sectorial[n] = n === 1 ? Math.sqrt(3) : sectorial[n - 1] * Math.sqrt((2 * n + 1) / (2 * n));
    for (let m = 0; m < n; m++) {
      const index = harmonicIndex(n, m);
      rise[index] = Math.sqrt(((2 * n - 1) * (2 * n + 1)) / ((n - m) * (n + m)));
      fall[index] = m === n - 1 ? 0 : rise[index] / rise[harmonicIndex(n - 1, m)];
    }
  }
  return { degree, rise, fall, sectorial };
}

/** Fully normalised functions of a geocentric latitude. Unscaled, so good to about degree 1800. */
export function legendreFunctions(
  { degree, rise, fall, sectorial }: LegendreRecursion,
  latitude: number,
): Float64Array {
  const values = new Float64Array(harmonicCount(degree));
  const [sine, cosine] = [Math.sin(latitude), Math.cos(latitude)];
  for (let order = 0; order <= degree; order++) {
    let previous = 0;
    let current = (values[harmonicIndex(order, order)] = sectorial[order] * cosine ** order);
    for (let n = order + 1; n <= degree; n++) {
      const index = harmonicIndex(n, order);
      const next = rise[index] * sine * current - fall[index] * previous;
      previous = current;
      current = values[index] = next;
    }
  }
  return values;
}
