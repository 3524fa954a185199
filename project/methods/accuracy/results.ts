import { range } from 'd3-array';
import { DEGREE } from '../../../core/earth/constants.ts';
import type { FieldPoint } from '../../../core/field/field-points.ts';
import { counted } from '../../../core/input-error.ts';
import { least, max, mean, min, withoutGaps } from '../../../core/numeric/statistics.ts';
import type { Figure } from '../../../presentation/figures.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import {
  quantity,
  tabulate,
  text,
  whole,
  type ColumnSource,
  type Grid,
} from '../../../presentation/table.ts';
import { finiteOrNull, pointColumns } from '../../framework/field/columns.ts';
import { COMPONENTS } from '../../framework/field/quantities.ts';
import type { Integrated } from '../../framework/integral/solve.ts';
import type { MethodResult } from '../../framework/method.ts';
import type { Baseline, Curve, Network } from './baselines.ts';
import type { Split } from './budget.ts';
import type { AccuracyPlan } from './plan.ts';

type Variances = Pick<Baseline, 'model' | 'cells'>;

const PARTS = [
  {
    name: 'sigma',
    grid: 'errors',
    label: 'Standard error',
    of: ({ model, cells }: Variances) => Math.sqrt(model + cells),
  },
  {
    name: 'model',
    grid: 'model-errors',
    label: "Model's part",
    of: ({ model }: Variances) => Math.sqrt(model),
  },
  {
    name: 'cells',
    grid: 'cell-errors',
    label: "Cells' part",
    of: ({ cells }: Variances) => Math.sqrt(cells),
  },
];
const [TOTAL] = PARTS;
/** In metres: the baseline that the headline quotes, or the nearest to it. */
const QUOTED_LENGTH = 50_000;
type Findings = Pick<MethodResult, 'summary' | 'headline' | 'sections' | 'parts'>;

const metres = { decimals: 4 };

const inMetres = (value: number): string => `${value.toFixed(value < 0.1 ? 4 : 3)} m`;
const perMillion = (baseline: Baseline, part = TOTAL): number => (1e6 * part.of(baseline)) / baseline.length;

export function heightFindings(
  { targets, settings }: AccuracyPlan,
  { model, cells }: Split,
  geoid: Integrated | null,
): Findings {
  const { layout, points } = targets;
  const errors = PARTS.map(({ of }) =>
    model.map((variance, row) => of({ model: variance, cells: cells[row] })),
  );
  const { label } = COMPONENTS[settings.quantity];
  const table = tabulate<FieldPoint>('predictions', 'Errors of the heights', points, [
    ...pointColumns((point: FieldPoint) => point),
    quantity('value', label, 'm', (_, row) => geoid?.value[row], { decimals: 3, detail: !geoid }),
    ...PARTS.map(({ name, label: heading }, part) =>
      quantity(name, heading, 'm', (_, row) => errors[part][row], metres),
    ),
    ...(geoid && settings.cellError === undefined
      ? [quantity('stokes-sigma', 'Error in stokes', 'm', (_, row) => geoid.sigma[row], metres)]
      : []),
  ]);
  const grids = PARTS.flatMap(({ grid, label: title }, part): Grid[] =>
    layout
      ? [
          {
            name: grid,
            title,
            unit: 'm',
            south: inDegrees(layout.south),
            west: inDegrees(layout.west),
            step: layout.longitudeStep / DEGREE,
            latitudeStep: layout.latitudeStep / DEGREE,
            columns: layout.columns,
            values: Array.from(errors[part], finiteOrNull),
          },
        ]
      : [],
  );
  const isArea = layout && layout.rows > 1 && layout.columns > 1;
  const figures = PARTS.map(({ name, grid, label: title }): Figure => ({
    kind: 'region',
    title,
    layers: [isArea ? { kind: 'grid', grid } : { kind: 'points', table: table.name, value: name }],
  }));
  const rows = [
    ...PARTS.map(({ label: part }, index) => ({ part, values: errors[index] })),
    ...(geoid && settings.cellError === undefined
      ? [{ part: 'In stokes: with gaps, omission and any fitted factor', values: geoid.sigma }]
      : []),
  ];
  const budget = tabulate<(typeof rows)[number]>('budget', 'The error budget', rows, [
    text('part', 'Error', ({ part }) => part),
    quantity('mean', 'Mean', 'm', ({ values }) => mean(withoutGaps(values)), metres),
    quantity('min', 'Least', 'm', ({ values }) => min(withoutGaps(values)), metres),
    quantity('max', 'Most', 'm', ({ values }) => max(withoutGaps(values)), metres),
  ]);
  const means = errors.map((values) => mean(withoutGaps(values)));
  const masked = errors[0].filter(Number.isNaN).length;
  return {
    sections: [
      {
        title: 'Heights',
        text: `The error of the ${label.toLowerCase()} is the root of the sum of the squares of its two parts. The model's coefficients, the cells, and the two parts are all taken as independent. Errors that are correlated, such as the bias of a survey, add up to more.${masked > 0 ? ' The edge zone is left empty.' : ''}`,
        figures,
        tables: [budget.name, ...(layout ? [] : [table.name])],
        longTables: layout ? [table.name] : [],
      },
    ],
    parts: [table, ...grids, budget],
    headline: PARTS.map(({ label: part }, index) => ({
      label: index === 0 ? 'Mean standard error' : part,
      value: inMetres(means[index]),
    })),
    summary: {
      points: points.length,
      masked,
      meanSigma: means[0],
      modelSigma: means[1],
      cellSigma: means[2],
      maxSigma: max(withoutGaps(errors[0])),
    },
  };
}

function baselineColumns<Row extends Baseline>(): ColumnSource<Row>[] {
  return [
    quantity('length', 'Length', 'km', ({ length }) => length / 1000, { decimals: 1 }),
    ...PARTS.map(({ name, label, of }) => quantity<Row>(name, label, 'm', of, metres)),
    ...PARTS.map((part) =>
      quantity<Row>(
        part === TOTAL ? 'ppm' : `${part.name}-ppm`,
        part.label,
        'ppm',
        (row) => perMillion(row, part),
        { decimals: 3 },
      ),
    ),
  ];
}

function curveRemark({ settings }: AccuracyPlan): string {
  return settings.correlation === 'published'
    ? " The cells' part follows the published empirical curve, and is not propagated."
    : '';
}

export function curveFindings(plan: AccuracyPlan, { starts, baselines }: Curve): Findings {
  type Row = Curve['baselines'][number];
  const table = tabulate<Row>('lengths', 'The error of a difference in height, by length', baselines, [
    ...baselineColumns<Row>(),
    whole('count', 'Baselines', ({ count }) => count),
  ]);
  const chart = { kind: 'line', table: table.name, x: 'length', yLabel: 'Standard error' } as const;
  const quoted = least(baselines, ({ length }) => Math.abs(Math.log(length / QUOTED_LENGTH)));
  const [north, east] = [starts[0].latitude, starts[0].longitude].map((angle) => inDegrees(angle).toFixed(4));
  const from =
    starts.length > 1 ? `${starts.length} places among the targets` : `${north}° north, ${east}° east`;
  return {
    sections: [
      {
        title: 'Baselines',
        text: quoted
          ? `The RMS over baselines from ${from}, in various directions. What both ends share cancels, as it does in GNSS levelling. One ppm is 1 mm in 1 km.${curveRemark(plan)}`
          : `No baseline from ${from} ends at a result.`,
        figures: quoted
          ? [
              { ...chart, title: 'Error of a difference', y: ['sigma', 'model', 'cells'] },
              { ...chart, title: 'Relative error', y: ['ppm', 'model-ppm', 'cells-ppm'] },
            ]
          : [],
        tables: [table.name],
      },
    ],
    parts: [table],
    headline: quoted
      ? [
          {
            label: `Over ${quoted.length / 1000} km`,
            value: `${inMetres(TOTAL.of(quoted))}, ${perMillion(quoted).toFixed(2)} ppm`,
          },
        ]
      : [],
    summary: {
      baselineLength: quoted?.length ?? null,
      baselineSigma: quoted ? TOTAL.of(quoted) : null,
      baselinePpm: quoted ? perMillion(quoted) : null,
    },
  };
}

export function networkFindings(
  plan: AccuracyPlan,
  { rows, model, cells, baselines }: Network,
  geoid: Integrated | null,
): Findings {
  const { points, name } = plan.targets;
  const count = rows.length;
  const ends = <Row extends { from: number; to: number }>(): ColumnSource<Row>[] => [
    text('from', 'From', ({ from }) => points[rows[from]].name),
    text('to', 'To', ({ to }) => points[rows[to]].name),
  ];
  type Row = Network['baselines'][number];
  const [length, ...errors] = baselineColumns<Row>();
  const table = tabulate<Row>('baselines', 'Baselines between the points', baselines, [
    ...ends<Row>(),
    length,
    quantity(
      'value',
      'Difference',
      'm',
      ({ from, to }) => geoid && geoid.value[rows[to]] - geoid.value[rows[from]],
      { decimals: 3, detail: !geoid },
    ),
    ...errors.map((column) => ({ ...column, detail: column.name.endsWith('-ppm') })),
  ]);
  const pairs = range(count).flatMap((from) => range(from, count).map((to) => ({ from, to })));
  type Pair = (typeof pairs)[number];
  const total = (from: number, to: number): number => model[from * count + to] + cells[from * count + to];
  const covariances = tabulate<Pair>('covariances', 'Covariances between the points', pairs, [
    ...ends<Pair>(),
    quantity('covariance', 'Covariance', 'm²', ({ from, to }) => total(from, to)),
    quantity('model', "Model's part", 'm²', ({ from, to }) => model[from * count + to]),
    quantity('cells', "Cells' part", 'm²', ({ from, to }) => cells[from * count + to]),
    quantity(
      'correlation',
      'Correlation',
      '',
      ({ from, to }) => total(from, to) / Math.sqrt(total(from, from) * total(to, to)),
      { decimals: 3 },
    ),
  ]);
  const chart = { kind: 'scatter', table: table.name, x: 'length' } as const;
  return {
    sections: [
      {
        title: 'Between points',
        text: `${counted(baselines.length, 'baseline')} among ${counted(count, 'point')} of ${name}. The difference is the height at the end less that at the start.${curveRemark(plan)}`,
        figures:
          baselines.length > 0
            ? [
                {
                  ...chart,
                  title: 'Error of each baseline',
                  y: ['sigma', 'model', 'cells'],
                  yLabel: 'Standard error',
                },
                { ...chart, title: 'Relative error of each baseline', y: ['ppm'] },
              ]
            : [],
        tables: [table.name],
        longTables: [covariances.name],
      },
    ],
    parts: [table, covariances],
    headline: [],
    summary: { baselines: baselines.length },
  };
}
