import { bin, bisectRight, range } from 'd3-array';
import { extent } from '../core/numeric/statistics.ts';
import { findColumn, rowCount, type Cell, type Table, type TableSource } from './table.ts';

/** Longer tables reach the window as a sample for the figures, and otherwise a page at a time. */
export const MOST_WHOLE_ROWS: number = 5000;
export const SPREAD_ROWS: number = 20_000;
/** Beyond this number, rejected and flagged rows are thinned too. */
export const MOST_MARKED_ROWS: number = 10_000;
/** At each end of each numeric column. */
const EXTREME_ROWS = 25;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

export function pickRows(table: Table, rows: readonly number[]): Table {
  return {
    ...table,
    columns: table.columns.map((column) => ({ ...column, values: rows.map((row) => column.values[row]) })),
  };
}

export function rowsWhere(values: readonly Cell[], holds: (cell: Cell) => boolean): number[] {
  const rows: number[] = [];
  for (let row = 0; row < values.length; row++) if (holds(values[row])) rows.push(row);
  return rows;
}

export function usedRows(table: Table): number[] {
  const status = findColumn(table, 'status');
  return status ? rowsWhere(status.values, (cell) => cell !== 'rejected') : range(rowCount(table));
}

/** The middle of each class, and its count. */
export function histogramOf(values: readonly Cell[], rows: readonly number[], factor: number): number[][] {
  const shown = new Float64Array(rows.length);
  let count = 0;
  for (const row of rows) {
    const cell = values[row];
    if (typeof cell === 'number' && !Number.isNaN(cell)) shown[count++] = cell * factor;
  }
  if (count === 0) return [];
  const classes = bin().thresholds(Math.min(50, Math.max(6, Math.round(Math.sqrt(count)))))(
    extent(shown.subarray(0, count)),
  );
  const edges = classes.slice(1).map(({ x0 }) => x0!);
  const bars = classes.map(({ x0, x1 }) => [(x0! + x1!) / 2, 0]);
  for (let index = 0; index < count; index++) bars[bisectRight(edges, shown[index])][1]++;
  return bars;
}

/** One row from each of `count` equal stretches. Its place there varies, or the nodes of a grid would fall in stripes. */
function spread(rows: readonly number[], count: number): readonly number[] {
  if (rows.length <= count) return rows;
  const start = (stretch: number): number => Math.floor((stretch * rows.length) / count);
  return range(count).map((stretch) => {
    const share = (stretch * stretch * GOLDEN_RATIO) % 1;
    return rows[start(stretch) + Math.floor(share * (start(stretch + 1) - start(stretch)))];
  });
}

function largest(values: readonly Cell[], rows: readonly number[], sign: number): number[] {
  let leaders: number[] = [];
  let bar = -Infinity;
  const size = (row: number): number => sign * (values[row] as number);
  const trim = (): number[] => leaders.sort((a, b) => size(b) - size(a)).slice(0, EXTREME_ROWS);
  for (const row of rows) {
    if (values[row] === null || size(row) <= bar || leaders.push(row) < 8 * EXTREME_ROWS) continue;
    leaders = trim();
    bar = size(leaders[EXTREME_ROWS - 1]);
  }
  return trim();
}

/**
 * The table itself if it is short. Otherwise an even spread of its rows, with the extreme, rejected and flagged ones.
 * If no figure draws it, it needs no rows.
 */
export function sampleOf(table: Table, source: TableSource, isDrawn: boolean = true): Table {
  const total = rowCount(table);
  if (total <= MOST_WHOLE_ROWS) return table;
  const statuses = findColumn(table, 'status')?.values ?? [];
  const marked = rowsWhere(statuses, (cell) => cell === 'rejected' || cell === 'flagged');
  const used = usedRows(table);
  if (!isDrawn)
    return { ...pickRows(table, []), sample: { source, total, used: used.length, rows: [], histograms: {} } };
  const numeric = table.columns.filter(({ type }) => type !== 'text');
  const extremes = numeric.flatMap(({ values }) =>
    [used, marked].flatMap((rows) => [...largest(values, rows, 1), ...largest(values, rows, -1)]),
  );
  const rows = [
    ...new Set([...spread(range(total), SPREAD_ROWS), ...spread(marked, MOST_MARKED_ROWS), ...extremes]),
  ].sort((a, b) => a - b);
  // Only runs have charts.
  const histograms = Object.fromEntries(
    numeric
      .filter(({ type }) => type === 'number' && 'runId' in source)
      .map(({ name, values, display }) => [name, histogramOf(values, used, display?.factor ?? 1)]),
  );
  return { ...pickRows(table, rows), sample: { source, total, used: used.length, rows, histograms } };
}

/** A sample with more rows of its table at the end. `rows` are their places in that table. */
export function withRows(table: Table, more: Table, rows: readonly number[]): Table {
  const held = new Set(table.sample!.rows);
  const fresh = range(rows.length).filter((index) => !held.has(rows[index]));
  const added = pickRows(more, fresh);
  return {
    ...table,
    columns: table.columns.map((column, index) => ({
      ...column,
      values: column.values.concat(added.columns[index].values),
    })),
    sample: { ...table.sample!, rows: table.sample!.rows.concat(fresh.map((index) => rows[index])) },
  };
}

/** For a figure that draws every row it is given. Empty if those are all. */
export function sampleRemark(tables: readonly Table[]): string {
  const count = (size: (table: Table) => number): number =>
    tables.reduce((sum, table) => sum + size(table), 0);
  const [drawn, total] = [count(rowCount), count((table) => table.sample?.total ?? rowCount(table))];
  return drawn < total
    ? `A sample: ${drawn.toLocaleString('en-US')} of ${total.toLocaleString('en-US')} points, with the extremes.`
    : '';
}
