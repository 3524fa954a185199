import { MILLIGAL } from '../../../core/earth/constants.ts';
import { UNITS } from '../../../core/field/field-points.ts';
import type { Contents } from '../../../core/formats/contents.ts';
import { counted } from '../../../core/input-error.ts';
import { countGaps, rootMeanSquare } from '../../../core/numeric/statistics.ts';
import { quantity, rowCount, tabulate, text, type Table } from '../../../presentation/table.ts';
import type { Descriptions } from '../../store/runs.ts';
import { warnOfSuspects } from '../collocation/check-results.ts';
import { covarianceResults } from '../covariance/results.ts';
import { pointColumns, statisticsTable } from '../field/columns.ts';
import { seriesIn } from '../field/observations.ts';
import type { Places } from '../field/places.ts';
import type { Predicted } from '../field/prediction-results.ts';
import { formatValue } from '../field/quantities.ts';
import { milligals } from '../results/columns.ts';
import { fact, merge, type Chapter, type Findings, type Perhaps } from '../results/findings.ts';
import { stepMap } from '../results/grids.ts';
import type { Cells } from './fill.ts';
import { describeCells, formatDistance } from './layout.ts';
import type { CellsPlan } from './plan.ts';

const FLAG_BEYOND = 4;

function describeGridding({ gridding, areMeans, spacing, gapDistance, layout }: CellsPlan): string {
  if (gridding === 'given')
    return `The observations are taken as they are, as the ${areMeans ? 'means' : 'values at the centres'} of ${describeCells(layout)}.`;
  const how =
    gridding === 'surface' ? "Merry and Vaníček's surface fit" : 'collocation from the nearest points';
  return `Means in ${describeCells(layout)}, by ${how}. The data's spacing is ${formatDistance(spacing)}, and gaps begin ${formatDistance(gapDistance)} from them.`;
}

/** What the settings of the cells came to, where no value that one could type says it. */
export function describedCells({ gridding, gapDistance, layout, settings }: CellsPlan): Descriptions {
  if (gridding !== 'given') return settings.gap === undefined ? { gap: formatDistance(gapDistance) } : {};
  const cell = `the data's own: ${describeCells(layout)}`;
  return { gridding: 'none: the data are a grid', cell };
}

/** Checks each observation against its neighbours. The table lists those that are flagged, or were found to be gross errors. */
function leftOutCheck({ inputs, sets, collocated }: Cells, name: string): Findings & { table: Table } {
  let first = 0;
  const rows = seriesIn(sets).flatMap(({ places: { name: set, points }, gross }) => {
    const start = (first += points.length) - points.length;
    return points.flatMap((point, row) => {
      const own = gross?.get(row);
      const misfit = own?.residual ?? collocated?.leftOut[start + row] ?? NaN;
      const ratio = misfit / (own?.sigma ?? collocated?.leftOutSigma[start + row] ?? NaN);
      const status = own ? 'rejected' : Math.abs(ratio) > FLAG_BEYOND ? 'flagged' : 'used';
      return Number.isFinite(ratio) ? [{ set, point, misfit, ratio, status }] : [];
    });
  });
  const worst = rows
    .filter(({ status }) => status !== 'used')
    .sort((a, b) => Math.abs(b.ratio) - Math.abs(a.ratio));
  for (const [set, own] of Map.groupBy(worst, (row) => row.set))
    warnOfSuspects(inputs, set, FLAG_BEYOND, (wanted) =>
      own.filter(({ status }) => status === wanted).map(({ point }) => point),
    );
  const kept = rows.filter(({ status }) => status !== 'rejected');
  const rejected = rows.length - kept.length;
  const [rms, ratio] = (['misfit', 'ratio'] as const).map((key) => rootMeanSquare(kept, (row) => row[key]));
  return {
    table: tabulate(name, 'Flagged and rejected observations, worst first', worst, [
      text('set', 'Data set', ({ set }) => set),
      ...pointColumns(({ point }: (typeof rows)[number]) => point),
      milligals('left-out', 'Left out', (row) => row.misfit),
      quantity('standardised', 'Standardised', 'σ', (row) => row.ratio, { decimals: 2 }),
      text('status', 'Status', ({ status }) => status),
    ]),
    summary: {
      used: first - rejected,
      rejected,
      ...(collocated && {
        flagged: worst.length - rejected,
        leftOutRms: rms / MILLIGAL,
        leftOutRatio: ratio,
      }),
    },
    headline: [
      fact(
        'Observations',
        `${(first - rejected).toLocaleString('en-US')}${rejected > 0 ? `, ${rejected} rejected` : ''}`,
      ),
      kept.length > 0 && fact('Leave-one-out RMS', `${formatValue('anomaly', rms)}, ${ratio.toFixed(2)} σ`),
    ],
  };
}

/** The statistics of the cells' values at each of some stages. */
export function cellStatistics(
  name: string,
  title: string,
  { component }: Cells,
  stages: Record<string, Float64Array>,
): Table {
  const rows = Object.entries(stages).map(([stage, values]) => ({ set: 'cells', component, stage, values }));
  return statisticsTable(name, title, rows);
}

/** The section on the cells. `flags` names the table of flagged observations; without it they are not checked. */
export function griddingFindings(cells: Cells, title: string, flags: Perhaps<string>): Findings {
  const { layout, gridding, means, sigma } = cells;
  const gaps = countGaps(means);
  const checked = flags ? leftOutCheck(cells, flags) : null;
  const stages = { residual: means, 'standard error': sigma };
  const empty = `${counted(gaps, 'cell')} ${gaps > 1 ? 'have' : 'has'} no value.`;
  const section: Chapter = {
    title,
    text: [describeGridding(cells), gaps > 0 ? empty : 'Every cell has a value.'],
    figures: [
      stepMap('cells', 'Cells after the removal', UNITS.anomaly, layout, means),
      gridding !== 'given' &&
        stepMap('cell-errors', 'Standard error of the cells', UNITS.anomaly, layout, sigma),
    ],
    tables: [
      cellStatistics('cell-statistics', 'Statistics of the cells', cells, stages),
      checked && (cells.collocated || rowCount(checked.table) > 0) && checked.table,
    ],
  };
  const conventions = { Gridding: describeGridding(cells) };
  const summary = { cells: means.length, gaps };
  return merge({ summary, conventions, described: describedCells(cells), sections: [section] }, checked);
}

/** The cells and their covariance. Without `checks`, the caller reports on the observations itself. */
export function filledFindings(cells: Cells, checks: boolean): Findings {
  return merge(
    griddingFindings(cells, 'Cells', checks && 'flagged'),
    cells.collocated && { ...covarianceResults([cells.collocated.fit]), headline: [] },
  );
}

/** For a method whose result lies on the cells: what they came to, unless they were given. */
export function describedCentres({ isLaidOut, layout }: CellsPlan): Descriptions {
  return isLaidOut ? {} : { grid: `${describeCells(layout)}, over the observations` };
}

/** The cells that have a value, as a data set. */
export function cellProduct(
  kind: Cells['component'],
  { points }: Places,
  { value, sigma }: Predicted,
): Contents {
  const records = points.flatMap((point, cell) =>
    Number.isNaN(value[cell]) ? [] : [{ ...point, value: value[cell], sigma: sigma![cell] }],
  );
  return { kind, records };
}
