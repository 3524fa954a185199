import { mkdirSync, readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { removeEntry, renameEntry } from '../../project/operations/entries.ts';
import { settingsToday } from '../../project/operations/repeat.ts';
import { estimateRun, runMethod } from '../../project/operations/run.ts';
import { listDatasets } from '../../project/store/datasets.ts';
import { stepThroughHistory } from '../../project/store/history.ts';
import { listRuns, requireRun } from '../../project/store/runs.ts';
import { QUIET_JOB, sandbox } from '../support/projects.ts';
import { LAYER, smallNetwork } from '../support/small-network.ts';

const box = sandbox();
const { run, rows, open, simulate } = smallNetwork(box, 'p');

/** `tolerance` limits the differences of two runs' values in their errors, and those of the errors as a share. */
async function expectEqual(first, second, tolerance) {
  const estimates = async (name) => [
    ...(await rows(name, 'stations')).flatMap((station) =>
      station.status === 'fixed'
        ? []
        : ['x', 'y', 'z'].map((axis) => [station[axis], station[`${axis}-sigma`]]),
    ),
    ...(await rows(name, 'blocks')).map(({ density, sigma }) => [density, sigma]),
  ];
  const [own, other] = [await estimates(first), await estimates(second)];
  expect(own).toHaveLength(other.length);
  const values = Math.max(...own.map(([value, sigma], place) => Math.abs(value - other[place][0]) / sigma));
  const errors = Math.max(...own.map(([, sigma], place) => Math.abs(sigma / other[place][1] - 1)));
  console.log(
    `${first} against ${second}: ${values.toPrecision(2)} σ in values, ${errors.toPrecision(2)} of errors`,
  );
  expect(values).toBeLessThan(tolerance);
  expect(errors).toBeLessThan(tolerance);
}

const WEIGHTED = { stations: 'weighted', stationSigma: 30 };
let joint;
beforeAll(async () => {
  await simulate();
  joint = await run('layer', { ...LAYER, name: 'joint' });
  await run('layer', { ...LAYER, name: 'loose', satellites: 'Sim-01' });
  for (const [name, satellites] of [
    ['a', 'Sim-01'],
    ['b', 'Sim-02'],
  ])
    await run('layer', { ...LAYER, ...WEIGHTED, name, satellites });
});

describe('stored normals', () => {
  it('give back their own run', async () => {
    await run('combine', { name: 'same', runs: 'joint', varianceComponents: false, outputDegree: 3 });
    await expectEqual('same', 'joint', 0.01);
  });

  it('equal one joint run when those of two runs are combined', async () => {
    const { summary, warnings } = await run('combine', { name: 'both', runs: 'a, b', outputDegree: 3 });
    expect(warnings).toEqual([]);
    await expectEqual('both', 'joint', 0.05);
    expect(summary.varianceFactor / joint.summary.varianceFactor).toBeCloseTo(1, 2);
    expect(summary.redundancy / joint.summary.redundancy).toBeCloseTo(1, 2);
  });

  it('equal the run without the arcs that are dropped, and follow the weights that are given', async () => {
    await run('combine', { name: 'dropped', runs: 'joint', drop: 'sim-02', outputDegree: 3 });
    await expectEqual('dropped', 'loose', 0.05);
    const damping = { damping: 'fixed', densitySigma: 1000, varianceComponents: false, outputDegree: 3 };
    await run('combine', { ...damping, name: 'twice', runs: 'a, b', weights: '3-4=2', stations: 'fixed' });
    await run('combine', {
      ...damping,
      name: 'half',
      runs: 'b, a',
      weights: 'a=0.5',
      stations: 'fixed',
      densitySigma: 1000 * Math.SQRT2,
    });
    // Halving every weight, that of the damping too, leaves the solution as it is.
    const [twice, half] = [await rows('twice', 'blocks'), await rows('half', 'blocks')];
    twice.forEach(({ density, sigma }, block) => {
      expect((half[block].density - density) / sigma).toBeCloseTo(0, 2);
      expect(half[block].sigma / sigma).toBeCloseTo(Math.SQRT2, 2);
    });
  });

  it('warn of a station that was far off in a run that barely saw it', async () => {
    const { warnings } = await run('combine', { name: 'bent', runs: 'loose, b', outputDegree: 3 });
    expect(warnings.join()).toMatch(/normals of loose were formed with S\d+.* m from this solution/);
  });

  it('count an observation once if two runs hold it', async () => {
    const settings = { name: 'once', runs: 'joint, a', varianceComponents: false, outputDegree: 3 };
    const { summary, warnings, settings: used } = await run('combine', settings);
    expect(used.drop).toBe('5, 6');
    expect(summary).toMatchObject({ arcs: 4, dropped: 2, equations: joint.summary.used });
    expect(warnings.join()).toMatch(/Left out 2 arcs whose observations another run holds too/);
    await expectEqual('once', 'joint', 0.05);
  });

  it('refuse what cannot be combined', async () => {
    await run('layer', { ...LAYER, name: 'other', degree: 3, hours: 6, arcHours: 6, stations: 'fixed' });
    for (const [settings, message] of [
      [{ runs: 'a, truth' }, /No run named truth has normals/],
      [{ runs: 'a, A' }, /named twice/],
      [{ runs: 'a', drop: '3' }, /arcs from 1 to 2/],
      [{ runs: 'a', drop: '1-2' }, /Every arc is dropped/],
      [{ runs: 'a', weights: '1=-1' }, /ARCS=WEIGHT/],
      [{ runs: 'a, other' }, /another field/],
      [{ runs: 'a, other', drop: '1' }, /arcs 2 \(a\) and 4 \(other\) share observations of Sim-01/],
      [{ runs: 'a', degree: 3 }, /another field/],
      [{ runs: 'other', stations: 'free' }, /other held .* fixed/],
    ])
      await expect(run('combine', settings)).rejects.toThrow(message);
    const estimate = (method, settings) => open((project) => estimateRun(project, { method, settings }, 1));
    expect((await estimate('layer', { ...LAYER, blocks: '1640' })).size).toMatch(
      /Keeping its normals would take at most \d/,
    );
    expect((await estimate('layer', { ...LAYER, blocks: '1640', keepNormals: true })).size).toMatch(
      /normals are kept/,
    );
  });

  it('follow their run through renaming, removal and undo', async () => {
    const settings = await open((project) => {
      renameEntry(project, 'b', 'second, renamed');
      removeEntry(project, 'a');
      expect(listDatasets(project).filter(({ name }) => name === 'a')).toEqual([]);
      stepThroughHistory(project, 'undo');
      return settingsToday(project, requireRun(project, 'both')).asked;
    });
    await run('combine', { ...settings, name: 'again' });
    expect(await rows('again', 'blocks')).toEqual(await rows('both', 'blocks'));
  });
});

it('chooses the degree of a layer again when it is repeated with other blocks', async () => {
  const first = await run('layer', { ...LAYER, outputDegree: undefined, hours: 2, stations: 'fixed' });
  const { chosen } = await open((project) => {
    const settings = { ...settingsToday(project, first).asked, blocks: 410 };
    return estimateRun(project, { method: 'layer', settings }, 1);
  });
  // These are the rounded roots of 12 and 410 blocks.
  expect([first.settings.outputDegree, chosen.outputDegree]).toEqual([3, 20]);
});

it('resumes a cancelled run to the same result, and leaves no stale checkpoints', async () => {
  const folder = box.path('home/checkpoints');
  mkdirSync(folder, { recursive: true });
  for (let index = 0; index < 20; index++) {
    writeFileSync(`${folder}/stale-${index}`, '');
    const seconds = Date.now() / 1000 - 86400 * (index < 2 ? 40 : 1);
    utimesSync(`${folder}/stale-${index}`, seconds, seconds);
  }
  const stages = new Set();
  const attempt = (lastStage, controller = new AbortController()) =>
    open((project) =>
      runMethod(
        project,
        { method: 'layer', name: 'resumed', settings: LAYER },
        {
          ...QUIET_JOB,
          signal: controller.signal,
          progress: (stage) => (stage === lastStage ? controller.abort() : stages.add(stage)),
        },
      ),
    );
  const contents = () => open((project) => [listRuns(project), listDatasets(project)]);
  const before = await contents();
  await expect(attempt('Iteration 3')).rejects.toThrow(/abort/);
  expect(await contents()).toEqual(before);
  expect(readdirSync(folder)).toHaveLength(16);

  stages.clear();
  const { summary, warnings } = await attempt();
  expect(stages).not.toContain('Iteration 1');
  expect(warnings.join()).toMatch(/resumed after iteration 2/);
  expect(summary).toEqual(joint.summary);
  for (const table of ['blocks', 'stations', 'parameters', 'tests'])
    expect(await rows('resumed', table)).toEqual(await rows('joint', table));
  expect(readdirSync(folder).filter((name) => !/^stale-(?![01]$)/.test(name))).toEqual([]);
});
