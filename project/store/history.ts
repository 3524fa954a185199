import { InputError } from '../../core/input-error.ts';
import { rememberInputChecksums } from './freshness.ts';
import { pack, unpack } from './packing.ts';
import { inTransaction, type Project } from './project-file.ts';
import { checkSnapshot, restoreSnapshot, takeSnapshot, type Scope, type Snapshot } from './snapshots.ts';

// A step holds the rows on the other side of a change. Undo and redo both swap them with the present ones.

export type Direction = 'undo' | 'redo';

export const MOST_STEPS: number = 100;
const MOST_BYTES = 40e6;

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

/**
 * Makes a change to the rows in `scopes`, and returns whether it can be undone.
 * One that is too large ends the history, since earlier steps may rest on what it took away.
 */
export function recordChange(
  project: Project,
  label: string,
  scopes: readonly Scope[],
  change: () => void,
): boolean {
  return inTransaction(project, () => {
    const before = takeSnapshot(project, scopes);
    change();
    settle(project);
    project.exec(before ? 'DELETE FROM history WHERE undone = 1' : 'DELETE FROM history');
    if (!before) return false;
    project.prepare('INSERT INTO history (label, undone, content) VALUES (?, 0, ?)').run(label, pack(before));
    project
      .prepare(
        `DELETE FROM history WHERE id IN (
          SELECT id FROM (SELECT id, count(*) OVER newer AS steps, sum(size) OVER newer AS bytes
            FROM (SELECT id, length(content) AS size FROM history) WINDOW newer AS (ORDER BY id DESC))
          WHERE steps > ? OR bytes > ?)`,
      )
      .run(MOST_STEPS, MOST_BYTES);
    return true;
  });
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
      .prepare<[], { id: number; label: string; content: Buffer }>(
        `SELECT id, label, content ${NEXT_STEP[direction]}`,
      )
      .get();
    if (!step) throw new InputError(`There is nothing to ${direction}.`);
    const other = checkSnapshot(project, unpack(project, step.content) as Snapshot);
    const present = takeSnapshot(project, other);
    const notes = restoreSnapshot(project, other);
    settle(project);
    if (present)
      project
        .prepare('UPDATE history SET undone = 1 - undone, content = ? WHERE id = ?')
        .run(pack(present), step.id);
    // There is no way back across this step.
    else project.prepare(`DELETE FROM history WHERE id ${direction === 'undo' ? '>=' : '<='} ?`).run(step.id);
    return { label: step.label, notes };
  });
}
