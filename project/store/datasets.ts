import { createHash, type Hash } from 'node:crypto';
import { listOf, type Contents, type DataKind, type Records } from '../../core/formats/contents.ts';
import type { List } from '../../core/formats/list.ts';
import { InputError } from '../../core/input-error.ts';
import { CODECS, compound, GRID_HEAD_FIELDS, type GridHead, type SqlRow } from './codecs.ts';
import { parseStored } from './packing.ts';
import type { Project } from './project-file.ts';
import { insertRows, recordPages, rowPages, type PageWatcher, type Stored } from './record-rows.ts';
import { columnsOf } from './slots.ts';

export interface Dataset {
  readonly id: number;
  readonly name: string;
  readonly kind: DataKind;
  /** The name of the imported file, or what made the data. */
  readonly source: string;
  readonly format: string;
  readonly added: string;
  readonly simulated: boolean;
  /** What the reader assumed or left out. */
  readonly notes: readonly string[];
  /** The run whose product this is. Products are inputs only when named. */
  readonly runId: number | null;
  readonly count: number;
  /** Grows with every change of the records. */
  readonly revision: number;
  /** Their `contentChecksum`, if it is known. */
  readonly checksum: string | null;
}

export type Origin = Pick<Dataset, 'name' | 'source' | 'format'> &
  Partial<Pick<Dataset, 'simulated' | 'notes' | 'runId'>>;
export type { Stored };

/** All data sets, the products of runs included, oldest first. */
export function listDatasets(project: Project): Dataset[] {
  const query =
    'SELECT id, name, kind, source, format, added, simulated, notes, run_id AS runId, record_count AS count, revision, checksum FROM datasets ORDER BY id';
  const rows = project.prepare(query).all() as (Omit<Dataset, 'simulated' | 'notes'> & {
    simulated: number;
    notes: string;
  })[];
  return rows.map((row) => ({
    ...row,
    simulated: row.simulated === 1,
    notes: parseStored(project, row.notes) as string[],
  }));
}

export function datasetById(project: Project, id: number): Dataset {
  const dataset = listDatasets(project).find((candidate) => candidate.id === id);
  if (!dataset) throw new InputError('This data set is no longer in the project.');
  return dataset;
}

/** The id that the table's next row will get. */
export function nextId(project: Project, table: string): number {
  return (
    1 + Number(project.prepare('SELECT seq FROM sqlite_sequence WHERE name = ?').pluck().get(table) ?? 0)
  );
}

/** Without `ids`, the records get new ones. */
export function insertRecords<Kind extends DataKind>(
  project: Project,
  kind: Kind,
  datasetId: number,
  records: List<Records[Kind]>,
  ids: readonly number[] = [],
): void {
  if (records.length === 0) return;
  insertRows(project, kind, datasetId, records, ids);
  // Triggers do this for updates and deletions. One on insertion would slow imports.
  project
    .prepare(
      'UPDATE datasets SET record_count = record_count + ?, revision = revision + 1, checksum = NULL WHERE id = ?',
    )
    .run(records.length, datasetId);
}

export function addDataset(project: Project, origin: Origin, contents: Contents): Dataset {
  const { kind } = contents;
  const { name, source, format, simulated = false, notes = [], runId = null } = origin;
  const insert =
    'INSERT INTO datasets (name, kind, source, format, added, simulated, notes, run_id) VALUES (?, ?, ?, ?, ?, ?, ?, ?)';
  const id = Number(
    project
      .prepare(insert)
      .run(
        name,
        kind,
        source,
        format,
        new Date().toISOString(),
        Number(simulated),
        JSON.stringify(notes),
        runId,
      ).lastInsertRowid,
  );
  insertRecords(project, kind, id, listOf(contents));
  // A file that is imported again may make runs current again.
  if (project.prepare('SELECT 1 FROM run_inputs WHERE name = ? AND kind = ?').get(name, kind))
    rememberChecksum(project, datasetById(project, id));
  return datasetById(project, id);
}

/** Says anew where a data set's records come from. */
export function updateOrigin(project: Project, id: number, origin: Omit<Origin, 'name'>): void {
  const { source, format, simulated = false, notes = [] } = origin;
  project
    .prepare('UPDATE datasets SET source = ?, format = ?, simulated = ?, notes = ? WHERE id = ?')
    .run(source, format, Number(simulated), JSON.stringify(notes), id);
}

export function readRecords<Kind extends DataKind>(
  project: Project,
  kind: Kind,
  datasetId: number,
  watch?: PageWatcher,
): Stored<Kind>[] {
  return ([] as Stored<Kind>[]).concat(...recordPages(project, kind, datasetId, watch));
}

export function readRecord<Kind extends DataKind>(
  project: Project,
  { kind, id: datasetId }: { kind: Kind; id: number },
  id: number,
): Records[Kind] | undefined {
  const row = project
    .prepare<[number, number], SqlRow>(`SELECT * FROM ${CODECS[kind].table} WHERE id = ? AND dataset_id = ?`)
    .get(id, datasetId);
  return row && compound<Records[Kind]>(CODECS[kind].fields).read(row);
}

export function gridHeads(project: Project, datasetId: number): GridHead[] {
  const columns = Object.values(GRID_HEAD_FIELDS).map(({ cell }) => cell!.column);
  return project
    .prepare<[number], SqlRow>(`SELECT ${columns.join()} FROM grids WHERE dataset_id = ? ORDER BY id`)
    .all(datasetId)
    .map((row) => compound<GridHead>(GRID_HEAD_FIELDS).read(row));
}

export function updateRecord<Kind extends DataKind>(
  project: Project,
  kind: Kind,
  id: number,
  record: Records[Kind],
): void {
  const row = compound<Records[Kind]>(CODECS[kind].fields).write(record);
  project
    .prepare(
      `UPDATE ${CODECS[kind].table} SET ${Object.keys(row)
        .map((column) => `${column} = @${column}`)
        .join(', ')} WHERE id = ?`,
    )
    .run(id, row);
}

export function deleteRecords(
  project: Project,
  { kind, id: datasetId }: Pick<Dataset, 'kind' | 'id'>,
  ids: readonly number[],
): void {
  const remove = project.prepare(`DELETE FROM ${CODECS[kind].table} WHERE id = ? AND dataset_id = ?`);
  for (const id of ids) remove.run(id, datasetId);
}

export function deleteDataset(project: Project, id: number): void {
  project.prepare('DELETE FROM datasets WHERE id = ? AND run_id IS NULL').run(id);
}

export function setPassExcluded(project: Project, id: number, excluded: boolean): void {
  if (
    project.prepare('UPDATE passes SET excluded = ? WHERE id = ?').run(Number(excluded), id).changes === 0
  ) {
    throw new InputError(`There is no pass ${id} in this project.`);
  }
}

export function hasPass(project: Project, id: number): boolean {
  return project.prepare('SELECT 1 FROM passes WHERE id = ?').get(id) !== undefined;
}

export function excludedPasses(project: Project): number[] {
  return project.prepare('SELECT id FROM passes WHERE excluded = 1').pluck().all() as number[];
}

/** These came after checksums were first stored, so they count only where they hold something. */
const LATER_COLUMNS = new Set([
  'satellite_states',
  'inertial_frame',
  'eccentricities',
  'covariance',
  'ellipsoidal_height',
  'survey_line',
  'measured_at',
  'post_seismic',
  'reduced',
  'draft',
  'label',
  'unit',
  'node_heights',
  'identifier',
  'manoeuvres',
  'mean_elements',
  'tile_key',
  'value_range',
  'packed_values',
]);

function pageHasher(project: Project, kind: DataKind, hash: Hash): PageWatcher {
  const hashed = columnsOf(project, CODECS[kind].table).filter(
    (column) => column !== 'id' && column !== 'dataset_id',
  );
  return (rows, keyOf) => {
    const columns = hashed.map((column) => ({ key: keyOf(column), isLater: LATER_COLUMNS.has(column) }));
    const cells: SqlRow[string][] = [];
    // Each cell as JSON, with a comma after it.
    const flush = (): unknown =>
      cells.length > 0 && hash.update(`${JSON.stringify(cells.splice(0)).slice(1, -1)},`);
    for (const row of rows)
      for (const { key, isLater } of columns) {
        const cell = row[key] ?? null;
        if (typeof cell === 'object' && cell !== null) {
          flush();
          hash.update(cell);
        } else if (cell !== null || !isLater) cells.push(cell);
      }
    flush();
  };
}

/** SHA-256 of the records as they are now, edits included. */
export function contentChecksum(project: Project, { kind, id }: Dataset): string {
  const hash = createHash('sha256');
  const watch = pageHasher(project, kind, hash);
  for (const rows of rowPages(project, kind, id, '*')) watch(rows, (column) => column);
  return hash.digest('hex');
}

/** The records and their `contentChecksum`, from one reading. */
export function readWithChecksum<Kind extends DataKind>(
  project: Project,
  kind: Kind,
  { id, checksum }: Dataset,
): { records: Stored<Kind>[]; checksum: string } {
  if (checksum !== null) return { records: readRecords(project, kind, id), checksum };
  const hash = createHash('sha256');
  return {
    records: readRecords(project, kind, id, pageHasher(project, kind, hash)),
    checksum: hash.digest('hex'),
  };
}

/** Has no effect if the records have changed since `dataset` was listed. */
export function rememberChecksum(
  project: Project,
  dataset: Dataset,
  checksum: string = contentChecksum(project, dataset),
): void {
  project
    .prepare('UPDATE datasets SET checksum = ? WHERE id = ? AND revision = ?')
    .run(checksum, dataset.id, dataset.revision);
}
