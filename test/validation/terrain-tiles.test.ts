import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { DEGREE } from '../../core/earth/constants.ts';
import { max } from '../../core/numeric/statistics.ts';
import { readFile } from '../support/any-file.ts';
import { tiff } from '../support/grid-files.ts';
import { projectIn } from '../support/in-process.ts';
import { sandbox } from '../support/projects.ts';
import { data } from './data.ts';

// New Mexico: the GRAVSOFT example data (C. C. Tscherning, R. Forsberg). The uncut terrain model is the reference.
const local = (name) => data(`gravity/new-mexico/${name}`);
const box = sandbox();
const [grid] = readFile(readFileSync(local('nmdtm.gz')), { as: 'terrain' }).contents.records;

/** The nodes of these rows and columns, ends included, as a GeoTIFF. */
function cut([south, north], [west, east]) {
  const rows = Array.from({ length: north - south + 1 }, (_, row) =>
    Array.from(grid.values.subarray((north - row) * grid.columns).subarray(west, east + 1)),
  );
  const { latitudeStep, longitudeStep } = grid;
  const corner = [grid.west + west * longitudeStep, grid.south + north * latitudeStep];
  const place = [...corner, longitudeStep, latitudeStep].map((angle) => angle / DEGREE);
  return tiff([{ rows, type: 'Float64', place }]);
}

it('gives the geoid of the uncut terrain from four tiles that are imported one by one', async () => {
  const project = projectIn(box, 'tiles');
  await project.importPath(local('nmfa'), { as: 'anomaly' });
  const geoid = async () => {
    const { settings } = await project.run('stokes', { degree: 360, quantity: 'geoid-height' });
    return { terrain: settings.terrain, values: (await project.rows('last')).map(({ value }) => value) };
  };
  await project.importPath(local('nmdtm.gz'), { as: 'terrain' });
  const uncut = await geoid();
  const halves = { south: [0, 201], north: [201, grid.rows - 1] };
  const sides = { west: [0, 176], east: [177, grid.columns - 1] };
  for (const [half, rows] of Object.entries(halves)) {
    for (const [side, columns] of Object.entries(sides))
      await project.add(`${half}-${side}.tif`, cut(rows, columns), { as: 'terrain' });
  }
  const joined = await geoid();
  const miss = max(joined.values, (value, node) => Math.abs(value - uncut.values[node]));
  console.log(`Four tiles against the uncut terrain, at ${joined.values.length} nodes: ${1000 * miss} mm`);
  expect([uncut.terrain, joined.terrain]).toEqual([
    'nmdtm',
    'north-east, north-west, south-east, south-west',
  ]);
  expect(miss).toBeLessThan(0.001);
});
