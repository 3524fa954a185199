import { range } from 'd3-array';
import { beforeAll, describe, expect, it } from 'vitest';
import { DEGREE } from '../../core/earth/constants.ts';
import { max, sum } from '../../core/numeric/statistics.ts';
import { readFile } from '../support/any-file.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { BUILT_IN_MODEL } from '../../project/reference-data.ts';
import { addGlobalSet } from '../support/global-grids.ts';
import { projectIn } from '../support/in-process.ts';
import { rms, sandbox, toCsv } from '../support/projects.ts';

// The data are simulated from the built-in model, which is therefore the truth.
const project = projectIn(sandbox(), 'global');
const run = (settings) => project.run('spherical-collocation', { compare: BUILT_IN_MODEL, ...settings });
const truth = { model: BUILT_IN_MODEL, degree: 16 };
const overStated = async () =>
  rms((await project.rows('last', 'degrees')).map(({ difference, sigma }) => difference / sigma));
const nodes = (latitudes, longitudes, more = () => ({})) =>
  toCsv(
    latitudes.flatMap((lat) =>
      longitudes.map((lon) => ({ lat, lon, height: 0, value: 1, ...more(lat, lon) })),
    ),
  );

beforeAll(async () => {
  const random = seededRandom(3);
  const noisy = (sigma) => (row) => ({ ...row, value: row.value + sigma * random.normal(), sigma });
  await addGlobalSet(project, 'ground', { ...truth, step: 10, quantity: 'anomaly', change: noisy(0.5) });
  await addGlobalSet(project, 'orbit', {
    ...truth,
    step: 5,
    reach: 70,
    height: 3e5,
    quantity: 'gradient',
    change: noisy(0.002),
  });
  await addGlobalSet(project, 'rough', { ...truth, degree: 120, step: 10, quantity: 'height-anomaly' });
}, 120_000);

describe('from two data sets at different heights and spacings', () => {
  const both = { observations: 'ground,orbit', degree: 16, signalDegree: 16 };
  let joint;
  beforeAll(async () => void (joint = await run({ ...both, name: 'joint' })), 120_000);

  it('gives the truth within the stated errors, and leaves the noise', async () => {
    expect(joint.warnings).toEqual([]);
    expect(joint.summary.varianceFactor).toBeCloseTo(1, 0.7);
    expect(Math.abs((await overStated()) - 1)).toBeLessThan(0.25);
    for (const { residual, noise } of await project.rows('joint', 'sets'))
      expect(Math.abs(residual / noise - 0.9)).toBeLessThan(0.15);
  });

  it('has errors by latitude whose mean over the globe is the error of all degrees', async () => {
    const rows = await project.rows('joint', 'latitudes');
    const area = ({ lat }) => Math.cos(lat * DEGREE);
    const meanSquare = sum(rows, (row) => area(row) * row.sigma ** 2) / sum(rows, area);
    // Parseval's theorem, but for the flattening.
    expect(Math.sqrt(meanSquare) / joint.summary.geoidError).toBeCloseTo(1, 1.5);
  });

  it('is a model for other methods, and exports with its errors', async () => {
    await project.run('synthesis', { model: 'joint', quantity: 'anomaly', at: 'ground' });
    const residuals = (await project.rows('last', 'predictions')).map(({ residual }) => residual);
    expect(rms(residuals)).toBeCloseTo((await project.rows('joint', 'sets'))[0].residual, 8);

    const text = await project.exported('joint', 'joint.gfc');
    expect(text).toContain('By spherical collocation');
    const [model] = readFile(Buffer.from(text)).contents.records;
    const last = (await project.rows('joint', 'coefficients')).at(-1);
    expect(model.sine.at(-1) / last.s).toBeCloseTo(1, 9);
    expect(model.errors.sine.at(-1) / last['s-sigma']).toBeCloseTo(1, 3);

    const table = await project.exported('joint', 'joint.csv', 'coefficients');
    const { gm, radius, tideSystem, cosine } = model;
    expect(readFile(Buffer.from(table)).contents.records[0]).toMatchObject({
      gm,
      radius,
      tideSystem,
      cosine,
    });
  });

  it('gives the same errors without the values, and no model', async () => {
    const { summary } = await run({ ...both, errorsOnly: true });
    expect(summary.geoidError).toBe(joint.summary.geoidError);
    await expect(project.exported('last', 'none.gfc')).rejects.toThrow(/gravity model/);
  });

  it('comes near that result in two steps, the first being the reference of the second', async () => {
    await run({ ...both, observations: 'ground', name: 'first' });
    const { summary } = await run({ ...both, observations: 'orbit', model: 'first', compare: 'joint' });
    expect(summary.difference).toBeLessThan(joint.summary.geoidError);
    expect(Math.abs(summary.geoidError / joint.summary.geoidError - 1)).toBeLessThan(0.25);
  });
});

it('tells data that end at the resolved degree from data that go on', async () => {
  expect((await run({ observations: 'ground' })).summary).toMatchObject({ degree: 18, signalDegree: 18 });
  const rough = await run({ observations: 'rough', noise: '0.01', degree: 12 });
  expect(rough.summary.signalDegree).toBeNull();
  expect(Math.abs((await overStated()) - 1)).toBeLessThan(0.4);
  const { warnings } = await run({ observations: 'rough', noise: '0.01', signalDegree: 12 });
  expect(warnings.join()).toMatch(/variance factor is \d+, so the errors are too small/);
});

it('raises the noise of data that understate it', async () => {
  const random = seededRandom(4);
  const change = (row) => ({ ...row, value: row.value + 5 * random.normal(), sigma: 0.5 });
  await addGlobalSet(project, 'boastful', { ...truth, step: 5, quantity: 'anomaly', change });
  const { warnings } = await run({ observations: 'boastful', degree: 16, signalDegree: 16 });
  expect(warnings.join()).toMatch(/all noise is taken (9\.\d|10) times as large/);
  expect(Math.abs((await overStated()) - 1)).toBeLessThan(0.3);
});

it('records what it chose, in settings that give the same run again', async () => {
  const first = await run({ observations: 'ground' });
  // The set was made on the ellipsoid with errors of 0.5 mGal, and 36 values a parallel resolve degree 18.
  expect(first.described).toMatchObject({
    noise: 'ground: 0.500 mGal',
    heights: 'ground: 0 m',
    means: 'none',
  });
  expect(first.settings).toMatchObject({ degree: 18, signalDegree: 18, model: 'none' });
  expect((await run(first.settings)).summary).toEqual(first.summary);
  const mission = await run({ missionHeight: 250, spacing: 20, inclination: 110 });
  expect(mission.described.signalDegree).toMatch(/^no limit/);
  expect((await run(mission.settings)).summary).toEqual(mission.summary);
});

it('takes a grid with poles and a repeated meridian at a given height, and restores the reference', async () => {
  await project.run('synthesis', {
    ...truth,
    quantity: 'disturbance',
    grid: '-90,90,-180,180,10',
    height: 5e4,
  });
  await project.add('aloft.gri', await project.exported('last', 'out.gri'), { as: 'disturbance' });
  const settings = { observations: 'aloft', heights: '50000', noise: '0.01', signalDegree: 16 };
  const { summary } = await run({ ...settings, model: BUILT_IN_MODEL, modelDegree: 8 });
  expect(summary.used).toBe(17 * 36 + 2);
  expect(summary.difference).toBeLessThan(0.005);
});

it('takes geoid heights on the ellipsoid, whatever the heights of their points', async () => {
  const change = (row) => ({ ...row, height: 1000 + row.lon });
  await addGlobalSet(project, 'geoid', { ...truth, step: 10, quantity: 'geoid-height', change });
  const { summary } = await run({
    observations: 'geoid',
    heights: '300000',
    noise: '0.001',
    signalDegree: 16,
  });
  expect(summary.difference).toBeLessThan(0.001);
});

it('takes block means', async () => {
  const centres = nodes(range(-85, 90, 10), range(5, 360, 10), () => ({ 'block-size': 10 }));
  await project.add('cells.csv', centres, { as: 'anomaly' });
  await project.run('synthesis', { ...truth, quantity: 'anomaly', at: 'cells' });
  const rows = await project.rows('last', 'predictions');
  await project.add(
    'means.csv',
    toCsv(rows.map(({ lat, lon, height, value }) => ({ lat, lon, height, value }))),
    { as: 'anomaly' },
  );
  const settings = { observations: 'means', noise: '0.01', degree: 16, signalDegree: 16 };
  expect((await run({ ...settings, means: 'means' })).summary.difference).toBeLessThan(0.01);
  expect((await run(settings)).summary.difference).toBeGreaterThan(0.5);
});

it('plans a mission, whose polar gap gravity on the ground can close', async () => {
  const mission = { missionHeight: 250, spacing: 4, inclination: 110, noise: '0.001', degree: 30 };
  const errors = async (settings) => {
    await run(settings);
    const rows = await project.rows('last', 'latitudes');
    return [0, 90].map((latitude) => rows.find(({ lat }) => lat === latitude).sigma);
  };
  const [equator, pole] = await errors(mission);
  expect(await project.rows('last', 'sets')).toMatchObject([{ parallels: 35, count: 35 * 90 }]);
  const orders = await project.rows('last', 'orders');
  expect(max(orders.slice(0, 3), ({ sigma }) => sigma)).toBe(max(orders, ({ sigma }) => sigma));
  expect(pole).toBeGreaterThan(2 * equator);
  expect((await errors({ ...mission, gapNoise: 1 }))[1]).toBeLessThan(pole / 3);
});

describe('refuses', () => {
  beforeAll(async () => {
    const round = range(0, 360, 30);
    await project.add('region.csv', nodes([10, 20], range(10, 60, 10)), { as: 'anomaly' });
    await project.add(
      'hills.csv',
      nodes([10], round, (_, lon) => ({ height: lon })),
      { as: 'anomaly' },
    );
    await project.add(
      'exact.csv',
      nodes([10], round, () => ({ sigma: 0 })),
      { as: 'anomaly' },
    );
    await project.add('poles.csv', nodes([60, 90], round), { as: 'anomaly' });
    await project.add(
      'ragged.csv',
      toCsv(
        range(40).flatMap((lat) =>
          range(200 + lat).map((step) => ({ lat, lon: (360 * step) / (200 + lat), value: 1 })),
        ),
      ),
      { as: 'anomaly' },
    );
  }, 120_000);

  it.each([
    [
      { observations: 'region' },
      /region is not on whole parallels: at latitude 10° .* steps from 10° to 320°/,
    ],
    [{ observations: 'hills' }, /height of hills varies along the parallel at 10°, from 0 to 330 m/],
    [{ observations: 'exact' }, /exact is free of noise at latitude 10°/],
    [{ observations: 'poles', means: 'poles' }, /reach across the pole/],
    [{ observations: 'ragged' }, /tie so many orders together/],
    [
      { observations: 'ground,orbit', noise: '1' },
      /‹noise› has 1 value, and needs one for each of: ground, orbit/,
    ],
    [{ observations: 'ground', noise: '0' }, /‹noise› must be greater than zero/],
    [{ observations: 'ground', degree: 20, signalDegree: 10 }, /cannot give degree 20/],
    [{ observations: 'ground', polarGap: 5 }, /needs the height of its orbit/],
    [{ missionHeight: 300, polarGap: 5, inclination: 96 }, /not both/],
  ])('%j', (settings, message) => expect(run(settings)).rejects.toThrow(message));
});
