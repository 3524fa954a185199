import { beforeAll, describe, expect, it } from 'vitest';
import { difference } from '../../core/numeric/arrays.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { max } from '../../core/numeric/statistics.ts';
import { projectIn } from '../support/in-process.ts';
import { expectWithin } from '../support/numbers.ts';
import { sandbox, toCsv } from '../support/projects.ts';

// All data are simulated, in real places.

/** In mGal a metre: 2πGρ for 2670 kg/m³ (Heiskanen and Moritz 1967, 3-18), and for rock less sea water. */
const [PLATE, SEA_PLATE] = [0.11197, 0.11197 * (1 - 1030 / 2670)];
const box = sandbox();
const basin = (north, east) => 100 - 500 * Math.exp(-(north ** 2 + east ** 2) / 0.3);

function nodesAbout([lat, lon], half, step, valueAt) {
  const count = 2 * Math.round(half / step) + 1;
  return Array.from({ length: count ** 2 }, (_, node) => {
    const [north, east] = [Math.floor(node / count) * step - half, (node % count) * step - half];
    return { lat: lat + north, lon: lon + east, value: valueAt(north, east) };
  });
}
const addTo = (project) => (name, kind, rows) => project.add(`${name}.csv`, toCsv(rows), { as: kind });

describe('dry land at −300 m', () => {
  const project = projectIn(box, 'basin');
  const add = addTo(project);
  const [lat, lon] = [42.7, 89.3];
  beforeAll(async () => {
    await add(
      'floor',
      'terrain',
      nodesAbout([lat, lon], 2.5, 0.25, () => -300),
    );
    await add('station', 'anomaly', [{ lat, lon, height: -300, value: 0 }]);
    await add('ship', 'anomaly', [{ lat: -30, lon: 32, height: -300, value: 0 }]);
    await add(
      'flood',
      'grid',
      nodesAbout([lat, lon], 3, 3, () => 1),
    );
  });
  async function rowOf(settings) {
    await project.run('synthesis', { model: 'none', quantity: 'bouguer', ...settings });
    return (await project.rows('last'))[0];
  }
  const grid = `${lat},${lat},${lon},${lon},1`;

  // The Earth's curvature adds up to 1.3 % to the plate (Bullard's B).
  it.each(['none', 'floor'])('has the Bouguer anomaly of its plate, with the terrain %s', async (terrain) => {
    for (const row of [await rowOf({ at: 'station', terrain }), await rowOf({ grid, terrain })]) {
      expect(row.height).toBeCloseTo(-300, 6);
      expect(Math.abs(row.value / (300 * PLATE) - 1)).toBeLessThan(0.015);
    }
  });

  it('is sea where a mask says so', async () => {
    for (const targets of [{ grid }, { at: 'station' }]) {
      const row = await rowOf({ ...targets, terrain: 'floor', seaMask: 'flood' });
      expect(row.height).toBe(0);
      expect(Math.abs(row.value / (300 * SEA_PLATE) - 1)).toBeLessThan(0.015);
    }
  });

  it('is the depth under a ship at sea', async () => {
    const row = await rowOf({ at: 'ship' });
    expect(row.height).toBe(0);
    expect(row.observed).toBeCloseTo(300 * SEA_PLATE, 1);
  });
});

// The residual masses are the same if all the ground is raised, so the basin above sea level is the reference.
it("condenses a dry basin by Helmert's method as it does a raised one", async () => {
  const project = projectIn(box, 'helmert');
  const changes = [];
  for (const lift of [410, 0]) {
    const nodes = nodesAbout([42.7, 89.3], 1.6, 0.2, (north, east) => lift + basin(north, east));
    await addTo(project)(`basin-${lift}`, 'terrain', nodes);
    await addTo(project)(
      `on-${lift}`,
      'anomaly',
      nodes.map((node) => ({ ...node, height: node.value, value: 0 })),
    );
    const geoids = [];
    for (const reduction of ['residual', 'helmert']) {
      await project.run('stokes', {
        reduction,
        terrainRadius: 200,
        observations: `on-${lift}`,
        cap: 1,
        grid: '42.5,42.9,89.1,89.5,0.2',
      });
      geoids.push((await project.rows('last')).map(({ value }) => value));
    }
    changes.push(difference(geoids[1], geoids[0]));
  }
  expectWithin(changes[1], changes[0], 0.002);
});

describe.each([
  ['collocation', 'anomaly', {}],
  ['spline', 'anomaly', {}],
  ['stokes', 'anomaly', { cap: 1 }],
  ['astrogeoid', 'deflection', { polynomial: 4 }],
])('%s', (method, kind, own) => {
  const random = seededRandom(5);
  const stationsAbout = ([lat, lon], heightAt) =>
    Array.from({ length: 30 }, () => {
      const [north, east] = [1.6 * random.uniform() - 0.8, 1.6 * random.uniform() - 0.8];
      const values = kind === 'anomaly' ? { value: 10 * north } : { xi: north, eta: east };
      return { lat: lat + north, lon: lon + east, height: heightAt(north, east), ...values, sigma: 1 };
    });
  const gridAt = ([lat, lon]) => [lat - 0.4, lat + 0.4, lon - 0.4, lon + 0.4, 0.2].join();
  async function solve(project, settings) {
    const run = await project.run(method, { terrainRadius: 200, ...own, ...settings });
    const rows = await project.rows('last');
    return { ...run, rows, values: rows.map(({ value }) => value) };
  }

  // Residual masses do not change when all the ground is raised, so the same basin above sea level is the reference.
  it('gives a dry basin the masses of rock', async () => {
    const centre = [42.7, 89.3];
    const stations = stationsAbout(centre, basin);
    const project = projectIn(box, `${method}-basin`);
    const results = [];
    for (const [name, lift] of [
      ['raised', 410],
      ['sunken', 0],
    ]) {
      await addTo(project)(
        name,
        'terrain',
        nodesAbout(centre, 2, 0.2, (north, east) => lift + basin(north, east)),
      );
      await addTo(project)(
        `on-${name}`,
        kind,
        stations.map((row) => ({ ...row, height: row.height + lift })),
      );
      results.push(await solve(project, { observations: `on-${name}`, grid: gridAt(centre) }));
    }
    expect(results[1].rows[12].height).toBeCloseTo(-400, 6);
    const terrainOf = ({ rows }) => rows.map(({ terrain }) => terrain);
    expect(max(terrainOf(results[0]), Math.abs)).toBeGreaterThan(0.5);
    expectWithin(terrainOf(results[1]), terrainOf(results[0]), 0.002);
  });

  // The whole terrain model is the reference for its two parts.
  it('takes zeros and gaps for sea, and depths from another data set', async () => {
    const centre = [-29.9, 31];
    const whole = (north, east) => 1500 * Math.tanh(2 * (0.7 * north - east)) - 1;
    const project = projectIn(box, `${method}-coast`);
    const add = (name, step, heightAt) =>
      addTo(project)(name, 'terrain', nodesAbout(centre, 2, step, heightAt));
    await addTo(project)(
      'stations',
      kind,
      stationsAbout(centre, (north, east) => Math.max(0, whole(north, east))),
    );
    const grid = gridAt(centre);
    await add('land', 0.2, (north, east) => Math.max(0, whole(north, east)));
    const flat = await solve(project, { grid });
    expect(flat.warnings.join()).toMatch(/land has no depths at sea/);
    await add('floor', 0.2, (north, east) => (whole(north, east) < 0 ? whole(north, east) : -9999));
    const paired = await solve(project, { grid });
    expect(paired.settings).toMatchObject({ terrain: 'land', bathymetry: 'floor' });
    await add('gaps', 0.2, (north, east) => (whole(north, east) > 0 ? whole(north, east) : -9999));
    const gaps = await solve(project, { grid, bathymetry: 'none' });
    await add('whole', 0.2, whole);
    const { values } = await solve(project, { grid });
    expectWithin(paired.values, values, 1e-4);
    expectWithin(gaps.values, flat.values, 1e-4);
    expect(max(values, (value, row) => Math.abs(value - flat.values[row]))).toBeGreaterThan(0.02);
  });
});
