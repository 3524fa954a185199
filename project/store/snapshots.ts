import type { DataKind } from '../../core/formats/contents.ts';
import { CODECS, type SqlRow } from './codecs.ts';
import { listDatasets } from './datasets.ts';
import { MOST_RECORDS_TO_REREAD } from './freshness.ts';
import { damaged } from './packing.ts';
import { freeName, type Project } from './project-file.ts';

// Copies of the rows that a change touches, and putting them back.

/** The rows of `table` whose `column` is one of `ids`. In a list of scopes, owners come before what they own. */
export interface Scope {
  readonly table: string;
  readonly column: string;
  readonly ids: readonly number[];
}

/** Bytes are in base 64. */
type SavedRow = Record<string, string | number | null | { readonly bytes: string }>;
export type Snapshot = readonly (Scope & { readonly rows: readonly SavedRow[] })[];

/** The most that one snapshot holds, which is about 200,000 points. */
const MOST_BYTES = 20e6;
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
  ];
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

/** Null if it would be too large. */
export function takeSnapshot(project: Project, scopes: readonly Scope[]): Snapshot | null {
  const snapshot: Snapshot[number][] = [];
  let size = 0;
  for (const scope of scopes) {
    const rows: SavedRow[] = [];
    const select = project.prepare<[string], SqlRow>(`SELECT * ${rowsIn(scope)} ORDER BY rowid`);
    for (const row of select.iterate(JSON.stringify(scope.ids))) {
      const saved: SavedRow = {};
      for (const [column, value] of Object.entries(row)) {
        size += value === null || typeof value === 'number' ? 8 : value.length;
        if (size > MOST_BYTES) return null;
        saved[column] =
          value instanceof Uint8Array ? { bytes: Buffer.from(value).toString('base64') } : value;
      }
      rows.push(saved);
    }
    snapshot.push({ ...scope, rows });
  }
  return snapshot;
}

const columnsOf = (project: Project, table: string): string[] =>
  project.prepare('SELECT name FROM pragma_table_info(?)').pluck().all(table) as string[];

/** The names in a snapshot go into SQL, and the file that holds it may come from anyone. */
export function checkSnapshot(project: Project, snapshot: Snapshot): Snapshot {
  if (!snapshot.every(({ table, column }) => columnsOf(project, table).includes(column)))
    throw damaged(project);
  return snapshot;
}

function insertRows(project: Project, table: string, rows: readonly SavedRow[]): void {
  const columns = columnsOf(project, table);
  const insert = project.prepare(`INSERT INTO ${table} VALUES (${columns.map(() => '?').join(', ')})`);
  for (const row of rows) {
    const values = columns.map((column) => row[column]);
    insert.run(
      values.map((value) =>
        value && typeof value === 'object' ? Buffer.from(value.bytes, 'base64') : value,
      ),
    );
  }
}

/** A run or a data set that still exists takes back only its name. Returns a note if that is in use. */
function restoreOwner(project: Project, table: string, row: SavedRow): string[] {
  // Its own present name must not count as taken.
  const exists = project.prepare(`UPDATE ${table} SET name = '' WHERE id = ?`).run(row.id).changes > 0;
  const wanted = row.name as string;
  const name = row.run_id ? wanted : freeName(project, wanted);
  if (exists) project.prepare(`UPDATE ${table} SET name = ? WHERE id = ?`).run(name, row.id);
  else insertRows(project, table, [{ ...row, name }]);
  return name === wanted
    ? []
    : [`${wanted} is back as ${name}, because its name is in use. If that is the same data, remove one.`];
}

/** Makes the rows in each scope those of the snapshot, and returns notes for the user. */
export function restoreSnapshot(project: Project, snapshot: Snapshot): string[] {
  const notes: string[] = [];
  for (const scope of snapshot) {
    const { table, ids, rows } = scope;
    const isOwner = OWNERS.includes(table);
    const leaving = isOwner ? ids.filter((id) => !rows.some((row) => row.id === id)) : ids;
    project.prepare(`DELETE ${rowsIn(scope)}`).run(JSON.stringify(leaving));
    if (isOwner) notes.push(...rows.flatMap((row) => restoreOwner(project, table, row)));
    else insertRows(project, table, rows);
  }
  if (snapshot.every(({ table }) => OWNERS.includes(table))) return notes;
  for (const row of snapshot.flatMap(({ table, rows }) => (table === 'datasets' ? rows : []))) {
    const count = project
      .prepare(`SELECT count(*) FROM ${CODECS[row.kind as DataKind].table} WHERE dataset_id = ?`)
      .pluck()
      .get(row.id) as number;
    project
      .prepare('UPDATE datasets SET record_count = ?, checksum = ?, revision = revision + 1 WHERE id = ?')
      .run(count, count > MOST_RECORDS_TO_REREAD ? row.checksum : null, row.id);
  }
  return notes;
}
