import { copyFileSync, existsSync, symlinkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import Database from 'better-sqlite3';
import { describe, expect, it, vi } from 'vitest';
import { installedPath } from '../../project/installation.ts';
import { removeEntry, renameEntry } from '../../project/operations/entries.ts';
import { settingsToday } from '../../project/operations/repeat.ts';
import { runMethod } from '../../project/operations/run.ts';
import { listDatasets } from '../../project/store/datasets.ts';
import { staleInputs } from '../../project/store/freshness.ts';
import { stepThroughHistory } from '../../project/store/history.ts';
import { createProject, withProject } from '../../project/store/project-file.ts';
import { listRuns } from '../../project/store/runs.ts';
import { QUIET_JOB, sandbox } from '../support/projects.ts';

const { path } = sandbox();
const SYNTHESIS = { method: 'synthesis', name: 'new', settings: { degree: 4, grid: '0,1,0,1,1' } };

function copyOf(name) {
  copyFileSync(installedPath('test/fixtures/format-3.plumb'), path(name));
  return path(name);
}

it('keeps apart no names that differ only in case, since a removal would take the wrong one', () =>
  withProject(copyOf('names.plumb'), (project) => {
    renameEntry(project, 'gravity', 'Österreich');
    expect(() => renameEntry(project, 'geoid', 'österreich')).toThrow('already in use');
    expect(removeEntry(project, 'ÖSTERREICH')).toBe('Österreich');
  }));

it('gives a new project nothing from the journal of a deleted one', async () => {
  const killed = new Database(copyOf('killed.plumb'));
  // With so small a cache the journal is synced, and so counts, before the commit.
  killed.exec('PRAGMA cache_size = 1; BEGIN; DELETE FROM field_points; DELETE FROM runs');
  copyFileSync(path('killed.plumb-journal'), path('again.plumb-journal'));
  killed.close();
  createProject(path('again.plumb'));
  await withProject(path('again.plumb'), (project) => {
    expect(project.pragma('integrity_check', { simple: true })).toBe('ok');
    expect(listDatasets(project)).toEqual([]);
  });
  expect(existsSync(path('again.plumb-journal'))).toBe(false);
});

it.each([
  ["UPDATE runs SET sections = '[{'", listRuns],
  ["UPDATE datasets SET notes = '['", listDatasets],
])('calls a file damaged after %s', (damage, read) =>
  expect(withProject(copyOf('text.plumb'), (project) => read(project.exec(damage)))).rejects.toThrow(
    'text.plumb is damaged',
  ),
);

it('names any failure of the disk, and takes a name that is almost too long', () => {
  symlinkSync('loop', path('loop'));
  expect(() => createProject(path('loop/p.plumb'))).toThrow(/^Cannot create .*too many symbolic links/);
  expect(() => createProject(path('a'.repeat(256)))).toThrow('its name is too long');
  createProject(path('a'.repeat(245)));
  expect(existsSync(path('a'.repeat(245)))).toBe(true);
});

it('waits for a locked project without holding up its thread', async () => {
  const other = new Database(copyOf('locked.plumb')).exec('BEGIN EXCLUSIVE');
  const [runs] = await Promise.all([
    withProject(path('locked.plumb'), listRuns),
    sleep(1).then(() => other.close()),
  ]);
  expect(runs).toHaveLength(2);
});

describe('a run', () => {
  /** Another program begins to write once the run is under way. `onWait` is called when the run says that it waits. */
  function runBesideWriter(name, onWait) {
    const other = new Database(copyOf(name));
    const cancellation = new AbortController();
    const progress = (stage) => {
      if (stage.startsWith('Waiting')) onWait(other, cancellation);
      else if (stage !== 'Preparing' && !other.inTransaction) other.exec('BEGIN IMMEDIATE');
    };
    return withProject(path(name), (project) => {
      project.pragma('busy_timeout = 0');
      return runMethod(project, SYNTHESIS, { ...QUIET_JOB, signal: cancellation.signal, progress });
    }).finally(() => other.close());
  }

  it('that ends while another program writes is kept until it can be stored', async () => {
    const release = vi.fn((other) => other.exec('COMMIT'));
    await runBesideWriter('busy.plumb', release);
    expect(release).toHaveBeenCalledOnce();
    expect((await withProject(path('busy.plumb'), listRuns)).at(-1).name).toBe('new');
  });

  it('can be cancelled while it waits', async () => {
    await expect(runBesideWriter('given-up.plumb', (_, job) => job.abort())).rejects.toThrow('aborted');
    expect(await withProject(path('given-up.plumb'), listRuns)).toHaveLength(2);
  });

  it('follows the covariance run that it took, and the data sets whose noise it names', () =>
    withProject(copyOf('fit.plumb'), async (project) => {
      const shared = { observations: 'gravity', degree: 8, noise: 'gravity=1' };
      await runMethod(project, { method: 'covariance', name: 'fit', settings: shared }, QUIET_JOB);
      renameEntry(
        project,
        listDatasets(project).find(({ kind, runId }) => kind === 'terrain' && !runId).name,
        'hills',
      );
      const settings = { ...shared, covariance: 'fit', grid: '47,47.1,100,100.1,0.1' };
      const run = await runMethod(project, { method: 'collocation', settings }, QUIET_JOB);
      expect(run.warnings.join()).not.toContain('other residuals');
      renameEntry(project, 'fit', 'best');
      renameEntry(project, 'gravity', 'land');
      expect(staleInputs(project, run)).toEqual([]);
      expect(settingsToday(project, run).asked).toMatchObject({
        covariance: 'best',
        observations: 'land',
        noise: 'land=1',
      });
      removeEntry(project, 'best');
      expect(staleInputs(project, run)).toEqual([{ name: 'fit', state: 'removed' }]);
      renameEntry(project, 'geoid', 'fit');
      expect(staleInputs(project, run)).toEqual([{ name: 'fit', state: 'changed' }]);
      stepThroughHistory(project, 'undo');
      stepThroughHistory(project, 'undo');
      expect(staleInputs(project, run)).toEqual([]);
    }));

  it('on a read-only project is refused before it computes', async () => {
    const stages = [];
    const run = (project) => {
      project.pragma('query_only = ON');
      return runMethod(project, SYNTHESIS, { ...QUIET_JOB, progress: (stage) => stages.push(stage) });
    };
    await expect(withProject(copyOf('fixed.plumb'), run)).rejects.toThrow('is read-only');
    expect(stages).toEqual(['Preparing']);
  });
});
