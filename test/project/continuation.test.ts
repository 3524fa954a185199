import { beforeAll, describe, expect, it } from 'vitest';
import { seededRandom } from '../../core/numeric/random.ts';
import { builtInModel } from '../../project/reference-data.ts';
import { expectWithin } from '../support/numbers.ts';
import { rms, sandbox } from '../support/projects.ts';
import { latticeOf, missOf, synthesisedProject, truthOf } from '../support/synthesised.ts';

// All data here are simulated.
const box = sandbox();

describe('a harmonic field at flying height, across 180°', () => {
  // The built-in model to degree 120 is the truth, and degree 60 the reference.
  const truth = truthOf(builtInModel());
  const project = synthesisedProject(box, 'high', truth);
  const nodes = latticeOf(-30, 170, 0.4, 45, 51, (lat, lon) => 12000 + 4000 * Math.sin(lat) * Math.cos(lon));
  const settings = { observations: 'air', degree: 60, approximation: 'ellipsoidal' };
  const [above, below] = [nodes, nodes.map((node) => ({ ...node, height: 0 }))].map((rows) =>
    truth(rows, 'anomaly'),
  );
  let run;
  beforeAll(async () => {
    await project.observe('air', 'anomaly', nodes);
    run = await project.run('continuation', { ...settings, name: 'down' });
  });

  it('comes down to what synthesis gives at sea level, with its edges masked', async () => {
    const rows = await project.rows('down');
    expect(rms(above.map((value, node) => value - below[node]))).toBeGreaterThan(2);
    expect(missOf(rows, below)).toBeLessThan(0.1);
    expect(rows[0].value).toBeNull();
    expect(rows.filter(({ value }) => value === null)).toHaveLength(run.summary.masked);
    const middle = rows[22 * 51 + 25];
    expect(middle.height).toBe(0);
    expect(middle.given).toBeCloseTo(above[22 * 51 + 25], 6);
    expect(middle.correction).toBeCloseTo(middle.value - middle.given, 9);
    expect(middle.sigma).toBeGreaterThan(0.5);
    const history = await project.rows('down', 'increments');
    expect(history).toHaveLength(run.summary.iterations);
    expect(history.map(({ largest }) => largest <= 0.01)).toEqual(
      history.map((_, index) => index === history.length - 1),
    );
  });

  it('is a data set that can be continued up again', async () => {
    await project.run('continuation', { ...settings, observations: 'down', height: 9000, name: 'up' });
    const rows = await project.rows('up');
    expect(rows[0].height).toBe(9000);
    expect(missOf(rows, truth(rows, 'anomaly'))).toBeLessThan(0.1);
  });

  it('says beforehand that it is stable', async () => {
    const { size, warnings } = await project.estimate('continuation', settings);
    expect(size).toMatch(/is stable on this grid: the condition estimate is 3\.\d/);
    expect(warnings.join()).not.toMatch(/unstable/);
  });

  it.each([
    [{ cap: 12 }, /leaves the data everywhere: the largest that fits is 9/],
    [{ cap: 0.3 }, /less than two cells of 0.4°.*at least 0.8008°/],
    [{ to: 'terrain' }, /no terrain model to continue to/],
    [{ to: 'height' }, /Give the height/],
    [{ to: 'sea-level', height: 5 }, /not both/],
  ])('refuses %o', (more, message) =>
    expect(project.estimate('continuation', { ...settings, ...more })).rejects.toThrow(message),
  );
});

describe('rough data on mountains', () => {
  const project = synthesisedProject(box, 'rough');
  const random = seededRandom(3);
  const rough = (nodes) => nodes.map((node) => ({ ...node, value: 5 * random.normal(), sigma: 1 }));

  it('are refused on a grid that is too fine, with a cell size that is stable', async () => {
    await project.addRows('fine', 'anomaly', rough(latticeOf(46, 8, 0.01, 36, 50, () => 3500)));
    const settings = { observations: 'fine', model: 'none', cap: 0.05 };
    const { size, warnings } = await project.estimate('continuation', settings);
    expect(size).toMatch(/is unstable.*Cells of 4′ \(‹cell=0.066667›\) would be stable/);
    expect(warnings.join()).toMatch(/unstable/);
    await expect(project.run('continuation', settings)).rejects.toThrow(
      /does not converge.*too fine.*‹cell=0.066667›/,
    );
    const coarse = await project.estimate('continuation', {
      ...settings,
      cap: 0.14,
      cell: 0.066667,
      gridding: 'surface',
    });
    expect(coarse.size).toMatch(/is stable/);
  });

  it('keep their holes, and their values at sea level', async () => {
    const nodes = rough(latticeOf(30, 34, 0.1, 30, 30, (_, lon) => Math.max(0, 1500 * (lon - 34.95))));
    const isHole = ({ lat, lon }) => Math.hypot(lat - 31.5, lon - 36) < 0.15;
    await project.addRows(
      'coast',
      'disturbance',
      nodes.filter((node) => !isHole(node)),
    );
    await project.run('continuation', { observations: 'coast', model: 'none' });
    const rows = await project.rows('last');
    expect(rows.filter(isHole).map(({ value }) => value)).toEqual(new Array(9).fill(null));
    expect(rows.filter(({ lon }) => lon < 34.95).map(({ correction }) => correction)).toEqual(
      new Array(300).fill(0),
    );
    expect(
      rms(rows.filter(({ lon, value }) => lon > 35.5 && value !== null).map(({ correction }) => correction)),
    ).toBeGreaterThan(1);
  });
});

it('masks little of a scattered survey in mountains, unless a cap is asked for', async () => {
  const truth = truthOf(builtInModel());
  const project = synthesisedProject(box, 'scattered', truth);
  const random = seededRandom(8);
  const stations = Array.from({ length: 250 }, () => ({
    lat: 27 + 5 * random.uniform(),
    lon: 82 + 6 * random.uniform(),
    height: 4000,
  }));
  await project.observe('stations', 'anomaly', stations);
  const settings = { degree: 60, approximation: 'ellipsoidal', variance: 600, depth: 50e3, factor: 0.001 };
  const within = async (more) => {
    await project.run('continuation', { ...settings, ...more });
    const rows = await project.rows('last');
    return rows.filter(({ lat, lon }) => Math.abs(lat - 29.5) < 2.5 && Math.abs(lon - 85) < 3);
  };
  const blank = (rows) => rows.filter(({ value }) => value === null).length / rows.length;
  const rows = await within({});
  expect(blank(rows)).toBeLessThan(0.1);
  expect(blank(await within({ cap: 1.4 }))).toBeGreaterThan(0.2);
  const errors = truth(rows, 'anomaly').map((value, row) => (rows[row].value - value) / rows[row].sigma);
  expect(rms(errors.filter((_, row) => rows[row].value !== null))).toBeLessThan(1.4);
});

it('continues up to a terrain model, whose effects other methods do not apply at sea level', async () => {
  const truth = truthOf(builtInModel());
  const project = synthesisedProject(box, 'inland', truth);
  const ground = latticeOf(25, 80, 0.25, 41, 45, (lat, lon) => 4000 + 1000 * Math.sin(lat + lon));
  await project.addRows('ground', 'terrain', ground);
  await project.observe(
    'sea',
    'anomaly',
    ground.map((node) => ({ ...node, height: 0 })),
  );
  const settings = { degree: 80, approximation: 'ellipsoidal' };
  await project.run('continuation', { ...settings, to: 'terrain' });
  const rows = await project.rows('last');
  expectWithin(
    rows.map(({ height }) => height),
    ground.map(({ height }) => height),
    1e-6,
  );
  expect(missOf(rows, truth(ground, 'anomaly'))).toBeLessThan(0.1);
  const { chosen, warnings } = await project.estimate('grid', settings);
  expect(chosen.terrain).toBe('none');
  expect(warnings.join()).toMatch(/not applied: the observations lie at sea level, beneath it/);
});
