import * as fc from 'fast-check';
import jStat from 'jstat';
import { expect, test } from 'vitest';
import {
  countGaps,
  cumsum,
  deviation,
  extent,
  greatest,
  least,
  max,
  maxIndex,
  mean,
  median,
  min,
  minIndex,
  quantile,
  rootMeanSquare,
  sum,
  withoutGaps,
} from '../../core/numeric/statistics.ts';

const REDUCERS = { sum, mean, median, deviation, rootMeanSquare, min, max };
const samples = fc.array(fc.integer({ min: -1000, max: 1000 }), { minLength: 2 });

test('the statistics are those of jStat, from lists, typed arrays, iterators and items', () => {
  const references = {
    ...Object.fromEntries(['sum', 'mean', 'median', 'min', 'max'].map((name) => [name, jStat[name]])),
    deviation: (values) => jStat.stdev(values, true),
    rootMeanSquare: (values) => Math.sqrt(jStat.sumsqrd(values) / values.length),
  };
  fc.assert(
    fc.property(samples, (values) => {
      for (const [name, reduce] of Object.entries(REDUCERS)) {
        const expected = references[name](values);
        for (const given of [values, Float32Array.from(values), values.values()])
          expect(reduce(given)).toBeCloseTo(expected, 9);
        expect(reduce(values.map(String), (_, index) => values[index])).toBeCloseTo(expected, 9);
      }
      expect([...cumsum(values)]).toEqual(jStat.cumsum(values));
    }),
  );
});

test('a gap anywhere makes each statistic a gap, unless it is left out on purpose', () => {
  fc.assert(
    fc.property(samples, fc.nat(), (values, seed) => {
      const place = seed % (values.length + 1);
      const gapped = values.toSpliced(place, 0, NaN);
      for (const reduce of Object.values(REDUCERS)) {
        expect(reduce(gapped)).toBeNaN();
        expect(reduce(withoutGaps(gapped))).toBe(reduce(values));
      }
      expect([...extent(gapped), quantile(gapped, 0), cumsum(gapped).at(-1)]).toEqual([NaN, NaN, NaN, NaN]);
      expect([minIndex(gapped), maxIndex(gapped), countGaps(gapped)]).toEqual([place, place, 1]);
    }),
  );
});

test('null and undefined are gaps, and zero and infinity are not', () => {
  const cells = [0, null, Infinity, undefined, NaN];
  expect([...withoutGaps(cells)]).toEqual([0, Infinity]);
  expect([median([1, 2, Infinity]), median([Infinity, Infinity])]).toEqual([2, Infinity]);
  expect(sum([1, null], (cell) => cell)).toBeNaN();
});

test('no values sum to zero, and have no other statistic', () => {
  for (const reduce of Object.values(REDUCERS)) expect(reduce([])).toBe(reduce === sum ? 0 : NaN);
  expect([deviation([1]), minIndex([]), least([], Number)]).toEqual([NaN, -1, undefined]);
});

test('the first of equal items is picked, even if all are infinite', () => {
  const words = ['ab', 'c', 'de', 'f'];
  expect([least, greatest].map((pick) => pick(words, ({ length }) => length))).toEqual(['c', 'ab']);
  expect(least(words, () => Infinity)).toBe('ab');
});
