import { describe, expect, it } from 'vitest';
import { toCartesian } from '../../core/earth/ellipsoid.ts';
import { addSeconds, dayOfDate } from '../../core/earth/time.ts';
import { writeSinex } from '../../core/formats/stations/sinex-writing.ts';
import { norm, subtract } from '../../core/numeric/vector.ts';
import { positionOnDay } from '../../core/tracking/station.ts';
import { readFile } from '../support/any-file.ts';
import { projectIn } from '../support/in-process.ts';
import { expectRelative } from '../support/numbers.ts';
import { sandbox } from '../support/projects.ts';

const box = sandbox();
const recordsOf = (text) => readFile(Buffer.from(text)).contents.records;

describe('a difference of two fields', async () => {
  const project = projectIn(box, 'difference');
  await project.add(
    'change.gfc',
    'earth_gravity_constant 3.986005e14\nradius 6378137\nmax_degree 2\nend_of_head\ngfc 0 0 0 0\ngfc 2 2 1e-8 0\n',
  );
  await project.add('places.csv', 'lat,lon,height\n0,0,0\n', { as: 'points' });
  await project.add('hill.csv', 'lat,lon,height\n0,0,900\n', { as: 'points' });

  it.each(['height-anomaly', 'geoid-height'])(
    'gives its own %s, with no normal field subtracted',
    async (quantity) => {
      await project.run('synthesis', { quantity, at: 'places' });
      // Bruns's formula on the equator, where the normalised P22 is the root of 15/4 and GRS80's gravity 9.7803267715 m/s².
      const expected = ((3.986005e14 / 6378137) * 1e-8 * Math.sqrt(15 / 4)) / 9.7803267715;
      expectRelative((await project.rows('last', 'predictions'))[0].value, expected, 1e-8);
    },
  );

  it.each([
    ['synthesis', { quantity: 'gravity', at: 'places' }],
    ['synthesis', { quantity: 'geoid-height', at: 'hill' }],
    ['survey', {}],
    ['simulate', { degree: 2 }],
  ])('is refused by %s with %j', (method, settings) =>
    expect(project.run(method, settings)).rejects.toThrow(/change has C00 = 0, so it is a difference/),
  );
});

it('finds a station that moved after an earthquake from simulated counts in the DORIS exchange format', async () => {
  const start = dayOfDate(2020, 1, 1);
  const still = { name: '', velocity: [0, 0, 0], referenceDay: start - 1000, firstDay: null, lastDay: null };
  const sites = [50, -40].map((degrees, index) => ({
    ...still,
    code: `SIM${index}`,
    position: toCartesian({ latitude: (degrees * Math.PI) / 180, longitude: 2 * index, height: 0 }),
    status: 'fixed',
    sigma: null,
    antennaHeight: 0,
    postSeismic: [
      { shape: 'logarithmic', axis: index, day: start - 365.25, amplitude: 5, relaxationYears: 1 },
    ],
  }));
  const sinex = writeSinex(sites, { output: '', software: '', created: new Date(0) }, () => {});
  const quick = { preset: 'quick', degree: 2 };
  const simulation = projectIn(box, 'simulation');
  await simulation.add('sites.snx', sinex);
  await simulation.run('simulate', {
    ...quick,
    name: 'made',
    orbits: '1500/85',
    interval: 60,
    displacement: 0,
    noise: 1e-4,
    link: 'up',
  });

  // Each count is dated at its start, and lacks its two corrections.
  const lines = recordsOf(await simulation.exported('made-passes', 'passes.tdm')).flatMap((pass) =>
    Array.from(pass.times, (time, row) => {
      const { day, seconds } = addSeconds(pass.start, time - pass.intervals[row]);
      const ionosphere = 1000 * row;
      const centre = -700 * row;
      const rate = Math.round(1e6 * pass.rangeRates[row]) - ionosphere - centre;
      const fields = [
        [day - start + 1, 3],
        [Math.round(seconds), 5],
        [0, 6],
        [110, 3],
        [1e7 * pass.intervals[row], 10],
        [rate, 11],
        ['', 10],
        [100, 6],
        [ionosphere, 8],
        [0, 7],
        [101, 3],
        [centre, 6],
      ];
      return `20900013935${pass.station} 20${fields.map(([value, width]) => String(value).padStart(width)).join('')}\n`;
    }),
  );
  const project = projectIn(box, 'adjustment');
  await project.add('sites.snx', sinex);
  await project.add('counts.txt', lines.join(''), { satellite: 'SIM' });
  await project.add('orbit.sp3', await simulation.exported('made', 'orbit.sp3'), { satellite: 'SIM' });
  await project.run('orbit', { ...quick, orbits: 'hold', stations: 'free', outlierThreshold: 0 });

  const rows = await project.rows('last', 'stations');
  const found = recordsOf(await project.exported('last', 'found.snx'));
  sites.forEach(({ position }, index) => {
    const { x, y, z, east, north } = rows[index];
    // A year after the earthquake, the motion is 5 m times the logarithm of 2.
    expectRelative(norm(subtract([x, y, z], position)), 5 * Math.LN2, 0.03);
    expect(Math.hypot(east, north)).toBeLessThan(0.1);
    expect(norm(subtract(positionOnDay(found[index], found[index].referenceDay), [x, y, z]))).toBeLessThan(
      1e-6,
    );
  });
});
