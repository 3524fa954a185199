import { counted } from '../../../core/input-error.ts';
import { min, rootMeanSquare } from '../../../core/numeric/statistics.ts';
import type { Fact, Figure } from '../../../presentation/figures.ts';
import {
  formatNumber,
  quantity,
  tabulate,
  text,
  type ColumnSource,
  type Table,
} from '../../../presentation/table.ts';
import type { Summary } from '../../store/runs.ts';
import {
  finiteOrNull,
  pointColumns,
  statisticsOf,
  statisticsTable,
  type StatisticsRow,
} from '../../framework/field/columns.ts';
import type { Series } from '../../framework/field/observations.ts';
import { namesOf } from '../../framework/field/places.ts';
import { COMPONENTS, formatSpread, formatValue } from '../../framework/field/quantities.ts';
import { seriesName, type Chapter } from '../../framework/field/removal-results.ts';
import type { Inputs } from '../../framework/inputs.ts';
import type { Checked, Status } from './checks.ts';
import type { Restored } from './surface.ts';

export interface Findings extends Chapter {
  readonly summary: Summary;
  readonly headline: readonly Fact[];
}

interface Row<Item> {
  readonly item: Item;
  readonly row: number;
}

type OfSeries = { readonly series: Series };

export function rowsOf<Item extends OfSeries>(items: readonly Item[]): Row<Item>[] {
  return items.flatMap((item) => item.series.places.points.map((_, row) => ({ item, row })));
}

/** Rows of several quantities share a table, so each row names its unit. */
function seriesColumns<Item extends OfSeries>(
  values: readonly [
    name: string,
    label: string,
    read: (item: Item, row: number) => number,
    isDetail?: boolean,
  ][],
): ColumnSource<Row<Item>>[] {
  return [
    text('set', 'Data set', ({ item }) => item.series.places.name),
    ...pointColumns(({ item, row }: Row<Item>) => item.series.places.points[row]),
    text('quantity', 'Quantity', ({ item }) => item.series.component, { detail: true }),
    text('unit', 'Unit', ({ item }) => COMPONENTS[item.series.component].unit.symbol),
    ...values.map(([name, label, read, detail]) =>
      quantity<Row<Item>>(
        name,
        label,
        '',
        ({ item, row }) => read(item, row) / COMPONENTS[item.series.component].unit.size,
        { decimals: 3, detail },
      ),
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
    quantity('standardised', 'Standardised', 'σ', ({ item, row }) => item.standardised[row], {
      decimals: 2,
    }),
    text('status', 'Status', ({ item, row }) => item.status[row]),
  ]);
}

/** Of the observations in the solution. */
function keptValues(checked: Checked, values: Float64Array): Float64Array {
  return values.filter((value, row) => Number.isFinite(value) && checked.status[row] !== 'rejected');
}

export function leftOutTable(name: string, all: readonly Checked[]): Table {
  const rows = all.map((checked) => ({
    checked,
    set: checked.series.places.name,
    component: checked.series.component,
    stage: 'left out',
    values: keptValues(checked, checked.leftOut),
  }));
  return statisticsTable(name, 'Each observation less its prediction from all the others', rows, [
    quantity(
      'ratio',
      'RMS in σ',
      '',
      ({ checked }) => rootMeanSquare(keptValues(checked, checked.standardised)),
      { decimals: 2 },
    ),
  ]);
}

export function warnOfStatuses(inputs: Inputs, all: readonly Checked[], threshold: number): void {
  const messages = {
    flagged: `more than ${threshold} σ from what the others predict, and still in use`,
    rejected: 'rejected as grossly wrong',
  };
  for (const { series, status, standardised, offset, noise, isRaised } of all) {
    if (isRaised)
      inputs.warn(
        `${seriesName(series)} has points too close together for so little noise. That is raised to at least ${formatNumber(Math.sqrt(min(noise)) / COMPONENTS[series.component].unit.size, 2)} ${COMPONENTS[series.component].unit.symbol}.`,
      );
    if (Math.abs(offset.value) > threshold * offset.sigma)
      inputs.warn(
        `${seriesName(series)} seems offset by ${formatSpread(series.component, offset.value, offset.sigma)} from the model and the other data. If it may be in another datum, give it a bias.`,
      );
    for (const [kind, message] of Object.entries(messages)) {
      const rows = [...status.keys()]
        .filter((row) => status[row] === kind)
        .sort((a, b) => Math.abs(standardised[b]) - Math.abs(standardised[a]) || 0);
      if (rows.length > 0)
        inputs.warn(
          `${counted(rows.length, 'value')} of ${namesOf(
            seriesName(series),
            rows.map((row) => series.places.points[row]),
          )} ${rows.length > 1 ? 'are' : 'is'} ${message}.`,
        );
    }
  }
}

export function observationFindings(all: readonly Checked[]): Findings {
  const statuses = all.flatMap(({ status }) => status);
  const count = (wanted: Status): number => statuses.filter((status) => status === wanted).length;
  const [first] = all;
  const rms = rootMeanSquare(keptValues(first, first.leftOut));
  const ratio = rootMeanSquare(all.flatMap((checked) => [...keptValues(checked, checked.standardised)]));
  const isChecked = Number.isFinite(ratio);
  const residuals = observationTable('residuals', 'Observations', rowsOf(all));
  const size = ({ item, row }: Row<Checked>): number => Math.abs(item.standardised[row]) || 0;
  const worst = rowsOf(all)
    .filter(({ item, row }) => item.status[row] !== 'used')
    .sort((a, b) => size(b) - size(a));
  const suspects = observationTable('flagged', 'Flagged and rejected observations, worst first', worst);
  const figures: Figure[] = [
    {
      kind: 'region',
      title: 'Leave-one-out residuals',
      layers: [{ kind: 'points', table: residuals.name, value: 'standardised' }],
    },
    {
      kind: 'histogram',
      title: 'Standardised leave-one-out residuals',
      table: residuals.name,
      x: 'standardised',
    },
  ];
  const used = count('used') + count('flagged');
  return {
    section: {
      title: 'Check',
      text: isChecked
        ? 'If the covariance and the noise are right, the residuals have an RMS near 1 σ. One covariance serves the whole region, so rough ground has more flags than smooth ground.'
        : 'The observations were not left out in turn.',
      figures: isChecked ? figures : [],
      tables: [...(isChecked ? ['left-out'] : []), suspects.name],
      longTables: [residuals.name],
    },
    parts: [residuals, leftOutTable('left-out', all), suspects],
    summary: {
      used,
      rejected: count('rejected'),
      flagged: count('flagged'),
      leftOutRms: finiteOrNull(rms / COMPONENTS[first.series.component].unit.size),
      leftOutRatio: finiteOrNull(ratio),
    },
    headline: [
      {
        label: 'Observations',
        value: `${used.toLocaleString('en-US')}${count('flagged') > 0 ? `, ${count('flagged')} flagged` : ''}${count('rejected') > 0 ? `, ${count('rejected')} rejected` : ''}`,
      },
      ...(isChecked
        ? [
            {
              label: 'Leave-one-out RMS',
              value: `${formatValue(first.series.component, rms)}, ${ratio.toFixed(2)} σ`,
            },
          ]
        : []),
    ],
  };
}

export interface Compared {
  readonly series: Series;
  readonly restored: Pick<Restored, 'value' | 'sigma'>;
}

export function controlFindings(all: readonly Compared[], hasTerrain: boolean): Findings {
  const differences = ({ series, restored }: Compared): Float64Array =>
    series.observed.map((value, row) => value - restored.value[row]);
  const table = tabulate(
    'control',
    'Control points',
    rowsOf(all),
    seriesColumns<Compared>([
      ['observed', 'Observed', ({ series }, row) => series.observed[row]],
      ['predicted', 'Predicted', ({ restored }, row) => restored.value[row]],
      ['difference', 'Difference', ({ series, restored }, row) => series.observed[row] - restored.value[row]],
      ['sigma', 'Error', ({ restored }, row) => restored.sigma?.[row] ?? NaN],
    ]),
  );
  const rows = all.flatMap((compared): (StatisticsRow & { sigma?: Float64Array | null })[] => {
    const { places, component, observed, model, residual } = compared.series;
    const row = { set: places.name, component };
    return [
      { ...row, stage: 'less the model', values: observed.map((value, index) => value - model[index]) },
      ...(hasTerrain ? [{ ...row, stage: 'less the terrain too', values: residual }] : []),
      { ...row, stage: 'less the prediction', values: differences(compared), sigma: compared.restored.sigma },
    ];
  });
  const statistics = statisticsTable('control-statistics', 'Statistics at the control points', rows, [
    quantity(
      'sigma',
      'Predicted error',
      '',
      ({ sigma, component }) => sigma && statisticsOf(component, sigma).rms,
      { decimals: 3 },
    ),
  ]);
  const [{ series }] = all;
  const { component, places } = series;
  const { unit, decimals } = COMPONENTS[component];
  const { count, mean, deviation, rms } = statisticsOf(component, differences(all[0]));
  const centred = differences(all[0]).map((difference) => difference / unit.size - mean);
  const mapped = tabulate('control-map', `Differences at ${places.name}, less their mean`, places.points, [
    ...pointColumns((point: (typeof places.points)[number]) => point),
    quantity('difference', 'Difference less its mean', unit.symbol, (_, row) => centred[row], { decimals }),
  ]);
  return {
    section: {
      title: 'Control',
      text: "The fit did not see these observations. A mean difference may be the offset of their datum. The predicted error leaves out the control's own noise, and includes the part common to all points.",
      figures: [
        {
          kind: 'region',
          title: mapped.title,
          layers: [{ kind: 'points', table: mapped.name, value: 'difference' }],
        },
      ],
      tables: [statistics.name, table.name],
    },
    parts: [table, statistics, mapped],
    summary: {
      controlCount: count,
      controlMean: mean,
      controlDeviation: finiteOrNull(deviation),
      controlRms: rms,
    },
    headline: [
      {
        label: `Control at ${counted(count, 'point')}${all.length > 1 ? ` of ${seriesName(series)}` : ''}`,
        value: formatSpread(component, mean * unit.size, deviation * unit.size),
      },
    ],
  };
}
