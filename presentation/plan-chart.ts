import { range } from 'd3-array';
import type { EChartsOption } from 'echarts';
import { DEGREE } from '../core/earth/constants.ts';
import type { Palette } from './figures.ts';
import { columnOf, rowCount, type Table } from './table.ts';

/** North is up. Polar axes keep a metre east as long as a metre north, whatever the panel's shape. */
export function planOption(table: Table, palette: Palette): EChartsOption {
  const [labels, east, north] = ['outline', 'east', 'north'].map((name) => columnOf(table, name).values);
  const outlines = Map.groupBy(range(rowCount(table)), (row) => String(labels[row]));
  const frame = {
    type: 'value',
    axisLine: { lineStyle: { color: palette.muted } },
    splitLine: { lineStyle: { color: palette.line } },
    axisTick: { show: false },
  } as const;
  const font = { color: palette.muted, fontSize: 11 };
  return {
    polar: { center: ['50%', '53%'], radius: '76%' },
    angleAxis: {
      ...frame,
      min: 0,
      max: 360,
      interval: 90,
      startAngle: 90,
      axisLabel: { ...font, formatter: (degrees: number) => 'NESWN'[degrees / 90] },
    },
    radiusAxis: {
      ...frame,
      min: 0,
      splitNumber: 3,
      axisLabel: { ...font, showMinLabel: false, showMaxLabel: false, formatter: '{value} m' },
    },
    series: [...outlines].map(([name, rows], place) => ({
      type: 'line',
      coordinateSystem: 'polar',
      name,
      color: palette.series[place],
      symbol: 'circle',
      symbolSize: 8,
      showSymbol: rows.length === 1,
      silent: true,
      data: rows.map((row) => {
        const [x, y] = [Number(east[row]), Number(north[row])];
        return [Math.hypot(x, y), (Math.atan2(x, y) / DEGREE + 360) % 360, row];
      }),
    })),
  };
}
