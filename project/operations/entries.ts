import { InputError } from '../../core/input-error.ts';
import { deleteDataset, listDatasets } from '../store/datasets.ts';
import { recordChange } from '../store/history.ts';
import { claimName, inTransaction, type Project } from '../store/project-file.ts';
import { deleteRun, findRun } from '../store/runs.ts';
import { wholeDataset, wholeRun, type Scope } from '../store/snapshots.ts';

// Renaming and removing the entries of a project, which are its runs and its own data sets.

interface Entry {
  readonly table: 'runs' | 'datasets';
  readonly id: number;
  readonly name: string;
  readonly whole: readonly Scope[];
}

function entryNamed(project: Project, name: string): Entry {
  const run = findRun(project, name);
  if (run) return { table: 'runs', id: run.id, name: run.name, whole: wholeRun(project, run.id) };
  const dataset = listDatasets(project).find(
    (candidate) => candidate.runId === null && candidate.name.toLowerCase() === name.toLowerCase(),
  );
  if (!dataset) throw new InputError(`The project has no data set or run ${name}.`);
  return { table: 'datasets', id: dataset.id, name: dataset.name, whole: wholeDataset(dataset) };
}

/** Returns the name as it is stored. */
export function renameEntry(project: Project, name: string, wanted: string): string {
  return inTransaction(project, () => {
    const { table, id, name: old } = entryNamed(project, name);
    const next = wanted.trim();
    if (next === old) return old;
    if (next.toLowerCase() !== old.toLowerCase()) claimName(project, next);
    recordChange(project, `rename ${old} to ${next}`, [{ table, column: 'id', ids: [id] }], () =>
      project.prepare(`UPDATE ${table} SET name = ? WHERE id = ?`).run(next, id),
    );
    return next;
  });
}

/** Returns the name as it was stored. */
export function removeEntry(project: Project, given: string): string {
  return inTransaction(project, () => {
    const { table, id, name, whole } = entryNamed(project, given);
    const remove = table === 'runs' ? deleteRun : deleteDataset;
    recordChange(project, `remove ${name}`, whole, () => remove(project, id));
    return name;
  });
}
