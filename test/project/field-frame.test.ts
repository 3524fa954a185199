import { beforeAll, describe, expect, it } from 'vitest';
import { seededRandom } from '../../core/numeric/random.ts';
import { least, max, mean, rootMeanSquare } from '../../core/numeric/statistics.ts';
import { projectIn } from '../support/in-process.ts';
import { expectWithin } from '../support/numbers.ts';
import { sandbox, toCsv } from '../support/projects.ts';

// All data are simulated. The truth is the built-in model to degree 120, and the reference is its part to degree 60.
// The offsets, tilts, blunders and datum are put in here, so each expected value is known exactly.

const [BIAS, TILT, BLUNDER, DATUM] = [6, 0.5, 60, 0.7];
/** A covariance of about the field's size, which spares the time of a fit. */
const HELD = { variance: 120, depth: 100e3, factor: 0.001 };
const KILOMETRES_A_DEGREE = 111.195;
const random = seededRandom(13);
const scatter = (count, inset) =>
  Array.from({ length: count }, (_, index) => ({
    id: `P${index}`,
    lat: 43 + inset + (10 - 2 * inset) * random.uniform(),
    lon: -7.5 + 1.5 * inset + (15 - 3 * inset) * random.uniform(),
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
    ['anomaly', 'value', 0.5, 200],
    ['deflection', 'xi', 0.1, 70],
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
      `${kind}-shifted`,
      kind,
      spoil(() => BIAS),
    );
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
  const benchmarks = await truthAt('benchmarks', scatter(25, 2.5), 'height-anomaly');
  await add(
    'levelling',
    'height-anomaly',
    benchmarks.map((row) => ({ ...row, value: row.value + datumAt(row), sigma: 0.01 })),
  );
  await add(
    'mistyped',
    'height-anomaly',
    benchmarks.slice(0, 8).map((row, at) => ({ ...row, value: row.value + DATUM + (at === 3 ? 10 : 0) })),
  );
  towns = await truthAt('towns', scatter(12, 3), 'height-anomaly');
  // Each town is at a levelled height of zero.
  await add(
    'receivers',
    'points',
    towns.map(({ value, ...town }) => ({ ...town, height: value + datumAt(town) })),
  );
});

describe.each([
  ['collocation', 'anomaly', HELD],
  ['spline', 'anomaly', { depth: 200e3, lowestDegree: 61 }],
  ['stokes', 'anomaly', { ...HELD, cell: 0.5 }],
  ['astrogeoid', 'deflection', { polynomial: 11, ...HELD }],
])('%s', (method, kind, own) => {
  async function solve(second, settings = {}) {
    const observations = `${kind}-a,${kind}-${second}`;
    const run = await project.run(method, {
      degree: 60,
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

  it('finds a survey that is offset, unasked, and names it', async () => {
    const { warnings, settings, ...mended } = await solve('shifted');
    expect(settings.bias).toContain(`${kind}-shifted`);
    const [, found] = new RegExp(`${kind}-shifted(?: ξ)? is offset by (\\S+) ±`).exec(warnings.join());
    expectWithin(Number(found), BIAS, 0.2);
    expect(change(mended)).toBeLessThan(change(await solve('shifted', { bias: 'none' })) / 5);
  });

  it('finds no fault in clean data', () => {
    expect(clean.summary.rejected).toBe(0);
    expect(clean.warnings.join()).not.toMatch(/offset/);
  });

  let withBlunder;
  it.each([undefined, true])('leaves out a gross error and lists it, with reject: %s', async (reject) => {
    withBlunder ??= await solve('blunder', { reject: false });
    const mended = await solve('blunder', { reject });
    const [worst] = await project.rows('last', 'flagged');
    expect(worst).toMatchObject({ id: 'WRONG', status: 'rejected' });
    expect(Math.abs(worst['left-out'] - BLUNDER)).toBeLessThan((4 * BLUNDER) / worst.standardised);
    expect(mended.warnings.join()).toMatch(/\(WRONG.* rejected as grossly wrong/);
    expect(change(mended)).toBeLessThan(change(withBlunder) / 5);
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

  it('leaves a mistyped benchmark out of the hybrid surface, though there are few', async () => {
    const { values, summary, warnings } = await solve('b', { hybrid: 'mistyped' });
    expect(warnings.join()).toMatch(/mistyped \(P3\) is rejected/);
    expect(rootMeanSquare(towns, (town, row) => values[row] - town.value - DATUM)).toBeLessThan(0.15);
    expect(summary.hybridRms).toBeLessThan(0.2);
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

it('takes a lone survey for offset against a model, but not a regional mean that no model speaks of', async () => {
  const rows = await truthAt('lone', scatter(300, 0), 'anomaly');
  await add(
    'lone',
    'anomaly',
    rows.map((row) => ({ ...row, value: row.value + 25, sigma: 1 })),
  );
  const biasWith = async (model) =>
    (await project.run('collocation', { ...HELD, ...model, observations: 'lone', at: 'towns-places' }))
      .settings.bias;
  expect(await biasWith({ degree: 100 })).toBe('lone');
  expect(await biasWith({ model: 'none' })).toBe('none');
});

it.each([
  ['collocation', { grid: '43,53,-7,7,0.005' }, /and the limit is 2,000,000/],
  ['collocation', { at: 'anomaly-b', memory: 0.05 }, /GB of memory/],
  ['spline', { at: 'anomaly-b', memory: 0.05 }, /GB of memory/],
  ['stokes', { cell: 0.004 }, /and the limit is 2,000,000/],
  ['grid', { cell: 0.004 }, /and the limit is 2,000,000/],
])(
  'refuses to estimate a job of %s that is past a limit, in the words of the run',
  async (method, more, words) => {
    const settings = { observations: 'anomaly-a', degree: 60, ...more };
    const refusal = (attempt) =>
      attempt.then(
        () => 'It was accepted.',
        ({ message }) => message,
      );
    const message = await refusal(project.estimate(method, settings));
    expect(message).toMatch(words);
    expect(await refusal(project.run(method, settings))).toBe(message);
  },
);
