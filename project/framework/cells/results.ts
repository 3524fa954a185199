import { MILLIGAL } from '../../../core/earth/constants.ts';
import { UNITS } from '../../../core/field/field-points.ts';
import type { Contents } from '../../../core/formats/contents.ts';
import type { TileResult } from '../../../core/geoid/local-collocation.ts';
import { counted, listSome } from '../../../core/input-error.ts';
import { countGaps, rootMeanSquare } from '../../../core/numeric/statistics.ts';
import { quantity, tabulate, text, type Table } from '../../../presentation/table.ts';
import { covarianceResults } from '../covariance/results.ts';
import { pointColumns, statisticsTable } from '../field/columns.ts';
import { conversionFacts } from '../field/conversion.ts';
import { seriesIn } from '../field/observations.ts';
import { countPoints, type Places } from '../field/places.ts';
import { formatValue } from '../field/quantities.ts';
import { removalFindings } from '../field/removal-results.ts';
import { terrainFact } from '../field/terrain.ts';
import type { Inputs } from '../inputs.ts';
import { milligals } from '../results/columns.ts';
import { fact, merge, type Chapter, type Findings } from '../results/findings.ts';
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

/** Checks each observation against its neighbours. The table lists those that are flagged. */
function leftOutCheck(
  inputs: Inputs,
  { sets, component }: Cells,
  { leftOut, leftOutSigma }: TileResult,
  name: string,
): Findings & { table: Table } {
  const all = sets
    .flatMap(({ name: set, series }) => series[0].places.points.map((point) => ({ set, point })))
    .map((row, index) => ({ ...row, misfit: leftOut[index], ratio: leftOut[index] / leftOutSigma[index] }))
    .filter(({ ratio }) => Number.isFinite(ratio));
  const flagged = all
    .filter(({ ratio }) => Math.abs(ratio) > FLAG_BEYOND)
    .sort((a, b) => Math.abs(b.ratio) - Math.abs(a.ratio));
  if (flagged.length > 0)
    inputs.warn(
      `${counted(flagged.length, 'observation')} (${listSome(flagged.map(({ point }) => point.name))}) ${flagged.length > 1 ? 'are' : 'is'} more than ${FLAG_BEYOND} σ from what the neighbours predict, and still in use.`,
    );
  const [rms, ratio] = (['misfit', 'ratio'] as const).map((key) => rootMeanSquare(all, (row) => row[key]));
  return {
    table: tabulate<(typeof all)[number]>(name, 'Flagged observations, worst first', flagged, [
      text('set', 'Data set', ({ set }) => set),
      ...pointColumns(({ point }: (typeof all)[number]) => point),
      milligals('left-out', 'Left out', ({ misfit }) => misfit),
      quantity('standardised', 'Standardised', 'σ', (row) => row.ratio, { decimals: 2 }),
    ]),
    summary: { flagged: flagged.length, leftOutRms: rms / MILLIGAL, leftOutRatio: ratio },
    headline: [
      fact(
        'Leave-one-out RMS',
        all.length > 0 ? `${formatValue(component, rms)}, ${ratio.toFixed(2)} σ` : '–',
      ),
    ],
  };
}

/** The section on the cells. Another title and another name for the table of flags keep it apart from a run's own. */
export function griddingFindings(
  inputs: Inputs,
  cells: Cells,
  title: string = 'Cells',
  flags: string | null = 'flagged',
): Findings {
  const { plan, layout, component, means, sigma, collocated } = cells;
  const gaps = countGaps(means);
  const checked = collocated && flags !== null && leftOutCheck(inputs, cells, collocated, flags);
  const statistics = statisticsTable('cell-statistics', 'Statistics of the cells', [
    { set: 'cells', component, stage: 'residual', values: means },
    { set: 'cells', component, stage: 'standard error', values: sigma },
  ]);
  const section: Chapter = {
    title,
    text: [
      describeGridding(plan),
      gaps > 0
        ? `${counted(gaps, 'cell')} ${gaps > 1 ? 'have' : 'has'} no value.`
        : 'Every cell has a value.',
    ],
    figures: [
      stepMap('cells', 'Cells after the removal', UNITS.anomaly, layout, means),
      plan.gridding !== 'given' &&
        stepMap('cell-errors', 'Standard error of the cells', UNITS.anomaly, layout, sigma),
    ],
    tables: [statistics, checked && checked.table],
  };
  const conventions = [fact('Gridding', describeGridding(plan))];
  return merge({ summary: { cells: means.length, gaps }, conventions, sections: [section] }, checked);
}

/** The cells and their covariance. Without `checks`, the caller reports on the observations itself. */
export function filledFindings(inputs: Inputs, cells: Cells, checks: boolean): Findings {
  const used = countPoints(cells.plan.observed);
  return merge(
    checks && { summary: { used }, headline: [fact('Observations', used.toLocaleString('en-US'))] },
    griddingFindings(inputs, cells, 'Cells', checks ? 'flagged' : null),
    cells.collocated && { ...covarianceResults([cells.collocated.fit]), headline: [] },
  );
}

/** The removal, the cells and their covariance. */
export function cellFindings(inputs: Inputs, cells: Cells): Findings {
  const { reference, terrain, settings, gridding } = cells.plan;
  const series = seriesIn(cells.sets);
  return merge(
    {
      conventions: [
        ...reference.conventions,
        terrainFact(terrain, reference.degree),
        ...conversionFacts(settings),
      ],
    },
    removalFindings(series, cells.plan, gridding === 'given' ? [] : series),
    filledFindings(inputs, cells, true),
  );
}

/** The cells that have a value, as a data set. */
export function cellProduct(
  kind: Cells['component'],
  { points }: Places,
  value: Float64Array,
  sigma: Float64Array,
): Contents {
  const records = points.flatMap((point, cell) =>
    Number.isNaN(value[cell]) ? [] : [{ ...point, value: value[cell], sigma: sigma[cell] }],
  );
  return { kind, records };
}
