import { extent, min, nice, quantile, range } from 'd3-array';
import type { EChartsOption, ScatterSeriesOption, XAXisComponentOption, YAXisComponentOption } from 'echarts';
import { epochOfStamp, unixMilliseconds } from '../core/earth/time.ts';
import { colourScale } from './colours.ts';
import { curveValues } from './covariance-curve.ts';
import type { Chart, CovarianceChart, Palette } from './figures.ts';
import { planOption } from './plan-chart.ts';
import { histogramOf, sampleRemark, usedRows } from './sample.ts';
import { columnOf, findColumn, heading, rowCount, shownUnit, type Column, type Table } from './table.ts';

export interface ChartStyle {
  readonly palette: Palette;
  readonly font: string;
  /** More rows than this are thinned evenly, but the largest values stay. */
  readonly mostPoints: number;
  readonly isSelected?: (row: number) => boolean;
}

export interface DrawnChart {
  /** Each point's third value is its row in the table. */
  readonly option: EChartsOption;
  /** What the reader must know about how it was drawn. */
  readonly remark: string;
}

type Point = [x: number, y: number, row: number];

function shownValues(column: Column): (row: number) => number {
  const factor = column.display?.factor ?? 1;
  return (row) => {
    const cell = column.values[row];
    if (typeof cell !== 'number') return NaN;
    return column.type === 'time' ? unixMilliseconds(epochOfStamp(cell)) : cell * factor;
  };
}

const tidy = (value: number): string =>
  value !== 0 && Math.abs(value) < 1e-4 ? value.toExponential(0) : String(Number(value.toPrecision(8)));

function axis(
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

function horizontal(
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
    const first = min(range(column.values.length), at) ?? 0;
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

interface Rows {
  readonly used: readonly number[];
  readonly drawn: readonly number[];
  readonly rejected: readonly number[];
  readonly selected: readonly number[];
  readonly remark: string;
}

function sortRows(table: Table, { mostPoints, isSelected }: ChartStyle, size: (row: number) => number): Rows {
  const status = findColumn(table, 'status');
  const all = range(rowCount(table));
  const used = usedRows(table);
  const thin = (rows: number[]): number[] =>
    rows.filter(
      (_, index) =>
        Math.floor(((index + 1) * mostPoints) / rows.length) > Math.floor((index * mostPoints) / rows.length),
    );
  const large =
    used.length > mostPoints ? quantile(used, 1 - (0.01 * mostPoints) / used.length, size)! : Infinity;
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

function dots(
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

const dotSize = (count: number): number => (count > 2000 ? 3 : count > 300 ? 4 : 7);

function valueLabel(chart: { yLabel?: string }, column: Column): string {
  return heading({ ...column, label: chart.yLabel ?? column.label });
}

function scatter(chart: Chart & { kind: 'scatter' }, table: Table, style: ChartStyle): DrawnChart {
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
  const [least = 0, most = 1] = extent(readers.flatMap((read) => extent(rows.used, read) as number[]));
  const reach = (rows.rejected.length > 0 ? 1.4 : 1.02) * Math.max(-least, most) || 1;
  const [low, high] = nice(least < 0 ? -reach : 0, reach, 6);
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

/** North is up and east is right, with the zenith at the centre. */
function sky(chart: Chart & { kind: 'sky' }, table: Table, style: ChartStyle): DrawnChart {
  const { palette } = style;
  const column = columnOf(table, chart.value);
  const [elevation, azimuth, value] = [columnOf(table, 'elevation'), columnOf(table, 'azimuth'), column].map(
    shownValues,
  );
  const rows = sortRows(table, style, (row) => Math.abs(value(row)));
  const points = (chosen: readonly number[]): number[][] =>
    chosen.map((row) => [90 - elevation(row), azimuth(row), row, value(row)]);
  const scale = colourScale(rows.used.map(value));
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

function draw(chart: Chart, table: Table, style: ChartStyle): DrawnChart {
  switch (chart.kind) {
    case 'scatter':
      return scatter(chart, table, style);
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

export function drawChart(chart: Chart, table: Table, style: ChartStyle): DrawnChart {
  const { option, remark } = draw(chart, table, style);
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
