import { beforeAll, expect, it } from 'vitest';
import { HOUR } from '../../core/earth/constants.ts';
import { addSeconds, formatEpoch } from '../../core/earth/time.ts';
import { sandbox } from '../support/projects.ts';
import { data, further, recordsOf } from './data.ts';

// Precise orbits: CNES, the International DORIS Service and the ILRS analysis centres. The OEM: NASA JSC.
const { plumbline, run } = sandbox();

beforeAll(() => {
  plumbline('new', 'p.plumb');
  const earth = ['finals2000A.all.gz', 'SW-All.csv.gz', 'fes2004_Cnm-Snm.dat.gz'].map(
    (name) => `orbit/earth/${name}`,
  );
  plumbline('import', 'p.plumb', ['gravity/models/EGM2008_90.gfc.gz', ...earth].map(data));
});

// The first day of each file is fitted, and the second predicted. The limits are about twice the errors in docs/validation.md.
it.each([
  ['Jason-1', 'ssaja102.b03007.e03017.DGS', 24, 24, 0.5],
  ...further(
    ['LAGEOS-2', 'ilrsa.orb.lageos2.160319.v35', 24, 24, 0.7],
    ['TOPEX', 'grgtop03.b97344.e97348.D_S', 24, 24, 1.2],
    ['Jason-2', 'grgja203.b08243.e08247.D_S', 24, 24, 0.6],
    ['Jason-3', 'ssaja320.b19330.e19340.DG_', 24, 24, 2.5],
    ['SPOT-5', 'ssasp501.b10170.e10181.D__', 24, 24, 0.7],
    ['Ajisai', 'nsgf.orb.ajisai.211220.v00', 24, 24, 2.5],
    ['Etalon-2', 'asi.orb.etalon2.171209.v70', 24, 24, 1.2],
    ['Stella', 'nsgf.orb.stella.v00', 3, 1.95, 0.4],
  ),
])('predicts %s from %s', (satellite, file, fitted, hours, limit) => {
  const name = `orbit/sp3/${file}.sp3.gz`;
  const [{ start, times }] = recordsOf(name);
  plumbline('import', 'p.plumb', data(name), '--name', satellite);
  const { summary, warnings } = run(
    'p.plumb',
    `propagate --orbit ${satellite} --compare ${satellite} --hours ${hours} --start ${formatEpoch(addSeconds(start, fitted * HOUR), 3)}`,
  );
  console.log(`${satellite}: ${JSON.stringify(summary)}`);
  expect(summary.compared).toBe(Math.round((hours * HOUR) / times[1]) + 1);
  expect(summary.rms).toBeLessThan(limit);
  expect(summary.rms).toBeGreaterThan(summary.fitRms);
  expect(warnings).toEqual([]);
});

// NASA made these hourly states in EME2000 with its own force model.
it.each(further('orbit/formats/ISS.resampled.truncated.oem.txt'))('fits and continues %s', (name) => {
  plumbline('import', 'p.plumb', data(name), '--name', 'ISS');
  const { summary } = run('p.plumb', 'propagate --orbit ISS --compare ISS --start 2022-01-18T00:00');
  console.log(`ISS: ${JSON.stringify(summary)}`);
  expect(summary.compared).toBe(13);
  expect(summary.rms).toBeLessThan(100);
});
