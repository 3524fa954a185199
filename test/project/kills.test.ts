import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, symlinkSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { expect, it } from 'vitest';
import { seededRandom } from '../../core/numeric/random.ts';
import { installedPath } from '../../project/installation.ts';
import { importFiles } from '../../project/operations/import.ts';
import { runMethod } from '../../project/operations/run.ts';
import { contentChecksum, listDatasets } from '../../project/store/datasets.ts';
import { createProject, withProject } from '../../project/store/project-file.ts';
import { listParts, listRuns, readPart } from '../../project/store/runs.ts';
import { QUIET_JOB, sandbox } from '../support/projects.ts';

const { path, write } = sandbox();
const [KILLS, POINTS] = [50, 600];
const random = seededRandom(4);

/** A bundle, which starts quickly. Its pool works in the same thread, which has no bearing on what is stored. */
async function bundleJobs() {
  for (const folder of ['node_modules', 'resources'])
    symlinkSync(installedPath(folder), path(folder), 'junction');
  write('package.json', '{ "type": "module", "version": "0" }');
  write(
    'pool.js',
    `import task from ${JSON.stringify(installedPath('workers/tasks.ts'))};
     export class Piscina { run = task; destroy() {} }`,
  );
  await build({
    entryPoints: { jobs: installedPath('test/support/endless-jobs.ts') },
    outdir: path(''),
    splitting: true,
    bundle: true,
    platform: 'node',
    format: 'esm',
    alias: { piscina: path('pool.js') },
    external: ['better-sqlite3', 'geotiff', 'hucre'],
    banner: { js: "const require = process.getBuiltinModule('module').createRequire(import.meta.url);" },
  });
}

/** Kills at any moment of the jobs, or else a moment after a write has begun. Returns what the process printed. */
async function killJobs(firstJob, isAimed) {
  const child = spawn(process.execPath, [path('jobs.js'), path('p.plumb'), path('points.csv'), firstJob], {
    stdio: ['ignore', 'pipe', 'inherit'],
    env: { ...process.env, NODE_COMPILE_CACHE: path('cache') },
  });
  let log = '';
  child.stdout.on('data', (chunk) => (log += chunk));
  const closed = once(child, 'close');
  // Some first complete a job, so that there is new work to lose.
  const awaited = random.uniform() < 0.3 ? 'end' : 'begin';
  while (!log.includes(awaited) && child.exitCode === null)
    await Promise.race([once(child.stdout, 'data'), closed]);
  // Timers are too coarse for a write of a few milliseconds.
  const pause = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
  for (let tries = 0; isAimed && tries < 50_000 && !existsSync(path('p.plumb-journal')); tries++) pause(0.1);
  pause(random.uniform() * (isAimed ? 3 : 150));
  child.kill('SIGKILL');
  expect((await closed)[1]).toBe('SIGKILL');
  return log.trim().split('\n');
}

const partsOf = (project, { id }) => listParts(project, id).map(({ name }) => readPart(project, id, name));

it('keeps all that was committed, and nothing half written, through 50 kills', async () => {
  const rows = Array.from(
    { length: POINTS },
    () => `${160 * random.uniform() - 80},${360 * random.uniform()},0`,
  );
  writeFileSync(path('points.csv'), ['lat,lon,height', ...rows].join('\n'));
  write('model.txt', '2 0 -4.84e-4 0\n2 1 0 0\n2 2 2e-6 -1e-6\n');
  createProject(path('p.plumb'));
  // The same jobs, undisturbed, give what every later one must store.
  const whole = await withProject(path('p.plumb'), async (project) => {
    await importFiles(project, [path('model.txt')], { as: 'model' }, QUIET_JOB);
    const [targets] = await importFiles(
      project,
      [path('points.csv')],
      { as: 'points', name: 'targets' },
      QUIET_JOB,
    );
    const settings = { model: 'model', quantity: 'anomaly', at: 'targets' };
    const run = await runMethod(project, { method: 'synthesis', settings }, QUIET_JOB);
    const products = listDatasets(project).filter(({ runId }) => runId === run.id).length;
    return {
      checksum: contentChecksum(project, targets),
      parts: JSON.stringify(partsOf(project, run)),
      products,
    };
  });
  await bundleJobs();

  let known = { import: [], run: [1] };
  const checkWhole = (project, imported, runs) => {
    for (const dataset of imported)
      expect([dataset.count, contentChecksum(project, dataset)]).toEqual([POINTS, whole.checksum]);
    for (const run of runs) {
      expect(JSON.stringify(partsOf(project, run))).toBe(whole.parts);
      expect(listDatasets(project).filter(({ runId }) => runId === run.id)).toHaveLength(whole.products);
    }
  };
  const insideWrite = { import: 0, run: 0 };
  for (let kill = 0; kill < KILLS; kill++) {
    const log = await killJobs(kill % 2 ? 'run' : 'import', kill % 5 < 3);
    const [state, interrupted] = log.at(-1).split(' ');
    if (existsSync(path('p.plumb-journal'))) insideWrite[interrupted]++;

    await withProject(path('p.plumb'), (project) => {
      expect(project.pragma('integrity_check', { simple: true })).toBe('ok');
      expect(project.pragma('foreign_key_check')).toEqual([]);
      const imported = listDatasets(project).filter(({ name }) => name.startsWith('points'));
      const runs = listRuns(project);
      const found = { import: imported.map(({ id }) => id), run: runs.map(({ id }) => id) };
      for (const [job, entries] of [
        ['import', 2],
        ['run', 1],
      ]) {
        expect(found[job].slice(0, known[job].length)).toEqual(known[job]);
        // The interrupted job may have committed just before it could say so.
        const ended = log.filter((line) => line === `end ${job}`).length;
        const possible = state === 'begin' && job === interrupted ? [ended, ended + 1] : [ended];
        expect(possible).toContain((found[job].length - known[job].length) / entries);
      }
      const [oldImports, oldRuns] = kill === KILLS - 1 ? [0, 0] : [known.import.length, known.run.length];
      checkWhole(project, imported.slice(oldImports), runs.slice(oldRuns));
      known = found;
      // A journal that was cut before its first sync is ignored, and stays until the next write.
      project.pragma(`user_version = ${project.pragma('user_version', { simple: true })}`);
    });
    expect(existsSync(path('p.plumb-journal'))).toBe(false);
  }
  expect(insideWrite.import + insideWrite.run).toBeGreaterThanOrEqual(10);
  expect(Math.min(insideWrite.import, insideWrite.run)).toBeGreaterThan(0);
});
