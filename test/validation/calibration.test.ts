import { range } from 'd3-array';
import { beforeAll, describe, expect, it } from 'vitest';
import { rootMeanSquare } from '../../core/numeric/statistics.ts';
import { mapInTurn } from '../../core/progress.ts';
import { projectIn } from '../support/in-process.ts';
import { expectWithin } from '../support/numbers.ts';
import { sandbox, toCsv } from '../support/projects.ts';
import { unevenRegion } from '../support/uneven-region.ts';
import { data, further, linesOf } from './data.ts';

const box = sandbox();

/** In each zone, the RMS of true over stated errors must lie between 0.7 and 1.4. */
function expectCalibrated(name, rows, zones) {
  const ratios = zones.map((zone) =>
    rootMeanSquare(
      rows.filter((row) => row.zone === zone),
      ({ error, sigma }) => error / sigma,
    ),
  );
  console.log(name, zones.map((zone, index) => `${zone} ${ratios[index].toFixed(2)}`).join(', '));
  for (const ratio of ratios) {
    expect(ratio).toBeGreaterThan(0.7);
    expect(ratio).toBeLessThan(1.4);
  }
}

// A region's long waves are one draw, so fewer regions would give a ratio too roughly.
describe.each([
  { name: 'simulated uneven regions', seeds: range(1, 11) },
  ...further({ name: 'regions that guided no heuristic', seeds: range(101, 111) }),
])('the stated errors in $name', ({ seeds }) => {
  let regions;
  beforeAll(async () => {
    regions = await mapInTurn(seeds, (seed) => unevenRegion(box, seed));
  });

  const [gravity, hybrid] = ['west,east', 'benchmarks'];
  it.each([
    ['collocation', { observations: gravity }],
    ['collocation', { observations: gravity, quantity: 'anomaly' }],
    ['spline', { observations: gravity }],
    ['spline', { observations: gravity, quantity: 'anomaly' }],
    ['stokes', { observations: gravity }],
    ['astrogeoid', { observations: 'stars' }],
    ...further(
      ['astrogeoid', { observations: `stars,${gravity}` }],
      ['collocation', { observations: gravity, leaveOneOut: false }],
      ['collocation', { observations: gravity, hybrid }],
      ['spline', { observations: gravity, hybrid }],
      ['stokes', { observations: gravity, hybrid }],
      ['astrogeoid', { observations: 'stars', hybrid }],
    ),
  ])('hold for %s with %j', async (method, settings) => {
    const rows = await mapInTurn(regions, ({ errorsOf }) => errorsOf(method, settings));
    expectCalibrated(`${method} ${JSON.stringify(settings)}:`, rows.flat(), ['plains', 'mountains', 'edges']);
  });
});

// The anomalies are real, from the GRAVSOFT example data. The offset is put in here.
describe('New Mexico’s anomalies, 3 mGal too high', () => {
  const project = projectIn(box, 'offset');
  beforeAll(async () => {
    const rows = linesOf('gravity/new-mexico/nmfa').map((line) => line.trim().split(/\s+/).map(Number));
    for (const [name, offset] of Object.entries({ plain: 0, high: 3 })) {
      const points = rows.map(([, lat, lon, height, value]) => ({ lat, lon, height, value: value + offset }));
      await project.add(`${name}.csv`, toCsv(points), { as: 'anomaly' });
    }
    await project.importPath(data('gravity/models/EGM2008-to362-table.txt.gz'));
    await project.importPath(data('gravity/new-mexico/nmdtm.gz'), { as: 'terrain' });
  });

  it.each(['stokes', ...further('collocation', 'spline')])('hardly lift the geoid of %s', async (method) => {
    const levelOf = async (observations, bias?) =>
      (await project.run(method, { observations, bias, grid: '32.5,34,-107,-106,0.5' })).summary.mean;
    const [plain, high] = [await levelOf('plain'), await levelOf('high')];
    const [{ mean: removed }] = await project.rows('last', 'long-waves');
    const kept = await levelOf('high', 'none');
    console.log(method, { removed, lift: high - plain, withoutRemoval: kept - plain });
    expectWithin(removed, 3, 0.6);
    expect(Math.abs(high - plain)).toBeLessThan((kept - plain) / 5);
  });
});

// New Mexico: the GRAVSOFT example data (C. C. Tscherning, R. Forsberg). South Africa: NOAA NCEI. EGM2008: NGA.
describe.each([
  {
    region: 'the north-east of South Africa',
    file: 'south-africa/south-africa-gravity.ast.gz',
    kind: 'gravity',
    isTaken: ({ lat, lon, height }) => height > 0 && lat > -28 && lat < -23.5 && lon > 26.5 && lon < 32,
    side: 0.25,
  },
  ...further({
    region: 'New Mexico',
    file: 'new-mexico/nmfa',
    terrain: 'new-mexico/nmdtm.gz',
    kind: 'anomaly',
    isTaken: () => true,
    side: 0.2,
  }),
])('withheld blocks of gravity in $region', ({ region, file, terrain, kind, isTaken, side }) => {
  const project = projectIn(box, region.replace(/\W/g, ''));
  beforeAll(async () => {
    const stations = linesOf(`gravity/${file}`)
      .map((line) => line.trim().split(/\s+/).map(Number).slice(-4))
      .map(([lat, lon, height, value]) => ({ lat, lon, height, value }))
      .filter(isTaken);
    const isWithheld = ({ lat, lon }) => [lat, lon].every((angle) => Math.floor(angle / side) % 2 === 0);
    for (const [name, rows] of Map.groupBy(stations, (one) => (isWithheld(one) ? 'withheld' : 'kept')))
      await project.add(`${name}.csv`, toCsv(rows), { as: kind });
    await project.importPath(data('gravity/models/EGM2008-to362-table.txt.gz'));
    if (terrain) await project.importPath(data(`gravity/${terrain}`), { as: 'terrain' });
  });

  it.each(['collocation', ...further('spline')])(
    'are predicted by %s as well as it states',
    async (method) => {
      const settings = { observations: 'kept', at: 'withheld', control: 'withheld', quantity: 'anomaly' };
      const { summary } = await project.run(method, { degree: 360, ...settings });
      const zones = ['smallest errors', 'middle', 'largest'];
      const rows = (await project.rows('last', 'control'))
        .sort((first, second) => first.sigma - second.sigma)
        .map(({ difference, sigma }, rank, { length }) => ({
          zone: zones[Math.floor((3 * rank) / length)],
          error: difference,
          sigma: Math.hypot(sigma, summary.noise),
        }));
      expectCalibrated(`${method} in ${region}:`, rows, zones);
    },
  );
});
