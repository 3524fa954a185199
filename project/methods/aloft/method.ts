import { MEAN_RADIUS, MILLIGAL } from '../../../core/earth/constants.ts';
import { cellSides } from '../../../core/geoid/continuation/conditioning.ts';
import { mention } from '../../../core/input-error.ts';
import { countGaps, deviation, mean, withoutGaps } from '../../../core/numeric/statistics.ts';
import { norm, type Vector3 } from '../../../core/numeric/vector.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import { descentWork } from '../../framework/cells/continuation.ts';
import { formatArc } from '../../framework/cells/layout.ts';
import { runOnCells } from '../../framework/cells/run.ts';
import { GRAVITY_KINDS } from '../../framework/cells/settings.ts';
import { fieldAnswer, publishGrid } from '../../framework/field/answer.ts';
import { estimateOfSteps, evaluationWork, modelWork, type Work } from '../../framework/field/estimate.ts';
import { fieldConventions } from '../../framework/field/known-field.ts';
import { observedValues } from '../../framework/field/observations.ts';
import { countedPlaces } from '../../framework/field/places.ts';
import {
  detail,
  mainDetail,
  predictionResults,
  type Detail,
} from '../../framework/field/prediction-results.ts';
import { formatSpread } from '../../framework/field/quantities.ts';
import { chosenReference, levelFindings } from '../../framework/field/reference.ts';
import type { Method } from '../../framework/method.ts';
import { metres } from '../../framework/results/columns.ts';
import { fact, merge, present, type Findings } from '../../framework/results/findings.ts';
import { errorFindings, METHOD_NAMES, methodChapter } from './error-results.ts';
import { planAloft, type AloftPlan, type CapPlan } from './plan.ts';
import { aloftSettings } from './settings.ts';
import { solveAloft, type Aloft, type AloftSolution } from './solve.ts';
import { vectorChapter } from './vector-results.ts';

// Rough costs, for one core of a laptop. Each cell of a cap is visited twice, for the value and for its error.
const VISIT_SECONDS = 2.5e-7;
const INNER_VISITS = 12_000;
const POINT_BYTES = 6000;

function pointWork({ targets, integral }: AloftPlan): Work {
  const count = targets.points.length;
  const [where, bytes] = [countedPlaces(targets), POINT_BYTES * count];
  if (!integral) return { seconds: 0, bytes, size: `${where}, from the model alone.` };
  const { layout, cap, drops } = integral;
  const { north, east } = cellSides(layout, (layout.rows - 1) / 2);
  const inCap = Math.min(drops.length, (Math.PI * (cap.radius * MEAN_RADIUS) ** 2) / (north * east));
  const seconds = count * (INNER_VISITS + inCap) * VISIT_SECONDS;
  return { seconds, bytes, size: `${where}, with a cap of ${formatArc(cap.radius)}.` };
}

function describeIntegral({ settings: { integral: method }, cap, geoid, isContinued }: CapPlan): string {
  const fading = `fading over the outer ${Math.round(100 * cap.taper)}% of its radius`;
  const rim = cap.taper > 0 ? fading : 'with a sharp rim';
  return `${METHOD_NAMES[method]} method of Hirvonen and Moritz, on a sphere, over a cap of ${formatArc(cap.radius)} ${rim}. The geoid is ${geoid?.name ?? 'that of the observations'}. ${isContinued ? 'The cells are first continued to one level.' : 'The ground beneath each point is taken as level.'}`;
}

/** The targets' own values beside the result, if they are of its quantity. */
function compareWithTargets(plan: AloftPlan, value: Float64Array): Findings & { details: Detail[] } {
  const [{ inputs, targets }, component] = [plan, plan.settings.quantity];
  if (targets.kind !== component) {
    if (GRAVITY_KINDS.some((kind) => kind === targets.kind))
      inputs.warn(
        `The values of ${targets.name} are not compared with the result. For that, make the quantity ${targets.kind} (${mention('quantity')}).`,
      );
    return { details: [] };
  }
  const observed = observedValues(targets, component);
  const differences = observed.map((given, site) =>
    targets.points[site].excluded ? NaN : given - value[site],
  );
  const details = [
    mainDetail('observed', 'Observed', observed),
    mainDetail('residual', 'Residual', differences),
  ];
  const known = withoutGaps(differences);
  if (known.length === 0) return { details };
  return {
    details,
    summary: { residualMean: mean(known) / MILLIGAL, residualDeviation: deviation(known) / MILLIGAL },
    headline: [fact('Observed less computed', formatSpread(component, mean(known), deviation(known)))],
  };
}

function aloftFindings(solution: AloftSolution): Findings {
  const { plan, points, residual } = solution;
  const { settings, targets, integral, reference, terrain } = plan;
  const component = settings.quantity;
  const each = (read: (row: Aloft) => number): Float64Array => Float64Array.from(points, read);
  const value = each((row) =>
    component === 'gravity' ? norm(row.gravity) : component === 'anomaly' ? row.anomaly : -row.disturbance[2],
  );
  const sigma = each(({ dataError, truncation }) => Math.hypot(dataError[2], truncation.vertical));
  const compared = compareWithTargets(plan, value);
  const downward = (read: (row: Aloft) => Vector3): Float64Array => each((row) => -read(row)[2]);
  const [normal, model] = [each((row) => norm(row.normal)), downward((row) => row.model)];
  const [masses, data] = [
    downward((row) => row.terrain),
    downward((row) => row.residuals[settings.integral]),
  ];
  const details = present([
    { ...detail('normal', 'Normal gravity', normal), isMain: compared.details.length === 0 },
    detail('model', "Model's disturbance", model),
    terrain.hasEffects && detail('terrain', "Terrain's", masses),
    integral && detail('integral', "Observations'", data),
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
    text: [
      `From ${new Intl.ListFormat('en-GB').format(sources)}. The error holds those of the data and of the truncation.`,
      residual?.note,
    ],
    withErrorMap: targets.layout !== null,
    columns: [
      metres('ellipsoidal-height', 'Above the ellipsoid', (_, row) => points[row].ellipsoidalHeight, style),
    ],
  });
  const heights =
    settings.heights === 'ellipsoid'
      ? 'Those of the results count from the ellipsoid.'
      : 'Those of the results are normal heights. Normal gravity is taken at that height plus the height anomaly.';
  const general = {
    summary: { masked: countGaps(value) },
    described: integral && !integral.geoid ? { geoid: "by Stokes's integral of the observations" } : {},
    conventions: {
      ...(!integral && fieldConventions(plan)),
      Heights: heights,
      Integral: integral && describeIntegral(integral),
    },
    sections: [vectorChapter(solution)],
  };
  const methods = integral && { sections: [methodChapter(solution)] };
  return merge(
    own,
    levelFindings(reference),
    general,
    errorFindings(solution),
    compared,
    methods,
    residual?.findings,
  );
}

export const aloft: Method<typeof aloftSettings> = {
  name: 'aloft',
  title: 'Gravity aloft',
  description:
    'Computes the gravity vector along a flight path, at points or on a grid, from the ground to orbit, with its data and truncation errors.',
  settings: aloftSettings,
  answer: fieldAnswer,
  nextSteps: (outcome) => [publishGrid(outcome)],
  plan(inputs, given) {
    const plan = planAloft(inputs, given);
    const { settings, integral, reference, targets } = plan;
    const { at, grid, height } = settings;
    if (!integral)
      return {
        chosen: { at, grid, height, ...chosenReference(reference) },
        estimate: (workers) =>
          estimateOfSteps([modelWork(plan), evaluationWork(plan, [targets]), pointWork(plan)], workers),
        run: async (context) => aloftFindings(await solveAloft(plan, null, context)),
      };
    const { cap, drops, isContinued } = integral;
    return runOnCells(integral, {
      places: [targets],
      chosen: { at, grid, height, cap: inDegrees(cap.radius), taper: cap.taper, continuation: isContinued },
      work: [pointWork(plan), isContinued && descentWork(integral.layout, drops)],
      solve: async (cells) => aloftFindings(await solveAloft(plan, cells, cells.context)),
    });
  },
};
