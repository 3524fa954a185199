import { range } from 'd3-array';
import { expect, it } from 'vitest';
import { findGrossErrors } from '../../core/collocation/gross-errors.ts';
import { DEGREE } from '../../core/earth/constants.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { least, sum } from '../../core/numeric/statistics.ts';
import { Workspace } from '../../core/numeric/workspace.ts';

// The fields are simulated, in mGal, and the gross errors are put in here.
const RATE = 0.1119;

/** Plains in the west, and in the east mountains whose hidden masses are ten times as rough. */
function region(seed, count = 1200) {
  const random = seededRandom(seed);
  const draw = () => Float64Array.from({ length: count }, () => random.uniform() * DEGREE);
  const [latitude, longitude] = [draw(), draw()];
  const waves = Array.from({ length: 60 }, () => [random.normal(), random.normal(), 7 * random.uniform()]);
  const rough = (row, scale) =>
    sum(waves, ([north, east, phase]) =>
      Math.cos(scale * (north * latitude[row] + east * longitude[row]) + phase),
    ) / Math.sqrt(30);
  const share = (row) => 0.1 + 0.9 / (1 + Math.exp(20 - (35 * longitude[row]) / DEGREE));
  const height = latitude.map((_, row) => 600 * share(row) * Math.exp(rough(row, 3000) / 2));
  const values = height.map((own, row) => RATE * own + 15 * share(row) * rough(row, 1000) + random.normal());
  return {
    sites: { latitude, longitude, height },
    values,
    leastSigma: values.map(() => 1.5),
    greatestRate: RATE,
  };
}
const rowsFound = (suspects) => [...findGrossErrors(new Workspace(), suspects).keys()].sort((a, b) => a - b);

it.each([1, 2, 3])(
  'keeps rough mountains and a lone summit, and finds every gross error, with seed %i',
  (seed) => {
    const suspects = region(seed);
    const { values, sites } = suspects;
    const summit = least(range(values.length), (row) =>
      Math.hypot(sites.latitude[row] - DEGREE / 2, sites.longitude[row] - DEGREE / 5),
    );
    sites.height[summit] += 900;
    values[summit] += RATE * 900;
    expect(rowsFound(suspects)).toEqual([]);
    const wrong = range(5, values.length, 100).filter((row) => row !== summit);
    for (const row of wrong) values[row] += row % 200 > 100 ? 150 : -150;
    expect(rowsFound(suspects)).toEqual(wrong);
  },
);

it('finds two gross errors side by side, and one that repeats a station', () => {
  const suspects = region(4);
  const { values, sites } = suspects;
  for (const part of Object.values(sites)) part[1] = part[0];
  for (const part of Object.values(sites)) part[3] = part[2];
  sites.latitude[3] += 0.01 * DEGREE;
  [values[1], values[2], values[3]] = [values[0] + 200, values[2] + 300, values[2] + 200];
  expect(rowsFound(suspects)).toEqual([1, 2, 3]);
});

it('takes neither the corners of a smooth slope nor points at one place for errors', () => {
  const nodes = range(400);
  const [latitude, longitude] = [(node) => Math.floor(node / 20), (node) => node % 20].map((read) =>
    Float64Array.from(nodes, (node) => 0.01 * read(node)),
  );
  const values = latitude.map((north, node) => 5000 * (north + longitude[node]));
  const zeros = new Float64Array(400);
  const slope = { values, leastSigma: zeros.map(() => 1.5), greatestRate: RATE };
  expect(rowsFound({ ...slope, sites: { latitude, longitude, height: zeros } })).toEqual([]);
  expect(
    rowsFound({ ...slope, values: zeros, sites: { latitude: zeros, longitude: zeros, height: zeros } }),
  ).toEqual([]);
});
