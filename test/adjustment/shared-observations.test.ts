import { expect, it } from 'vitest';
import { sharedObservations } from '../../core/adjustment/shared-observations.ts';
import { epochOfStamp } from '../../core/earth/time.ts';

// The expected values follow from the spans, which are given in minutes.

const at = (minutes) => epochOfStamp(1.6e9 + 60 * minutes);

/** An arc with a position every minute. */
const positions = (run, first, last, more = {}) => ({
  run,
  name: `${run} ${first}`,
  satellite: 'Sat',
  start: at(first),
  duration: 60 * (last - first) + 1e-3,
  sums: { rows: 3 * (last - first + 1) },
  unknowns: { stations: [], layer: null, ...more },
});

/** An arc of a whole day, with a pass of ten minutes at one station from each of the `starts`. */
const passes = (run, code, starts, more = {}) => ({
  ...positions(run, 0, 1440, {
    stations: [{ code, passes: starts.map((start) => ({ start: at(start), seconds: 600 })) }],
    ...more,
  }),
  sums: { rows: 20 * starts.length },
});

it.each([
  ['other stations at the same time', [passes('a', 'A', [0]), passes('b', 'B', [0])], [], []],
  ['other passes within the same span', [passes('a', 'A', [0, 200]), passes('b', 'A', [100])], [], []],
  ['another satellite', [positions('a', 0, 59), { ...positions('b', 0, 59), satellite: 'Other' }], [], []],
  ['passes beside positions', [positions('a', 0, 59), passes('b', 'A', [0])], [], []],
  ['arcs that only touch', [positions('a', 0, 60), positions('b', 60, 120)], [], []],
  ['the same passes', [passes('a', 'A', [0, 100]), passes('b', 'a', [0, 100])], ['b 0'], []],
  ['a part of a later run', [passes('a', 'A', [100]), passes('b', 'A', [0, 100])], ['a 0'], []],
  ['one pass of many', [passes('a', 'A', [0, 100, 200]), passes('b', 'A', [200, 300])], [], ['a 0', 'b 0']],
  ['other cuts', [positions('a', 0, 59), positions('a', 60, 119), positions('b', 30, 89)], ['b 30'], []],
  [
    'a gap',
    [positions('a', 0, 59), positions('a', 62, 119), positions('b', 30, 89)],
    [],
    ['a 0', 'a 62', 'b 30'],
  ],
  [
    'positions beside passes in one arc',
    [
      positions('a', 0, 59),
      passes('b', 'A', [0], { observedPositions: { start: at(0), seconds: 7200, count: 121 } }),
    ],
    ['a 0'],
    [],
  ],
  ['a layer on the same passes', [passes('a', 'A', [0]), passes('b', 'A', [0], { layer: {} })], ['a 0'], []],
  [
    'a layer on fewer',
    [passes('a', 'A', [0, 100]), passes('b', 'A', [0], { layer: {} })],
    [],
    ['a 0', 'b 0'],
  ],
])('tells repeats from clashes with %s', (_, arcs, repeated, clashing) => {
  const { repeats, clashes } = sharedObservations(arcs);
  expect(repeats.map(({ name }) => name)).toEqual(repeated);
  expect(clashes.map(([{ name }]) => name)).toEqual(clashing);
});
