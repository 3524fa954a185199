import { HOUR, MILLIGAL } from '../../../core/earth/constants.ts';
import type { Unit } from '../../../core/field/field-points.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import { quantity, text, type ColumnSource, type ColumnStyle } from '../../../presentation/table.ts';

/** Makes a column of numbers in one unit. `read` gives SI, and `style` may be just the number of decimals. */
export type UnitColumn = <Row>(
  name: string,
  label: string,
  read: (row: Row, index: number) => number | null | undefined,
  style?: number | Partial<ColumnStyle>,
) => ColumnSource<Row>;

function convertedColumn(
  symbol: string,
  convert: (value: number) => number,
  usual: Partial<ColumnStyle>,
): UnitColumn {
  return (name, label, read, style) =>
    quantity(name, label, symbol, (row, index) => convert(read(row, index) ?? NaN), {
      ...usual,
      ...(typeof style === 'number' ? { decimals: style } : style),
    });
}

/** A unit that is given by its symbol alone leaves the values as they are. */
export function unitColumn(unit: Unit | string, usual: Partial<ColumnStyle> = {}): UnitColumn {
  const { symbol, size } = typeof unit === 'string' ? { symbol: unit, size: 1 } : unit;
  return convertedColumn(symbol, (value) => value / size, usual);
}

export const unitless: UnitColumn = unitColumn('');
export const metres: UnitColumn = unitColumn('m', { decimals: 3 });
export const kilometres: UnitColumn = unitColumn({ symbol: 'km', size: 1000 }, { decimals: 1 });
export const milligals: UnitColumn = unitColumn({ symbol: 'mGal', size: MILLIGAL }, { decimals: 2 });
export const hours: UnitColumn = unitColumn({ symbol: 'h', size: HOUR }, { decimals: 2 });
export const hertz: UnitColumn = unitColumn('Hz', { decimals: 1 });
export const degrees: UnitColumn = convertedColumn('°', inDegrees, { decimals: 2 });

/** The style of a column that is stored in metres. */
export const SHOWN_IN_KILOMETRES: Partial<ColumnStyle> = {
  display: { unit: 'km', factor: 1e-3 },
  decimals: 1,
};

/** Columns of text that have the names of the row's properties, such as `satellite` and `status`. */
export function textColumns<Row extends Readonly<Record<Name, string | null>>, Name extends string>(
  ...names: Name[]
): ColumnSource<Row>[] {
  return names.map((name) => text(name, name[0].toUpperCase() + name.slice(1), (row) => row[name]));
}

const STATISTICS = {
  mean: 'Mean',
  deviation: 'St. dev.',
  rms: 'RMS',
  median: 'Median',
  min: 'Least',
  max: 'Most',
  largest: 'Largest',
};
type Statistic = keyof typeof STATISTICS;

/** The named columns, for rows that hold what `valueStatistics` gives. */
export function statisticsColumns<Row extends Partial<Record<Statistic, number>>>(
  column: UnitColumn,
  ...names: Statistic[]
): ColumnSource<Row>[] {
  return names.map((name) => column(name, STATISTICS[name], (row) => row[name]));
}

/** An estimate and its error, both in `unit`. */
export interface ParameterRow {
  readonly parameter: string;
  readonly value: number;
  readonly sigma: number;
  readonly unit: string;
}

export function parameterColumns<Row extends ParameterRow>(decimals?: number): ColumnSource<Row>[] {
  return [
    text('parameter', 'Parameter', ({ parameter }) => parameter),
    unitless('value', 'Value', ({ value }) => value, decimals),
    unitless('sigma', 'Error', ({ sigma }) => sigma, decimals),
    text('unit', 'Unit', ({ unit }) => unit),
  ];
}
