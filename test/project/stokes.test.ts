import { range } from 'd3-array';
import { beforeAll, describe, expect, it } from 'vitest';
import { deviation, mean } from '../../core/numeric/statistics.ts';
import { projectIn } from '../support/in-process.ts';
import { addBand, misfitToBand } from '../support/integrals.ts';
import { expectWithin } from '../support/numbers.ts';
import { rms, sandbox, toCsv } from '../support/projects.ts';

// All data here are simulated. The truth is harmonic synthesis, or prisms and point masses: neither shares code with the integrals.
const box = sandbox();

describe('stokes on a grid across 180°, synthesised to degree 120', () => {
  const project = projectIn(box, 'band');
  const [grid, interior] = ['-35,-5,163,-163,0.5', '-24,-16,175,-175,0.8'];
  const isHole = ({ lat, lon }) => Math.abs(lat + 20) <= 2 && Math.abs(lon - 180) <= 2;
  const run = (settings) =>
    project.run('stokes', {
      observations: 'anomalies',
      degree: 40,
      farZone: false,
      grid: interior,
      ...settings,
    });
  const misfit = (quantity = 'height-anomaly', where = interior) =>
    misfitToBand(project, quantity === 'deflection' ? ['xi', 'eta'] : ['value'], {
      quantity,
      grid: where,
      degree: 120,
    });
  beforeAll(async () => {
    await addBand(project, 'anomalies', { quantity: 'anomaly', grid, degree: 120 });
    await addBand(project, 'disturbances', { quantity: 'disturbance', grid, degree: 120 });
    await addBand(project, 'holed', {
      quantity: 'anomaly',
      grid,
      degree: 120,
      keep: (point) => !isHole(point),
    });
  });

  // The Tonga trench puts 3 m and 5″ into degrees 41 to 120.
  it.each([
    ['anomalies', 'height-anomaly', 'stokes', 0.02],
    ['disturbances', 'height-anomaly', 'hotine', 0.02],
    ['anomalies', 'deflection', 'stokes', 0.05],
  ])('turns %s into the %s', async (observations, quantity, kernel, limit) => {
    const { settings } = await run({ observations, quantity });
    expect(settings).toMatchObject({ kernel, cap: 9, modificationDegree: 40 });
    const result = await misfit(quantity);
    expect(result.misfit).toBeLessThan(limit);
  });

  it('mends a small cap with the far zone', async () => {
    await run({ cap: 2, modification: 'wong-gore' });
    const without = await misfit();
    await run({ cap: 2, modification: 'wong-gore', farZone: true });
    expect(without.misfit).toBeGreaterThan(0.2);
    expect((await misfit()).misfit).toBeLessThan(0.02);
  });

  it('masks the edge and a hole, and states errors near the true ones elsewhere', async () => {
    const { summary, warnings } = await run({ observations: 'holed', grid: undefined });
    const rows = await project.rows('last', 'predictions');
    expect(
      rows
        .filter(({ lat }) => lat === -35)
        .every(({ value, status }) => value === null && status === 'masked'),
    ).toBe(true);
    expect(rows.find(({ lat, lon }) => lat === -20 && lon === 180).value).toBeNull();
    expect(warnings.join()).toContain(`${summary.masked} nodes of 4,209 are masked`);
    const result = await misfit('height-anomaly', grid);
    expectWithin(Math.log2(result.misfit / result.sigma), 0, 1);
  });

  it('fills a few missing nodes, and grids anew where they are many', async () => {
    const nodes = (every, height = 0) =>
      toCsv(
        range(400)
          .filter((node) => node % every !== 2)
          .map((node) => ({ lat: Math.floor(node / 20) / 2, lon: (node % 20) / 2, height, value: 1 })),
      );
    await project.add('few.csv', nodes(101, -4000), { as: 'anomaly' });
    await project.add('many.csv', nodes(3), { as: 'anomaly' });
    const held = { grid: '4,5,4,5,1', model: 'none', degree: undefined, cap: 2 };
    const few = await run({ ...held, observations: 'few' });
    expect(few.summary.gaps).toBe(0);
    expect(few.warnings.join()).toMatch(/396 points of few .* read as depths of the sea/);
    const many = await run({
      ...held,
      observations: 'many',
      variance: 100,
      depth: 3000,
      factor: 1,
      noise: '1',
    });
    expect(many.settings.gridding).toBe('collocation');
    expect(many.summary.masked).toBe(0);
  });

  it.each([
    [{ grid: '10,12,20,22,1' }, /No point of the grid lies among the observations/],
    [{ cap: 0.5 }, /less than two cells/],
    [{ cap: 60, modification: 'none' }, /cap of 60° leaves the data at every point/],
    [{ reduction: 'helmert' }, /needs a terrain model/],
    [{ sweep: true }, /sweep needs control points/],
    [{ cell: 0.001 }, /the limit is 2,000,000/],
    [{ control: 'holed' }, /holds neither heights nor deflections/],
  ])('refuses %j', async (settings, message) => {
    await expect(run(settings)).rejects.toThrow(message);
  });
});

describe('a simulated survey in mountains', () => {
  const project = projectIn(box, 'survey');
  const held = { variance: 150, depth: 3000, factor: 0.03, noise: '1' };
  const stokes = { ...held, quantity: 'geoid-height', at: 'survey-control', cell: 0.04 };
  beforeAll(() =>
    project.run('survey', { name: 'survey', stations: 700, size: 1.6, blunders: 1, deflections: 0 }),
  );

  // Condensation sends all the terrain's signal through the kernel, so the two agree where that truncates nothing.
  it('gives one geoid by the residual terrain and by Helmert’s condensation', async () => {
    const whole = { ...stokes, modification: 'none', cap: 4, coverage: 0 };
    await project.run('stokes', whole);
    const residual = await project.rows('last', 'predictions');
    await project.run('stokes', { ...whole, reduction: 'helmert' });
    const helmert = await project.rows('last', 'predictions');
    // Grushinsky's first term, -πGρH²/γ.
    const plate = ({ height }) => (-Math.PI * 6.674e-11 * 2670 * height ** 2) / 9.81;
    expect(rms(helmert.map(({ value }, row) => value - residual[row].value))).toBeLessThan(0.02);
    expectWithin(mean(helmert, ({ indirect }) => indirect) / mean(helmert, plate), 1, 0.2);
  });

  it('fits its control far better than model and terrain alone, with a sweep and a report', async () => {
    const residual = await project.run('stokes', { ...stokes, sweep: true, name: 'residual' });
    const control = await project.rows('residual', 'control-statistics');
    expect(residual.summary.controlDeviation).toBeLessThan(control[1].deviation / 2);
    const sweep = await project.rows('residual', 'sweep');
    expectWithin(
      sweep.find(({ remark }) => remark === 'this run').deviation,
      residual.summary.controlDeviation,
      1e-9,
    );
    expect(deviation(sweep, (row) => row.deviation)).toBeGreaterThan(1e-3);
    expect(residual.warnings.join()).toMatch(/\(G1[,)].* more than 4 σ/);
    box.plumbline('report', 'survey.plumb', 'residual', '--output', 'stokes.html');
    expect(box.read('stokes.html')).toContain('Fit at the control points');
  });

  it('warns of mountains whose terrain is not removed', async () => {
    const stations = range(60).map((index) => ({
      lat: index / 60,
      lon: (index * 0.618034) % 1,
      height: 30 * index,
      value: 0,
    }));
    await project.add('far.csv', toCsv(stations), { as: 'anomaly' });
    const { warnings } = await project.run('stokes', { ...held, observations: 'far', control: 'none' });
    expect(warnings.join()).toContain('heights span 1770 m, and no terrain is removed');
  });

  it('is refused as a profile, and with other quantities', async () => {
    const line = Array.from({ length: 50 }, (_, index) => ({
      lat: 47,
      lon: 100 + index / 50,
      height: 0,
      value: index,
    }));
    await project.add('line.csv', toCsv(line), { as: 'anomaly' });
    await expect(project.run('stokes', { observations: 'line' })).rejects.toThrow(/needs an area/);
    await expect(project.run('grid', { observations: 'survey-control' })).rejects.toThrow(
      /collocation takes the others/,
    );
  });
});

describe('grid', () => {
  const project = projectIn(box, 'blocks');
  // Scattered by the golden ratio, with a lake that has no points.
  const places = Array.from({ length: 1500 }, (_, index) => ({
    lat: 20 + (16 * (index + 0.5)) / 1500,
    lon: 76 + 16 * ((index * 0.618034) % 1),
    height: 0,
  })).filter(({ lat, lon }) => Math.hypot(lat - 28, lon - 84) > 3);
  beforeAll(async () => {
    await project.add('places.csv', toCsv(places), { as: 'points' });
    await addBand(project, 'points', { quantity: 'anomaly', at: 'places', degree: 120 });
  });

  it.each([
    ['collocation', 1, 0.1],
    ['surface', 2, 1],
  ])('by %s gives the means of a known field, and keeps the gap', async (gridding, cell, limit) => {
    const grid = `${20 + cell / 2},${36 - cell / 2},${76 + cell / 2},${92 - cell / 2},${cell}`;
    await project.run('grid', {
      name: gridding,
      observations: 'points',
      degree: 40,
      gridding,
      grid,
      gap: 100,
    });
    const blocks = await project.rows('last', 'predictions');
    const centre = blocks.find(({ lat, lon }) => lat === 28 + cell / 2 && lon === 84 + cell / 2);
    expect(centre).toMatchObject({ value: null, source: 'gap', count: 0 });
    // The truth is the mean of 10 by 10 point values in each block.
    await project.run('synthesis', {
      quantity: 'anomaly',
      degree: 120,
      grid: `${20 + cell / 20},${36 - cell / 20},${76 + cell / 20},${92 - cell / 20},${cell / 10}`,
    });
    const points = await project.rows('last', 'predictions');
    const errors = blocks
      .filter(({ count }) => count >= 4 * cell ** 2)
      .map(
        ({ lat, lon, value }) =>
          value -
          mean(
            points.filter(
              (point) => Math.abs(point.lat - lat) < cell / 2 && Math.abs(point.lon - lon) < cell / 2,
            ),
            (point) => point.value,
          ),
      );
    expect(rms(errors)).toBeLessThan(limit);
  });

  it('leaves block means that stokes takes as they are', async () => {
    const { conventions } = await project.run('stokes', { observations: 'collocation', degree: 60 });
    expect(conventions.find(({ label }) => label === 'Gridding').value).toContain('taken as they are');
  });

  it('gives the same geoid from its means in a grid file, if they are said to be means', async () => {
    await project.add('means.gri', await project.exported('collocation', 'out.gri'), { as: 'anomaly' });
    const heights = async (settings) => {
      await project.run('stokes', { degree: 60, farZone: false, ...settings });
      return (await project.rows('last', 'predictions')).map(({ value }) => value);
    };
    const own = await heights({ observations: 'collocation' });
    const apart = (others) => rms(others.map((value, row) => value - own[row]));
    expect(apart(await heights({ observations: 'means', nodes: 'means' }))).toBeLessThan(1e-6);
    expect(apart(await heights({ observations: 'means' }))).toBeGreaterThan(0.01);
    expect((await project.rows('collocation', 'predictions'))[0].size).toBe(1);
    await expect(heights({ observations: 'points', nodes: 'means' })).rejects.toThrow(/None .* are a grid/);
  });
});
