// Lists of indices that may run to millions.

export function indicesTo(end: number, first: number = 0): Int32Array {
  const indices = new Int32Array(end - first);
  for (let at = 0; at < indices.length; at++) indices[at] = first + at;
  return indices;
}

/**
 * Sorts `items` by their `keys`, which span a short range, and otherwise keeps their order.
 * `ends` says where the items of each key end, from the `lowest` up.
 */
export function sortedByKey(
  items: Int32Array,
  keys: Int32Array,
): { sorted: Int32Array; lowest: number; ends: Int32Array } {
  let lowest = keys[0] ?? 0;
  let highest = lowest;
  for (let at = 0; at < keys.length; at++) {
    lowest = Math.min(lowest, keys[at]);
    highest = Math.max(highest, keys[at]);
  }
  const next = new Int32Array(highest - lowest + 2);
  for (let at = 0; at < keys.length; at++) next[keys[at] - lowest + 1]++;
  for (let key = 1; key < next.length; key++) next[key] += next[key - 1];
  const sorted = new Int32Array(items.length);
  for (let at = 0; at < keys.length; at++) sorted[next[keys[at] - lowest]++] = items[at];
  return { sorted, lowest, ends: next.subarray(0, -1) };
}
