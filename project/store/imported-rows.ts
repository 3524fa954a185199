import type { DataKind, Records } from '../../core/formats/contents.ts';
import { CODECS, compound, type SqlRow } from './codecs.ts';
import { listDatasets } from './datasets.ts';
import type { Project } from './project-file.ts';
import { namedSlotsOf, slotsOf } from './slots.ts';

// How the records that the user has touched were imported, so that a new version of their file can be told from an edit.

const AMONG_IDS = 'id IN (SELECT value FROM json_each(?))';

export function isRecordTable(table: string): boolean {
  return Object.values(CODECS).some((codec) => codec.table === table);
}

/** Every table of records begins with the two ids. */
export function insertAsImported(project: Project, table: string): string {
  return `INSERT OR IGNORE INTO imported_rows (id, dataset_id, ${slotsOf(project, table).slice(2).join(', ')})`;
}

/** Call it before records are edited or deleted. One that was touched before keeps its first form. */
export function keepAsImported(project: Project, table: string, ids: readonly number[]): void {
  project
    .prepare(`${insertAsImported(project, table)} SELECT * FROM ${table} WHERE ${AMONG_IDS}`)
    .run(JSON.stringify(ids));
}

/** Marks those of the records that have no imported form. */
export function markAddedByHand(project: Project, table: string, ids: readonly number[]): void {
  project
    .prepare(
      `INSERT OR IGNORE INTO imported_rows (id, dataset_id, by_hand) SELECT id, dataset_id, 1 FROM ${table} WHERE ${AMONG_IDS}`,
    )
    .run(JSON.stringify(ids));
}

/** By the record's id. Null stands for a record that was added by hand. */
export function readImportedForms<Kind extends DataKind>(
  project: Project,
  { kind, id }: { kind: Kind; id: number },
): Map<number, Records[Kind] | null> {
  const field = compound<Records[Kind]>(CODECS[kind].fields);
  const columns = namedSlotsOf(project, CODECS[kind].table).slice(2).join(', ');
  const rows = project
    .prepare<[number], SqlRow>(`SELECT id, by_hand, ${columns} FROM imported_rows WHERE dataset_id = ?`)
    .iterate(id);
  return new Map(Array.from(rows, (row) => [row.id as number, row.by_hand ? null : field.read(row)]));
}

export function forgetImportedForms(project: Project, datasetId: number, ids: readonly number[]): void {
  project
    .prepare(`DELETE FROM imported_rows WHERE dataset_id = ? AND ${AMONG_IDS}`)
    .run(datasetId, JSON.stringify(ids));
}

/** Returns how many there were. */
export function forgetDeletedRows(project: Project): number {
  let count = 0;
  for (const { kind, id } of listDatasets(project))
    count += project
      .prepare(
        `DELETE FROM imported_rows WHERE dataset_id = ?
        AND NOT EXISTS (SELECT 1 FROM ${CODECS[kind].table} AS record WHERE record.id = imported_rows.id)`,
      )
      .run(id).changes;
  return count;
}
