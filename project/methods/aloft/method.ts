import { MEAN_RADIUS, MILLIGAL } from '../../../core/earth/constants.ts';
import type { AloftMethod } from '../../../core/geoid/aloft/kernels.ts';
import { cellSides } from '../../../core/geoid/continuation/conditioning.ts';
import { counted } from '../../../core/input-error.ts';
import { countGaps, deviation, mean, withoutGaps } from '../../../core/numeric/statistics.ts';
import { norm } from '../../../core/numeric/vector.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import { descentWork } from '../../framework/cells/continuation.ts';
import type { Cells } from '../../framework/cells/fill.ts';
import { formatArc } from '../../framework/cells/layout.ts';
import { estimateOf, evaluationWork, runOnCells, type Work } from '../../framework/cells/run.ts';
import { GRAVITY_KINDS } from '../../framework/cells/settings.ts';
import { observedValues } from '../../framework/field/observations.ts';
import { predictionResults, type Predicted } from '../../framework/field/prediction-results.ts';
import { formatSpread } from '../../framework/field/quantities.ts';
import { chosenReference } from '../../framework/field/reference.ts';
import { terrainFact } from '../../framework/field/terrain.ts';
import type { Inputs } from '../../framework/inputs.ts';
import type { Method, RunContext } from '../../framework/method.ts';
import { metres } from '../../framework/results/columns.ts';
import { fact, merge, present, type Findings } from '../../framework/results/findings.ts';
import { errorFindings, METHOD_NAMES, methodChapter } from './error-results.ts';
import { planAloft, type AloftPlan, type CapPlan } from './plan.ts';
import { aloftSettings } from './settings.ts';
import { solveAloft, type Aloft } from './solve.ts';
import { PathSheets, vectorChapter } from './vector-results.ts';

// Rough costs, for one core of a laptop. Each cell of a cap is visited twice, for the value and for its error.
const VISIT_SECONDS = 2.5e-7;
const INNER_VISITS = 12_000;
const POINT_BYTES = 6000;

function pointWork({ targets, integral }: AloftPlan): Work {
  const count = targets.points.length;
  const [where, bytes] = [counted(count, targets.layout ? 'node' : 'point'), POINT_BYTES * count];
  if (!integral) return { seconds: 0, bytes, size: `${where}, from the model alone.` };
  const { cells, cap, drops } = integral;
  const { north, east } = cellSides(cells.layout, (cells.layout.rows - 1) / 2);
  const visits =
    INNER_VISITS + Math.min(drops.length, (Math.PI * (cap.radius * MEAN_RADIUS) ** 2) / (north * east));
  return {
    seconds: count * visits * VISIT_SECONDS,
    bytes,
    size: `${where}, with a cap of ${formatArc(cap.radius)}.`,
  };
}

function describeIntegral(method: AloftMethod, { cap, geoid, isContinued }: CapPlan): string {
  const rim =
    cap.taper > 0
      ? `fading over the outer ${Math.round(100 * cap.taper)}% of its radius`
      : 'with a sharp rim';
  return `${METHOD_NAMES[method]} method of Hirvonen and Moritz, on a sphere, over a cap of ${formatArc(cap.radius)} ${rim}. The geoid is ${geoid?.name ?? 'that of the observations'}. ${isContinued ? 'The cells are first continued to one level.' : 'The ground beneath each point is taken as level.'}`;
}

/** The targets' own values beside the result, if they are of its quantity. */
function compareWithTargets(
  inputs: Inputs,
  { targets, settings: { quantity: component } }: AloftPlan,
  value: Float64Array,
): Findings & { details: Predicted['details'] } {
  if (targets.kind !== component) {
    if (GRAVITY_KINDS.some((kind) => kind === targets.kind))
      inputs.warn(
        `The values of ${targets.name} are not compared with the result. For that, make the quantity ${targets.kind}.`,
      );
    return { details: [] };
  }
  const observed = observedValues(targets, component);
  const differences = observed.map((given, site) =>
    targets.points[site].excluded ? NaN : given - value[site],
  );
  const details = [
    { name: 'observed', label: 'Observed', values: observed, isMain: true },
    { name: 'residual', label: 'Residual', values: differences, isMain: true },
  ];
  const known = withoutGaps(differences);
  if (known.length === 0) return { details };
  return {
    details,
    summary: { residualMean: mean(known) / MILLIGAL, residualDeviation: deviation(known) / MILLIGAL },
    headline: [fact('Observed less computed', formatSpread(component, mean(known), deviation(known)))],
  };
}

async function runAloft(
  inputs: Inputs,
  plan: AloftPlan,
  cells: Cells | null,
  context: RunContext,
): Promise<Findings> {
  const { settings, targets, integral, reference, terrain } = plan;
  const component = settings.quantity;
  const solution = await solveAloft(inputs, plan, cells, context);
  const { points, residual } = solution;
  context.progress('Tables and maps', 0);
  const each = (read: (row: Aloft) => number): Float64Array => Float64Array.from(points, read);
  const value = each((row) =>
    component === 'gravity' ? norm(row.gravity) : component === 'anomaly' ? row.anomaly : -row.disturbance[2],
  );
  const sigma = each(({ dataError, truncation }) => Math.hypot(dataError[2], truncation.vertical));
  const compared = compareWithTargets(inputs, plan, value);
  const isMain = compared.details.length === 0;
  const details = present([
    { name: 'normal', label: 'Normal gravity', values: each(({ normal }) => norm(normal)), isMain },
    { name: 'model', label: "Model's disturbance", values: each(({ model }) => -model[2]) },
    terrain.hasEffects && { name: 'terrain', label: "Terrain's", values: each((row) => -row.terrain[2]) },
    integral && {
      name: 'integral',
      label: "Observations'",
      values: each((row) => -row.residuals[settings.integral][2]),
    },
    ...compared.details,
  ]);
  const sources = present<string>([
    reference.model ? 'the reference model' : 'the normal field',
    terrain.hasEffects && 'the terrain',
    integral && 'the observations',
  ]);
  const style = { decimals: 1, detail: true };
  const own = predictionResults(targets, [{ component, value, sigma, details }], {
    title: 'Gravity aloft',
    text: `From ${new Intl.ListFormat('en-GB').format(sources)}. The error holds those of the data and of the truncation.${residual?.note ?? ''}`,
    withErrorMap: targets.layout !== null,
    columns: [
      metres('ellipsoidal-height', 'Above the ellipsoid', (_, row) => points[row].ellipsoidalHeight, style),
    ],
  });
  const heights =
    settings.heights === 'ellipsoid'
      ? 'Those of the results count from the ellipsoid.'
      : 'Those of the results are normal heights. Normal gravity is taken at that height plus the height anomaly.';
  const sheets = new PathSheets(points, targets.layout);
  return merge(
    own,
    !integral && { conventions: [...reference.conventions, terrainFact(terrain, reference.degree)] },
    {
      summary: { masked: countGaps(value) },
      conventions: [fact('Heights', heights)],
      sections: [vectorChapter(sheets)],
    },
    errorFindings(plan, solution, sheets),
    compared,
    integral && {
      conventions: [fact('Integral', describeIntegral(settings.integral, integral))],
      sections: [methodChapter(plan, sheets)],
    },
    residual?.findings,
  );
}

export const aloft: Method<typeof aloftSettings> = {
  name: 'aloft',
  title: 'Gravity aloft',
  description:
    'Computes the gravity vector along a flight path, at points or on a grid, from the ground to orbit, with its data and truncation errors.',
  settings: aloftSettings,
  plan(inputs, given) {
    const plan = planAloft(inputs, given);
    const { settings, integral, reference, targets } = plan;
    const { at, grid, height } = settings;
    if (!integral)
      return {
        chosen: { at, grid, height, ...chosenReference(reference) },
        estimate: (workers) => estimateOf([evaluationWork(plan, [targets]), pointWork(plan)], workers),
        run: (context) => runAloft(inputs, plan, null, context),
      };
    const { cap, drops, isContinued } = integral;
    return runOnCells(inputs, integral.cells, {
      places: [targets],
      chosen: { at, grid, height, cap: inDegrees(cap.radius), taper: cap.taper, continuation: isContinued },
      work: [pointWork(plan), isContinued && descentWork(integral.cells.layout, drops)],
      solve: (cells, context) => runAloft(inputs, plan, cells, context),
    });
  },
};
