import { spawnSync } from 'node:child_process';
import { beforeAll, expect, it } from 'vitest';
import { projectIn } from '../support/in-process.ts';
import { expectWithin } from '../support/numbers.ts';
import { rms, sandbox } from '../support/projects.ts';
import { data } from './data.ts';

// GGM05S: CSR, University of Texas. EGM2008: NGA.
const box = sandbox();
const project = projectIn(box, 'p');
const NAME = 'Höhenanomalien über Ländern und Meeren für Prüfzwecke öffentlich';
const world = { grid: '-60,60,0,350,10', height: 0, tideSystem: 'zero-tide' };
const CUT = { model: 'GGM05S', degree: 120 };

beforeAll(async () => {
  await project.importPath(data('gravity/models/EGM2008-to362-table.txt.gz'), { name: 'EGM2008' });
  await project.importPath(data('gravity/models/GGM05S.gfc.gz'), { name: 'GGM05S' });
});

it.each([
  ['the world', world.grid],
  ['New Mexico', '32,35,-108,-105,0.25'],
  ['South Africa', '-34,-22,17,32,1'],
  ['the Alps', '44,48,5,14,0.5'],
  ['the Himalaya', '26,36,75,95,1'],
  ['the plains of Russia', '52,62,30,52,1'],
])('GGM05S to degree 120 states its distance from EGM2008 over %s', async (name, grid) => {
  const nodesOf = async (settings) =>
    project.rows((await project.run('synthesis', { ...world, grid, ...settings })).name, 'predictions');
  const [cut, truth] = [await nodesOf(CUT), await nodesOf({ model: 'EGM2008' })];
  const found = rms(cut.map(({ value }, row) => value - truth[row].value));
  // What EGM2008 omits too is no part of the difference.
  const [own, shared] = [cut, truth].map((some) => rms(some.map(({ sigma }) => sigma)));
  const ratio = found / Math.sqrt(own ** 2 - shared ** 2);
  console.log(name, ratio.toFixed(2));
  expect(ratio).toBeGreaterThan(0.7);
  expect(ratio).toBeLessThan(1.4);
});

it('GDAL and PROJ read its values, without complaint', async () => {
  await project.run('synthesis', { ...CUT, grid: '44,46,9,12,1', name: NAME });
  const nodes = await project.rows(NAME, 'predictions');
  const { value, sigma } = nodes.find(({ lat, lon }) => lat === 45 && lon === 10);
  const numbersFrom = (program, ...words) => {
    const { stdout, stderr } = spawnSync(program, words, { input: '10 45 0 0\n', encoding: 'utf8' });
    expect(stderr).toBe('');
    return stdout.trim().split(/\s+/).map(Number);
  };
  const inGdal = (file) => numbersFrom('gdallocationinfo', '-valonly', '-geoloc', box.path(file), '10', '45');
  for (const file of ['out.tif', 'out.isg']) {
    await project.exported(NAME, file);
    expectWithin(inGdal(file)[0], value, 1e-5);
  }
  expectWithin(inGdal('out.tif')[1], sigma, 1e-5);
  expectWithin(
    numbersFrom('cct', '-d', '6', '+proj=vgridshift', `+grids=${box.path('out.tif')}`)[2],
    -value,
    1e-5,
  );
});
