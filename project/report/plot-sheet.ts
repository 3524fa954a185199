import { min } from '../../core/numeric/statistics.ts';
import { drawChart } from '../../presentation/chart-options.ts';
import { LIGHT, type Chart } from '../../presentation/figures.ts';
import { FONT, MOST_POINTS } from '../../presentation/svg/drawing.ts';
import { quantity, tabulate, type Table } from '../../presentation/table.ts';
import type { Plot, PlotSeries } from './sheet-charts.ts';

const HOUR_MILLISECONDS = 3.6e6;

/** The part of a chart's options that a spreadsheet can draw. */
interface PlainOption {
  readonly xAxis?: { readonly type: string; readonly name: string };
  readonly yAxis: { readonly type: string; readonly name: string };
  readonly series: readonly {
    readonly type: PlotSeries['type'];
    readonly name: string;
    readonly data: readonly (readonly number[])[];
    readonly color?: string;
    readonly itemStyle?: { readonly color: string };
  }[];
}

/** The points that the other reports draw, with a column for each series. Null for a polar chart, or one along names. */
export function plotSheet(chart: Chart, source: Table): (Table & { plot: Plot }) | null {
  const { option, remark } = drawChart(chart, source, {
    palette: LIGHT,
    font: FONT,
    mostPoints: MOST_POINTS,
  });
  const { xAxis, yAxis, series: all } = option as unknown as PlainOption;
  const series = all.filter(({ data }) => data.length > 0);
  if (!xAxis || xAxis.type === 'category' || series.length === 0) return null;
  const points = series.flatMap(({ data }, owner) => data.map(([x, y]) => ({ x, y, owner })));
  const firstDay = xAxis.type === 'time' && new Date(min(points, ({ x }) => x)).toISOString().slice(0, 10);
  const xLabel = firstDay ? `Hours from ${firstDay} (UTC)` : xAxis.name;
  const table = tabulate(chart.title, `Plot: ${chart.title}`, points, [
    quantity('x', xLabel, '', ({ x }) => (firstDay ? (x - Date.parse(firstDay)) / HOUR_MILLISECONDS : x)),
    ...series.map(({ name }, index) =>
      quantity<(typeof points)[number]>(name, name, '', ({ y, owner }) => (owner === index ? y : null)),
    ),
  ]);
  const plot = {
    title: `${chart.title}. ${remark}`.trim(),
    xLabel,
    yLabel: yAxis.name,
    isLogarithmic: yAxis.type === 'log',
    series: series.map(({ type, name, data, color, itemStyle }, index) => ({
      type,
      name,
      colour: color ?? itemStyle!.color,
      first: points.findIndex(({ owner }) => owner === index),
      count: data.length,
    })),
  };
  return { ...table, plot };
}
