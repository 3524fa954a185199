import type { Parameter } from '../../../core/collocation/solution.ts';
import type { FieldPoint, Unit } from '../../../core/field/field-points.ts';
import { rootMeanSquare, sum } from '../../../core/numeric/statistics.ts';
import { quantity, tabulate, text, whole, type Table } from '../../../presentation/table.ts';
import { finiteOrNull, pointColumns, statisticsOf, valueColumn } from '../../framework/field/columns.ts';
import { placesOf, type Places } from '../../framework/field/places.ts';
import { COMPONENTS, formatValue, type Quantity } from '../../framework/field/quantities.ts';
import type { Chapter } from '../../framework/field/removal-results.ts';
import type { Chain } from './chain.ts';
import { leftOutTable, observationTable, rowsOf, type Findings } from './check-results.ts';
import type { CollocationPlan } from './plan.ts';
import type { Restored, Surface } from './surface.ts';

export function parameterTable(parameters: readonly Parameter[], units: ReadonlyMap<string, Unit>): Table {
  return tabulate('parameters', 'Parameters', parameters, [
    text('parameter', 'Parameter', ({ name }) => name),
    quantity('value', 'Value', '', ({ name, value }) => value / units.get(name)!.size, { decimals: 3 }),
    quantity('sigma', 'Error', '', ({ name, sigma }) => sigma / units.get(name)!.size, { decimals: 3 }),
    text('unit', 'Unit', ({ name }) => units.get(name)!.symbol),
  ]);
}

export function stepChapter(
  { settings, parameters, reference, terrain }: CollocationPlan,
  { steps, chain }: Surface,
  first: Restored,
): Chapter {
  const rows = [
    { step: null, name: reference.model?.name ?? 'normal field', count: null, values: first.model },
    ...(terrain.hasEffects
      ? [{ step: null, name: terrain.model()!.name, count: null, values: first.terrain }]
      : []),
    ...steps.map((sets, index) => ({
      step: index + 1,
      name: sets.map(({ name }) => name).join(' + '),
      count: sum(sets.flatMap(({ series }) => series.map(({ observed }) => observed.length))),
      values: first.steps[index],
    })),
  ].map((row) => ({ ...row, statistics: statisticsOf(first.component, row.values) }));
  const { unit, decimals, label } = COMPONENTS[first.component];
  const table = tabulate(
    'steps',
    `Contributions at the targets: ${label[0].toLowerCase()}${label.slice(1)}`,
    rows,
    [
      whole('step', 'Step', ({ step }) => step),
      text('data', 'Data', ({ name }) => name),
      whole('observations', 'Observations', ({ count }) => count),
      quantity('mean', 'Mean', unit.symbol, ({ statistics }) => statistics.mean, { decimals }),
      quantity('deviation', 'St. dev.', unit.symbol, ({ statistics }) => statistics.deviation, { decimals }),
      quantity('min', 'Least', unit.symbol, ({ statistics }) => statistics.least, { decimals }),
      quantity('max', 'Most', unit.symbol, ({ statistics }) => statistics.most, { decimals }),
    ],
  );
  return {
    section: {
      title: 'Steps',
      text:
        settings.steps === 'rigorous'
          ? 'Each step is solved together with those before it. Their sum is the joint solution, in any order.'
          : 'Each step has a covariance of its own, fitted to what the steps before it left. Their sum only approximates the joint solution.',
      figures: [],
      tables: [table.name, 'parameters'],
    },
    parts: [
      table,
      parameterTable(
        chain.stages.flatMap(({ solution }) => solution.parameters()),
        parameters.units,
      ),
    ],
  };
}

export function hybridFindings({ stages: [{ checked, solution }] }: Chain): Findings {
  const [{ series, leftOut, noise }] = checked;
  const [bias] = solution.parameters();
  const rms = rootMeanSquare(leftOut.filter(Number.isFinite));
  const metres = (value: number): string => formatValue('height-anomaly', value);
  const table = observationTable('hybrid', 'GNSS/levelling against the hybrid surface', rowsOf(checked));
  return {
    section: {
      title: 'Hybrid surface',
      text: `${series.places.name} lies ${metres(bias.value)} above the gravimetric surface, with a scatter of ${metres(statisticsOf('height-anomaly', series.residual).deviation)}. A smooth correction, fitted with a noise of ${metres(Math.sqrt(sum(noise) / noise.length))}, brings the surface to it. The residuals below, each with its own point left out, show how well it serves a new point.`,
      figures: [
        {
          kind: 'region',
          title: 'Leave-one-out residuals of the hybrid surface',
          layers: [{ kind: 'points', table: table.name, value: 'standardised' }],
        },
      ],
      tables: ['hybrid-statistics', table.name],
    },
    parts: [table, leftOutTable('hybrid-statistics', checked)],
    summary: { hybridBias: bias.value, hybridRms: finiteOrNull(rms) },
    headline: [{ label: 'Hybrid, leave-one-out RMS', value: metres(rms) }],
  };
}

/** The surface is found at the ellipsoidal heights first, and again at the heights above sea level that this gives. */
export async function heightChapter(
  surface: Surface,
  quantityName: Quantity,
  receivers: Places,
  withErrors: boolean,
): Promise<Chapter> {
  const [rough] = await surface.predict(quantityName, receivers, false);
  const lowered = receivers.points.map((point, index) => ({
    ...point,
    height: point.height! - rough.value[index],
  }));
  const [{ component, value, sigma }] = await surface.predict(
    quantityName,
    placesOf(receivers.name, 'points', lowered),
    withErrors,
  );
  const kind = component === 'geoid-height' ? 'Orthometric' : 'Normal';
  const table = tabulate('heights', `${kind} heights of ${receivers.name}`, receivers.points, [
    ...pointColumns((point: FieldPoint) => point).slice(0, 3),
    valueColumn('ellipsoidal', 'Ellipsoidal height', component, receivers.sites.height),
    valueColumn('surface', COMPONENTS[component].label, component, value),
    valueColumn(
      'height',
      `${kind} height`,
      component,
      receivers.sites.height.map((height, index) => height - value[index]),
    ),
    valueColumn('sigma', 'Error', component, sigma),
  ]);
  return {
    section: {
      title: 'Heights',
      text: 'Each GNSS height less the predicted surface. The error is that of the surface alone.',
      figures: [],
      tables: [table.name],
    },
    parts: [table],
  };
}
