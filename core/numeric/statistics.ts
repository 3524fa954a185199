/**
 * A gap is NaN, and it makes every statistic NaN. Where gaps are to be left out, the caller says so with
 * `withoutGaps`. The sum of no values is zero, and their other statistics are NaN.
 */
import { quickselect } from 'd3-array';

type Numbers = ArrayLike<number> & Iterable<number>;
type Reader<Item, Value = number> = (item: Item, index: number) => Value;

/** It takes numbers, or items and a function that reads a number from each. */
interface Reducer<Result, Value = number> {
  (values: Iterable<Value>): Result;
  <Item>(items: Iterable<Item>, read: Reader<Item, Value>): Result;
}

function reducer<Result, Value = number>(reduce: (values: Numbers) => Result): Reducer<Result, Value> {
  return (items: Iterable<unknown>, read?: Reader<unknown, Value>) => {
    const list = (Array.isArray(items) || ArrayBuffer.isView(items) ? items : [...items]) as Numbers;
    if (!read) return reduce(list);
    const values = new Float64Array(list.length);
    for (let index = 0; index < list.length; index++)
      values[index] = (read(list[index], index) ?? NaN) as number;
    return reduce(values);
  };
}

const isGap = (value: number | null | undefined): boolean => Number.isNaN(value ?? NaN);

export function countGaps(values: ArrayLike<number>): number {
  let count = 0;
  for (let index = 0; index < values.length; index++) if (isGap(values[index])) count++;
  return count;
}

/** Leaves out NaN, null and undefined. A list that has none of them is not copied. */
export const withoutGaps: Reducer<Numbers, number | null | undefined> = reducer((values) => {
  const gaps = countGaps(values);
  if (gaps === 0) return values;
  const known = new Float64Array(values.length - gaps);
  for (let index = 0, end = 0; index < values.length; index++)
    if (!isGap(values[index])) known[end++] = values[index];
  return known;
});

export const sum: Reducer<number> = reducer((values) => {
  let total = 0;
  for (let index = 0; index < values.length; index++) total += values[index];
  return total;
});

/** Gives the running totals. */
export const cumsum: Reducer<Float64Array> = reducer((values) => {
  let total = 0;
  return Float64Array.from(values, (value) => (total += value));
});

export const mean: Reducer<number> = reducer((values) => sum(values) / values.length);

function squaresAbout(centre: number, values: Numbers): number {
  let total = 0;
  for (let index = 0; index < values.length; index++) total += (values[index] - centre) ** 2;
  return total;
}

export const rootMeanSquare: Reducer<number> = reducer((values) =>
  Math.sqrt(squaresAbout(0, values) / values.length),
);

/** Gives a sample's standard deviation, which takes at least two values. */
export const deviation: Reducer<number> = reducer((values) =>
  values.length < 2 ? NaN : Math.sqrt(squaresAbout(mean(values), values) / (values.length - 1)),
);

/** Interpolates between the sorted values (Hyndman and Fan 1996, definition 7). */
export function quantile(values: Numbers, share: number): number {
  if (values.length === 0 || countGaps(values) > 0) return NaN;
  const place = (values.length - 1) * share;
  const rank = Math.floor(place);
  const parted = new Float64Array(values);
  quickselect(parted, rank);
  const [below, above] = [parted[rank], place > rank ? min(parted.subarray(rank + 1)) : parted[rank]];
  // The difference of two infinite values would be a gap.
  return below === above ? below : below + (above - below) * (place - rank);
}

export const median: Reducer<number> = reducer((values) => quantile(values, 0.5));

/** Finds the first gap, or else the first value that is greatest when multiplied by `sign`. */
function extremeIndex(values: Numbers, sign: 1 | -1): number {
  let [best, extreme] = [values.length > 0 ? 0 : -1, -Infinity];
  for (let index = 0; index < values.length; index++) {
    const value = sign * values[index];
    if (value <= extreme) continue;
    if (Number.isNaN(value)) return index;
    best = index;
    extreme = value;
  }
  return best;
}

/** These point at the first gap if there is one, and give -1 for no values. */
export const minIndex: Reducer<number> = reducer((values) => extremeIndex(values, -1));
export const maxIndex: Reducer<number> = reducer((values) => extremeIndex(values, 1));

export const min: Reducer<number> = reducer((values) => values[minIndex(values)] ?? NaN);
export const max: Reducer<number> = reducer((values) => values[maxIndex(values)] ?? NaN);
export const extent: Reducer<[number, number]> = reducer((values) => [min(values), max(values)]);

/** Picks the first item whose number is a gap, or else the first whose number is least. */
export function least<Item>(items: readonly Item[], read: Reader<Item>): Item | undefined {
  return items[minIndex(items, read)];
}

export function greatest<Item>(items: readonly Item[], read: Reader<Item>): Item | undefined {
  return items[maxIndex(items, read)];
}

/** Turns a median of absolute values into a normal standard deviation. */
export const MEDIAN_TO_SIGMA: number = 1.4826;
