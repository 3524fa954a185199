import { range } from 'd3-array';
import type { XAXisComponentOption, YAXisComponentOption } from 'echarts';
import { epochOfStamp, unixMilliseconds } from '../core/earth/time.ts';
import { min, withoutGaps } from '../core/numeric/statistics.ts';
import type { ChartStyle } from './chart-style.ts';
import { heading, type Column } from './table.ts';

export function shownValues(column: Column): (row: number) => number {
  const factor = column.display?.factor ?? 1;
  return (row) => {
    const cell = column.values[row];
    if (typeof cell !== 'number') return NaN;
    return column.type === 'time' ? unixMilliseconds(epochOfStamp(cell)) : cell * factor;
  };
}

export const tidy = (value: number): string =>
  value !== 0 && Math.abs(value) < 1e-4 ? value.toExponential(0) : String(Number(value.toPrecision(8)));

export function axis(
  name: string,
  { palette }: ChartStyle,
  extras: object = {},
  label: object = { formatter: tidy },
): XAXisComponentOption & YAXisComponentOption {
  return {
    type: 'value',
    name,
    nameLocation: 'middle',
    nameGap: 26,
    nameTextStyle: { color: palette.text, fontSize: 12 },
    axisLine: { show: true, onZero: false, lineStyle: { color: palette.muted } },
    axisLabel: { color: palette.muted, fontSize: 11, hideOverlap: true, ...label },
    splitLine: { lineStyle: { color: palette.line } },
    ...extras,
  };
}

export function horizontal(
  column: Column,
  style: ChartStyle,
): { axis: XAXisComponentOption; at: (row: number) => number } {
  if (column.type === 'time') {
    const formatter = {
      year: '{yyyy}',
      month: '{d} {MMM} {yyyy}',
      day: '{d} {MMM}',
      hour: '{HH}:{mm}',
      minute: '{HH}:{mm}',
    };
    const at = shownValues(column);
    const first = min(withoutGaps(range(column.values.length), at)) || 0;
    const name = `${column.label} (UTC, from ${new Date(first).toISOString().slice(0, 10)})`;
    return { axis: axis(name, style, { type: 'time', splitNumber: 5 }, { formatter }), at };
  }
  if (column.type === 'number')
    return {
      axis: axis(heading(column), style, { scale: true, minInterval: column.decimals === 0 ? 1 : 0 }),
      at: shownValues(column),
    };
  const names = [...new Set(column.values.map(String))].sort();
  const places = new Map(names.map((name, index) => [name, index]));
  const label = {
    interval: names.length > 60 ? 'auto' : 0,
    rotate: names.length > 8 ? 90 : 0,
    fontSize: names.length > 30 ? 9 : 11,
    width: 60,
    overflow: 'truncate',
  };
  return {
    axis: axis(column.label, style, { type: 'category', data: names, splitLine: { show: false } }, label),
    at: (row) => places.get(String(column.values[row]))!,
  };
}

export function valueLabel(chart: { yLabel?: string }, column: Column): string {
  return heading({ ...column, label: chart.yLabel ?? column.label });
}
