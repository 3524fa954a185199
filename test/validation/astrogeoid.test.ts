import { range } from 'd3-array';
import { beforeAll, describe, expect, it } from 'vitest';
import { projectIn } from '../support/in-process.ts';
import { expectWithin } from '../support/numbers.ts';
import { rms, sandbox } from '../support/projects.ts';
import { data, further, isFull } from './data.ts';

const box = sandbox();
const centimetres = (metres) => `${(100 * metres).toFixed(1)} cm`;

// The GRAVSOFT example data (C. C. Tscherning, R. Forsberg). EGM2008: NGA.
describe('the astrogeodetic geoid of New Mexico', () => {
  const project = projectIn(box, 'new-mexico');
  beforeAll(async () => {
    const local = (name) => data(`gravity/new-mexico/${name}`);
    await project.importPath(local('nmdfv'), { as: 'deflection' });
    await project.importPath(local('nmfa'), { as: 'anomaly' });
    await project.importPath(local('nmdtm.gz'), { as: 'terrain' });
    await project.importPath(local('nmzeta.dat'), {
      as: 'height-anomaly',
      columns: ['id', 'lat', 'lon', 'height', 'value', 'skip'],
    });
    await project.importPath(data('gravity/models/EGM2008-to362-table.txt.gz'), { name: 'EGM2008' });
  });

  // The limits are those that collocation has for the same data.
  it.each([
    ['deflections and gravity', {}, 12, 0.055],
    ['deflections alone', { observations: 'nmdfv' }, 12, 0.08],
    ...further(
      ['both, out to all the points', { margin: 60 }, 20, 0.08],
      ['both, by biquadratics', { correction: 'biquadratic' }, 12, 0.055],
    ),
  ])('meets the withheld height anomalies from %s', async (name, settings, count, limit) => {
    const { summary } = await project.run('astrogeoid', { degree: 360, at: 'nmzeta', ...settings });
    console.log(name, `sd ${centimetres(summary.controlDeviation)}`, JSON.stringify(summary));
    expect(summary.controlCount).toBe(count);
    expect(summary.controlDeviation).toBeLessThan(limit);
    expectWithin(summary.leftOutRatio, 1, 0.15);
    // Collocation of the anomalies alone leaves these mean differences: see docs/validation.md.
    expectWithin([summary.offsetXi, summary.offsetEta], [0.37, -1.96], 0.3);
  });
});

describe.runIf(isFull)('the errors of astrogeoid in simulated mountains', () => {
  /** In metres: the noise of the survey's control. */
  const LEVELLING = 0.015;
  const fixed = { fixed: 's-levelling' };

  it.each([
    ['30 stations, fixed', 30, false, fixed],
    ['200 stations, fixed', 200, false, fixed],
    ['gravity, fixed, with the stations’ tilt', 30, true, { ...fixed, datum: 'deflections' }],
    ['gravity, fixed', 30, true, fixed],
    ['30 stations', 30, false, {}],
    ['200 stations', 200, false, {}],
    ['gravity', 30, true, {}],
  ])('against the stated ones: %s', async (name, deflections, hasGravity, settings) => {
    const rows = [];
    for (const seed of range(1, 9)) {
      const project = projectIn(box, `${name} ${seed}`);
      await project.run('survey', {
        name: 's',
        seed,
        deflections,
        stations: hasGravity ? 600 : 1,
        size: 1.5,
        blunders: 0,
        offset: 0,
        benchmarks: 40,
      });
      const observations = hasGravity ? 's-deflections,s-gravity' : 's-deflections';
      const run = await project.run('astrogeoid', {
        observations,
        at: 's-control',
        quantity: 'geoid-height',
        ...settings,
      });
      expect(run.settings.datum).toBe(settings.datum ?? (hasGravity ? 'model' : 'deflections'));
      rows.push(...(await project.rows('last', 'control')));
    }
    const ratio = rms(rows.map(({ difference, sigma }) => difference / Math.hypot(sigma, LEVELLING)));
    console.log(name, {
      actual: centimetres(rms(rows.map(({ difference }) => difference))),
      stated: centimetres(rms(rows.map(({ sigma }) => sigma))),
      ratio,
    });
    expect(ratio).toBeGreaterThan(0.7);
    expect(ratio).toBeLessThan(1.4);
  });
});
