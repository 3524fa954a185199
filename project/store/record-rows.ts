import type { Statement } from 'better-sqlite3';
import type { TiledGrid } from '../../core/field/raster/tiled-grid.ts';
import type { FieldPoint } from '../../core/field/field-points.ts';
import type { DataKind, Records } from '../../core/formats/contents.ts';
import type { List } from '../../core/formats/list.ts';
import { PointList } from '../../core/formats/points/point-list.ts';
import { CODECS, compound, storedCell, type SqlRow } from './codecs.ts';
import type { Project } from './project-file.ts';
import { columnsOf } from './slots.ts';
import { openTiles } from './terrain-tiles.ts';

// Moves records to and from their tables. Small ones come by the million, and go many to a statement.

export type Stored<Kind extends DataKind> = Records[Kind] & { readonly id: number };

const ROWS_TO_WRITE = 200;
const ROWS_TO_READ = 1000;

interface CellField {
  readonly name: string;
  readonly column: string;
  readonly read?: (cell: SqlRow[string]) => unknown;
}

/** Null unless each property of a record is one cell. */
function cellFieldsOf(kind: DataKind): CellField[] | null {
  const fields = Object.entries<{ cell?: Omit<CellField, 'name'> }>(CODECS[kind].fields);
  return fields.every(([, { cell }]) => cell) ? fields.map(([name, { cell }]) => ({ name, ...cell! })) : null;
}

type Reader = (index: number) => unknown;

/** Null if no record has the property. Its column then needs no binding. */
function readerOf(records: List<object>, name: string): Reader | null {
  if (records instanceof PointList) return records.reader(name as keyof FieldPoint);
  const read: Reader = (index) => (records.at(index) as Record<string, unknown>)[name];
  for (let index = 0; index < records.length; index++) if (storedCell(read(index)) !== null) return read;
  return null;
}

/** Without `ids`, the records get new ones. */
export function insertRows<Kind extends DataKind>(
  project: Project,
  kind: Kind,
  datasetId: number,
  records: List<Records[Kind]>,
  ids: readonly number[],
): void {
  const statements = new Map<string, Statement>();
  const insert = (columns: readonly string[], rows: number, cells: readonly SqlRow[string][]): void => {
    const key = `${rows} ${columns.join()}`;
    if (!statements.has(key)) {
      const values = Array<string>(rows).fill(`(${datasetId}${', ?'.repeat(columns.length)})`);
      const query = `INSERT INTO ${CODECS[kind].table} (dataset_id, ${columns.join()}) VALUES ${values.join()}`;
      statements.set(key, project.prepare(query));
    }
    statements.get(key)!.run(...cells);
  };
  const fields = cellFieldsOf(kind);
  if (!fields) {
    const field = compound<Records[Kind]>(CODECS[kind].fields);
    for (let index = 0; index < records.length; index++) {
      const row = { id: ids[index] ?? null, ...field.write(records.at(index)!) };
      insert(Object.keys(row), 1, Object.values(row));
    }
    return;
  }
  const filled = [
    { column: 'id', read: ids.length > 0 ? (index: number) => ids[index] : null },
    ...fields.map(({ name, column }) => ({ column, read: readerOf(records, name) })),
  ].filter(({ read }) => read);
  const columns = filled.map(({ column }) => column);
  for (let first = 0; first < records.length; first += ROWS_TO_WRITE) {
    const rows = Math.min(ROWS_TO_WRITE, records.length - first);
    const cells = Array<SqlRow[string]>(rows * filled.length).fill(null);
    filled.forEach(({ read }, column) => {
      for (let row = 0; row < rows; row++)
        cells[row * filled.length + column] = storedCell(read!(first + row));
    });
    insert(columns, rows, cells);
  }
}

/** A draft is a new row that is not yet filled in. Only its table in the window shows it. */
function finishedRows(project: Project, kind: DataKind): string {
  const { table } = CODECS[kind];
  const hasDrafts = columnsOf(project, table).includes('draft');
  return `FROM ${table} WHERE dataset_id = ?${hasDrafts ? ' AND draft IS NULL' : ''}`;
}

/** What `selected` gives of each finished row, which must include its id. At least one page comes. */
export function* rowPages(
  project: Project,
  kind: DataKind,
  datasetId: number,
  selected: string,
): Generator<SqlRow[]> {
  // Another record may be a whole grid.
  const size = cellFieldsOf(kind) ? ROWS_TO_READ : 1;
  const select = project.prepare<[number, number], SqlRow>(
    `SELECT ${selected} ${finishedRows(project, kind)} AND id > ? ORDER BY id LIMIT ${size}`,
  );
  // While a statement is open, no other program can write between two pages.
  const lock = project.prepare('SELECT 1 FROM sqlite_schema').iterate();
  try {
    lock.next();
    let rows = select.all(datasetId, 0);
    yield rows;
    while (rows.length === size && (rows = select.all(datasetId, rows[size - 1].id as number)).length > 0)
      yield rows;
  } finally {
    lock.return!();
  }
}

/** Makes records of whole rows. A grid in tiles can be read for as long as the project is open. */
export function rowReader<Kind extends DataKind>(
  project: Project,
  kind: Kind,
): (row: SqlRow) => Stored<Kind> {
  const field = compound<Records[Kind]>(CODECS[kind].fields);
  return (row) => {
    const record = Object.assign(field.read(row), { id: row.id as number });
    return row.tile_key ? openTiles(project, record as Stored<Kind> & TiledGrid) : record;
  };
}

/** Is shown the cells as they are stored. `keyOf` gives the name under which a row has a column. */
export type PageWatcher = (rows: readonly SqlRow[], keyOf: (column: string) => string) => void;

/** The finished records in their order. At least one page comes. */
export function* recordPages<Kind extends DataKind>(
  project: Project,
  kind: Kind,
  datasetId: number,
  watch?: PageWatcher,
): Generator<Stored<Kind>[]> {
  const fields = cellFieldsOf(kind);
  if (!fields) {
    const read = rowReader(project, kind);
    for (const rows of rowPages(project, kind, datasetId, '*')) {
      watch?.(rows, (column) => column);
      yield rows.map(read);
    }
    return;
  }
  // Under the names of the properties, a row is all but the record itself.
  const selected = [...fields.map(({ name, column }) => `${column} AS "${name}"`), 'id'].join();
  for (const rows of rowPages(project, kind, datasetId, selected)) {
    watch?.(rows, (own) => fields.find(({ column }) => column === own)?.name ?? own);
    for (const { name, read } of fields)
      if (read) for (const row of rows) row[name] = read(row[name]) as SqlRow[string];
    yield rows as unknown as Stored<Kind>[];
  }
}

/** A few records that between them have every property that any record has. */
export function exampleRecords<Kind extends DataKind>(
  project: Project,
  kind: Kind,
  datasetId: number,
): Stored<Kind>[] {
  const rows = finishedRows(project, kind);
  const from = project.prepare<[number, number], SqlRow>(`SELECT * ${rows} AND id >= ? ORDER BY id LIMIT 1`);
  const first = from.get(datasetId, 0);
  if (!first) return [];
  const searches = Object.keys(first)
    .filter((column) => first[column] === null)
    .map((column) => `min(id) FILTER (WHERE ${column} IS NOT NULL)`);
  const ids = project
    .prepare<[number], (number | null)[]>(`SELECT ${['min(id)', ...searches].join()} ${rows}`)
    .raw()
    .get(datasetId)!;
  const field = compound<Records[Kind]>(CODECS[kind].fields);
  return ids.filter((id) => id !== null).map((id) => ({ ...field.read(from.get(datasetId, id)!), id }));
}
