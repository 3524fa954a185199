import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { DEGREE } from '../../core/earth/constants.ts';
import { toCartesian } from '../../core/earth/ellipsoid.ts';
import { norm, subtract } from '../../core/numeric/vector.ts';
import { newProject } from '../support/open-project.ts';
import { sandbox } from '../support/projects.ts';
import { data, further } from './data.ts';

const { path, write } = sandbox();

// Measurements published by Baoshan Song. The receiver's position is in the last columns of the first row.
it('puts the Iridium receiver within 200 m, without the position in its file', async () => {
  const file = data('orbit/iridium/Iridium_Doppler_measurements.csv');
  const rows = readFileSync(file, 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  const [latitude, longitude, height] = rows[1].slice(10).map(Number);
  const truth = toCartesian({ latitude: latitude * DEGREE, longitude: longitude * DEGREE, height });
  const blind = path(write('blind.csv', rows.map((row) => `${row.slice(0, 9)}\n`).join('')));
  const project = newProject(path, 'iridium.plumb');
  await project.add([file, blind], { carrier: 1626270833 });
  const found = async (settings) => {
    const run = await project.run('position', { data: 'blind', ...settings });
    const [{ x, y, z }] = await run.rows('stations');
    const distance = norm(subtract([x, y, z], truth));
    console.log(`${JSON.stringify(settings)}: ${distance.toFixed(0)} m; ${JSON.stringify(run.summary)}`);
    return distance;
  };
  const distance = await found({});
  expect(distance).toBeLessThan(200);
  expect(await found({ data: 'Iridium_Doppler_measurements' })).toBe(distance);
  // The trial computation in the data's README, which has no troposphere and no light time, gives 135 m.
  const plain = await found({ bias: 'receiver', minElevation: 0, troposphere: 'none' });
  expect(Math.abs(plain - 135)).toBeLessThan(20);
});

// Case A: one pass of CryoSat-2 for each beacon. The orbit is fitted to the same counts, so this checks the search and the errors, not the frame.
it.each(further('cs2rx18164'))('puts each beacon of %s within its errors', async (name) => {
  const project = newProject(path, 'cryosat.plumb');
  await project.add(
    [`doris/${name}.gz`, 'tle/CryoSat-2.tle.gz', 'earth/eigen-6s.gfc.gz'].map((file) =>
      data(`orbit/${file}`),
    ),
  );
  await project.add([data('orbit/stations/ITRF2020_DORIS_cart.txt')], { as: 'stations' });
  await project.run('orbit', {}, 'fit');
  const run = await project.run('position', { orbit: 'fit' });
  const [stations, differences] = [await run.rows('stations'), await run.rows('differences')];
  const ratios = differences.map(({ east, north }, place) => Math.hypot(east, north) / stations[place].major);
  console.log(
    differences
      .map(({ id, distance }, place) => `${id} ${distance.toFixed(2)} m, ${ratios[place].toFixed(1)}`)
      .join('; '),
  );
  expect(stations).toHaveLength(10);
  expect(Math.max(...ratios)).toBeLessThan(3);
});

// Case B: 80 s of DORIS on Jason-3, the CNES orbit, and the IDS combination for the beacons.
it.each(further('MLAC', 'NOXB'))('finds the beacon %s on the right side of the track', async (station) => {
  const project = newProject(path, `${station}.plumb`);
  const files = [
    'doris/ja3rx19336_first83s.rnx',
    'sp3/ssaja320.b19330.e19340.DG_.sp3.gz',
    'stations/ids19335wd19.snx.gz',
  ];
  await project.add(files.map((name) => data(`orbit/${name}`)));
  const free = await project.run('position', { station, minElevation: 0 });
  const [{ up }] = await free.rows('differences');
  const held = await project.run('position', { station, minElevation: 0, height: free.summary.height - up });
  for (const { summary } of [free, held])
    console.log(
      `${station}: ${summary.stationDistance.toFixed(1)} m off, semi-major ${summary.major.toFixed(1)} m`,
    );
  expect(free.warnings.join()).toMatch(/barely determine the height/);
  expect(held.summary.stationDistance).toBeLessThan(3 * held.summary.major);
});
