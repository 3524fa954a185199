import { execFileSync } from 'node:child_process';
import { copyFileSync } from 'node:fs';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { deviation } from '../../core/numeric/statistics.ts';
import { installedPath } from '../../project/installation.ts';
import { fieldSandbox, values } from '../support/field-runs.ts';
import { expectRelative, expectWithin } from '../support/numbers.ts';
import { rms } from '../support/projects.ts';

// All data here are simulated.
const { add, command, path, plumbline, read, refusal, run, runWith, table } = fieldSandbox();
const COVARIANCE = '--variance 150 --depth 9000 --factor 0.03';

describe('on a survey with terrain', () => {
  const flags = 'collocation --observations s-gravity,s-deflections,s-levelling --quantity geoid-height';
  let result;
  beforeAll(() => {
    plumbline('new', 's.plumb');
    run('s.plumb', 'survey --name s --stations 700 --size 1.2 --latitude -17 --longitude 179.9 --seed 5');
    result = run(
      's.plumb',
      `${flags} --name geoid --control s-control --convert s-receivers --reject --grid -17.5,-16.5,179.4,-179.6,0.1`,
    );
  });

  it('finds the geoid across 180°, in the levelling’s datum, the noise and the gross errors', () => {
    const { summary } = result;
    expect(summary).toMatchObject({ points: 121, controlCount: 25 });
    // The control points have a noise of 15 mm.
    expect(summary.controlRms).toBeLessThan(0.025);
    expectRelative(summary.noise, 1, 0.35);
    expectWithin(summary.leftOutRatio, 1, 0.15);
    const rejected = table('s.plumb', 'geoid', 'flagged').filter(({ status }) => status === 'rejected');
    expect(values(rejected, 'id')).toEqual(expect.arrayContaining(['G1', 'G2', 'G3']));
    expect(rejected.length).toBeLessThan(7);
    const stages = table('s.plumb', 'geoid', 'removal').filter(({ set }) => set === 's-gravity');
    expect(stages[2].deviation).toBeLessThan(stages[1].deviation / 1.5);
  });

  it('gives parts that sum to the value', () => {
    const rows = table('s.plumb', 'geoid');
    expectWithin(
      rows.map((row) => row.model + row.terrain + row['step-1'] + row['step-2'] + row['step-3']),
      values(rows),
      1e-10,
    );
  });

  it('converts GNSS heights, also through a hybrid surface', () => {
    const truth = values(
      table('s.plumb', 's').filter(({ set }) => set === 'receivers'),
      'height',
    );
    const { summary } = run(
      's.plumb',
      'collocation --observations s-gravity --reject --quantity geoid-height --hybrid s-levelling --at s-control --convert s-receivers',
    );
    expect(summary.controlRms).toBeLessThan(0.03);
    for (const name of ['geoid', 'last']) {
      const heights = table('s.plumb', name, 'heights');
      const errors = heights.map(({ height }, index) => height - truth[index]);
      expect(rms(errors)).toBeLessThan(0.02);
      expect(rms(errors.map((error, index) => error / heights[index].sigma))).toBeLessThan(2);
    }
  });

  it('gives the same in any order of rigorous steps and on any number of workers, and nearly so when refitted', () => {
    const predict = (observations) => {
      run(
        's.plumb',
        `collocation --at s-receivers ${COVARIANCE} --noise 1 --no-leave-one-out --observations ${observations}`,
      );
      return table('s.plumb', 'last');
    };
    const joint = predict('s-gravity+s-deflections+s-levelling --workers 1');
    expect(predict('s-gravity+s-deflections+s-levelling --workers 3')).toEqual(joint);
    const stepwise = predict('s-levelling,s-deflections,s-gravity');
    for (const column of ['value', 'sigma'])
      expectWithin(values(stepwise, column), values(joint, column), 1e-9);
    const differences = predict('s-gravity,s-deflections,s-levelling --steps refitted').map(
      ({ value }, index) => value - joint[index].value,
    );
    expect(deviation(differences)).toBeGreaterThan(1e-5);
    expect(deviation(differences)).toBeLessThan(0.05);
  });

  it('gives the same bits with and without 256-bit vectors', () => {
    const words = `run s.plumb collocation --observations s-gravity ${COVARIANCE} --noise 1`.split(' ');
    // The choice is made once in a process.
    const [narrow, wide] = ['1', ''].map((isNarrow) => {
      vi.stubEnv('PLUMBLINE_NARROW_VECTORS', isNarrow);
      execFileSync(...command(words));
      return table('s.plumb', 'last');
    });
    expect(narrow).toEqual(wide);
  });

  it('takes the covariance of an earlier run', () => {
    const { summary } = run('s.plumb', 'covariance --name fit --observations s-gravity --covariance-model 2');
    const later = run(
      's.plumb',
      'collocation --observations s-gravity --covariance fit --at s-control --no-errors --no-leave-one-out',
    );
    for (const name of ['variance', 'depth', 'factor', 'scale'])
      expectRelative(later.summary[name], summary[name], 1e-9);
    expect(refusal('s.plumb', 'collocation --covariance geoid')).toMatch(/geoid is a collocation run/);
  });

  it('writes a report that states its conventions', () => {
    plumbline('report', 's.plumb', 'geoid', '--output', 'geoid.html');
    for (const words of [
      'Simulated data',
      'Tide system',
      'Degree zero',
      'Geoid heights N',
      'Statistics after each removal',
      'Bjerhammar depth',
    ])
      expect(read('geoid.html')).toContain(words);
  });

  it('takes missing heights from the terrain, with a note', () => {
    const truth = table('s.plumb', 's').slice(0, 5);
    add(
      's.plumb',
      'flat',
      'points',
      truth.map(({ lat, lon }) => ({ lat, lon })),
    );
    expect(run('s.plumb', 'synthesis --at flat').warnings.join()).toMatch(
      /5 points of flat come from the terrain model s-terrain/,
    );
    expectWithin(values(table('s.plumb', 'last'), 'height'), values(truth, 'height'), 1e-6);
  });

  it('gives the same by the fast solver, and shows its convergence', () => {
    const [dense, fast] = ['dense', 'fast'].map((solver) => ({
      ...run('s.plumb', `${flags} ${COVARIANCE} --noise s-gravity=1 --at s-control --solver ${solver}`),
      values: values(table('s.plumb', 'last', 'predictions')),
    }));
    expectWithin(fast.values, dense.values, 1e-3);
    expect(dense.summary.iterations).toBeUndefined();
    // The survey has 785 values, of which three are gross errors.
    expect(table('s.plumb', 'last', 'solves').at(-1)).toMatchObject({ observations: 782 });
  });

  it('refuses a job too large for memory, with the size that would fit', () => {
    const message = refusal('s.plumb', `${flags} --memory 0.2`);
    expect(message).toMatch(/785 observations .* need .* GB of memory, and the limit is 0.200 GB/);
    const { bytes } = runWith('s.plumb', `${flags} --estimate`);
    const [, size] = /(\d+) observations would fit/.exec(
      refusal('s.plumb', `${flags} --memory ${(bytes - 2e6) / 1e9}`),
    );
    expect(Number(size)).toBeGreaterThan(300);
    expect(Number(size)).toBeLessThan(785);
  });
});

it('takes the result of a layer run as the reference model', () => {
  copyFileSync(installedPath('test/fixtures/format-1.plumb'), path('chain.plumb'));
  const layer = JSON.parse(plumbline('list', 'chain.plumb', '--json')).runs.find(
    ({ method }) => method === 'layer',
  ).name;
  run('chain.plumb', 'survey --name s --stations 150 --size 1 --blunders 0');
  const { summary } = run(
    'chain.plumb',
    `collocation --model ${layer} --observations s-gravity,s-levelling --terrain none --quantity geoid-height --at s-control`,
  );
  expect(summary.controlRms).toBeLessThan(0.15);
  const [model] = values(table('chain.plumb', 'last'), 'model');
  run('chain.plumb', `synthesis --model ${layer} --quantity geoid-height --at s-control`);
  expectWithin(table('chain.plumb', 'last')[0].value, model, 1e-9);
});
