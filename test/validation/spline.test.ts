import { beforeAll, describe, expect, it } from 'vitest';
import { projectIn } from '../support/in-process.ts';
import { expectWithin } from '../support/numbers.ts';
import { sandbox } from '../support/projects.ts';
import { data, further } from './data.ts';

// New Mexico: the GRAVSOFT example data (C. C. Tscherning, R. Forsberg). EGM2008: NGA.
const project = projectIn(sandbox(), 'p');
const local = (name) => data(`gravity/new-mexico/${name}`);

describe('splines in New Mexico', () => {
  beforeAll(async () => {
    await project.importPath(local('nmfa'), { as: 'anomaly' });
    await project.importPath(local('nmdtm.gz'), { as: 'terrain' });
    await project.importPath(local('nmzeta.dat'), {
      as: 'height-anomaly',
      columns: ['id', 'lat', 'lon', 'height', 'value', 'skip'],
    });
    await project.importPath(data('gravity/models/EGM2008-to362-table.txt.gz'));
  });

  // The limits are those of collocation.
  it.each([
    [{}, 0.055],
    ...further(
      [{ kernel: 'abel-poisson' }, 0.055],
      [{ smoothing: 0 }, 0.055],
      [{ lowestDegree: 100 }, 0.055],
      [{ terrain: 'none' }, 0.08],
    ),
  ])('give the 20 height anomalies with %j', async (settings, limit) => {
    const { summary } = await project.run('spline', {
      degree: 360,
      observations: 'nmfa',
      at: 'nmzeta',
      ...settings,
    });
    console.log(JSON.stringify(settings), JSON.stringify(summary));
    expect(summary.controlCount).toBe(20);
    expect(summary.controlDeviation).toBeLessThanOrEqual(limit);
    expectWithin(summary.leftOutRatio, 1, 0.25);
  });
});
