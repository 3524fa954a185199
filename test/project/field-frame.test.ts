import { beforeAll, describe, expect, it } from 'vitest';
import { seededRandom } from '../../core/numeric/random.ts';
import { least, max, mean, rootMeanSquare } from '../../core/numeric/statistics.ts';
import { projectIn } from '../support/in-process.ts';
import { expectWithin } from '../support/numbers.ts';
import { sandbox, toCsv } from '../support/projects.ts';

// All data are simulated. The truth is the built-in model to degree 120, and the reference is its part to degree 30.
// The offsets, tilts, blunders and datum are put in here, so each expected value is known exactly.

const [BIAS, TILT, BLUNDER, DATUM] = [6, 0.5, 60, 0.7];
const KILOMETRES_A_DEGREE = 111.195;
const random = seededRandom(13);
const scatter = (count, inset) =>
  Array.from({ length: count }, (_, index) => ({
    id: `P${index}`,
    lat: 40 + inset + (16 - 2 * inset) * random.uniform(),
    lon: -11 + 1.5 * inset + (22 - 3 * inset) * random.uniform(),
    height: 0,
  }));
/** The levelling's datum: an offset, and a slope of 2 cm in a degree. */
const datumAt = ({ lat }) => DATUM + 0.02 * (lat - 48);

const project = projectIn(sandbox(), 'frame');
const add = (name, kind, rows) => project.add(`${name}.csv`, toCsv(rows), { as: kind });
async function truthAt(name, points, quantity) {
  await add(`${name}-places`, 'points', points);
  await project.run('synthesis', { at: `${name}-places`, quantity });
  return (await project.rows('last')).map(({ value, xi, eta }, row) => ({
    ...points[row],
    ...(xi === undefined ? { value } : { xi, eta }),
  }));
}

let towns;
beforeAll(async () => {
  for (const [kind, column, sigma, count] of [
    ['anomaly', 'value', 0.5, 600],
    ['deflection', 'xi', 0.1, 200],
  ]) {
    const noisy = (rows) =>
      rows.map((row) => ({ ...row, [column]: row[column] + sigma * random.normal(), sigma }));
    const [first, second] = [
      noisy(await truthAt(`${kind}-a`, scatter(count, 0), kind)),
      noisy(await truthAt(`${kind}-b`, scatter(count, 0), kind)),
    ];
    const centre = mean(second, ({ lat }) => lat);
    const spoil = (change) => second.map((row) => ({ ...row, [column]: row[column] + change(row) }));
    const middle = least(second, ({ lat, lon }) => Math.hypot(lat - 48, lon));
    await add(`${kind}-a`, kind, first);
    await add(`${kind}-b`, kind, second);
    await add(
      `${kind}-offset`,
      kind,
      spoil(({ lat }) => BIAS + (TILT * (lat - centre) * KILOMETRES_A_DEGREE) / 100),
    );
    await add(
      `${kind}-blunder`,
      kind,
      spoil((row) => (row === middle ? BLUNDER : 0)).map((row, index) =>
        second[index] === middle ? { ...row, id: 'WRONG' } : row,
      ),
    );
  }
  const benchmarks = await truthAt('benchmarks', scatter(40, 4), 'height-anomaly');
  await add(
    'levelling',
    'height-anomaly',
    benchmarks.map((row) => ({ ...row, value: row.value + datumAt(row), sigma: 0.01 })),
  );
  towns = await truthAt('towns', scatter(12, 5), 'height-anomaly');
  // Each town is at a levelled height of zero.
  await add(
    'receivers',
    'points',
    towns.map(({ value, ...town }) => ({ ...town, height: value + datumAt(town) })),
  );
});

describe.each([
  ['collocation', 'anomaly', {}],
  ['spline', 'anomaly', {}],
  ['stokes', 'anomaly', {}],
  ['astrogeoid', 'deflection', { polynomial: 20 }],
])('%s', (method, kind, own) => {
  async function solve(second, settings = {}) {
    const observations = `${kind}-a,${kind}-${second}`;
    const run = await project.run(method, {
      degree: 30,
      at: 'towns-places',
      control: 'none',
      observations,
      ...own,
      ...settings,
    });
    return { ...run, values: (await project.rows('last')).map(({ value }) => value) };
  }
  let clean;
  beforeAll(async () => void (clean = await solve('b')));
  const change = ({ values }) => max(values, (value, row) => Math.abs(value - clean.values[row]));

  it('estimates and removes an offset and a tilt', async () => {
    const kept = await solve('offset', { bias: 'none' });
    const mended = await solve('offset', { bias: `${kind}-offset`, tilt: `${kind}-offset` });
    const rows = await project.rows('last', 'parameters');
    const [bias, north, east] = [/^Bias of .*[^η]$/, /[^η] to the north/, /[^η] to the east/].map((name) =>
      rows.find(({ parameter }) => name.test(parameter)),
    );
    for (const [{ value, sigma }, truth] of [
      [bias, BIAS],
      [north, TILT],
      [east, 0],
    ]) {
      expect(Math.abs(value - truth)).toBeLessThan(4 * sigma);
      expect(sigma).toBeLessThan(0.1);
    }
    expect(change(mended)).toBeLessThan(change(kept) / 5);
  });

  it('leaves out a gross error, and lists it', async () => {
    const kept = await solve('blunder');
    const mended = await solve('blunder', { reject: true });
    const [worst] = await project.rows('last', 'flagged');
    expect(worst).toMatchObject({ id: 'WRONG', status: 'rejected' });
    expect(Math.abs(worst['left-out'] - BLUNDER)).toBeLessThan(4 * worst['left-out-sigma']);
    expect(mended.warnings.join()).toMatch(/\(WRONG.* rejected as grossly wrong/);
    expect(change(mended)).toBeLessThan(change(kept) / 5);
  });

  it('brings the surface to the levelling, and converts GNSS heights with it', async () => {
    const { values, summary } = await solve('b', { hybrid: 'levelling', convert: 'receivers' });
    const errors = (surface) =>
      rootMeanSquare(towns, (town, row) => surface[row] - town.value - datumAt(town));
    expect(errors(values)).toBeLessThan(Math.min(0.1, errors(clean.values) / 5));
    expect(summary.hybridRms).toBeLessThan(0.15);
    const heights = await project.rows('last', 'heights');
    expectWithin(
      heights.map(({ surface }) => surface),
      values,
      1e-4,
    );
    expect(rootMeanSquare(heights, ({ height }) => height)).toBeLessThan(0.1);
  });

  it('converts heights with the gravimetric surface alone', async () => {
    await solve('b', { convert: 'receivers' });
    expectWithin(
      (await project.rows('last', 'heights')).map(({ height }) => height),
      towns.map((town, row) => town.value + datumAt(town) - clean.values[row]),
      1e-4,
    );
  });
});
