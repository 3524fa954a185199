import { range } from 'd3-array';
import { MEAN_RADIUS } from '../../../core/earth/constants.ts';
import type { ErrorBudget } from '../../../core/geoid/accuracy/budget.ts';
import type { LiftedPlace } from '../../../core/geoid/accuracy/cell-errors.ts';
import {
  errorsByLength,
  usualStarts,
  type Baseline,
  type BaselineNetwork,
  type MeanBaseline,
} from '../../../core/geoid/accuracy/network.ts';
import { largestCellArc } from '../../../core/geoid/cell-weights.ts';
import { counted, InputError, mention } from '../../../core/input-error.ts';
import { least } from '../../../core/numeric/statistics.ts';
import type { Progress } from '../../../core/progress.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import { tabulate, text, whole, type ColumnSource, type ColumnStyle } from '../../../presentation/table.ts';
import type { Integrated } from '../../framework/integral/solve.ts';
import { kilometres, metres, unitColumn, unitless } from '../../framework/results/columns.ts';
import { lineChart, scatterChart } from '../../framework/results/figures.ts';
import { fact, type Drawing, type Findings, type Perhaps } from '../../framework/results/findings.ts';
import type { AccuracyPlan } from './plan.ts';
import { ERROR_PARTS, errorColumn, formatError, totalError } from './results.ts';

const ROUND_DIGITS = [1, 1.5, 2, 3, 5, 7];
const ROUND_LENGTHS = range(1, 7).flatMap((power) => ROUND_DIGITS.map((digits) => digits * 10 ** power));
/** In metres: the baseline that the headline quotes, or the nearest to it. */
const QUOTED_LENGTH = 50_000;
const ERROR_COLUMNS = ERROR_PARTS.map(({ name }) => name);
const PPM_COLUMNS = ['ppm', 'model-ppm', 'cells-ppm'];
const CURVE_REMARKS = {
  propagated: '',
  published: "The cells' part follows the published empirical curve, and is not propagated.",
};

const perMillion = unitColumn({ symbol: 'ppm', size: 1e-6 }, { decimals: 3 });
const squareMetres = unitColumn('m²');

function baselineColumns(partStyle: Partial<ColumnStyle> = {}): ColumnSource<Baseline>[] {
  return [
    ...ERROR_PARTS.map(({ name, label, of }) => errorColumn<Baseline>(name, label, of)),
    ...ERROR_PARTS.map(({ label, of }, part) =>
      perMillion<Baseline>(PPM_COLUMNS[part], label, (row) => of(row) / row.length, part ? partStyle : {}),
    ),
  ];
}

function startsOf({ origin, targets, settings }: AccuracyPlan, budget: ErrorBudget): LiftedPlace[] {
  if (!origin) return usualStarts(budget, targets.layout?.columns ?? 1);
  const start =
    'row' in origin ? budget.places[origin.row] : budget.placeAt(origin.latitude, origin.longitude);
  if (!budget.hasResult(start))
    throw new InputError(
      `The baselines cannot start from ${settings.from} (${mention('from')}): it lies in the edge zone, in a gap or beyond the cells.`,
    );
  return [start];
}

/** The error of a difference in height, by its length. */
export async function curveFindings(
  plan: AccuracyPlan,
  budget: ErrorBudget,
  progress: Progress,
): Promise<Findings> {
  const { inputs } = plan;
  const starts = startsOf(plan, budget);
  const cell = MEAN_RADIUS * largestCellArc(plan.layout);
  const lengths = plan.lengths ?? ROUND_LENGTHS.filter((length) => length >= 0.9 * cell);
  const baselines = await errorsByLength(budget, starts, lengths, plan.mostPlaces, progress);
  const lost = (plan.lengths ?? []).filter((wanted) => baselines.every(({ length }) => length !== wanted));
  if (lost.length > 0)
    inputs.warn(
      `Baselines of ${lost.map((length) => length / 1000).join(', ')} km end beyond the results in every direction, and are left out.`,
    );
  if (lengths[0] < 0.9 * cell)
    inputs.warn(
      `Baselines shorter than a cell, ${(cell / 1000).toFixed(1)} km, owe most of their error to detail that the cells lack, which is not counted.`,
    );

  const heading = 'The error of a difference in height, by length';
  const table = tabulate<MeanBaseline>('lengths', heading, baselines, [
    kilometres('length', 'Length', ({ length }) => length),
    ...baselineColumns(),
    whole('count', 'Baselines', ({ count }) => count),
  ]);
  const quoted = least(baselines, ({ length }) => Math.abs(Math.log(length / QUOTED_LENGTH)));
  const [baselineLength, baselineSigma] = quoted ? [quoted.length, totalError(quoted)] : [NaN, NaN];
  const baselinePpm = (1e6 * baselineSigma) / baselineLength;
  const [north, east] = [starts[0].latitude, starts[0].longitude].map((angle) => inDegrees(angle).toFixed(4));
  const from =
    starts.length > 1 ? `${starts.length} places among the targets` : `${north}° north, ${east}° east`;
  const chart = (title: string, columns: string[]): Perhaps<Drawing> =>
    quoted && lineChart(title, table, 'length', columns, { yLabel: 'Standard error' });
  const about = `The RMS over baselines from ${from}, in various directions. What both ends share cancels, as it does in GNSS levelling. One ppm is 1 mm in 1 km.`;
  const section = {
    title: 'Baselines',
    text: quoted
      ? [about, CURVE_REMARKS[plan.settings.correlation]]
      : `No baseline from ${from} ends at a result.`,
    figures: [chart('Error of a difference', ERROR_COLUMNS), chart('Relative error', PPM_COLUMNS)],
    tables: [table],
  };
  const quote = `${formatError(baselineSigma)}, ${baselinePpm.toFixed(2)} ppm`;
  return {
    described: {
      from: plan.settings.from ?? from,
      lengths: baselines.map(({ length }) => `${length / 1000} km`).join(', '),
    },
    summary: { baselineLength, baselineSigma, baselinePpm },
    headline: [quoted && fact(`Over ${baselineLength / 1000} km`, quote)],
    sections: [section],
  };
}

export function networkFindings(
  plan: AccuracyPlan,
  network: BaselineNetwork,
  geoid: Integrated | null,
): Findings {
  const { rows, model, cells, baselines } = network;
  const { points, name } = plan.targets;
  const count = rows.length;
  const pairs = range(count).flatMap((from) => range(from, count).map((to) => ({ from, to })));
  const ends: ColumnSource<(typeof pairs)[number]>[] = [
    text('from', 'From', ({ from }) => points[rows[from]].name),
    text('to', 'To', ({ to }) => points[rows[to]].name),
  ];
  const heightAt = (end: number): number => geoid?.value[rows[end]] ?? NaN;
  const table = tabulate<(typeof baselines)[number]>('baselines', 'Baselines between the points', baselines, [
    ...ends,
    kilometres('length', 'Length', ({ length }) => length),
    metres('value', 'Difference', ({ from, to }) => heightAt(to) - heightAt(from), { detail: !geoid }),
    ...baselineColumns({ detail: true }),
  ]);
  const total = (from: number, to: number): number => model[from * count + to] + cells[from * count + to];
  const correlation = (from: number, to: number): number =>
    total(from, to) / Math.sqrt(total(from, from) * total(to, to));
  const covariances = tabulate('covariances', 'Covariances between the points', pairs, [
    ...ends,
    squareMetres('covariance', 'Covariance', ({ from, to }) => total(from, to)),
    squareMetres('model', "Model's part", ({ from, to }) => model[from * count + to]),
    squareMetres('cells', "Cells' part", ({ from, to }) => cells[from * count + to]),
    unitless('correlation', 'Correlation', ({ from, to }) => correlation(from, to), 3),
  ]);
  const charts = [
    scatterChart('Error of each baseline', table, 'length', ERROR_COLUMNS, 'Standard error'),
    scatterChart('Relative error of each baseline', table, 'length', ['ppm']),
  ];
  const about = `${counted(baselines.length, 'baseline')} among ${counted(count, 'point')} of ${name}. The difference is the height at the end less that at the start.`;
  const section = {
    title: 'Between points',
    text: [about, CURVE_REMARKS[plan.settings.correlation]],
    figures: baselines.length > 0 ? charts : [],
    tables: [table],
    longTables: [covariances],
  };
  return { summary: { baselines: baselines.length }, sections: [section] };
}
