import type { FieldPoint } from '../../../core/field/field-points.ts';
import { valueStatistics, type ValueStatistics } from '../../../core/numeric/value-statistics.ts';
import { placeColumns } from '../../../presentation/place-columns.ts';
import {
  quantity,
  tabulate,
  text,
  whole,
  type ColumnSource,
  type ColumnStyle,
  type Table,
} from '../../../presentation/table.ts';
import { statisticsColumns, unitColumn } from '../results/columns.ts';
import { COMPONENTS, type Component } from './quantities.ts';

export function pointColumns<Row>(pointOf: (row: Row) => FieldPoint): ColumnSource<Row>[] {
  return [
    text('id', 'Point', (row) => pointOf(row).name),
    ...placeColumns(pointOf),
    quantity('height', 'Height', 'm', (row) => pointOf(row).height, { decimals: 1 }),
  ];
}

/** For rows that are points. */
export const POINT_COLUMNS: readonly ColumnSource<FieldPoint>[] = pointColumns((point) => point);

/** SI values, one for each row, in the component's unit. */
export function valueColumn<Row>(
  name: string,
  label: string,
  component: Component,
  values: ArrayLike<number> | null,
  extras: Partial<ColumnStyle> = {},
): ColumnSource<Row> {
  const { unit, decimals } = COMPONENTS[component];
  return quantity(name, label, unit.symbol, (_, index) => values && values[index] / unit.size, {
    decimals,
    ...extras,
  });
}

/** It leaves out gaps, and is in the component's unit. */
export function statisticsOf(component: Component, values: Float64Array): ValueStatistics {
  const { size } = COMPONENTS[component].unit;
  const known = new Float64Array(values.length);
  let count = 0;
  for (let row = 0; row < values.length; row++)
    if (Number.isFinite(values[row])) known[count++] = values[row] / size;
  return valueStatistics(known.subarray(0, count));
}

export interface StatisticsRow {
  readonly set: string;
  readonly component: Component;
  readonly stage: string;
  readonly values: Float64Array;
}

export function statisticsTable<Row extends StatisticsRow>(
  name: string,
  title: string,
  given: readonly Row[],
  extras: readonly ColumnSource<Row>[] = [],
): Table {
  const rows = given.map((row) => ({ ...row, ...statisticsOf(row.component, row.values) }));
  const plain = unitColumn('', { decimals: 3 });
  return tabulate<Row & ValueStatistics>(name, title, rows, [
    text('set', 'Data set', ({ set }) => set),
    text('quantity', 'Quantity', ({ component }) => component),
    text('stage', 'Values', ({ stage }) => stage),
    text('unit', 'Unit', ({ component }) => COMPONENTS[component].unit.symbol),
    whole('count', 'Count', ({ count }) => count),
    ...statisticsColumns<Row & ValueStatistics>(plain, 'mean', 'deviation', 'min', 'max'),
    ...extras,
  ]);
}
