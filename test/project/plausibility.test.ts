import { beforeAll, describe, expect, it } from 'vitest';
import { seededRandom } from '../../core/numeric/random.ts';
import { projectIn } from '../support/in-process.ts';
import { sandbox, toCsv } from '../support/projects.ts';

// All data are simulated: the built-in model with noise, spoiled here, so that each cause is known.

const project = projectIn(sandbox(), 'plausibility');
const add = (name, kind, rows) => project.add(`${name}.csv`, toCsv(rows), { as: kind });
const random = seededRandom(8);
const scatter = (lat, lon, size, heightOf) =>
  Array.from({ length: 48 }, (_, index) => ({
    id: `P${index}`,
    lat: lat + size * (random.uniform() - 0.5),
    lon: lon + size * (random.uniform() - 0.5),
    height: heightOf(),
  }));
const run = (method, observations, settings) =>
  project.run(method, { observations, grid: '33,35,62,64,1', ...settings });

const truth = {};
beforeAll(async () => {
  const places = scatter(34, 63, 16, () => 1500 + 1000 * random.uniform());
  await add('places', 'points', places);
  for (const [quantity, noise] of [
    ['anomaly', 5],
    ['gravity', 5],
    ['geoid-height', 0.2],
  ]) {
    await project.run('synthesis', { at: 'places', quantity });
    const rows = await project.rows('last');
    truth[quantity] = places.map((place, row) => ({
      ...place,
      value: rows[row].value + noise * random.normal(),
    }));
  }
});

const swap = ({ lat, lon }) => ({ lat: lon, lon: lat });
it.each([
  ['units', 'anomaly', ({ value }) => ({ value: 10 * value }), /in gravity units.*value=gu/],
  ['si', 'anomaly', ({ value }) => ({ value: 1e-5 * value }), /in m\/s²/],
  ['bouguer', 'anomaly', ({ value, height }) => ({ value: value - 0.112 * height }), /are Bouguer anomalies/],
  ['mirrored', 'anomaly', swap, /are swapped/],
  ['swapped', 'gravity', swap, /are swapped/],
  ['feet', 'gravity', ({ height }) => ({ height: height / 0.3048 }), /heights are in feet/],
  ['reversed', 'geoid-height', ({ value }) => ({ value: -value }), /wrong sign/],
  ['ground', 'geoid-height', ({ height }) => ({ value: height - 1500 }), /heights of the ground/],
])('refuses %s, given as %s, with the cause and a place', async (name, kind, spoil, cause) => {
  await add(
    name,
    kind,
    truth[kind].map((row) => ({ ...row, ...spoil(row) })),
  );
  const refusal = run('collocation', name);
  await expect(refusal).rejects.toThrow(cause);
  await expect(refusal).rejects.toThrow(new RegExp(`^${name} cannot be used.* Point P\\d+, at latitude`));
});

describe("a meter's readings", () => {
  // An import refuses a file of them, but it lets two values pass, as older versions did any number.
  beforeAll(() =>
    add(
      'readings',
      'gravity',
      truth.gravity.slice(0, 2).map((row) => ({ ...row, value: row.value - 976e3 })),
    ),
  );

  it.each(['collocation', 'spline', 'stokes', 'grid', 'continuation', 'covariance', 'spherical-collocation'])(
    'are refused by %s',
    (method) =>
      expect(project.run(method, { observations: 'readings' })).rejects.toThrow(
        /meter's readings.*known gravity/,
      ),
  );

  it('are refused without a model too, and taken if the check is off', async () => {
    const settings = { at: 'readings', quantity: 'anomaly', model: 'none' };
    await expect(project.run('synthesis', settings)).rejects.toThrow(/meter's readings/);
    const { summary } = await project.run('synthesis', { ...settings, checkValues: false });
    expect(summary.residualMean).toBeLessThan(-9e5);
  });
});

// The sizes are those of published free-air anomalies: 700 mGal on Mauna Kea, and −380 over the Puerto Rico Trench.
it.each([
  [
    'hawaii',
    'anomaly',
    () => scatter(19.6, -155.5, 0.8, () => 4200 * random.uniform()),
    ({ height }) => 280 + 0.1 * height,
  ],
  [
    'trench',
    'anomaly',
    () => scatter(19.3, -66, 1.5, () => 0),
    ({ lat }) => -380 + 400 * Math.abs(lat - 19.5),
  ],
  [
    'valleys',
    'anomaly',
    () => scatter(28.5, 84, 1, () => 1000 + 1500 * random.uniform()),
    ({ height }) => -330 + 0.1 * height,
  ],
  ['potsdam', 'gravity', () => truth.gravity, ({ value }) => value + 14],
  [
    'ellipsoid',
    'geoid-height',
    () => truth['geoid-height'],
    ({ value, lat }) => value + 200 + 5 * (lat - 34),
  ],
])('takes %s, with any model', async (name, kind, placesOf, valueOf) => {
  await add(
    name,
    kind,
    placesOf().map((row) => ({ ...row, value: valueOf(row) })),
  );
  for (const settings of [{}, { degree: 60 }, { model: 'none' }])
    await expect(project.run('synthesis', { at: name, quantity: kind, ...settings })).resolves.toHaveProperty(
      'summary',
    );
});
