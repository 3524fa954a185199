import { beforeAll, describe, expect, it } from 'vitest';
import { deviation } from '../../core/numeric/statistics.ts';
import { projectIn } from '../support/in-process.ts';
import { addBand, misfitToBand } from '../support/integrals.ts';
import { expectFrozen } from '../support/numbers.ts';
import { sandbox } from '../support/projects.ts';
import { data, further, linesOf } from './data.ts';

// New Mexico: the GRAVSOFT example data (C. C. Tscherning, R. Forsberg). EGM2008: NGA. EGM96: NASA and NIMA.
const box = sandbox();
const EGM2008 = 'gravity/models/EGM2008-to362-table.txt.gz';
const local = (name) => `gravity/new-mexico/${name}`;

describe.each([
  ['the Rocky Mountains', '32,48,-116,-96,0.125', '36,44,-111,-101,0.3'],
  ...further(
    ['the Himalaya', '22,38,76,96,0.125', '26,34,81,91,0.3'],
    ['the Aleutians, across 180°', '44,60,165,-165,0.125', '48,56,172,-172,0.3'],
  ),
])('degrees 121 to 360 of EGM2008 in %s', (region, grid, interior) => {
  const project = projectIn(box, region.replace(/\W/g, ''));
  beforeAll(async () => {
    await project.importPath(data(EGM2008), { name: 'EGM2008' });
    await addBand(project, 'band', { quantity: 'anomaly', grid, degree: 360, minDegree: 121 });
  });

  // The integral sees no model, so nothing but the anomalies can give the result.
  it.each([
    ['height-anomaly', ['value'], 0.01],
    ['deflection', ['xi', 'eta'], 0.1],
  ])('come back as %s from their anomalies', async (quantity, columns, limit) => {
    await project.run('stokes', { model: 'none', modificationDegree: 120, quantity, grid: interior });
    const result = await misfitToBand(project, columns, {
      quantity,
      grid: interior,
      degree: 360,
      minDegree: 121,
    });
    console.log(region, quantity, JSON.stringify(result));
    expect(result.count).toBeGreaterThan(900);
    expect(result.misfit).toBeLessThan(limit);
  });
});

describe('New Mexico', () => {
  const project = projectIn(box, 'new-mexico');
  const observed = linesOf(local('nmzeta.dat')).map((line) => Number(line.trim().split(/\s+/)[4]));
  beforeAll(async () => {
    await project.importPath(data(local('nmfa')), { as: 'anomaly' });
    await project.importPath(data(local('nmdtm.gz')), { as: 'terrain' });
    const columns = ['id', 'lat', 'lon', 'height', 'skip', 'skip'];
    await project.importPath(data(local('nmzeta.dat')), { as: 'points', columns });
    await project.importPath(data('gravity/models/EGM96.gfc.gz'));
    await project.importPath(data(EGM2008), { name: 'EGM2008' });
  });

  it.each([
    [{}, 0.06],
    ...further(
      [{ terrain: 'none' }, 0.08],
      [{ reduction: 'helmert' }, 0.06],
      [{ continuation: true }, 0.06],
      [{ gridding: 'surface' }, 0.06],
      [{ modification: 'vanicek-kleusberg' }, 0.06],
      // Its weight lies further out, so two points near the edge would be masked.
      [{ modification: 'wong-gore', coverage: 0.6 }, 0.06],
      [{ kernel: 'hotine' }, 0.06],
      [{ model: 'EGM96' }, 0.06],
    ),
  ])('gives the 20 height anomalies by Stokes’s integral, with %j', async (settings, limit) => {
    const { summary } = await project.run('stokes', { degree: 360, at: 'nmzeta', ...settings });
    const computed = await project.rows('last', 'predictions');
    const spread = deviation(observed, (value, row) => value - computed[row].value);
    console.log(JSON.stringify(settings), `${(100 * spread).toFixed(1)} cm`, JSON.stringify(summary));
    expect(summary.masked).toBe(0);
    expect(spread).toBeLessThanOrEqual(limit);
    if (Object.keys(settings).length === 0) expectFrozen(spread, 0.031);
  });
});
