import { covarianceAtDistances } from '../../../core/collocation/covariance-curve.ts';
import { ratioAtDepth } from '../../../core/collocation/covariance-model.ts';
import { usualSpacing } from '../../../core/collocation/neighbours.ts';
import { signalsAt, spreadOf } from '../../../core/collocation/signals.ts';
import { max, mean, min, rootMeanSquare } from '../../../core/numeric/statistics.ts';
import type { Chart, Fact } from '../../../presentation/figures.ts';
import { formatNumber, quantity, tabulate, text, type Table } from '../../../presentation/table.ts';
import type { Stage } from '../collocation/chain.ts';
import type { Findings } from '../collocation/check-results.ts';
import type { Checked } from '../collocation/checks.ts';
import type { FittedCovariance } from '../../framework/covariance/fitting.ts';
import { correlationLength, empiricalFunction } from '../../framework/covariance/results.ts';
import { COMPONENTS, formatValue } from '../../framework/field/quantities.ts';
import { seriesName } from '../../framework/field/removal-results.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { coefficientTable } from './coefficients.ts';

const NAMES = { singularity: 'Singularity', 'abel-poisson': 'Abel-Poisson' } as const;
const LEGEND: Readonly<Record<string, string>> = { model: 'Kernel', covariance: 'Mean product' };
const CLASSES = 24;
/** The chart of the kernel reaches this many half-widths. */
const CHART_REACH = 8;
/** The chart of the likelihood leaves out depths beyond this many times the best, which would flatten its peak. */
const SHOWN_RATIO = 3;

/** SI. */
interface Balance {
  readonly checked: Checked;
  readonly signal: number;
  readonly noise: number;
  readonly smoothing: number;
  readonly misfit: number;
  readonly largest: number;
}

function balanceOf({ model }: FittedCovariance, checked: Checked): Balance {
  const height = mean(checked.series.places.sites.height);
  const [variance] = covarianceAtDistances(model, checked.signals.functional, height, [0]);
  const noise = mean(checked.noise);
  const misfits = checked.misfit.filter(Number.isFinite).map(Math.abs);
  return {
    checked,
    signal: Math.sqrt(variance),
    noise: Math.sqrt(noise),
    smoothing: noise / variance,
    misfit: rootMeanSquare(misfits),
    largest: max(misfits),
  };
}

function balanceTable(rows: readonly Balance[]): Table {
  const unitOf = ({ checked }: Balance): { symbol: string; size: number } =>
    COMPONENTS[checked.series.component].unit;
  const columns = [
    ['signal', 'Signal'],
    ['noise', 'Noise'],
    ['misfit', 'RMS misfit'],
    ['largest', 'Largest misfit'],
  ] as const;
  return tabulate('smoothing', 'Smoothing, and the observations less the spline', rows, [
    text('set', 'Data set', ({ checked }) => seriesName(checked.series)),
    text('unit', 'Unit', (row) => unitOf(row).symbol),
    ...columns.map(([name, label]) =>
      quantity<Balance>(name, label, '', (row) => row[name] / unitOf(row).size, { decimals: 4 }),
    ),
    quantity('smoothing', 'Smoothing', '', ({ smoothing }) => smoothing),
  ]);
}

function profile(fit: FittedCovariance, halfWidth: number): { table: Table; chart: Chart } {
  const [set] = fit.sets;
  const places = signalsAt('potential', set.series[0].places.sites);
  const reach = Math.min(CHART_REACH * halfWidth, spreadOf([places]));
  const width = Math.max(reach / CLASSES, usualSpacing(places) || halfWidth);
  const count = Math.max(CLASSES / 3, Math.ceil(reach / width));
  const { table } = empiricalFunction(fit, set, 'empirical', { width, count });
  const title = `The kernel beside the data of ${set.name}`;
  const columns = table.columns.map((column) => ({ ...column, label: LEGEND[column.name] ?? column.label }));
  return {
    table: { ...table, columns },
    chart: {
      kind: 'line',
      title,
      table: table.name,
      x: 'distance',
      y: ['model', 'covariance'],
      dots: 'covariance',
      yLabel: 'Covariance',
    },
  };
}

function search({ trials = [], model }: FittedCovariance): { table: Table; chart: Chart }[] {
  const shown = trials.filter(
    ({ depth, cost }) =>
      Number.isFinite(cost) && Math.abs(Math.log(depth / model.depth)) < Math.log(SHOWN_RATIO),
  );
  if (shown.length < 2) return [];
  const lowest = min(shown, ({ cost }) => cost);
  const table = tabulate('depths', 'Depths tried near the best', shown, [
    quantity('depth', 'Depth', 'km', ({ depth }) => depth / 1000, { decimals: 3 }),
    quantity('h', 'h', '', ({ depth }) => ratioAtDepth(depth), { decimals: 6 }),
    quantity('likelihood', 'Log-likelihood less the best', '', ({ cost }) => lowest - cost, { decimals: 1 }),
  ]);
  return [
    {
      table,
      chart: { kind: 'line', title: 'Choice of the depth', table: table.name, x: 'depth', y: ['likelihood'] },
    },
  ];
}

export function warnOfDepth(inputs: Inputs, { trials = [], model }: FittedCovariance): void {
  if (trials.length > 1 && model.depth < 1.1 * trials[0].depth)
    inputs.warn(
      'The most likely kernel is the narrowest that was tried, so the spline may fall back to the model between the observations. They may be too sparse for this field, or too noisy for their smoothing.',
    );
}

export function kernelFindings({ fit, checked, solution }: Stage): Findings & { readonly convention: Fact } {
  const { model, plan } = fit;
  const [name, h, halfWidth] = [
    NAMES[model.form as keyof typeof NAMES],
    ratioAtDepth(model.depth),
    correlationLength(fit),
  ];
  const balances = checked.map((one) => balanceOf(fit, one));
  const [first] = balances;
  const { component } = first.checked.series;
  const { size } = COMPONENTS[component].unit;
  const isAsGiven = plan.smoothing !== undefined && !first.checked.isRaised;
  const smoothing = isAsGiven ? plan.smoothing : first.smoothing;
  const figures = [profile(fit, halfWidth), ...search(fit)];
  const table = balanceTable(balances);
  const longTables = [
    coefficientTable(model, checked, solution.weights()),
    ...figures.map((figure) => figure.table),
  ];
  const description = `${name} kernel from degree ${model.lowDegrees.length}, with h = ${h.toFixed(6)} on a sphere of 6371 km`;
  return {
    section: {
      title: 'Kernel',
      text: `${description}. Its depth of ${formatNumber(model.depth / 1000, 3)} km ${plan.held.depth === undefined ? `makes the observations most likely${plan.smoothing === 0 ? ', of those that can interpolate them' : ''}` : 'was given'}. The smoothing is the noise's variance as a share of the signal's${isAsGiven ? ', and was given' : ''}. The first mean product includes the noise.`,
      figures: figures.map(({ chart }) => chart),
      tables: [table.name],
      longTables: longTables.map((long) => long.name),
    },
    parts: [table, ...longTables],
    summary: {
      depth: model.depth,
      h,
      smoothing,
      noise: first.noise / size,
      misfitRms: first.misfit / size,
      misfitMax: first.largest / size,
    },
    headline: [
      { label: `${name} kernel`, value: `h = ${h.toFixed(5)}` },
      { label: 'Depth', value: `${formatNumber(model.depth / 1000, 3)} km` },
      { label: 'Smoothing', value: smoothing === 0 ? '0' : formatNumber(smoothing, 2) },
      ...(first.noise > 0 ? [{ label: 'RMS misfit', value: formatValue(component, first.misfit) }] : []),
    ],
    convention: {
      label: 'Spline',
      value: `${description}. Spherical approximation, with each point at its own height.`,
    },
  };
}
