import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { beforeAll, describe, expect, it } from 'vitest';
import { rootMeanSquare } from '../../core/numeric/statistics.ts';
import { projectIn } from '../support/in-process.ts';
import { sandbox, toCsv } from '../support/projects.ts';
import { data, further } from './data.ts';

// Four passes of one line in Victoria. Nothing gives the true field, so passes are compared with each other.

const FILE = 'gravity/airborne/EastVicTest.xyz.gz';
const [header, ...passes] = gunzipSync(readFileSync(data(FILE)))
  .toString()
  .split(/^(?= Line )/m);
const rowsOf = (pass) =>
  passes[pass]
    .trim()
    .split('\n')
    .slice(1)
    .map((row) => row.trim().split(/\s+/).map(Number));
const CHANNELS = header.trim().split('\n').at(-1).split(/\s+/).slice(1);
const PAIRS = [
  [0, 1, 2, 3],
  [0, 2, 1, 3],
  [0, 3, 1, 2],
].map((order) => [order.slice(0, 2), order.slice(2)]);
const ALL = [0, 1, 2, 3];

const box = sandbox();
const report = (label, ratio) => process.stdout.write(`Airborne, ${label}: ${ratio.toFixed(2)}\n`);
function expectHonest(label, standardised) {
  const ratio = rootMeanSquare(standardised);
  report(label, ratio);
  expect.soft(ratio, label).toBeGreaterThan(0.7);
  expect.soft(ratio, label).toBeLessThan(1.4);
}

describe.each([
  ['FA100s_GEOID', 'collocation'],
  ...further(['FA100s_GEOID', 'spline'], ['FA56s_GEOID', 'collocation'], ['FA56s_GEOID', 'spline']),
])('%s by %s', (channel, method) => {
  const meanings = { FTIME: 'time', 'MSL-Z': 'height', LAT: 'lat', LONG: 'lon', [channel]: 'value' };
  const cell = (row, name) => row[CHANNELS.indexOf(name)];
  /** Every 15th sample of each pass. */
  const samples = ALL.flatMap((pass) =>
    rowsOf(pass)
      .filter((_, row) => row % 15 === 0)
      .map((row) => ({
        pass,
        lat: cell(row, 'LAT'),
        lon: cell(row, 'LONG'),
        height: cell(row, 'MSL-Z'),
        value: cell(row, channel),
      })),
  );
  async function projectOf(name, sets) {
    const project = projectIn(box, `${channel}-${method}-${name}`);
    const columns = CHANNELS.map((own) => meanings[own] ?? 'skip');
    for (const set of sets)
      await project.add(`p${set.join('')}.xyz`, header + set.map((pass) => passes[pass]).join(''), {
        columns,
      });
    await project.add('places.csv', toCsv(samples.map(({ lat, lon, height }) => ({ lat, lon, height }))), {
      as: 'points',
    });
    return project;
  }
  async function predict(project, observations) {
    await project.run(method, { observations, at: 'places', quantity: 'anomaly' });
    return project.rows('last', 'predictions');
  }
  const alone = async (set) => predict(await projectOf(set.join(''), [set]));
  const differences = (first, second) =>
    first.map(({ value, sigma }, row) => (value - second[row].value) / Math.hypot(sigma, second[row].sigma));

  let apart, passError;
  const among = (set) => predict(apart, set.map((pass) => `p${pass}`).join(','));
  /** The withheld samples less their predictions, against the errors of both. */
  const misses = (predicted, withheld) =>
    samples.flatMap(({ pass, value }, row) =>
      withheld.includes(pass)
        ? (value - predicted[row].value) / Math.hypot(predicted[row].sigma, passError)
        : [],
    );
  beforeAll(async () => {
    apart = await projectOf(
      'apart',
      ALL.map((pass) => [pass]),
    );
    await among(ALL);
    const [{ noise, spread }] = await apart.rows('last', 'line-noise');
    passError = Math.hypot(noise, spread);
  });

  it.each([
    ['a data set for each pass', among],
    ['one data set in a project of its own', alone],
  ])('predicts each pass and each pair from the others, with %s', async (split, from) => {
    const singles = [];
    for (const pass of ALL) singles.push(...misses(await from(ALL.toSpliced(pass, 1)), [pass]));
    const [pairs, between] = [[], []];
    for (const [one, other] of PAIRS) {
      const [first, second] = [await from(one), await from(other)];
      pairs.push(...misses(first, other), ...misses(second, one));
      between.push(...differences(first, second));
    }
    expectHonest(`${channel}, ${method}, ${split}, a pass from three`, singles);
    expectHonest(`${channel}, ${method}, ${split}, a pair from two`, pairs);
    expectHonest(`${channel}, ${method}, ${split}, between pairs`, between);
  });

  async function betweenPasses(from) {
    const results = [];
    for (const pass of ALL) results.push(await from([pass]));
    return results.flatMap((first, pass) =>
      results.slice(pass + 1).flatMap((second) => differences(first, second)),
    );
  }

  it('states the errors of a single pass, whose noise the others in the project show', async () => {
    expectHonest(`${channel}, ${method}, between single passes`, await betweenPasses(among));
  });

  it('errs on the safe side for a pass in a project of its own, where its noise must be assumed', async () => {
    const ratio = rootMeanSquare(await betweenPasses(alone));
    report(`${channel}, ${method}, between lone passes`, ratio);
    expect(ratio).toBeLessThan(1.4);
    expect(ratio).toBeGreaterThan(1 / 3);
  });
});
