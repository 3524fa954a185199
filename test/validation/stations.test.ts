import { spawnSync } from 'node:child_process';
import { beforeAll, expect, it } from 'vitest';
import { ARCSECOND } from '../../core/earth/constants.ts';
import { readSinex } from '../../core/formats/stations/sinex.ts';
import { projectIn } from '../support/in-process.ts';
import { expectWithin } from '../support/numbers.ts';
import { sandbox, toCsv } from '../support/projects.ts';
import { data, linesOf, recordsOf } from './data.ts';

// Beacon positions: IGN (ITRF2020) and the International DORIS Service.
const WEEKS = ['ids19328wd19', 'ids19335wd19'].map((name) => `orbit/stations/${name}.snx.gz`);
const project = projectIn(sandbox(), 'beacons');

beforeAll(async () => {
  await project.importPath(data('orbit/stations/ITRF2020_DORIS_cart.txt'), { as: 'stations', name: 'itrf' });
  await project.importPath(data(WEEKS[0]), { name: 'first' });
  await project.importPath(data(WEEKS[1]), { name: 'second' });
});

async function compare(settings) {
  const run = await project.run('helmert', settings);
  const parameters = (await project.rows('last', 'transformation')).map(
    ({ parameter, value, sigma, unit }) => `${parameter} ${value.toFixed(2)} ± ${sigma.toFixed(2)} ${unit}`,
  );
  console.log(
    [...run.headline.map(({ label, value }) => `${label} ${value}`), ...parameters, ...run.warnings].join(
      '; ',
    ),
  );
  return run;
}

it('finds two weekly solutions alike to the centimetres that DORIS is known for, but for their datum', async () => {
  const { summary } = await compare({ from: 'first', to: 'second' });
  expect(summary.used).toBeGreaterThanOrEqual(45);
  expect(summary.rms).toBeLessThan(0.03);
  // From NumPy's lstsq, with the same weights: mm, mas and ppb.
  expectWithin(
    (await project.rows('last', 'transformation')).map(({ value }) => value),
    [0.11, 2.42, 16.81, -0.98, -0.63, -4.23, -0.05],
    0.01,
  );
});

it('shows the motion of the plates since the epoch of the ITRF2020 table', async () => {
  const { warnings } = await compare({ from: 'itrf', to: 'second' });
  expect(warnings[0]).toMatch(/^itrf has no velocities/);
  // In 4.9 years. Australia moves 7 cm a year to the north-east, and Hawaii as fast to the north-west.
  const rows = await project.rows('last', 'residuals');
  const of = (code) => rows.find(({ id }) => id === code);
  expectWithin([of('YASB').distance, of('KOLB').distance], [4.9 * 0.07, 4.9 * 0.07], 0.1);
  expect(Math.min(of('YASB').east, of('YASB').north, -of('KOLB').east, of('KOLB').north)).toBeGreaterThan(
    0.1,
  );
});

it("recovers a transformation by PROJ's cct", async () => {
  const stations = recordsOf(WEEKS[1]);
  const flags =
    '+proj=helmert +x=-81.07 +y=-89.36 +z=115.75 +rx=0.485 +ry=-0.024 +rz=0.413 +s=-0.54 +convention=position_vector';
  const { stdout, error } = spawnSync('cct', ['-d', '8', ...flags.split(' ')], {
    input: stations.map(({ position }) => `${position.join(' ')} 0\n`).join(''),
    encoding: 'utf8',
  });
  expect(error, 'Install proj-bin').toBeUndefined();
  const moved = stdout
    .trim()
    .split('\n')
    .map((line, index) => {
      const [x, y, z] = line.trim().split(/\s+/);
      return { id: stations[index].code, x, y, z };
    });
  await project.add('moved.csv', toCsv(moved), { as: 'stations' });
  const { summary } = await compare({ from: 'second', to: 'moved' });
  expectWithin([summary.tx, summary.ty, summary.tz], [-81.07, -89.36, 115.75], 1e-6);
  expectWithin(
    [summary.rx / ARCSECOND, summary.ry / ARCSECOND, summary.rz / ARCSECOND, 1e6 * summary.scale],
    [0.485, -0.024, 0.413, -0.54],
    1e-6,
  );
  expect(summary).toMatchObject({ used: 51, rejected: 0 });
});

it.each([WEEKS[1], 'orbit/formats/SLRF2014_POS+VEL_2030.0_200428.snx.gz'])(
  'writes %s again, with its estimates in the same columns',
  async (name) => {
    const [{ name: source }] = await project.importPath(data(name));
    const lines = (await project.exported(source, 'again.snx')).split('\n');
    // JSON drops the sign of a zero.
    expect(readSinex(lines, expect.unreachable)).toEqual(JSON.parse(JSON.stringify(recordsOf(name))));
    const estimates = (all) =>
      all
        .slice(all.findIndex((line) => line.startsWith('+SOLUTION/ESTIMATE')))
        .filter((line) => /^ +\d+ STA/.test(line))
        .map((line) => line.slice(6, 19) + line.slice(26, 45) + line.slice(46, 69));
    expect(estimates(lines)).toEqual(estimates(linesOf(name)));
  },
);
