/** An array that passes between threads without being copied. */
export function sharedDoubles(length: number): Float64Array {
  return new Float64Array(new SharedArrayBuffer(8 * length));
}

export function sharedSingles(length: number): Float32Array {
  return new Float32Array(new SharedArrayBuffer(4 * length));
}

export function sharedCopy(values: ArrayLike<number>): Float64Array {
  const copy = sharedDoubles(values.length);
  copy.set(values);
  return copy;
}
