import { matchingRows, type RowPlace } from '../../presentation/point-match.ts';
import { orderedRows, type RowOrder } from '../../presentation/row-order.ts';
import { pickRows, rowsWhere, sampleOf } from '../../presentation/sample.ts';
import { columnOf, type Grid, type Table, type TableSource } from '../../presentation/table.ts';
import { shapeOf } from '../operations/export-geojson.ts';
import { datasetById } from '../store/datasets.ts';
import type { Project } from '../store/project-file.ts';
import { listParts } from '../store/runs.ts';
import { thinView, type DatasetView } from './dataset-view.ts';
import { TableCache } from './table-cache.ts';

export interface Page {
  readonly table: Table;
  /** The ids of a data set's records, or the places of a run's rows. */
  readonly ids: readonly number[];
  /** How many rows pass the filter. */
  readonly total: number;
}

export interface Excerpt {
  readonly table: Table;
  /** Their places in the whole. */
  readonly rows: readonly number[];
}

/** Answers the window's questions about tables, each with a bounded number of rows. */
export class TableReader {
  readonly cache: TableCache = new TableCache();
  readonly #orders = new WeakMap<Table, { key: string; rows: number[] }>();
  readonly #samples = new WeakMap<Table, Table>();

  #whole(project: Project, source: TableSource): { table: Table; ids?: readonly number[] } {
    return 'dataset' in source
      ? this.cache.view(project, source.dataset)
      : { table: this.cache.part(project, source.runId, source.name) as Table };
  }

  view(project: Project, source: TableSource & { dataset: number }): DatasetView {
    return thinView(
      datasetById(project, source.dataset).kind,
      this.cache.view(project, source.dataset),
      source,
    );
  }

  part(project: Project, source: TableSource & { runId: number; name: string }): Table | Grid {
    const part = this.cache.part(project, source.runId, source.name);
    if ('values' in part) return part;
    if (!this.#samples.has(part)) this.#samples.set(part, sampleOf(part, source));
    return this.#samples.get(part)!;
  }

  /** What each of a run's parts is, which decides the formats that can hold it. */
  shapes(project: Project, { runId }: { runId: number }): Record<string, 'grid' | 'places' | 'table'> {
    return Object.fromEntries(
      listParts(project, runId).map(({ name }) => {
        const part = this.cache.part(project, runId, name);
        return [name, 'values' in part ? 'grid' : shapeOf(part) ? 'places' : 'table'];
      }),
    );
  }

  page(
    project: Project,
    { source, order, start, count }: { source: TableSource; order: RowOrder; start: number; count: number },
  ): Page {
    const { table, ids } = this.#whole(project, source);
    const key = JSON.stringify(order);
    if (this.#orders.get(table)?.key !== key)
      this.#orders.set(table, { key, rows: orderedRows(table, order) });
    const all = this.#orders.get(table)!.rows;
    const rows = all.slice(start, start + count);
    return { table: pickRows(table, rows), ids: rows.map((row) => ids?.[row] ?? row), total: all.length };
  }

  /** The rows with this cell in this column, or a sample of them. */
  excerpt(
    project: Project,
    { source, column, cell }: { source: TableSource; column: string; cell: string | number },
  ): Excerpt {
    const whole = this.#whole(project, source).table;
    const rows = rowsWhere(columnOf(whole, column).values, (own) => own === cell);
    const table = sampleOf(pickRows(whole, rows), source);
    return { table, rows: table.sample?.rows.map((index) => rows[index]) ?? rows };
  }

  /** The points of a data set that a row of a run's table may stand for. */
  matches(
    project: Project,
    { dataset, place }: { dataset: number; place: RowPlace },
  ): { record: number; isUsed: boolean }[] {
    const { ids, table } = this.cache.view(project, dataset);
    const uses = columnOf(table, 'use').values;
    return matchingRows(table, place).map((row) => ({ record: ids[row], isUsed: uses[row] === 'yes' }));
  }
}
