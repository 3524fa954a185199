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
import { afterEach, beforeAll, describe, expect, it } from 'vitest';
import { seededRandom } from '../../core/numeric/random.ts';
import { loadJob, saveJob } from '../../project/cluster/job-file.ts';
import { combineRound, writeJob } from '../../project/cluster/rounds.ts';
import { shellQuoted } from '../../project/cluster/scripts.ts';
import { runTask, unfinishedTasks } from '../../project/cluster/tasks.ts';
import { WorkFolder } from '../../project/cluster/work-folder.ts';
import { checkResidualCount } from '../../project/framework/tracking/observation-wirings.ts';
import { excludePasses } from '../../project/operations/edit.ts';
import { writeReport } from '../../project/operations/report.ts';
import { listDatasets, contentChecksum } from '../../project/store/datasets.ts';
import { listParts, readPart, requireRun } from '../../project/store/runs.ts';
import { QUIET_JOB, sandbox } from '../support/projects.ts';
import { FORCES, LAYER, smallNetwork } from '../support/small-network.ts';

const box = sandbox();
const AWKWARD = `it's "$(touch made)" \`touch made\`; %a *`;
const hasShell = process.platform !== 'win32';
const STEM = hasShell ? AWKWARD : 'p';
const { run, open, simulate } = smallNetwork(box, STEM);
const ORBIT = { ...FORCES, arcHours: 4, outputStep: 900, manoeuvres: 'detect' };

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

beforeAll(simulate);

describe.skipIf(!hasShell)('the scripts, as plain processes', () => {
  const script = (name, text) => chmodSync(box.path(box.write(name, `#!/bin/sh\n${text}\n`)), 0o755);
  const env = {
    ...process.env,
    PATH: `${box.path('bin')}${delimiter}${process.env.PATH}`,
    QUEUE: box.path('queue'),
  };
  const folder = `${AWKWARD} job`;
  const shell = (words, more = {}, place = folder) =>
    spawnSync('sh', words, { cwd: box.path(place), env: { ...env, ...more }, encoding: 'utf8' });

  beforeAll(() => {
    mkdirSync(box.path('bin'));
    script(
      'bin/sbatch',
      'case $* in *" ${REFUSED:-none}") exit 1;; esac; echo "$@" >>"$QUEUE"; echo "7;cluster"',
    );
    script('bin/squeue', '[ ! -e "$QUEUE" ] || echo 7');
    script('bin/killed', 'kill -KILL $$');
  });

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
    expect(submit().stderr).toMatch(/\(7,7\) queued or running/);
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

  describe('when Slurm refuses or stops a job', () => {
    const start = (file, more = {}) => shell([file], more, 'stopped');
    beforeAll(() => write('stopped', 'layer', LAYER));
    afterEach(() => rmSync(env.QUEUE, { force: true }));

    it('do not submit an array twice, and say what was submitted', () => {
      expect(box.plumbline('cluster', 'status', 'stopped')).toMatch(/has not been submitted/);
      expect(start('submit.sh', { REFUSED: 'combine.sbatch' }).status).toBe(1);
      expect(start('submit.sh').stderr).toMatch(/\(7\) queued or running/);
      expect(box.plumbline('cluster', 'status', 'stopped')).toMatch(/latest Slurm jobs: 7\./);
      // The combining job finds itself in the queue, and must still submit the next round.
      box.write('stopped/work/submitted', '6,7\n');
      expect(start('submit.sh', { SLURM_JOB_ID: '7' }).status).toBe(0);
    });

    it.each([
      ['is killed for its memory', 'kill -KILL $$', 137],
      [
        'meets its time limit',
        'kill -TERM "$JOB"; while kill -0 "$JOB"; do sleep 1; done >/dev/null 2>&1',
        143,
      ],
      ['cannot submit the next round', 'true', 1],
    ])('record that the combining job %s', (_, program, status) => {
      rmSync(box.path('stopped/failed.txt'), { force: true });
      script('bin/program', program);
      const more = { PLUMBLINE_COMMAND: box.path('bin/program'), REFUSED: 'arcs.sbatch', SLURM_JOB_ID: '8' };
      expect(shell(['-c', 'JOB=$$ exec sh combine.sbatch >/dev/null 2>&1'], more, 'stopped').status).toBe(
        status,
      );
      expect(box.read('stopped/failed.txt')).toMatch(`status ${status}. Its log, logs/combine-8.log,`);
    });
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

  it('goes on with another limit on its iterations, but with no other change of its settings', async () => {
    await write('edited', 'layer', { ...LAYER, satellites: 'Sim-01', iterations: 1 });
    const folder = box.path('edited');
    const job = () => loadJob(folder);
    const edit = (changes) =>
      saveJob(folder, {
        ...job(),
        request: { ...job().request, settings: { ...job().request.settings, ...changes } },
      });
    const round = () => finishRound('edited').then(() => combineRound(folder, QUIET_JOB));
    await round();
    await expect(round()).rejects.toThrow(/not converged after 1 iteration/);
    edit({ degree: 3 });
    await expect(round()).rejects.toThrow(/changed .*: the settings in job.json/);
    edit({ degree: 2, iterations: 2, acceptUnconverged: true });
    while (!(await round()).run);
    await run('layer', { ...job().request.settings, name: 'edited alone' });
    expect(await outcomeOf('edited')).toEqual(await outcomeOf('edited alone'));

    // As if the last job had been stopped before it cleared up.
    new WorkFolder(folder).write('left', 1);
    await expect(round()).rejects.toThrow(/has finished/);
    expect(existsSync(box.path('edited/work'))).toBe(false);
  });

  it('names the right round when it is stopped while it writes the tasks', async () => {
    await write('cut', 'layer', LAYER);
    await finishRound('cut');
    mkdirSync(box.path('cut/logs/task-2.log'), { recursive: true });
    await expect(combineRound(box.path('cut'), QUIET_JOB)).rejects.toThrow();
    expect(unfinishedTasks(box.path('cut'))).toEqual([1]);
    expect(loadJob(box.path('cut'))).toMatchObject({ round: 2, stage: 'Iteration 1' });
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
    await expect(
      open((project) =>
        writeJob(project, { method: 'layer', settings: LAYER }, `${box.path('bad')}/..`, {}, QUIET_JOB),
      ),
    ).rejects.toThrow(/is not empty/);
    expect(() => loadJob(box.path('bad'))).toThrow(/holds no job/);
  });
});

it('counts the residuals to be stored by their rows, in each table apart', () => {
  const check = (doppler, positions) => () => {
    const groups = [
      { kind: 'doppler', observed: { times: { length: doppler / 2 } } },
      { kind: 'positions', observed: { times: { length: positions / 2 } } },
    ];
    const warnings = [];
    checkResidualCount({ warn: (text) => warnings.push(text) }, [{ groups }, { groups }]);
    return warnings;
  };
  expect(check(4e6, 3e6)()).toEqual([]);
  expect(check(4e6 + 2, 0)()).toEqual([expect.stringMatching(/4,000,002 Doppler observations may be more/)]);
  expect(check(7e6 + 2, 0)).toThrow(/7,000,002 Doppler observations are more/);
  expect(check(0, 4.2e6 + 2)).toThrow(/4,200,002 positions are more/);
});
