import type { DataKind } from '../../core/formats/contents.ts';
import { CODECS, type SqlRow } from './codecs.ts';
import { listDatasets } from './datasets.ts';
import { MOST_RECORDS_TO_REREAD } from './freshness.ts';
import { damaged, parseStored } from './packing.ts';
import { freeName, type Project } from './project-file.ts';
import { columnsOf, namedSlotsOf, slotsOf } from './slots.ts';

// Copies of the rows that a change touches, and putting them back. Records move within SQLite, so any size will do.

/** The rows of `table` whose `column` is one of `ids`. In a list of scopes, owners come before what they own. */
export interface Scope {
  readonly table: string;
  readonly column: string;
  readonly ids: readonly number[];
}

const OWNERS = ['runs', 'datasets'];

export function recordScopes({ kind, id }: { kind: DataKind; id: number }, ids: readonly number[]): Scope[] {
  return [
    { table: 'datasets', column: 'id', ids: [id] },
    { table: CODECS[kind].table, column: 'id', ids },
  ];
}

export function wholeDataset({ kind, id }: { kind: DataKind; id: number }): Scope[] {
  return [
    { table: 'datasets', column: 'id', ids: [id] },
    { table: CODECS[kind].table, column: 'dataset_id', ids: [id] },
    importedForms(id),
  ];
}

export function importedForms(datasetId: number): Scope {
  return { table: 'imported_rows', column: 'dataset_id', ids: [datasetId] };
}

export function wholeRun(project: Project, id: number): Scope[] {
  return [
    { table: 'runs', column: 'id', ids: [id] },
    ...['run_parts', 'run_inputs'].map((table) => ({ table, column: 'run_id', ids: [id] })),
    ...listDatasets(project)
      .filter(({ runId }) => runId === id)
      .flatMap(wholeDataset),
  ];
}

const rowsIn = ({ table, column }: Scope): string =>
  `FROM ${table} WHERE ${column} IN (SELECT value FROM json_each(?))`;

export function takeSnapshot(project: Project, step: number, scopes: readonly Scope[]): void {
  const { lastInsertRowid: id } = project
    .prepare('INSERT INTO snapshots (step_id, scopes) VALUES (?, ?)')
    .run(step, JSON.stringify(scopes));
  for (const [place, scope] of scopes.entries())
    project
      .prepare(
        `INSERT INTO snapshot_rows (snapshot_id, scope, ${slotsOf(project, scope.table).join(', ')})
        SELECT ${id}, ${place}, * ${rowsIn(scope)} ORDER BY rowid`,
      )
      .run(JSON.stringify(scope.ids));
}

/** The names in a snapshot go into SQL, and the file that holds it may come from anyone. */
function readScopes(project: Project, id: number): Scope[] {
  const text = project.prepare('SELECT scopes FROM snapshots WHERE id = ?').pluck().get(id) as string;
  const scopes = parseStored(project, text) as Scope[];
  if (!scopes.every(({ table, column }) => columnsOf(project, table).includes(column)))
    throw damaged(project);
  return scopes;
}

/** A run or a data set that still exists keeps what describes its records. Returns a note if its name is in use. */
function restoreOwner(project: Project, table: string, row: SqlRow): string[] {
  // Its own present name must not count as taken.
  project.prepare(`UPDATE ${table} SET name = '' WHERE id = ?`).run(row.id);
  const wanted = row.name as string;
  const name = row.run_id ? wanted : freeName(project, wanted);
  const columns = Object.keys(row);
  const changes = columns.filter(
    (column) => !['id', 'record_count', 'checksum', 'revision'].includes(column),
  );
  project
    .prepare(
      `INSERT INTO ${table} VALUES (${columns.map((column) => `@${column}`).join(', ')})
      ON CONFLICT (id) DO UPDATE SET ${changes.map((column) => `${column} = @${column}`).join(', ')}`,
    )
    .run({ ...row, name });
  return name === wanted
    ? []
    : [`${wanted} is back as ${name}, because its name is in use. If that is the same data, remove one.`];
}

function recount(project: Project, dataset: SqlRow): void {
  const count = project
    .prepare(`SELECT count(*) FROM ${CODECS[dataset.kind as DataKind].table} WHERE dataset_id = ?`)
    .pluck()
    .get(dataset.id) as number;
  project
    .prepare('UPDATE datasets SET record_count = ?, checksum = ?, revision = revision + 1 WHERE id = ?')
    .run(count, count > MOST_RECORDS_TO_REREAD ? dataset.checksum : null, dataset.id);
}

/** Puts a snapshot's rows back, and a snapshot of the present ones in its stead. Returns notes for the user. */
export function swapSnapshot(project: Project, step: number, id: number): string[] {
  const scopes = readScopes(project, id);
  takeSnapshot(project, step, scopes);
  const notes: string[] = [];
  const datasets: SqlRow[] = [];
  for (const [place, scope] of scopes.entries()) {
    const { table, ids } = scope;
    const saved = `SELECT ${namedSlotsOf(project, table).join(', ')} FROM snapshot_rows
      WHERE snapshot_id = ${id} AND scope = ${place} ORDER BY rowid`;
    const remove = project.prepare(`DELETE ${rowsIn(scope)}`);
    if (OWNERS.includes(table)) {
      const rows = project.prepare<[], SqlRow>(saved).all();
      remove.run(JSON.stringify(ids.filter((own) => !rows.some((row) => row.id === own))));
      notes.push(...rows.flatMap((row) => restoreOwner(project, table, row)));
      if (table === 'datasets') datasets.push(...rows);
    } else {
      remove.run(JSON.stringify(ids));
      project.exec(`INSERT INTO ${table} ${saved}`);
    }
  }
  if (scopes.some(({ table }) => !OWNERS.includes(table))) for (const row of datasets) recount(project, row);
  project.prepare('DELETE FROM snapshots WHERE id = ?').run(id);
  return notes;
}
