import { range } from 'd3-array';
import { beforeAll, describe, expect, it } from 'vitest';
import { rootMeanSquare } from '../../core/numeric/statistics.ts';
import { mapInTurn } from '../../core/progress.ts';
import { projectIn } from '../support/in-process.ts';
import { sandbox, toCsv } from '../support/projects.ts';
import { unevenRegion } from '../support/uneven-region.ts';
import { data, further, isFull, linesOf } from './data.ts';

const box = sandbox();

/** In each zone, the RMS of true over stated errors must lie between 0.7 and 1.4, or above `least`. */
function expectCalibrated(name, rows, zones, least = 0.7) {
  const ratios = zones.map((zone) =>
    rootMeanSquare(
      rows.filter((row) => row.zone === zone),
      ({ error, sigma }) => error / sigma,
    ),
  );
  console.log(name, zones.map((zone, index) => `${zone} ${ratios[index].toFixed(2)}`).join(', '));
  for (const ratio of ratios) {
    expect(ratio).toBeGreaterThan(least);
    expect(ratio).toBeLessThan(1.4);
  }
}

describe('the stated errors in simulated uneven regions', () => {
  let regions;
  beforeAll(async () => {
    regions = await mapInTurn(range(1, isFull ? 11 : 4), (seed) => unevenRegion(box, seed));
  });

  it.each([
    ['collocation', 'height-anomaly', 'gravity'],
    ['collocation', 'anomaly', 'gravity'],
    ['spline', 'height-anomaly', 'gravity'],
    ['spline', 'anomaly', 'gravity'],
    ['stokes', 'height-anomaly', 'gravity'],
    ['astrogeoid', 'height-anomaly', 'stars'],
    ...further(['astrogeoid', 'height-anomaly', 'stars,gravity']),
  ])('hold for %s, %s from %s', async (method, quantity, observations) => {
    const rows = await mapInTurn(regions, ({ errorsOf }) => errorsOf(method, { quantity, observations }));
    expectCalibrated(`${method}, ${quantity} from ${observations}:`, rows.flat(), [
      'plains',
      'mountains',
      'edges',
    ]);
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
    // On quiet ground the errors are stated somewhat too large.
    least: 0.6,
  }),
])('withheld blocks of gravity in $region', ({ region, file, terrain, kind, isTaken, side, least }) => {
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
      expectCalibrated(`${method} in ${region}:`, rows, zones, least);
    },
  );
});
