import { range } from 'd3-array';
import { beforeAll, describe, expect, it } from 'vitest';
import { seededRandom } from '../../core/numeric/random.ts';
import { mean, rootMeanSquare } from '../../core/numeric/statistics.ts';
import { flownSurvey } from '../support/flown-survey.ts';
import { projectIn } from '../support/in-process.ts';
import { sandbox, toCsv } from '../support/projects.ts';

// All data are simulated, so the field, the noise and the offsets are known. Validation draws more such surveys.

const box = sandbox();
const SMALL = { side: 120e3, lines: 15, ties: 5, noise: 1.5, time: 80, spread: 3 };

function expectHonest(rows) {
  const ratio = rootMeanSquare(rows, ({ error, sigma }) => error / sigma);
  expect(ratio).toBeGreaterThan(0.7);
  expect(ratio).toBeLessThan(1.4);
}

describe('a survey with offsets and filtered noise', () => {
  let survey;
  beforeAll(async () => void (survey = await flownSurvey(box, 1, SMALL)));

  it('is levelled, shows its noise, and gives gravity with errors that hold', async () => {
    expectHonest(await survey.errorsOf('collocation', { at: 'aloft', quantity: 'anomaly' }));
    const [lines, crossovers, [found]] = await Promise.all(
      ['lines', 'crossovers', 'line-noise'].map((table) => survey.rows('last', table)),
    );
    // Each line crosses each tie once, but for the two at the ties' very ends.
    expect(lines.slice(1, SMALL.lines - 1).map((line) => line.crossovers)).toEqual(
      Array(SMALL.lines - 2).fill(SMALL.ties),
    );
    expect(rootMeanSquare(crossovers, ({ after }) => after)).toBeLessThan(Math.SQRT2 * SMALL.noise);
    expect(Math.abs(Math.log(found.noise / SMALL.noise))).toBeLessThan(Math.log(1.3));
    expect(Math.abs(Math.log(found.time / SMALL.time))).toBeLessThan(Math.log(1.4));
    const misses = lines.map(({ line, offset, sigma }) => ({
      error: offset - survey.offsets.get(line),
      sigma,
    }));
    expect(rootMeanSquare(misses, ({ error }) => error)).toBeLessThan(SMALL.spread / 2);
    expect(Math.max(...misses.map(({ error, sigma }) => Math.abs(error / sigma)))).toBeLessThan(3);
  });

  it('gives block means with errors that hold', async () => {
    expectHonest(await survey.cellErrorsOf('grid'));
  });

  it('takes the noise and its correlation from the user, and can keep the offsets', async () => {
    const { summary } = await survey.run('grid', { noise: '2', noiseTime: 100, lineOffsets: false });
    const [found] = await survey.rows('last', 'line-noise');
    expect([found.noise, found.time, found.spread]).toEqual([expect.closeTo(2), expect.closeTo(100), 0]);
    expect(summary.crossoverRmsAfter).toBe(summary.crossoverRmsBefore);
    await expect(survey.run('grid', { noiseTime: 100, noiseLength: 7 })).rejects.toThrow(/not both/);
  });
});

describe('tracks without times', () => {
  const random = seededRandom(2);
  const fieldAt = (lon) => 10 * Math.sin(12 * (lon - 179.7));
  /** Eastwards across the date line, every 110 m, with 0.3 mGal of white noise. */
  const pass = (line, offset, height = 0) =>
    range(600).map((row) => {
      const lon = 179.7 + row / 1000;
      return {
        line,
        lat: 0,
        lon: lon > 180 ? lon - 360 : lon,
        height,
        value: fieldAt(lon) + offset + 0.3 * random.normal(),
      };
    });
  async function run(name, rows) {
    const project = projectIn(box, name);
    await project.add('ship.csv', toCsv(rows), { as: 'anomaly' });
    await project.add('place.csv', 'lat,lon,height\n0,179.9,0\n', { as: 'points' });
    const settings = { at: 'place', quantity: 'anomaly', model: 'none', checkValues: false };
    return { ...project, ...(await project.run('collocation', settings)) };
  }

  it('are compared where they repeat each other at one height, without their spikes', async () => {
    const spiked = pass('B', -1).map((row, at) => (at === 200 ? { ...row, value: 80 } : row));
    const { rows } = await run('repeats', [...pass('A', 1), ...spiked, ...pass('High', 0, 3000)]);
    const [crossovers, lines] = [await rows('last', 'crossovers'), await rows('last', 'lines')];
    expect(new Set(crossovers.map(({ first, second, kind }) => `${first} ${second} ${kind}`))).toEqual(
      new Set(['A B repeat']),
    );
    expect(mean(crossovers, ({ before }) => before)).toBeCloseTo(2, 0);
    expect(Math.abs(lines[0].offset - lines[1].offset - 2)).toBeLessThan(0.2);
    expect(lines.map(({ spikes }) => spikes)).toEqual([0, 1, 0]);
    const [{ value, sigma }] = await rows('last', 'predictions');
    expect(Math.abs(value - fieldAt(179.9))).toBeLessThan(2 * sigma);
  });

  it('show their noise where one of them crosses itself', async () => {
    // A figure of eight passes its middle twice; the second time it reads 1 mGal more.
    const eight = range(1500).map((row) => {
      const turn = (2 * Math.PI * row) / 1600 - Math.PI / 2;
      const [lat, lon] = [0.1 * Math.sin(2 * turn), 179.7 + 0.2 * Math.sin(turn)];
      return { line: 'A', lat, lon, height: 0, value: fieldAt(lon) + (row > 800 ? 1 : 0) };
    });
    const crossovers = await (await run('eight', eight)).rows('last', 'crossovers');
    expect(crossovers).toMatchObject([
      { lat: expect.closeTo(0, 2), lon: expect.closeTo(179.7, 2), before: expect.closeTo(-1, 1) },
    ]);
  });

  it('are left alone if they are the stations of a traverse', async () => {
    const stations = pass('A', 0).filter((_, row) => row % 20 === 0);
    const { summary } = await run(
      'traverse',
      stations.map((row, at) => ({ ...row, time: 900 * at })),
    );
    expect([summary.lines, summary.used]).toEqual([undefined, stations.length]);
  });
});
