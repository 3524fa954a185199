import { expect, it } from 'vitest';
import { drawChart } from '../../presentation/chart-options.ts';
import { LIGHT } from '../../presentation/figures.ts';
import { quantity, tabulate, text } from '../../presentation/table.ts';

const tableOf = (rows, unit = 'm') =>
  tabulate('t', 'T', rows, [
    quantity('x', 'X', 'km', ([x]) => x),
    quantity('y', 'Y', unit, ([, y]) => y),
    text('status', 'Status', ([, , status = 'used']) => status),
  ]);
const chartOf = (kind, more) => ({ kind, title: 'T', table: 't', x: 'x', y: ['y'], ...more });
const drawn = (chart, table, other) =>
  drawChart(chart, table, { palette: LIGHT, font: '', mostPoints: 99, counterpart: { chart, table: other } })
    .option;
const limits = ({ xAxis, yAxis }) => [xAxis.min, xAxis.max, yAxis.min, yAxis.max];

const SMALL = tableOf([
  [0, 0.5],
  [10, 2],
  [5, 900, 'rejected'],
]);
const LARGE = tableOf([
  [5, 3],
  [40, 70],
]);

it.each([chartOf('scatter'), chartOf('line'), chartOf('line', { logarithmic: true })])(
  'gives two charts of the kind $kind the same axes, which hold both',
  (chart) => {
    const [left, right, bottom, top] = limits(drawn(chart, SMALL, LARGE));
    expect(limits(drawn(chart, LARGE, SMALL))).toEqual([left, right, bottom, top]);
    expect([left <= 0, right >= 40, bottom <= 0.5, top >= 70]).toEqual([true, true, true, true]);
  },
);

it('draws a far rejected value on the edge of the shared axis', () => {
  const { series, yAxis } = drawn(chartOf('scatter'), SMALL, LARGE);
  expect(series.find(({ name }) => name === 'Rejected').data[0][1]).toBe(yAxis.max);
});

it('shares no axis between other units, or stretches that lie apart', () => {
  const apart = tableOf(
    [
      [100, 3],
      [140, 70],
    ],
    'mGal',
  );
  expect(limits(drawn(chartOf('line'), SMALL, apart))).toEqual(Array(4).fill(undefined));
});
