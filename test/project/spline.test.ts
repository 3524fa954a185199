import { beforeAll, describe, expect, it } from 'vitest';
import { MEAN_RADIUS, MILLIGAL } from '../../core/earth/constants.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { builtInModel } from '../../project/reference-data.ts';
import { expectRelative, expectWithin } from '../support/numbers.ts';
import { rms, sandbox } from '../support/projects.ts';
import { cartesian, dot, fibonacciPoints } from '../support/spline.ts';
import { latticeOf, missOf, synthesisedProject, truthOf } from '../support/synthesised.ts';

// All data here are simulated, by harmonic synthesis of the built-in model.
const box = sandbox();
const columnOf = (rows, column = 'value') => rows.map((row) => row[column]);

describe('a global spline through heights', () => {
  const truth = truthOf(builtInModel(), 12);
  const project = synthesisedProject(box, 'globe', truth);
  const random = seededRandom(1);
  const points = fibonacciPoints(600, () => 5000 * random.uniform()).map(([lat, lon, height]) => ({
    lat,
    lon,
    height,
  }));
  const settings = { model: 'none', bias: 'none', smoothing: 0, leaveOneOut: false, errors: false };
  beforeAll(() => project.observe('zeta', 'height-anomaly', points));

  it.each(['singularity', 'abel-poisson'])(
    'passes through them with the %s kernel, and holds at 400 km',
    async (kernel) => {
      const { summary, warnings } = await project.run('spline', { ...settings, kernel, at: 'zeta' });
      expect(warnings.join()).not.toMatch(/raised/);
      expectWithin(columnOf(await project.rows('last')), truth(points, 'height-anomaly'), 1e-6);

      await project.run('spline', {
        ...settings,
        kernel,
        h: summary.h,
        grid: '-90,90,-180,180,30',
        height: 400e3,
      });
      const rows = await project.rows('last');
      const aloft = truth(rows, 'height-anomaly');
      // The spherical approximation leaves about the flattening times the change with height.
      expect(missOf(rows, aloft)).toBeLessThan(0.003 * rms(aloft));
    },
  );
});

describe('a regional spline across 180°', () => {
  const truth = truthOf(builtInModel());
  const project = synthesisedProject(box, 'region', truth);
  const random = seededRandom(3);
  const nodes = latticeOf(-28, 174, 0.6, 21, 21, () => 8000 * random.uniform());
  const exact = truth(nodes, 'anomaly');
  const inside = latticeOf(-25.1, 177.2, 1.5, 5, 5, () => 30000);
  const settings = { observations: 'noisy', degree: 60 };
  const held = { ...settings, depth: 150e3, leaveOneOut: false };
  beforeAll(async () => {
    await project.addRows(
      'noisy',
      'anomaly',
      nodes.map((node, index) => ({ ...node, value: exact[index] + 3 * random.normal() })),
    );
    await project.observe('aloft', 'disturbance', inside);
  });

  it('finds the noise, smooths it away and gives another quantity at height', async () => {
    const { summary } = await project.run('spline', { ...settings, at: 'aloft', quantity: 'disturbance' });
    const rows = await project.rows('last');
    const above = truth(inside, 'disturbance');
    const filtered = missOf(await project.rows('last', 'residuals'), exact, 'filtered');
    expectRelative(summary.noise, 3, 0.15);
    expectWithin(summary.leftOutRatio, 1, 0.15);
    expect(filtered).toBeLessThan(0.75 * 3);
    expect(missOf(rows, above)).toBeLessThan(0.15 * missOf(rows, above, 'model'));
    expectWithin(summary.controlRms, missOf(rows, above), 1e-6);
    expect(summary.far).toBe(0);
  });

  it('takes a given smoothing, with stated errors as weights', async () => {
    await project.addRows(
      'weighed',
      'anomaly',
      nodes.map((node, index) => ({ ...node, value: exact[index], sigma: 1 + (index % 2) })),
    );
    await project.run('spline', {
      ...held,
      observations: 'weighed',
      smoothing: 0.1,
      at: 'aloft',
      control: 'none',
    });
    expectRelative((await project.rows('last', 'smoothing'))[0].smoothing, 0.1, 0.01);
    const [first, second] = await project.rows('last', 'residuals');
    expectRelative(second.sigma, 2 * first.sigma, 1e-6);
  });

  it('gives the same by the fast solver, and says how that converged', async () => {
    const given = { ...held, at: 'aloft', control: 'none', errors: false };
    await project.run('spline', given);
    const dense = columnOf(await project.rows('last'));
    const { summary } = await project.run('spline', { ...given, solver: 'fast' });
    expectWithin(columnOf(await project.rows('last')), dense, 1e-3);
    const history = await project.rows('last', 'convergence');
    expect(history).toHaveLength(summary.iterations + 1);
    expect(history.at(-1)['step-1']).toBeLessThanOrEqual(history.at(-1).tolerance);
  });

  it.each([
    ['abel-poisson', { smoothing: 0 }],
    ['singularity', { solver: 'fast', bias: 'noisy' }],
  ])('lists coefficients of the %s kernel that give the spline, with %j', async (kernel, more) => {
    const given = { ...held, depth: 60e3, kernel, ...more, at: 'aloft', control: 'none', errors: false };
    const { summary } = await project.run('spline', { ...given, quantity: 'disturbance' });
    const [terms, rows] = [await project.rows('last', 'coefficients'), await project.rows('last')];
    // The manual's closed forms, with both functionals by central differences over 200 m.
    const kernelAt = (first, second) => {
      const [x, y] = [first, second].map(({ lat, lon, height }) => cartesian([lat, lon, height]));
      const radii = Math.sqrt(dot(x, x) * dot(y, y));
      const s = (summary.h * MEAN_RADIUS ** 2) / radii;
      const length = Math.sqrt(1 - (2 * s * dot(x, y)) / radii + s * s);
      return kernel === 'singularity' ? s / length : (s * (1 - s * s)) / length ** 3;
    };
    const downwards = (of, point) =>
      (of({ ...point, height: point.height - 100 }) - of({ ...point, height: point.height + 100 })) / 200;
    const anomalyOf = (of, point) => downwards(of, point) - (2 * of(point)) / (MEAN_RADIUS + point.height);
    const potential = (target) =>
      terms.reduce((sum, term) => sum + term.coefficient * anomalyOf((at) => kernelAt(at, target), term), 0);
    expect(terms).toHaveLength(nodes.length);
    expectWithin(
      rows.map((row) => downwards(potential, row) / MILLIGAL),
      columnOf(rows, 'spline'),
      1e-3,
    );
  });

  it('warns of far targets, or masks them', async () => {
    const grid = '-22,-22,180,200,1';
    const open = await project.run('spline', { ...held, grid, mask: 2000 });
    expect(open.warnings.join()).toMatch(/10 targets are more than 462 km from every observation/);
    const { summary, warnings } = await project.run('spline', { ...held, grid, mask: 150 });
    const rows = await project.rows('last');
    // The data end at 186°, and a degree is 103 km here.
    expect(rows.map(({ value }) => value !== null)).toEqual(rows.map((_, index) => index <= 7));
    expectWithin(rows[8].distance, 206.2, 0.1);
    expect(summary.masked).toBe(13);
    expect(warnings.join()).not.toMatch(/extrapolates/);
  });

  it('leaves the low degrees to the model if asked', async () => {
    const sigmaFrom = async (lowestDegree) =>
      (
        await project.run('spline', {
          ...held,
          lowestDegree,
          quantity: 'potential',
          grid: '-22,-22,180,180,1',
        })
      ).summary.meanSigma;
    expect(await sigmaFrom(40)).toBeLessThan((await sigmaFrom(0)) / 3);
  });

  it.each([
    [{ h: 0.9, depth: 5000 }, /‹depth›\) or h \(‹h›\), not both/],
    [{ h: 0.25, lowestDegree: 2000 }, /next to nothing from degree 2000 on/],
    [{ smoothing: 1, noise: '2' }, /‹noise›\), not both/],
    [{ grid: '0,1,0,1,1', mask: 50 }, /No target is within 50 km/],
    [{ depth: 500, grid: '-22,-21,180,181,1', height: -2000 }, /below the Bjerhammar sphere/],
  ])('refuses %j', (given, message) =>
    expect(project.run('spline', { ...settings, ...given })).rejects.toThrow(message),
  );
});
