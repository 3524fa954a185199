import type { Status } from '../../../core/collocation/editing.ts';
import type { FieldPoint, Unit } from '../../../core/field/field-points.ts';
import { counted } from '../../../core/input-error.ts';
import { concatenate } from '../../../core/numeric/concatenate.ts';
import { min, rootMeanSquare } from '../../../core/numeric/statistics.ts';
import {
  formatNumber,
  quantity,
  tabulate,
  text,
  type ColumnSource,
  type Table,
} from '../../../presentation/table.ts';
import { pointColumns, statisticsTable } from '../field/columns.ts';
import type { Series } from '../field/observations.ts';
import { namesOf } from '../field/places.ts';
import { COMPONENTS, formatSpread, formatValue } from '../field/quantities.ts';
import { seriesName } from '../field/removal-results.ts';
import type { Inputs } from '../inputs.ts';
import { unitless } from '../results/columns.ts';
import { histogram, pointMap } from '../results/figures.ts';
import { fact, present, type Findings, type Perhaps } from '../results/findings.ts';
import type { Checked } from './chain.ts';

interface Row<Item> {
  readonly item: Item;
  readonly row: number;
}

type WithSeries = { readonly series: Series };

export function rowsOf<Item extends WithSeries>(items: readonly Item[]): Row<Item>[] {
  return items.flatMap((item) => item.series.places.points.map((_, row) => ({ item, row })));
}

/** Rows of several quantities share a table, so each row names its unit. */
export function seriesColumns<Item extends WithSeries>(
  values: readonly Perhaps<
    [name: string, label: string, read: (item: Item, row: number) => number, isDetail?: boolean]
  >[],
): ColumnSource<Row<Item>>[] {
  const unitOf = ({ item }: Row<Item>): Unit => COMPONENTS[item.series.component].unit;
  return [
    text('set', 'Data set', ({ item }) => item.series.places.name),
    ...pointColumns(({ item, row }: Row<Item>) => item.series.places.points[row]),
    text('quantity', 'Quantity', ({ item }) => item.series.component, { detail: true }),
    text('unit', 'Unit', (row) => unitOf(row).symbol),
    ...present(values).map(([name, label, read, detail]) =>
      unitless<Row<Item>>(name, label, (row) => read(row.item, row.row) / unitOf(row).size, {
        decimals: 3,
        detail,
      }),
    ),
  ];
}

export function observationTable(name: string, title: string, rows: readonly Row<Checked>[]): Table {
  return tabulate(name, title, rows, [
    ...seriesColumns<Checked>([
      ['observed', 'Observed', ({ series }, row) => series.observed[row]],
      ['model', 'Model', ({ series }, row) => series.model[row], true],
      ['terrain', 'Terrain', ({ series }, row) => series.terrain[row], true],
      ['filtered', 'Filtered', ({ series, misfit }, row) => series.observed[row] - misfit[row], true],
      ['residual', 'Observed less filtered', ({ misfit }, row) => misfit[row], true],
      ['sigma', 'Noise', ({ noise }, row) => Math.sqrt(noise[row]), true],
      ['left-out', 'Left out', ({ leftOut }, row) => leftOut[row]],
      ['left-out-sigma', 'Its error', ({ leftOutSigma }, row) => leftOutSigma[row], true],
    ]),
    quantity('standardised', 'Standardised', 'σ', ({ item, row }) => item.standardised[row], { decimals: 2 }),
    text('status', 'Status', ({ item, row }) => item.status[row]),
  ]);
}

/** The values that belong to observations in the solution. */
export function keptValues(checked: Checked, values: Float64Array): Float64Array {
  return values.filter((value, row) => Number.isFinite(value) && checked.status[row] !== 'rejected');
}

export function leftOutTable(name: string, all: readonly Checked[]): Table {
  const rows = all.map((checked) => ({
    set: checked.series.places.name,
    component: checked.series.component,
    stage: 'left out',
    values: keptValues(checked, checked.leftOut),
    ratio: rootMeanSquare(keptValues(checked, checked.standardised)),
  }));
  return statisticsTable(name, 'Each observation less its prediction from all the others', rows, [
    unitless('ratio', 'RMS in σ', ({ ratio }) => ratio, 2),
  ]);
}

function worstFirst(all: readonly Checked[], ...statuses: Status[]): Row<Checked>[] {
  const size = ({ item, row }: Row<Checked>): number => Math.abs(item.standardised[row]);
  return rowsOf(all)
    .filter(({ item, row }) => statuses.includes(item.status[row]))
    .sort((first, second) => size(second) - size(first));
}

export function warnOfSuspects(
  inputs: Inputs,
  name: string,
  threshold: number,
  having: (status: Status) => FieldPoint[],
): void {
  const messages = [
    ['flagged', `more than ${threshold} σ from what the others predict, and still in use`],
    ['rejected', 'rejected as grossly wrong'],
  ] as const;
  for (const [status, message] of messages) {
    const points = having(status);
    if (points.length > 0)
      inputs.warn(
        `${counted(points.length, 'value')} of ${namesOf(name, points)} ${points.length > 1 ? 'are' : 'is'} ${message}.`,
      );
  }
}

export function warnOfStatuses(inputs: Inputs, all: readonly Checked[], threshold: number): void {
  for (const checked of all) {
    const { series, offset, noise, isRaised } = checked;
    const [name, { unit }] = [seriesName(series), COMPONENTS[series.component]];
    if (isRaised)
      inputs.warn(
        `${name} has points too close together for so little noise. That is raised to at least ${formatNumber(Math.sqrt(min(noise)) / unit.size, 2)} ${unit.symbol}.`,
      );
    if (offset && Math.abs(offset.value) > threshold * offset.sigma)
      inputs.warn(
        `${name} seems offset by ${formatSpread(series.component, offset.value, offset.sigma)} from the model and the other data. If it may be in another datum, give it a bias.`,
      );
    warnOfSuspects(inputs, name, threshold, (status) =>
      worstFirst([checked], status).map(({ row }) => series.places.points[row]),
    );
  }
}

const USUAL_EXPLANATION =
  'If the covariance and the noise are right, the residuals have an RMS near 1 σ. Each is judged by the roughness of the field around it.';

export function observationFindings(
  all: readonly Checked[],
  explanation: string = USUAL_EXPLANATION,
): Findings {
  const statuses = all.flatMap(({ status }) => status);
  const [flagged, rejected] = ['flagged', 'rejected'].map(
    (kind) => statuses.filter((one) => one === kind).length,
  );
  const used = statuses.length - rejected;
  const { component } = all[0].series;
  const rms = rootMeanSquare(keptValues(all[0], all[0].leftOut));
  const ratio = rootMeanSquare(concatenate(all.map((checked) => keptValues(checked, checked.standardised))));
  const isChecked = Number.isFinite(ratio);
  const residuals = observationTable('residuals', 'Observations', rowsOf(all));
  const statistics = leftOutTable('left-out', all);
  const suspects = worstFirst(all, 'flagged', 'rejected');
  const counts = [
    used.toLocaleString('en-US'),
    flagged > 0 && `${flagged} flagged`,
    rejected > 0 && `${rejected} rejected`,
  ];
  return {
    summary: {
      used,
      rejected,
      flagged,
      leftOutRms: rms / COMPONENTS[component].unit.size,
      leftOutRatio: ratio,
    },
    headline: [
      fact('Observations', present(counts).join(', ')),
      isChecked && fact('Leave-one-out RMS', `${formatValue(component, rms)}, ${ratio.toFixed(2)} σ`),
    ],
    parts: [residuals, statistics],
    sections: [
      {
        title: 'Check',
        text: isChecked ? explanation : 'No observation was predicted from the others.',
        figures: [
          isChecked && pointMap('Leave-one-out residuals', residuals, 'standardised'),
          isChecked && histogram('Standardised leave-one-out residuals', residuals, 'standardised'),
        ],
        tables: [
          isChecked && statistics,
          observationTable('flagged', 'Flagged and rejected observations, worst first', suspects),
        ],
        longTables: [residuals],
      },
    ],
  };
}
