import { insertAsImported, isRecordTable, keepAsImported } from './imported-rows.ts';
import { unpack } from './packing.ts';
import type { Project } from './project-file.ts';
import { columnsOf, slotsOf } from './slots.ts';
import type { Scope } from './snapshots.ts';

// The part of the upgrade to format 5 that SQL cannot do. Formats 3 and 4 kept each step's rows as gzipped JSON.

/** Bytes are in base 64. */
type PackedCell = string | number | null | { readonly bytes: string };
type PackedScope = Scope & { readonly rows: readonly Readonly<Record<string, PackedCell>>[] };

interface PackedStep {
  readonly id: number;
  readonly label: string;
  readonly undone: number;
  readonly content: Buffer;
}

function unpackStep(project: Project, { id, label, undone, content }: PackedStep): void {
  const scopes = unpack(project, content) as PackedScope[];
  project.prepare('INSERT INTO history VALUES (?, ?, ?)').run(id, label, undone);
  project
    .prepare('INSERT INTO snapshots VALUES (?, ?, ?)')
    .run(id, id, JSON.stringify(scopes.map(({ table, column, ids }) => ({ table, column, ids }))));
  for (const [place, { table, column, rows }] of scopes.entries()) {
    if (rows.length === 0) continue;
    const [columns, slots] = [columnsOf(project, table), slotsOf(project, table)];
    const insert = project.prepare(
      `INSERT INTO snapshot_rows (snapshot_id, scope, ${slots.join(', ')}) VALUES (?, ?${', ?'.repeat(slots.length)})`,
    );
    for (const row of rows) {
      const cells = columns.map((name) => row[name] ?? null);
      insert.run(
        id,
        place,
        cells.map((cell) => (cell && typeof cell === 'object' ? Buffer.from(cell.bytes, 'base64') : cell)),
      );
    }
    // The oldest step that holds a record has the nearest to its imported form that can be known.
    if (!undone && column === 'id' && isRecordTable(table))
      project.exec(
        `${insertAsImported(project, table)} SELECT ${slots.join(', ')} FROM snapshot_rows
        WHERE snapshot_id = ${id} AND scope = ${place} AND c2 IN (SELECT id FROM datasets)`,
      );
  }
}

/** An exclusion that is older than the history counts as the user's, and not as the file's. */
function keepExclusions(project: Project, table: string): void {
  const ids = project.prepare(`SELECT id FROM ${table} WHERE excluded = 1`).pluck().all() as number[];
  keepAsImported(project, table, ids);
  const slot = slotsOf(project, table)[columnsOf(project, table).indexOf('excluded')];
  project.exec(
    `UPDATE imported_rows SET ${slot} = 0 WHERE (dataset_id, id) IN (SELECT dataset_id, id FROM ${table} WHERE excluded = 1)`,
  );
}

export function upgradeHistory(project: Project): void {
  for (const step of project.prepare<[], PackedStep>('SELECT * FROM packed_history ORDER BY id').all())
    unpackStep(project, step);
  project.exec('DROP TABLE packed_history');
  for (const table of ['field_points', 'passes']) keepExclusions(project, table);
}
