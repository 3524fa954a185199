import { shownValues, tidy } from './chart-axes.ts';
import { dotSize, sortRows } from './chart-points.ts';
import type { ChartStyle, DrawnChart } from './chart-style.ts';
import { colourScale } from './colours.ts';
import type { Chart } from './figures.ts';
import { usedRows } from './sample.ts';
import { columnOf, findColumn, shownUnit, type Table } from './table.ts';

/** North is up and east is right, with the zenith at the centre. */
export function sky(chart: Chart & { kind: 'sky' }, table: Table, style: ChartStyle): DrawnChart {
  const { palette } = style;
  const column = columnOf(table, chart.value);
  const [elevation, azimuth, value] = [columnOf(table, 'elevation'), columnOf(table, 'azimuth'), column].map(
    shownValues,
  );
  const rows = sortRows(table, style, (row) => Math.abs(value(row)));
  const points = (chosen: readonly number[]): number[][] =>
    chosen.map((row) => [90 - elevation(row), azimuth(row), row, value(row)]);
  const other = style.counterpart?.table;
  const otherColumn = other && findColumn(other, chart.value);
  const isAlike = otherColumn && shownUnit(otherColumn) === shownUnit(column);
  const otherValues = isAlike ? usedRows(other).map(shownValues(otherColumn)) : [];
  const scale = colourScale(rows.used.map(value).concat(otherValues));
  const size = dotSize(rows.drawn.length) + 1;
  const polar = { type: 'scatter', coordinateSystem: 'polar', progressive: 0 } as const;
  const frame = {
    axisLine: { lineStyle: { color: palette.muted } },
    splitLine: { lineStyle: { color: palette.line } },
    axisTick: { show: false },
  };
  const compass = (degrees: number): string => ['N', 'E', 'S', 'W'][degrees / 90] ?? `${degrees}°`;
  const reach = scale?.high ?? 1;
  return {
    option: {
      polar: { center: ['44%', '51%'], radius: '82%' },
      angleAxis: {
        ...frame,
        type: 'value',
        min: 0,
        max: 360,
        interval: 30,
        startAngle: 90,
        axisLabel: { color: palette.muted, fontSize: 11, formatter: compass },
      },
      radiusAxis: {
        ...frame,
        type: 'value',
        min: 0,
        max: 90,
        interval: 30,
        z: 9,
        axisLabel: {
          color: palette.text,
          fontSize: 10,
          showMaxLabel: false,
          showMinLabel: false,
          formatter: (zenith: number) => `${90 - zenith}°`,
        },
      },
      visualMap: {
        seriesIndex: 0,
        dimension: 3,
        min: scale?.low ?? -reach,
        max: reach,
        inRange: { color: [...(scale?.ramp ?? [palette.series[0]])] },
        text: [`${tidy(reach)} ${shownUnit(column)}`, tidy(scale?.low ?? -reach)],
        textStyle: { color: palette.muted, fontSize: 11 },
        hoverLink: false,
        itemWidth: 10,
        right: 4,
        top: 'middle',
      },
      legend: { show: false },
      series: [
        {
          ...polar,
          data: points(rows.drawn),
          symbolSize: size,
          itemStyle: { opacity: 0.95, borderColor: palette.muted, borderWidth: 0.3 },
        },
        { ...polar, data: points(rows.selected), symbolSize: size + 2, color: palette.selected },
      ],
    },
    remark: `Azimuth round the edge, elevation inwards. ${rows.remark}`.trim(),
  };
}
