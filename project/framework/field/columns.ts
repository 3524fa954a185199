import type { FieldPoint } from '../../../core/field/field-points.ts';
import { deviation, extent, mean, rootMeanSquare } from '../../../core/numeric/statistics.ts';
import {
  quantity,
  tabulate,
  text,
  whole,
  type ColumnSource,
  type ColumnStyle,
  type Table,
} from '../../../presentation/table.ts';
import { placeColumns } from '../../../presentation/place-columns.ts';
import { COMPONENTS, type Component } from './quantities.ts';

export function pointColumns<Row>(pointOf: (row: Row) => FieldPoint): ColumnSource<Row>[] {
  return [
    text('id', 'Point', (row) => pointOf(row).name),
    ...placeColumns(pointOf),
    quantity('height', 'Height', 'm', (row) => pointOf(row).height, { decimals: 1 }),
  ];
}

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

export interface Statistics {
  readonly count: number;
  readonly mean: number;
  readonly deviation: number;
  readonly rms: number;
  readonly least: number;
  readonly most: number;
}

/** Of the finite values, in the component's unit. */
export function statisticsOf(component: Component, values: Float64Array): Statistics {
  const finite = values.filter(Number.isFinite).map((value) => value / COMPONENTS[component].unit.size);
  const [least, most] = extent(finite);
  return {
    count: finite.length,
    mean: mean(finite),
    deviation: deviation(finite),
    rms: rootMeanSquare(finite),
    least,
    most,
  };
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
  const number = (
    column: string,
    label: string,
    key: keyof Statistics,
  ): ColumnSource<(typeof rows)[number]> => quantity(column, label, '', (row) => row[key], { decimals: 3 });
  return tabulate<(typeof rows)[number]>(name, title, rows, [
    text('set', 'Data set', ({ set }) => set),
    text('quantity', 'Quantity', ({ component }) => component),
    text('stage', 'Values', ({ stage }) => stage),
    text('unit', 'Unit', ({ component }) => COMPONENTS[component].unit.symbol),
    whole('count', 'Count', ({ count }) => count),
    number('mean', 'Mean', 'mean'),
    number('deviation', 'St. dev.', 'deviation'),
    number('min', 'Least', 'least'),
    number('max', 'Most', 'most'),
    ...extras,
  ]);
}

export const finiteOrNull = (value: number | undefined): number | null =>
  Number.isFinite(value) ? value! : null;
