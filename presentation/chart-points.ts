import { range } from 'd3-array';
import type { ScatterSeriesOption } from 'echarts';
import { quantile, withoutGaps } from '../core/numeric/statistics.ts';
import type { ChartStyle } from './chart-style.ts';
import { usedRows } from './sample.ts';
import { findColumn, rowCount, type Table } from './table.ts';

export type Point = [x: number, y: number, row: number];

interface Rows {
  readonly used: readonly number[];
  readonly drawn: readonly number[];
  readonly rejected: readonly number[];
  readonly selected: readonly number[];
  readonly remark: string;
}

export function sortRows(
  table: Table,
  { mostPoints, isSelected }: ChartStyle,
  size: (row: number) => number,
): Rows {
  const status = findColumn(table, 'status');
  const all = range(rowCount(table));
  const used = usedRows(table);
  const thin = (rows: number[]): number[] =>
    rows.filter(
      (_, index) =>
        Math.floor(((index + 1) * mostPoints) / rows.length) > Math.floor((index * mostPoints) / rows.length),
    );
  const large =
    used.length > mostPoints
      ? quantile(withoutGaps(used, size), 1 - (0.01 * mostPoints) / used.length)
      : Infinity;
  const drawn = [...new Set([...thin(used), ...thin(used.filter((row) => size(row) > large))])];
  const total = table.sample?.used ?? used.length;
  return {
    used,
    drawn,
    rejected: thin(all.filter((row) => status?.values[row] === 'rejected')),
    selected: isSelected ? thin(all.filter(isSelected)) : [],
    remark:
      total > mostPoints
        ? `${drawn.length.toLocaleString('en-US')} of ${total.toLocaleString('en-US')} points are drawn, the largest among them.`
        : '',
  };
}

export function dots(
  name: string,
  data: readonly Point[],
  colour: string,
  size: number,
  extras: ScatterSeriesOption = {},
): ScatterSeriesOption {
  return {
    type: 'scatter',
    name,
    data: data.filter(([x, y]) => Number.isFinite(x + y)),
    symbolSize: size,
    itemStyle: { color: colour, opacity: 0.75 },
    progressive: 0,
    ...extras,
  };
}

export const dotSize = (count: number): number => (count > 2000 ? 3 : count > 300 ? 4 : 7);
