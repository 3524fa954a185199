import { InputError } from '../../core/input-error.ts';
import { rememberInputChecksums } from './freshness.ts';
import { isRecordTable, keepAsImported, markAddedByHand } from './imported-rows.ts';
import { inTransaction, type Project } from './project-file.ts';
import { swapSnapshot, takeSnapshot, type Scope } from './snapshots.ts';
import { dropUnusedTiles } from './terrain-tiles.ts';

// A step holds the rows on the other side of a change. Undo and redo both swap them with the present ones.

export type Direction = 'undo' | 'redo';

/** Call it before each part of a step, with the rows that the part will change. */
export type Keep = (scopes: readonly Scope[]) => void;

/** Only their number is bounded, since a bound on their size would let one large step push out the others. */
export const MOST_STEPS: number = 100;

const NEXT_STEP: Record<Direction, string> = {
  undo: 'FROM history WHERE undone = 0 ORDER BY id DESC LIMIT 1',
  redo: 'FROM history WHERE undone = 1 ORDER BY id LIMIT 1',
};

function settle(project: Project): void {
  // The products of a run go by its name.
  project.exec(
    'UPDATE datasets SET name = runs.name FROM runs WHERE runs.id = run_id AND datasets.name <> runs.name',
  );
  rememberInputChecksums(project);
}

/** Makes all of `work` one step. Work that keeps no rows is no step, and leaves the history as it was. */
export function recordStep<Result>(
  project: Project,
  work: (keep: Keep) => Result,
  labelOf: (result: Result) => string,
): Result {
  return inTransaction(project, () => {
    let step: number | undefined;
    const result = work((scopes) => {
      project.exec('DELETE FROM history WHERE undone = 1');
      step ??= Number(project.prepare("INSERT INTO history VALUES (NULL, '', 0)").run().lastInsertRowid);
      takeSnapshot(project, step, scopes);
    });
    if (step === undefined) return result;
    settle(project);
    project.prepare('UPDATE history SET label = ? WHERE id = ?').run(labelOf(result), step);
    project.prepare('DELETE FROM history WHERE id <= ?').run(step - MOST_STEPS);
    dropUnusedTiles(project);
    return result;
  });
}

/** Makes the user's own change to the rows in `scopes` a step. */
export function recordChange(
  project: Project,
  label: string,
  scopes: readonly Scope[],
  change: () => void,
): void {
  const records = scopes.filter(({ table, column }) => column === 'id' && isRecordTable(table));
  const work = (keep: Keep): void => {
    keep(scopes);
    for (const { table, ids } of records) keepAsImported(project, table, ids);
    change();
    for (const { table, ids } of records) markAddedByHand(project, table, ids);
  };
  recordStep(project, work, () => label);
}

export function forgetHistory(project: Project): void {
  project.exec('DELETE FROM history');
  dropUnusedTiles(project);
}

/** What undo and redo would each apply to, such as "exclude pass 12". */
export function historyLabels(project: Project): Record<Direction, string | null> {
  const label = (direction: Direction): string | null =>
    (project.prepare(`SELECT label ${NEXT_STEP[direction]}`).pluck().get() as string | undefined) ?? null;
  return { undo: label('undo'), redo: label('redo') };
}

export function stepThroughHistory(
  project: Project,
  direction: Direction,
): { label: string; notes: string[] } {
  return inTransaction(project, () => {
    const step = project
      .prepare<[], { id: number; label: string }>(`SELECT id, label ${NEXT_STEP[direction]}`)
      .get();
    if (!step) throw new InputError(`There is nothing to ${direction}.`);
    // The newest goes first. That reverses their order, as the way back needs.
    const snapshots = project
      .prepare('SELECT id FROM snapshots WHERE step_id = ? ORDER BY id DESC')
      .pluck()
      .all(step.id) as number[];
    const notes = snapshots.flatMap((id) => swapSnapshot(project, step.id, id));
    settle(project);
    project.prepare('UPDATE history SET undone = 1 - undone WHERE id = ?').run(step.id);
    return { label: step.label, notes };
  });
}
