import { nice, range } from 'd3-array';
import { extent, withoutGaps } from '../core/numeric/statistics.ts';
import { axis, horizontal, shownValues, valueLabel } from './chart-axes.ts';
import { dots, dotSize, sortRows, type Point } from './chart-points.ts';
import type { ChartStyle, DrawnChart, Limits } from './chart-style.ts';
import { curveValues } from './covariance-curve.ts';
import type { Chart, CovarianceChart } from './figures.ts';
import { planOption } from './plan-chart.ts';
import { histogramOf, sampleRemark, usedRows } from './sample.ts';
import { sharedLimits } from './shared-axes.ts';
import { sky } from './sky-chart.ts';
import { columnOf, heading, rowCount, type Table } from './table.ts';

function scatter(
  chart: Chart & { kind: 'scatter' },
  table: Table,
  style: ChartStyle,
  { yAxis }: Limits,
): DrawnChart {
  const { palette } = style;
  const x = horizontal(columnOf(table, chart.x), style);
  const columns = chart.y.map((name) => columnOf(table, name));
  const readers = columns.map(shownValues);
  const magnitude = (row: number): number => Math.hypot(...readers.map((read) => read(row)));
  const rows = sortRows(
    table,
    { ...style, mostPoints: Math.floor(style.mostPoints / chart.y.length) },
    magnitude,
  );
  const ends = withoutGaps(readers.flatMap((read) => extent(withoutGaps(rows.used, read))));
  const [least, most] = ends.length > 0 ? extent(ends) : [0, 1];
  const reach = (rows.rejected.length > 0 ? 1.4 : 1.02) * Math.max(-least, most) || 1;
  const [low, high] = yAxis ? [yAxis.min, yAxis.max] : nice(least < 0 ? -reach : 0, reach, 6);
  const points = (chosen: readonly number[], read: (row: number) => number): Point[] =>
    chosen.map((row) => [x.at(row), Math.max(low, Math.min(high, read(row))), row]);
  const size = dotSize(rows.drawn.length * columns.length);
  const series = [
    ...columns.map((column, index) =>
      dots(
        columns.length > 1 ? column.label : 'Used',
        points(rows.drawn, readers[index]),
        palette.series[index],
        size,
      ),
    ),
    dots(
      'Rejected',
      readers.flatMap((read) => points(rows.rejected, read)),
      palette.rejected,
      size + 2,
      { symbol: 'diamond' },
    ),
    dots(
      'Selected',
      readers.flatMap((read) => points(rows.selected, read)),
      palette.selected,
      size + 3,
      { z: 5, itemStyle: { color: palette.selected, opacity: 1 } },
    ),
  ].filter(({ data }) => (data as Point[]).length > 0);
  const isClipped = rows.rejected.some((row) => readers.some((read) => read(row) > high || read(row) < low));
  return {
    option: {
      xAxis: x.axis,
      yAxis: axis(valueLabel(chart, columns[0]), style, { min: low, max: high }),
      series,
    },
    remark:
      `${rows.remark} ${isClipped ? 'Rejected values beyond the axis are drawn on its edge.' : ''}`.trim(),
  };
}

/** Beyond this, the marks would only thicken the line. */
const MOST_MARKED_POINTS = 100;

function line(chart: Chart & { kind: 'line' }, table: Table, style: ChartStyle): DrawnChart {
  const x = horizontal(columnOf(table, chart.x), style);
  const columns = chart.y.map((name) => columnOf(table, name));
  const series = columns.map((column, index) => {
    const read = shownValues(column);
    // A value that cannot be drawn breaks the line.
    const data = range(rowCount(table)).map((row): Point => [
      x.at(row),
      chart.logarithmic && read(row) <= 0 ? NaN : read(row),
      row,
    ]);
    if (column.name === chart.dots)
      return dots(column.label, data, style.palette.text, dotSize(3 * data.length), { z: 5 });
    return {
      type: 'line',
      name: column.label,
      data,
      symbol: 'circle',
      symbolSize: 4,
      showSymbol: !chart.dots && data.length <= MOST_MARKED_POINTS,
      color: style.palette.series[index],
      lineStyle: { width: 1.6 },
    } as const;
  });
  const yAxis = axis(
    valueLabel(chart, columns[0]),
    style,
    chart.logarithmic ? { type: 'log' } : { scale: true },
  );
  return {
    option: {
      xAxis: x.axis,
      yAxis,
      series: series.filter(({ data }) => (data as Point[]).some(([, y]) => Number.isFinite(y))),
    },
    remark: sampleRemark([table]),
  };
}

const CURVE_STEPS = 120;

function covariance(chart: CovarianceChart, table: Table, style: ChartStyle): DrawnChart {
  const [distance, value] = [columnOf(table, 'distance'), columnOf(table, 'covariance')];
  const [x, y] = [distance, value].map(shownValues);
  const points = range(rowCount(table)).map((row): Point => [x(row), y(row), row]);
  const [, reach] = nice(0, points[points.length - 1][0] || 1, 8);
  // Closer together near zero, where the curve bends most.
  const distances = range(CURVE_STEPS + 1).map((step) => reach * (step / CURVE_STEPS) ** 2);
  const curve = curveValues(chart.curve, distances);
  return {
    option: {
      xAxis: axis('Distance (km)', style, { min: 0, max: reach }),
      yAxis: axis(heading(value), style),
      series: [
        dots('Empirical', points, style.palette.series[0], 7),
        {
          type: 'line',
          name: 'Model',
          data: curve?.map((modelled, step) => [distances[step], modelled]) ?? [],
          showSymbol: false,
          silent: true,
          color: style.palette.selected,
          lineStyle: { width: 1.8 },
        },
      ],
    },
    remark: curve ? '' : 'The low degrees alone exceed this variance.',
  };
}

function histogram(chart: Chart & { kind: 'histogram' }, table: Table, style: ChartStyle): DrawnChart {
  const column = columnOf(table, chart.x);
  const data =
    table.sample?.histograms[chart.x] ??
    histogramOf(column.values, usedRows(table), column.display?.factor ?? 1);
  return {
    option: {
      xAxis: axis(heading(column), style, { scale: true, splitLine: { show: false } }),
      yAxis: axis(chart.yLabel ?? 'Observations', style, { minInterval: 1 }),
      series: [{ type: 'bar', name: 'Used', data, barCategoryGap: '8%', color: style.palette.series[0] }],
    },
    remark: '',
  };
}

function draw(chart: Chart, table: Table, style: ChartStyle, limits: Limits = {}): DrawnChart {
  switch (chart.kind) {
    case 'scatter':
      return scatter(chart, table, style, limits);
    case 'line':
      return line(chart, table, style);
    case 'histogram':
      return histogram(chart, table, style);
    case 'covariance':
      return covariance(chart, table, style);
    case 'plan':
      return { option: planOption(table, style.palette), remark: 'Centred on the position found.' };
    case 'sky':
      return sky(chart, table, style);
  }
}

function drawInStep(chart: Chart, table: Table, style: ChartStyle): DrawnChart {
  const { counterpart } = style;
  const alone = draw(chart, table, style);
  // A plan keeps one scale on both axes, and a sky plot shares only its colours.
  if (!counterpart || chart.kind === 'plan' || chart.kind === 'sky') return alone;
  const other = draw(counterpart.chart, counterpart.table, { ...style, isSelected: undefined });
  const limits = sharedLimits([alone.option, other.option]);
  const { option, remark } = draw(chart, table, style, limits);
  return {
    option: {
      ...option,
      xAxis: { ...option.xAxis, ...limits.xAxis },
      yAxis: { ...option.yAxis, ...limits.yAxis },
    },
    remark,
  };
}

export function drawChart(chart: Chart, table: Table, style: ChartStyle): DrawnChart {
  const { option, remark } = drawInStep(chart, table, style);
  const hasLegend = (option.series as unknown[]).length > 1;
  return {
    option: {
      animation: false,
      useUTC: true,
      textStyle: { fontFamily: style.font },
      grid: { left: 8, right: 18, top: 32, bottom: 6, outerBoundsMode: 'same', outerBoundsContain: 'all' },
      legend: {
        show: hasLegend,
        top: 0,
        right: 12,
        itemWidth: 10,
        itemHeight: 10,
        textStyle: { color: style.palette.muted, fontSize: 11 },
      },
      ...option,
    },
    remark,
  };
}
