import { describe, expect, it } from 'vitest';
import { readFileSync } from 'node:fs';
import { readGrids } from '../support/grid-files.ts';
import { projectIn } from '../support/in-process.ts';
import { expectWithin } from '../support/numbers.ts';
import { sandbox } from '../support/projects.ts';

// All values are made up: 40 from 46° to 48° and 10° to 12°, but 41 in a finer grid from 47° and 11° to 47.5° and 11.5°.
const box = sandbox();
const NESTED = `46 48 10 12 1 1\n${'40 40 40\n'.repeat(3)}47 47.5 11 11.5 0.5 0.5\n41 41\n41 41\n`;
const valueAt = (rows, latitude, longitude) =>
  rows.find(({ lat, lon }) => lat === latitude && lon === longitude).value;
const gdf = (functional, header = '', value = 5) =>
  `functional ${functional}\nunit mgal\n${header}number_of_gridpoints 4\nend_of_head\n${['10 47', '11 47', '10 46', '11 46'].map((place) => `${place} ${value}\n`).join('')}`;

describe('of nested grids, the finer counts', () => {
  it('in a comparison, at points and at nodes', async () => {
    const project = projectIn(box, 'compared');
    await project.add('geoid.gri', NESTED, { as: 'geoid-height' });
    await project.add('marks.csv', 'lat,lon,value\n47.2,11.2,0\n46.9,11.2,0\n', { as: 'geoid-height' });
    await project.run('compare', { first: 'geoid', second: 'marks' });
    expectWithin(
      (await project.rows('last', 'differences')).map(({ value }) => value),
      [41, 40],
      1e-9,
    );
    await project.run('compare', { first: 'geoid', second: 'geoid:1' });
    const rows = await project.rows('last', 'differences');
    expectWithin([valueAt(rows, 47, 11), valueAt(rows, 46, 10)], [1, 0], 1e-9);
  });

  it('in an export', async () => {
    const project = projectIn(box, 'exported');
    await project.add('geoid.gri', NESTED, { as: 'geoid-height' });
    const lines = (await project.exported('geoid', 'geoid.xyz')).trim().split('\n');
    expect(lines).toHaveLength(25);
    expect(lines).toEqual(expect.arrayContaining(['10 46 40', '11 47 41', '11.5 47.5 41', '12 47.5 40']));
  });

  it('as points, where no place counts twice', async () => {
    const project = projectIn(box, 'points');
    await project.add('geoid.gri', NESTED, { as: 'geoid-height' });
    await project.run('synthesis', { at: 'geoid', degree: 4 });
    const places = (await project.rows('last', 'predictions')).map(({ lat, lon }) => `${lat} ${lon}`);
    expect([places.length, new Set(places).size]).toEqual([12, 12]);
  });
});

describe('a grid of Bouguer anomalies', () => {
  it('is no gravity for a geoid, even if it is imported as anomalies', async () => {
    const project = projectIn(box, 'bouguer');
    await project.add('bg.gdf', gdf('gravity_anomaly_bg'), { as: 'anomaly' });
    await expect(project.run('stokes', { grid: '46,47,10,11,0.5' })).rejects.toThrow(
      /no gravity.*bg holds "Bouguer/,
    );
    await expect(project.run('collocation', { observations: 'bg', grid: '46,47,10,11,0.5' })).rejects.toThrow(
      /bg holds "Bouguer anomaly"/,
    );
  });
});

it("an ICGEM grid's nodes lie at its height", async () => {
  const project = projectIn(box, 'aloft');
  await project.add('high.gdf', gdf('gravity_disturbance', 'height_over_ell 4000.0 m\n'));
  await project.run('synthesis', { at: 'high', quantity: 'height-anomaly' });
  // The height above sea level and the height anomaly add up to the height above the ellipsoid.
  expectWithin(
    (await project.rows('last', 'predictions')).map(({ height, value }) => height + value),
    Array(4).fill(4000),
    0.3,
  );
});

it.each([
  ['geoid-height', 'tif', { quantity: 'geoid-height' }],
  ['anomaly', 'isg', { quantity: 'anomaly' }],
  ['xi', 'tif', { quantity: 'deflection' }],
  ['eta', 'isg', { quantity: null, label: 'Deflection η', unit: '″' }],
])("a run's grid of %s comes back from .%s", async (quantity, format, expected) => {
  const project = projectIn(box, quantity);
  await project.run('synthesis', { grid: '46,47,10,11,1', quantity, degree: 4 });
  await project.exported('last', `${quantity}.${format}`);
  expect(await readGrids(readFileSync(box.path(`${quantity}.${format}`)))).toMatchObject([expected]);
});
