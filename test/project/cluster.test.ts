import { execFileSync, spawnSync } from 'node:child_process';
import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { delimiter } from 'node:path';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { seededRandom } from '../../core/numeric/random.ts';
import { loadJob } from '../../project/cluster/job-file.ts';
import { combineRound, writeJob } from '../../project/cluster/rounds.ts';
import { shellQuoted } from '../../project/cluster/scripts.ts';
import { runTask, unfinishedTasks } from '../../project/cluster/tasks.ts';
import { WorkFolder } from '../../project/cluster/work-folder.ts';
import { excludePasses } from '../../project/operations/edit.ts';
import { writeReport } from '../../project/operations/report.ts';
import { listDatasets, contentChecksum } from '../../project/store/datasets.ts';
import { withProject } from '../../project/store/project-file.ts';
import { listParts, readPart, requireRun } from '../../project/store/runs.ts';
import { projectIn } from '../support/in-process.ts';
import { QUIET_JOB, sandbox } from '../support/projects.ts';

// In this process the tasks run without a pool, which saves time. The scripts start the real command.
vi.mock('piscina', async () => {
  const { default: task } = await import('../../workers/tasks.ts');
  return {
    Piscina: class {
      run = task;
      destroy() {}
    },
  };
});

const box = sandbox();
vi.stubEnv('PLUMBLINE_HOME', box.path('home'));
const AWKWARD = `it's "$(touch made)" \`touch made\`; %a *`;
const hasShell = process.platform !== 'win32';
const STEM = hasShell ? AWKWARD : 'p';
const { run } = projectIn(box, STEM);
const open = (work) => withProject(box.path(`${STEM}.plumb`), work);
const FORCES = { degree: 2, preset: 'quick', sunMoon: false, solidTides: false };
const ORBIT = { ...FORCES, arcHours: 4, outputStep: 900, manoeuvres: 'detect' };
const LAYER = { ...FORCES, blocks: '60deg', arcHours: 4, outputDegree: 3, outputStep: 900 };

const write = (folder, method, settings, options = { tasks: 2 }) =>
  open((project) =>
    writeJob(project, { method, name: folder, settings }, box.path(folder), options, QUIET_JOB),
  );

async function finishRound(folder) {
  for (const task of unfinishedTasks(box.path(folder))) await runTask(box.path(folder), task, QUIET_JOB);
}

/** All that a run stores, but its name and its times. */
const outcomeOf = (name) =>
  open((project) => {
    const { id, summary, settings, inputs, warnings } = requireRun(project, name);
    const parts = listParts(project, id)
      .map((part) => readPart(project, id, part.name))
      .map((part) => ({ ...part, columns: part.columns?.filter?.((column) => column.name !== 'seconds') }));
    const products = listDatasets(project)
      .filter(({ runId }) => runId === id)
      .map((dataset) => [dataset.kind, contentChecksum(project, dataset)]);
    return { summary, settings, inputs, warnings, parts, products };
  });

beforeAll(() =>
  run('simulate', {
    ...FORCES,
    orbits: '1300/88,1600/55',
    hours: 8,
    network: 16,
    displacement: 20,
    anchors: 'S02,S08,S13',
    interval: 60,
  }),
);

describe.skipIf(!hasShell)('the scripts, as plain processes', () => {
  const script = (name, text) => chmodSync(box.path(box.write(name, `#!/bin/sh\n${text}\n`)), 0o755);
  const env = {
    ...process.env,
    PATH: `${box.path('bin')}${delimiter}${process.env.PATH}`,
    QUEUE: box.path('queue'),
  };
  const folder = `${AWKWARD} job`;
  const shell = (words, more = {}) =>
    spawnSync('sh', words, { cwd: box.path(folder), env: { ...env, ...more }, encoding: 'utf8' });

  /** Does what Slurm would with the queue, and returns the tasks of each array. */
  async function drain(killed = () => false) {
    const arrays = [];
    while (existsSync(env.QUEUE)) {
      const submissions = box.read('queue').trim().split('\n');
      rmSync(env.QUEUE);
      arrays.push(/--array=([\d,]+)/.exec(submissions[0])[1]);
      const logs = `${realpathSync(box.path(folder)).replaceAll('%', '%%')}/logs`;
      expect(submissions).toEqual([
        `--parsable --output=${logs}/task-%a.log --array=${arrays.at(-1)} arcs.sbatch`,
        `--parsable --output=${logs}/combine-%j.log --dependency=afterany:7 combine.sbatch`,
      ]);
      for (const task of arrays.at(-1).split(',')) {
        // After the first round, task 1 is done in this process, to save time.
        if (task === '1' && arrays.length > 1) await runTask(box.path(folder), 1, QUIET_JOB);
        else
          shell(['-c', `sh arcs.sbatch >logs/task-${task}.log 2>&1`], {
            SLURM_ARRAY_TASK_ID: task,
            PLUMBLINE_COMMAND: killed(arrays.length, task) ? box.path('bin/killed') : '',
          });
      }
      shell(['combine.sbatch']);
    }
    return arrays;
  }

  it('give every bit of the run on one machine, though a task is killed and submitted again', async () => {
    mkdirSync(box.path('bin'));
    script('bin/sbatch', 'echo "$@" >>"$QUEUE"; echo "7;cluster"');
    script('bin/squeue', '[ ! -e "$QUEUE" ] || echo 7');
    script('bin/killed', 'kill -KILL $$');
    // Each round starts three processes. Two iterations pass through one checkpoint.
    const brief = { ...LAYER, iterations: 2, acceptUnconverged: true };
    const name = `${AWKWARD} run`;
    box.write('layer.json', JSON.stringify(brief));
    box.plumbline(
      'run',
      `${STEM}.plumb`,
      'layer',
      '--settings',
      'layer.json',
      '--name',
      name,
      '--slurm',
      'first',
      '--slurm-tasks',
      2,
    );
    renameSync(box.path('first'), box.path(folder));
    const submit = () => shell([box.path(`${folder}/submit.sh`)]);

    expect(submit().status).toBe(0);
    expect(submit().stderr).toMatch(/Job 7 is still queued/);
    expect(await drain((round, task) => round === 2 && task === '2')).toEqual(['1,2', '1,2']);
    const { status, stdout } = box.attempt('cluster', 'status', folder);
    expect(status).toBe(1);
    expect(stdout).toMatch(
      /1 of 2 tasks done.\n2 arcs failed in round 2 \(Iteration 1\).\nTask 2: .*status 137.\n( {2}Sim-0\d from .*\n){2}Start/,
    );

    expect(submit().status).toBe(0);
    expect((await drain())[0]).toBe('2');
    expect(loadJob(box.path(folder)).run).toBe(name);
    expect(submit().stderr).toMatch(/has finished/);
    expect(readdirSync(box.path(folder)).sort().join(' ')).toBe(
      'arcs.sbatch combine.sbatch command.sh job.json logs submit.sh',
    );

    await run('layer', { ...brief, name: 'alone' });
    const [own, alone] = [await outcomeOf(name), await outcomeOf('alone')];
    expect(alone.products.map(([kind]) => kind)).toEqual(
      expect.arrayContaining(['stations', 'model', 'normals']),
    );
    expect(own).toEqual(alone);
    await open((project) => writeReport(project, name, box.path('report.html'), QUIET_JOB));
    expect(box.read('report.html')).toMatch(/On a cluster, in 4 rounds/);
  });

  it('keep any text as one word', () => {
    const random = seededRandom(1);
    const letter = () => `a '"\\$\`\n!*;`[Math.floor(11 * random.uniform())];
    const texts = [
      AWKWARD,
      ...Array.from({ length: 100 }, (_, place) => Array.from({ length: place % 9 }, letter).join('')),
    ];
    const printed = execFileSync('sh', ['-c', `printf '%s\\0' ${texts.map(shellQuoted).join(' ')}`], {
      encoding: 'utf8',
    });
    expect(printed.split('\0').slice(0, -1)).toEqual(texts);
  });
});

describe('a job', () => {
  it('gives each task its own arcs alone, and needs no project for them', async () => {
    await write('whole', 'layer', LAYER, { tasks: 1 });
    expect((await write('shared', 'layer', LAYER, {})).tasks).toBe(4);
    const bytes = (folder) => statSync(box.path(`${folder}/work/1.task`)).size;
    expect(bytes('shared')).toBeLessThan(0.45 * bytes('whole'));
    mkdirSync(box.path('away'));
    renameSync(box.path('shared'), box.path('away/shared'));
    await finishRound('away/shared');
    await expect(combineRound(box.path('away/shared'), QUIET_JOB)).rejects.toThrow(/There is no project/);
  });

  it('waits for edits to be undone, repeats a damaged result, and ends as the run on one machine', async () => {
    await write('orbits', 'orbit', ORBIT);
    const [folder, work] = [box.path('orbits'), new WorkFolder(box.path('orbits'))];
    await finishRound('orbits');
    await open((project) => excludePasses(project, [1], true));
    await expect(combineRound(folder, QUIET_JOB)).rejects.toThrow(/inputs have changed.*doppler/);
    await open((project) => excludePasses(project, [1], false));

    box.write(`orbits/work/${work.names()[0]}`, 'cut short');
    expect((await combineRound(folder, QUIET_JOB)).job).toMatchObject({
      stage: 'Starting orbits and manoeuvres',
      tasks: 1,
    });
    do await finishRound('orbits');
    while (!(await combineRound(folder, QUIET_JOB)).run);
    await run('orbit', { ...ORBIT, name: 'orbits alone' });
    expect(await outcomeOf('orbits')).toEqual(await outcomeOf('orbits alone'));
  });

  it('lists an arc that fails with its own cause, and keeps the others of its task', async () => {
    await write('diverging', 'layer', LAYER, { tasks: 1 });
    const [folder, work] = [box.path('diverging'), new WorkFolder(box.path('diverging'))];
    await finishRound('diverging');
    await combineRound(folder, QUIET_JOB);
    const calls = work.read('1.task');
    const [{ arc, parameters }] = calls[1].input.arcs;
    parameters.fill(0, 3, 6);
    work.write('1.task', calls);
    await expect(finishRound('diverging')).rejects.toThrow(arc.name);
    await expect(combineRound(folder, QUIET_JOB)).rejects.toThrow(
      new RegExp(`^1 arc failed.*\nTask 1: For ${arc.name}, .*\n  ${arc.name}\nStart`),
    );
  });

  it('is refused with bad options, and leaves nothing', async () => {
    await expect(write('bad', 'layer', LAYER, { partition: 'a\nrm b' })).rejects.toThrow(
      /partition may hold only/,
    );
    await expect(write('bad', 'layer', LAYER, { tasks: 1001 })).rejects.toThrow(/from 1 to 1000/);
    await expect(write('bad', 'layer', { satellites: 'absent' })).rejects.toThrow(/no observations/);
    await expect(write('bad', 'simulate', {})).rejects.toThrow(/has no arcs/);
    expect(existsSync(box.path('bad'))).toBe(false);
    await expect(write('.', 'layer', LAYER)).rejects.toThrow(/is not empty/);
    expect(() => loadJob(box.path('bad'))).toThrow(/holds no job/);
  });
});
