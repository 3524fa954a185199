import { DEGREE } from '../core/earth/constants.ts';
import { epochOfStamp, formatEpoch } from '../core/earth/time.ts';
import type { GeographicGrid } from '../core/field/geographic-grid.ts';

export type Cell = string | number | null;

export interface ColumnStyle {
  /** The plain name, as in a CSV header. */
  readonly name: string;
  readonly label: string;
  /** A time is a stamp: see `stampOf`. */
  readonly type: 'text' | 'number' | 'time';
  /** Values are stored and exported in this unit. */
  readonly unit?: string;
  /** A handier unit for the screen and the report, and the factor that leads to it. */
  readonly display?: { readonly unit: string; readonly factor: number };
  /** On display. Without it, four significant digits are shown. */
  readonly decimals?: number;
  /** Left out of tips. On a report's narrow page it may go into a further table. */
  readonly detail?: boolean;
  readonly editable?: boolean;
  readonly choices?: readonly string[];
}

export interface Column extends ColumnStyle {
  readonly values: readonly Cell[];
}

/** Where the window can ask for more of a table. */
export type TableSource = { readonly project: string } & (
  { readonly dataset: number } | { readonly runId: number; readonly name: string }
);

/** What a table that holds only some rows knows of the whole. */
export interface TableSample {
  readonly source: TableSource;
  readonly total: number;
  /** How many rows are not rejected. */
  readonly used: number;
  /** The place in the whole of each row held. */
  readonly rows: readonly number[];
  /** Each column's histogram counts all used rows. */
  readonly histograms: Readonly<Record<string, number[][]>>;
}

export interface Table {
  readonly name: string;
  readonly title: string;
  readonly columns: readonly Column[];
  /** If the report must cut the table short, it keeps the rows with the largest values here. */
  readonly rankBy?: string;
  /** Set in the window's copy of a long table. Never stored. */
  readonly sample?: TableSample;
}

/** Values at nodes from the south-west corner, row by row northwards. Degrees. */
export interface Grid {
  readonly name: string;
  readonly title: string;
  readonly unit: string;
  readonly south: number;
  readonly west: number;
  readonly step: number;
  /** Where it differs from `step`. */
  readonly latitudeStep?: number;
  readonly columns: number;
  /** Set in a copy for display, which keeps one in so many rows and columns. */
  readonly stride?: number;
  /** A gap is null. */
  readonly values: readonly (number | null)[];
}

export interface ColumnSource<Row> extends ColumnStyle {
  readonly read: (row: Row, index: number) => Cell | undefined;
  /** The properties that a text typed into the cell changes. It throws if the text is unfit. */
  readonly write?: (row: Row, typed: string, otherRows: () => readonly Row[]) => object;
}

type Extras = Partial<ColumnStyle>;

export function text<Row>(
  name: string,
  label: string,
  read: (row: Row, index: number) => string | null,
  extras: Extras = {},
): ColumnSource<Row> {
  return { name, label, type: 'text', read, ...extras };
}

export function quantity<Row>(
  name: string,
  label: string,
  unit: string,
  read: (row: Row, index: number) => number | null | undefined,
  extras: Extras = {},
): ColumnSource<Row> {
  return { name, label, type: 'number', unit, read, ...extras };
}

export function whole<Row>(
  name: string,
  label: string,
  read: (row: Row, index: number) => number | null,
  extras: Extras = {},
): ColumnSource<Row> {
  return { name, label, type: 'number', decimals: 0, read, ...extras };
}

/** Maps and exports find a row's place by these two names. `read` gives degrees. */
export function coordinate<Row>(
  name: 'lat' | 'lon',
  read: (row: Row, index: number) => number,
  decimals?: number,
): ColumnSource<Row> {
  return quantity(name, name === 'lat' ? 'Latitude' : 'Longitude', '°', read, { decimals });
}

export function instant<Row>(
  name: string,
  label: string,
  read: (row: Row) => number | undefined,
): ColumnSource<Row> {
  return { name, label, type: 'time', unit: 'UTC', read };
}

/** A condition may leave a column out. */
export function tabulate<Row>(
  name: string,
  title: string,
  rows: readonly Row[],
  sources: readonly (ColumnSource<Row> | false | null | undefined)[],
): Table {
  const columns = sources
    .filter((source) => !!source)
    .map(({ read, write, ...style }) => ({
      ...style,
      ...(write && { editable: true }),
      values: rows.map((row, index) => {
        const cell = read(row, index) ?? null;
        return typeof cell === 'number' && !Number.isFinite(cell) ? null : cell;
      }),
    }));
  return { name, title, columns };
}

export function rowCount(table: Table): number {
  return table.columns[0].values.length;
}

export function findColumn(table: Table, name: string): Column | undefined {
  return table.columns.find((column) => column.name === name);
}

export function columnOf(table: Table, name: string): Column {
  const column = findColumn(table, name);
  if (!column) throw new Error(`The table ${table.name} has no column ${name}.`);
  return column;
}

export function shownUnit(column: ColumnStyle): string {
  return column.display?.unit ?? column.unit ?? '';
}

export function heading(column: ColumnStyle): string {
  return shownUnit(column) ? `${column.label} (${shownUnit(column)})` : column.label;
}

export function formatNumber(value: number, digits: number = 4): string {
  if (!Number.isFinite(value)) return '–';
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e9)) return value.toExponential(digits - 1);
  return size >= 10 ** digits ? value.toFixed(0) : value.toPrecision(digits);
}

export function formatCell(column: ColumnStyle, cell: Cell): string {
  if (cell === null) return '';
  if (typeof cell === 'string') return cell;
  if (column.type === 'time') return formatEpoch(epochOfStamp(cell)).replace('T', ' ').replace('Z', '');
  const shown = cell * (column.display?.factor ?? 1);
  return column.decimals === undefined
    ? formatNumber(shown)
    : shown.toFixed(column.decimals).replace(/^-(?=[0.]+$)/, '');
}

/** What an editor opens with: every digit, in the unit on display. */
export function editorText({ display }: ColumnStyle, cell: Cell): string {
  return typeof cell === 'number'
    ? String(Number((cell * (display?.factor ?? 1)).toPrecision(15)))
    : (cell ?? '');
}

/** The grid may hold only the nodes from `first` on. */
export function gridAsTable(grid: Grid, first: number = 0): Table {
  const { name, title, unit, south, west, step, latitudeStep = step, columns, values } = grid;
  return tabulate(name, title, values, [
    coordinate('lat', (_, index) => south + latitudeStep * Math.floor((first + index) / columns)),
    coordinate('lon', (_, index) => west + step * ((first + index) % columns)),
    quantity('value', title, unit, (value) => value),
  ]);
}

/** Pages of a table or of a grid's nodes, as those of a table. */
export function* tablePages(pages: Iterable<Table | Grid>): Generator<Table> {
  let first = 0;
  for (const page of pages) {
    yield 'values' in page ? gridAsTable(page, first) : page;
    if ('values' in page) first += page.values.length;
  }
}

/** In radians, with NaN for a gap. The values keep their unit. */
export function geographicGrid({
  south,
  west,
  step,
  latitudeStep = step,
  columns,
  values,
}: Grid): GeographicGrid {
  return {
    south: south * DEGREE,
    west: west * DEGREE,
    latitudeStep: latitudeStep * DEGREE,
    longitudeStep: step * DEGREE,
    rows: values.length / columns,
    columns,
    values: new Float64Array(values.map((value) => value ?? NaN)),
  };
}
