import { covarianceAtDistances } from '../../../core/collocation/covariance-curve.ts';
import { ratioAtDepth } from '../../../core/collocation/covariance-model.ts';
import { usualSpacing } from '../../../core/collocation/neighbours.ts';
import { levelAt, signalsAt, spreadOf } from '../../../core/collocation/signals.ts';
import { MEAN_RADIUS } from '../../../core/earth/constants.ts';
import { mean, min } from '../../../core/numeric/statistics.ts';
import type { ValueStatistics } from '../../../core/numeric/value-statistics.ts';
import { formatNumber, quantity, tabulate, text, type Table } from '../../../presentation/table.ts';
import type { Checked, Stage } from '../collocation/chain.ts';
import { rowsOf } from '../collocation/check-results.ts';
import { pointColumns, statisticsOf } from '../field/columns.ts';
import type { Series } from '../field/observations.ts';
import { COMPONENTS, formatValue } from '../field/quantities.ts';
import { seriesName } from '../field/removal-results.ts';
import { kilometres, unitless } from '../results/columns.ts';
import { lineChart } from '../results/figures.ts';
import { fact, type Findings } from '../results/findings.ts';
import { describeFit, type FittedCovariance } from './fitting.ts';
import { correlationLength, empiricalFunction } from './results.ts';

const NAMES = { singularity: 'Singularity', 'abel-poisson': 'Abel-Poisson' } as const;
const LEGEND: Readonly<Record<string, string>> = { model: 'Kernel', covariance: 'Mean product' };
const CLASSES = 24;
/** The chart of the kernel reaches this many half-widths. */
const CHART_REACH = 8;
/** The chart of the likelihood leaves out depths beyond this many times the best, which would flatten its peak. */
const SHOWN_RATIO = 3;

/** In the unit of the series. */
interface Balance {
  readonly series: Series;
  readonly signal: number;
  readonly noise: number;
  readonly misfit: ValueStatistics;
}

function balanceOf({ model }: FittedCovariance, { series, signals, noise, misfit }: Checked): Balance {
  const [variance] = covarianceAtDistances(model, signals.functional, mean(series.places.sites.height), [0]);
  const [signal, sigma] = [variance, mean(noise)].map(
    (own) => Math.sqrt(own) / COMPONENTS[series.component].unit.size,
  );
  return { series, signal, noise: sigma, misfit: statisticsOf(series.component, misfit) };
}

function profile(fit: FittedCovariance): Table {
  const [[set], halfWidth] = [fit.sets, correlationLength(fit)];
  const places = signalsAt('potential', set.series[0].places.sites);
  const reach = Math.min(CHART_REACH * halfWidth, spreadOf([places]));
  const width = Math.max(reach / CLASSES, usualSpacing(places) || halfWidth);
  const count = Math.max(CLASSES / 3, Math.ceil(reach / width));
  const { table } = empiricalFunction(fit, set, 'empirical', { width, count });
  return {
    ...table,
    columns: table.columns.map((column) => ({ ...column, label: LEGEND[column.name] ?? column.label })),
  };
}

function depthTable({ trials = [], model }: FittedCovariance): Table | null {
  const shown = trials.filter(
    ({ depth, cost }) =>
      Number.isFinite(cost) && Math.abs(Math.log(depth / model.depth)) < Math.log(SHOWN_RATIO),
  );
  if (shown.length < 2) return null;
  const lowest = min(shown, ({ cost }) => cost);
  return tabulate('depths', 'Depths tried near the best', shown, [
    kilometres('depth', 'Depth', ({ depth }) => depth, 3),
    unitless('h', 'h', ({ depth }) => ratioAtDepth(depth), 6),
    unitless('likelihood', 'Log-likelihood less the best', ({ cost }) => lowest - cost, 1),
  ]);
}

/** What multiplies each observation's kernel, s / L or s (1 - s²) / L³, in the potential. SI. */
function weightTable({ fit: { model }, checked, solution }: Stage): Table {
  const factor = (model.form === 'singularity' ? 2 : 1) * model.scale * (MEAN_RADIUS - model.depth) ** 2;
  const rows = rowsOf(checked)
    .map((row, index) => ({ ...row, weight: solution.weights()[index] }))
    .filter(({ item, row }) => item.status[row] !== 'rejected');
  return tabulate('coefficients', 'Coefficients of the spline', rows, [
    text('set', 'Data set', ({ item }) => item.series.places.name),
    // A block mean's kernel stands above its block.
    ...pointColumns(({ item, row }: (typeof rows)[number]) => ({
      ...item.series.places.points[row],
      height: Number((MEAN_RADIUS * Math.expm1(levelAt(item.signals, row))).toFixed(6)),
    })),
    text('quantity', 'Quantity', ({ item }) => item.series.component),
    quantity('coefficient', 'Coefficient', 'SI', ({ weight }) => factor * weight),
  ]);
}

/** The chapter on a covariance that is a kernel in closed form. */
export function kernelFindings(stage: Stage): Findings {
  const { fit, checked } = stage;
  const { model, plan, sets } = fit;
  const [name, h] = [NAMES[model.form as keyof typeof NAMES], ratioAtDepth(model.depth)];
  const balances = checked.map((one) => balanceOf(fit, one));
  const table = tabulate('smoothing', 'Smoothing, and the observations less the spline', balances, [
    text('set', 'Data set', ({ series }) => seriesName(series)),
    text('unit', 'Unit', ({ series }) => COMPONENTS[series.component].unit.symbol),
    unitless('signal', 'Signal', ({ signal }) => signal, 4),
    unitless('noise', 'Noise', ({ noise }) => noise, 4),
    unitless('misfit', 'RMS misfit', ({ misfit }) => misfit.rms, 4),
    unitless('largest', 'Largest misfit', ({ misfit }) => misfit.largest, 4),
    unitless('smoothing', 'Smoothing', ({ noise, signal }) => (noise / signal) ** 2),
  ]);
  const [{ series, signal, noise, misfit }] = balances;
  const { unit } = COMPONENTS[series.component];
  const isAsGiven = plan.smoothing !== undefined && !checked[0].isRaised;
  const smoothing = isAsGiven ? plan.smoothing : (noise / signal) ** 2;
  const [products, depths] = [profile(fit), depthTable(fit)];
  const depth = `${formatNumber(model.depth / 1000, 3)} km`;
  const description = `${name} kernel from degree ${model.lowDegrees.length}, with h = ${h.toFixed(6)} on a sphere of 6371 km.`;
  const title = `The kernel beside the data of ${sets[0].name}`;
  const curves = { dots: 'covariance', yLabel: 'Covariance' };
  return {
    summary: { depth: model.depth, h, smoothing, noise, misfitRms: misfit.rms, misfitMax: misfit.largest },
    described: {
      depth: `${formatNumber(model.depth)} m`,
      ...describeFit(fit),
      h: h.toFixed(6),
      smoothing: isAsGiven ? undefined : formatNumber(smoothing),
    },
    headline: [
      fact(`${name} kernel`, `h = ${h.toFixed(5)}`),
      fact('Depth', depth),
      fact('Smoothing', smoothing === 0 ? '0' : formatNumber(smoothing, 2)),
      noise > 0 && fact('RMS misfit', formatValue(series.component, misfit.rms * unit.size)),
    ],
    conventions: { Spline: `${description} Spherical approximation, with each point at its own height.` },
    sections: [
      {
        title: 'Kernel',
        text: `${description} Its depth of ${depth} ${plan.held.depth === undefined ? `makes the observations most likely${plan.smoothing === 0 ? ', of those that can interpolate them' : ''}` : 'was given'}. The smoothing is the noise's variance as a share of the signal's${isAsGiven ? ', and was given' : ''}. The first mean product includes the noise.`,
        figures: [
          lineChart(title, products, 'distance', ['model', 'covariance'], curves),
          depths && lineChart('Choice of the depth', depths, 'depth', ['likelihood']),
        ],
        tables: [table],
        longTables: [weightTable(stage), products, depths],
      },
    ],
  };
}
