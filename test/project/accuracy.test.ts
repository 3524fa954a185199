import { beforeAll, describe, expect, it } from 'vitest';
import { DEGREE, MILLIGAL } from '../../core/earth/constants.ts';
import { publishedCorrelation } from '../../core/geoid/accuracy/baselines.ts';
import { capResponses, stokesKernel } from '../../core/geoid/stokes-kernel.ts';
import { Workspace } from '../../core/numeric/workspace.ts';
import { projectIn } from '../support/in-process.ts';
import { sandbox } from '../support/projects.ts';
import { budgetProject, gravityTable, nodes } from '../support/error-budget.ts';

const box = sandbox();
const workspace = new Workspace();
let project;

beforeAll(async () => {
  project = await budgetProject(box);
});

describe('accuracy', () => {
  it('takes the settings, the heights and the mask of the last stokes run', async () => {
    const [own, geoid] = [await project.rows('budget'), await project.rows('geoid')];
    expect(own.map(({ value }) => value)).toEqual(geoid.map(({ value }) => value));
    expect(own.at(-1)).toMatchObject({ value: null, sigma: null, model: null, cells: null });
    const lengths = await project.rows('budget', 'lengths');
    expect(lengths.map(({ length }) => length)).toEqual([100, 300]);
    expect(lengths[0].ppm).toBeCloseTo(10 * lengths[0].sigma, 12);
  });

  it('can be compared with that run at its points, and not on the cells that it maps', async () => {
    const { summary } = await project.run('compare', { first: 'budget', second: 'geoid' });
    expect(summary).toMatchObject({ points: 5, rms: 0 });
  });

  it('follows the published curve when asked, says so, and keeps to one start', async () => {
    const { warnings } = await project.run('accuracy', {
      stokes: 'geoid',
      correlation: 'published',
      from: 'P2',
    });
    expect(warnings.join()).toMatch(/empirical curve \(38\)/);
    const [points, baselines] = [await project.rows('last'), await project.rows('last', 'baselines')];
    expect(baselines.map(({ from, to }) => from + to)).toEqual(['P2P0', 'P2P1', 'P2P3', 'P2P4']);
    const [first, second] = [points[2].cells, points[0].cells];
    expect(baselines[0].cells ** 2).toBeCloseTo(
      first ** 2 + second ** 2 - 2 * publishedCorrelation(baselines[0].length / 6371) * first * second,
      12,
    );
  });

  it('repeats the offsets and the editing of a run', async () => {
    const own = projectIn(box, 'edited');
    const spike = nodes.height.map((_, node) => (node === 400 ? 2e-3 : 0));
    await own.add('cells.csv', gravityTable(spike), { as: 'anomaly' });
    const held = { variance: 10, depth: 5e4, factor: 0, degree: 36 };
    const { summary, settings } = await own.run('stokes', { ...held, cap: 4, grid: '45,45,11,11,1' });
    expect([summary.rejected, settings.bias]).toEqual([1, 'cells']);
    const [{ value }] = await own.rows('last');
    await own.run('accuracy', { lengths: '100' });
    expect((await own.rows('last'))[0].value).toBe(value);
  });

  it('plans a survey without data, as white noise through the kernel', async () => {
    const empty = projectIn(box, 'plan');
    await expect(empty.run('accuracy', { grid: '0,0.2,179.9,180.1,0.1' })).rejects.toThrow(/‹cellError›/);
    const { summary, warnings } = await empty.run('accuracy', {
      grid: '0,0.2,179.9,180.1,0.1',
      cell: 0.1,
      cellError: 2,
      cap: 2,
      degree: 120,
    });
    expect(warnings.join()).toMatch(/states no errors/);
    // By degrees: noise of σ in cells of area A has the variance σ² A (2n+1)/4π in each, up to that of the cells.
    // Going from means to centres raises the short waves, and the integral passes R/2γ times the kernel's response.
    const side = 0.1 * DEGREE;
    const planned = stokesKernel(
      workspace,
      { base: 'stokes', modification: 'featherstone', degree: 120, cap: 2 * DEGREE },
      side,
    );
    const variance = capResponses(planned, Math.round(Math.sqrt(4 * Math.PI) / side)).reduce(
      (sum, response, n) =>
        sum +
        ((2 * n + 1) / (4 * Math.PI)) *
          ((side * response) / 2) ** 2 *
          (1 + (1 - Math.cos(n * side)) / 12) ** 2,
      0,
    );
    const expected = (2 * MILLIGAL * 6371e3 * Math.sqrt(variance)) / 9.78;
    expect(summary.masked).toBe(0);
    expect(Math.abs(summary.cellSigma / expected - 1)).toBeLessThan(0.05);
  });

  it.each([
    [{ from: 'nowhere' }, /or a point of marks: P0/],
    [{ lengths: '10,-5' }, /‹lengths› cannot be/],
    [{ stokes: 'budget' }, /not a stokes run/],
    [{ grid: '39,39.5,3,3.5,0.5' }, /Every point of the grid is masked/],
  ])('refuses %j', (settings, message) =>
    expect(project.run('accuracy', { stokes: 'geoid', ...settings })).rejects.toThrow(message),
  );
});
