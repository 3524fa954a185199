// Arithmetic on whole arrays, in which NaN is a gap and stays one.

/** Marks a place where a gap is meant to add nothing. */
export const zeroIfGap = (value: number): number => (Number.isNaN(value) ? 0 : value);

export function difference(first: Float64Array, second: ArrayLike<number>): Float64Array {
  return first.map((value, index) => value - second[index]);
}

/** There must be at least one part. */
export function totalOf(parts: readonly Float64Array[]): Float64Array {
  return parts.reduce((total, part) => total.map((value, index) => value + part[index]));
}

/** The values, with a gap wherever `pattern` has one. */
export function blankedAs(pattern: Float64Array, values: Float64Array): Float64Array {
  return values.map((value, index) => (Number.isNaN(pattern[index]) ? NaN : value));
}

export function picked(values: Float64Array, rows: ArrayLike<number>): Float64Array {
  const some = new Float64Array(rows.length);
  for (let index = 0; index < rows.length; index++) some[index] = values[rows[index]];
  return some;
}

/** The values at their rows among `count`, and gaps in the others. */
export function scattered(values: Float64Array, rows: ArrayLike<number>, count: number): Float64Array {
  const all = new Float64Array(count).fill(NaN);
  values.forEach((value, index) => (all[rows[index]] = value));
  return all;
}
