import { MEAN_RADIUS, MILLIGAL } from '../../../core/earth/constants.ts';
import { cellSides } from '../../../core/geoid/continuation/conditioning.ts';
import { counted } from '../../../core/input-error.ts';
import { mean, withoutGaps } from '../../../core/numeric/statistics.ts';
import { norm } from '../../../core/numeric/vector.ts';
import type { Fact } from '../../../presentation/figures.ts';
import { quantity } from '../../../presentation/table.ts';
import { formatArc } from '../../framework/cells/layout.ts';
import { chosenCells, estimateCells } from '../../framework/cells/plan.ts';
import { cellResults } from '../../framework/cells/results.ts';
import { conditioningSentence, stepSeconds } from '../continuation/step.ts';
import { finiteOrNull, statisticsOf } from '../../framework/field/columns.ts';
import { BASE_BYTES, knownFieldSeconds } from '../../framework/field/estimate.ts';
import { observedValues } from '../../framework/field/observations.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import { predictionResults } from '../../framework/field/prediction-results.ts';
import { formatSpread, formatValue } from '../../framework/field/quantities.ts';
import { chosenReference } from '../../framework/field/reference.ts';
import { terrainFact } from '../../framework/field/terrain.ts';
import type { Inputs } from '../../framework/inputs.ts';
import type { Estimate, Method, MethodResult, RunContext } from '../../framework/method.ts';
import { errorChapter, METHOD_NAMES, methodChapter } from './error-results.ts';
import { planAloft, type AloftPlan } from './plan.ts';
import { aloftSettings } from './settings.ts';
import { vectorChapter } from './vector-results.ts';
import { solveAloft, type Aloft } from './vectors.ts';

// Rough costs, for one core of a laptop. Each cell of a cap is visited twice, for the value and for its error.
const VISIT_SECONDS = 2.5e-7;
const INNER_VISITS = 12_000;
const POINT_BYTES = 6000;

function estimateAloft({ targets, reference, terrain, integral }: AloftPlan, workers: number): Estimate {
  const count = targets.points.length;
  const where = counted(count, targets.layout ? 'node' : 'point');
  if (!integral)
    return {
      seconds: 1 + knownFieldSeconds([targets], reference.degree, terrain.hasEffects) / workers,
      bytes: BASE_BYTES + POINT_BYTES * count,
      size: `${where}, from the model alone.`,
    };
  const { cells, cap, drops, isContinued } = integral;
  const { layout } = cells;
  const { north, east } = cellSides(layout, (layout.rows - 1) / 2);
  const visits =
    INNER_VISITS + Math.min(drops.length, (Math.PI * (cap.radius * MEAN_RADIUS) ** 2) / (north * east));
  const { seconds, bytes, size } = estimateCells(cells, [targets], workers);
  return {
    seconds:
      seconds + (count * visits * VISIT_SECONDS + (isContinued ? stepSeconds(layout, drops) : 0)) / workers,
    bytes: bytes + POINT_BYTES * count,
    size: `${size} ${where}, with a cap of ${formatArc(cap.radius)}.${isContinued ? ` ${conditioningSentence(layout, drops)}` : ''}`,
  };
}

function ownFacts({ settings, integral }: AloftPlan): Fact[] {
  const heights = {
    label: 'Heights',
    value:
      settings.heights === 'ellipsoid'
        ? 'Those of the results count from the ellipsoid.'
        : 'Those of the results are normal heights. Normal gravity is taken at that height plus the height anomaly.',
  };
  if (!integral) return [heights];
  const { cap, geoid, isContinued } = integral;
  const rim =
    cap.taper > 0
      ? `fading over the outer ${Math.round(100 * cap.taper)}% of its radius`
      : 'with a sharp rim';
  return [
    heights,
    {
      label: 'Integral',
      value: `${METHOD_NAMES[settings.integral]} method of Hirvonen and Moritz, on a sphere, over a cap of ${formatArc(cap.radius)} ${rim}. The geoid is ${geoid?.name ?? 'that of the observations'}. ${isContinued ? 'The cells are first continued to one level.' : 'The ground beneath each point is taken as level.'}`,
    },
  ];
}

async function runAloft(inputs: Inputs, plan: AloftPlan, context: RunContext): Promise<MethodResult> {
  const { settings, targets, integral, reference, terrain } = plan;
  const component = settings.quantity;
  const solution = await solveAloft(inputs, plan, context);
  const { points, cells, residual } = solution;
  context.progress('Tables and maps', 0);
  const each = (read: (row: Aloft) => number): Float64Array => Float64Array.from(points, read);
  const value = each((row) =>
    component === 'gravity' ? norm(row.gravity) : component === 'anomaly' ? row.anomaly : -row.disturbance[2],
  );
  const sigma = each(({ dataError, truncation }) => Math.hypot(dataError[2], truncation.vertical));
  const observed = targets.kind === component ? observedValues(targets, component) : null;
  if (!observed && ['gravity', 'anomaly', 'disturbance'].includes(targets.kind))
    inputs.warn(
      `The values of ${targets.name} are not compared with the result. For that, make the quantity ${targets.kind}.`,
    );
  const differences = observed?.map((given, site) =>
    targets.points[site].excluded ? NaN : given - value[site],
  );
  const details = [
    {
      name: 'normal',
      label: 'Normal gravity',
      values: each(({ normal }) => norm(normal)),
      isMain: !observed,
    },
    { name: 'model', label: "Model's disturbance", values: each(({ model }) => -model[2]) },
    ...(terrain.hasEffects
      ? [{ name: 'terrain', label: "Terrain's", values: each((row) => -row.terrain[2]) }]
      : []),
    ...(integral
      ? [
          {
            name: 'integral',
            label: "Observations'",
            values: each((row) => -row.residuals[settings.integral][2]),
          },
        ]
      : []),
    ...(observed && differences
      ? [
          { name: 'observed', label: 'Observed', values: observed, isMain: true },
          { name: 'residual', label: 'Residual', values: differences, isMain: true },
        ]
      : []),
  ];
  const sources = [
    reference.model ? 'the reference model' : 'the normal field',
    terrain.hasEffects && 'the terrain',
    integral && 'the observations',
  ].filter((source) => typeof source === 'string');
  const own = predictionResults(targets, [{ component, value, sigma, details }], {
    text: `From ${new Intl.ListFormat('en-GB').format(sources)}. The error holds those of the data and of the truncation.${residual?.note ?? ''}`,
    withErrorMap: targets.layout !== null,
    columns: [
      quantity(
        'ellipsoidal-height',
        'Above the ellipsoid',
        'm',
        (_, site) => points[site].ellipsoidalHeight,
        { decimals: 1, detail: true },
      ),
    ],
  });
  const steps = integral && cellResults(inputs, integral.cells, cells!);
  const chapters = [
    { ...own, section: { ...own.section, title: 'Gravity aloft' } },
    vectorChapter(plan, points),
    errorChapter(plan, solution),
    ...(integral ? [methodChapter(plan, points)] : []),
    ...(residual?.chapters ?? []),
    ...(steps?.chapters ?? []),
  ];
  const [vertical, horizontal] = (['vertical', 'horizontal'] as const).map((key) =>
    mean(withoutGaps(points, ({ truncation }) => truncation[key])),
  );
  const left = differences?.some(Number.isFinite) ? statisticsOf(component, differences) : null;
  return {
    summary: {
      ...own.summary,
      ...steps?.summary,
      masked: value.filter(Number.isNaN).length,
      verticalTruncation: vertical / MILLIGAL,
      horizontalTruncation: horizontal / MILLIGAL,
      ...(left && { residualMean: left.mean, residualDeviation: finiteOrNull(left.deviation) }),
    },
    headline: [
      ...own.headline,
      { label: 'Vertical truncation error', value: formatValue(component, vertical) },
      { label: 'Horizontal truncation error', value: formatValue(component, horizontal) },
      ...(left
        ? [
            {
              label: 'Observed less computed',
              value: formatSpread(component, left.mean * MILLIGAL, left.deviation * MILLIGAL),
            },
          ]
        : []),
    ],
    conventions: [
      ...(steps?.conventions ?? [...reference.conventions, terrainFact(terrain, reference.degree)]),
      ...ownFacts(plan),
    ],
    sections: chapters.map(({ section }) => section),
    parts: chapters.flatMap(({ parts }) => parts),
    products: [],
  };
}

export const aloft: Method<typeof aloftSettings> = {
  name: 'aloft',
  title: 'Gravity aloft',
  description:
    'Computes the gravity vector along a flight path, at points or on a grid, from the ground to orbit, with its data and truncation errors.',
  settings: aloftSettings,
  plan(inputs, given) {
    const plan = planAloft(inputs, given);
    const { settings, integral, reference } = plan;
    const { at, grid, height } = settings;
    return {
      chosen: {
        at,
        grid,
        height,
        ...(integral
          ? {
              ...chosenCells(integral.cells),
              cap: inDegrees(integral.cap.radius),
              taper: integral.cap.taper,
              continuation: integral.isContinued,
            }
          : chosenReference(reference)),
      },
      estimate: (workers) => estimateAloft(plan, workers),
      run: (context) => runAloft(inputs, plan, context),
    };
  },
};
