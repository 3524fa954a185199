import { range } from 'd3-array';
import type { Contents, DataKind } from '../../core/formats/contents.ts';
import type { MapLayer } from '../../presentation/figures.ts';
import { MOST_WHOLE_ROWS, sampleOf } from '../../presentation/sample.ts';
import { findColumn, type Table, type TableSource } from '../../presentation/table.ts';
import { CODECS, type SqlRow } from '../store/codecs.ts';
import { readRecord, type Stored } from '../store/datasets.ts';
import { draftOf } from '../store/drafts.ts';
import type { Project } from '../store/project-file.ts';
import { lacking } from './editing.ts';
import { VIEWS } from './index.ts';
import { rowReader } from '../store/record-rows.ts';
import { isPointKind, pointMaps, regionsOf, type Regions } from './regions.ts';

/** A data set as the window shows it, with every row. */
export interface WholeView {
  /** The ids of the table's records, in ascending order. */
  readonly ids: readonly number[];
  readonly table: Table;
  readonly map: { readonly layer: MapLayer; readonly table: Table } | null;
  readonly regions: Regions;
  /** By the id of each draft, the columns that it still needs. */
  readonly lacks: Readonly<Record<number, readonly string[]>>;
}

/** Its long tables are samples, and then `ids` is empty: they come with each page. */
export interface DatasetView extends WholeView {
  readonly canEdit: boolean;
  readonly canAdd: boolean;
}

export interface Target<Kind extends DataKind> {
  readonly kind: Kind;
  readonly id: number;
}

/** No one can write while a query runs, so each must be short. */
const RECORDS_AT_ONCE = 10_000;

interface Rows<Kind extends DataKind> {
  readonly records: readonly Stored<Kind>[];
  /** By the id of each draft, the columns typed so far. */
  readonly drafts: ReadonlyMap<number, readonly string[]>;
}

export function readWithDrafts<Kind extends DataKind>(
  project: Project,
  { kind, id }: Target<Kind>,
): Rows<Kind> {
  const read = rowReader(project, kind);
  const select = project
    .prepare<[number, number], SqlRow[string][]>(
      `SELECT * FROM ${CODECS[kind].table} WHERE dataset_id = ? AND id > ? ORDER BY id LIMIT ${RECORDS_AT_ONCE}`,
    )
    .raw();
  const names = select.columns().map(({ name }) => name);
  const records: Stored<Kind>[] = [];
  const drafts = new Map<number, string[]>();
  const row: SqlRow = {};
  for (;;) {
    const stretch = select.all(id, records.at(-1)?.id ?? 0);
    for (const cells of stretch) {
      names.forEach((name, index) => (row[name] = cells[index]));
      records.push(read(row));
      if (row.draft) drafts.set(row.id as number, draftOf(project, kind, row.id as number)!);
    }
    if (stretch.length < RECORDS_AT_ONCE) return { records, drafts };
  }
}

/** What a draft holds in the place of a value that it needs is not shown. */
function showRows<Kind extends DataKind>(
  kind: Kind,
  { records, drafts }: Rows<Kind>,
): Pick<WholeView, 'table' | 'lacks'> {
  const table = VIEWS[kind].table(records);
  if (drafts.size === 0) return { table, lacks: {} };
  const needs = VIEWS[kind].editing!.needs!;
  const isUntyped = (row: number, name: string): boolean =>
    drafts.get(records[row].id)?.includes(name) === false;
  const columns = table.columns.map((column) =>
    needs.flat().includes(column.name)
      ? { ...column, values: column.values.map((cell, row) => (isUntyped(row, column.name) ? null : cell)) }
      : column,
  );
  const lacks = Object.fromEntries([...drafts].map(([id, typed]) => [id, lacking(needs, typed)]));
  return { table: { ...table, columns }, lacks };
}

/** Not in one transaction: the caller must check that the revision has stayed. */
export function readView<Kind extends DataKind>(project: Project, dataset: Target<Kind>): WholeView {
  const { kind } = dataset;
  const view = VIEWS[kind];
  const rows = readWithDrafts(project, dataset);
  const { records } = rows;
  const { table, lacks } = showRows(kind, rows);
  return {
    ids: records.map((record) => record.id),
    table,
    lacks,
    map: view.map ? { layer: view.map, table: view.mapTable?.(records) ?? table } : null,
    regions: regionsOf({ kind, records } as unknown as Contents, table),
  };
}

/** Reads only the records that have changed, come or gone. For points and passes. */
export function patchView<Kind extends DataKind>(
  project: Project,
  dataset: Target<Kind>,
  old: WholeView,
  changed: ReadonlySet<number>,
): WholeView {
  const { kind } = dataset;
  const records = [...changed].flatMap((id) => {
    const record = readRecord(project, dataset, id);
    return record ? [{ ...record, id }] : [];
  });
  const drafts = new Map(
    records.flatMap(({ id }) => {
      const typed = draftOf(project, kind, id);
      return typed ? [[id, typed] as const] : [];
    }),
  );
  const { table: fresh, lacks } = showRows(kind, { records, drafts });
  if (fresh.columns.some(({ name }) => !findColumn(old.table, name))) return readView(project, dataset);
  // The fresh rows are numbered on from the old ones.
  const count = old.ids.length;
  const ids = old.ids.concat(records.map(({ id }) => id));
  const rows = range(ids.length)
    .filter((row) => row >= count || !changed.has(ids[row]))
    .sort((a, b) => ids[a] - ids[b]);
  const columns = old.table.columns.map((column) => {
    const added = findColumn(fresh, column.name)?.values;
    return {
      ...column,
      values: rows.map((row) => (row < count ? column.values[row] : (added?.[row - count] ?? null))),
    };
  });
  const table = { ...old.table, columns };
  const regions = isPointKind(kind) ? pointMaps(kind, table) : old.regions;
  const kept = Object.fromEntries(Object.entries(old.lacks).filter(([id]) => !changed.has(Number(id))));
  return { ...old, ids: rows.map((row) => ids[row]), table, regions, lacks: { ...kept, ...lacks } };
}

export function thinView(
  kind: DataKind,
  { ids, table, map, regions, lacks }: WholeView,
  source: TableSource,
): DatasetView {
  return {
    ids: ids.length > MOST_WHOLE_ROWS ? [] : ids,
    // Where no map draws it, the pages bring all that is shown.
    table: sampleOf(table, source, regions.maps.length > 0),
    map,
    lacks,
    regions: {
      ...regions,
      parts: regions.parts.map((part) => ('values' in part ? part : sampleOf(part, source))),
    },
    canEdit: VIEWS[kind].editing !== undefined,
    canAdd: VIEWS[kind].editing?.blank !== undefined,
  };
}
