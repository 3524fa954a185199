import { MILLIGAL } from '../../../core/earth/constants.ts';
import { harmonicCount } from '../../../core/field/harmonics.ts';
import { errorBudget } from '../../../core/geoid/accuracy/budget.ts';
import { HIGHEST_BY_ORDER } from '../../../core/geoid/accuracy/model-errors.ts';
import { errorsBetween } from '../../../core/geoid/accuracy/network.ts';
import { largestCellArc } from '../../../core/geoid/cell-weights.ts';
import { stokesKernel } from '../../../core/geoid/stokes-kernel.ts';
import { Workspace } from '../../../core/numeric/workspace.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import { fillCells, type Cells } from '../../framework/cells/fill.ts';
import { describeCells, formatArc } from '../../framework/cells/layout.ts';
import { chosenCells, estimateCells, estimateOf } from '../../framework/cells/run.ts';
import { TARGET_BYTES } from '../../framework/field/estimate.ts';
import { chosenReference } from '../../framework/field/reference.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { chosenKernel, integralWork, type IntegralPlan } from '../../framework/integral/plan.ts';
import { describeKernel } from '../../framework/integral/results.ts';
import { integrateCells, type Integrated } from '../../framework/integral/solve.ts';
import { countMasked } from '../../framework/integral/targets.ts';
import type { Estimate, Method, RunContext } from '../../framework/method.ts';
import { fact, merge, type Findings } from '../../framework/results/findings.ts';
import { curveFindings, networkFindings, networkRows } from './baselines.ts';
import { planAccuracy, type AccuracyPlan } from './plan.ts';
import { heightFindings } from './results.ts';
import { accuracySettings } from './settings.ts';
import { cellSource, modelSource } from './sources.ts';

// Rough costs for one core: a cell in the FFT, a cell in a place's weights and in a pair's product, and a coefficient.
const [CELL_SECONDS, WEIGHT_SECONDS, PRODUCT_SECONDS, TERM_SECONDS] = [1e-5, 5e-7, 1.5e-9, 8e-9];
const CURVE_PLACES = 100;

const ASSUMPTIONS = [
  fact(
    'Independence',
    'The errors of the coefficients are taken as independent of each other, those of the cells likewise, and the two parts as well. A bias in a survey breaks this, as does a model that holds the same gravity, and either makes the true errors larger.',
  ),
  fact(
    'Not counted',
    "The field that neither the model nor the cells hold, what lies in gaps and beyond the data, the terrain's density, and the offset of a height datum.",
  ),
];

function estimateAccuracy(plan: AccuracyPlan, workers: number): Estimate {
  const { integral, targets, layout, weights, mostPlaces, model, choice, settings } = plan;
  const count = targets.points.length;
  const points = targets.layout ? 0 : Math.min(count, mostPlaces);
  const places = settings.correlation === 'published' ? 0 : points + CURVE_PLACES;
  const terms = harmonicCount(Math.min(HIGHEST_BY_ORDER, model?.degree ?? 0));
  const propagation = {
    seconds:
      weights * places * (WEIGHT_SECONDS + (places / 2) * PRODUCT_SECONDS) +
      terms * TERM_SECONDS * (targets.layout?.rows ?? count),
    bytes: 8 * weights * Math.min(places, mostPlaces),
  };
  if (integral)
    return estimateCells(integral, [targets], [...integralWork(integral, 4), propagation], workers);
  const size = `A plan of ${describeCells(layout)}, with a cap of ${formatArc(choice.cap)}.`;
  const planned = { seconds: CELL_SECONDS * layout.rows * layout.columns, bytes: TARGET_BYTES * count, size };
  return estimateOf([planned, propagation], workers);
}

/** The result of `stokes`, whose errors are wanted. */
async function solveGeoid(
  inputs: Inputs,
  plan: IntegralPlan,
  { settings, targets }: AccuracyPlan,
  context: RunContext,
): Promise<[Cells, Integrated]> {
  const cells = await fillCells(inputs, plan, [targets], context);
  const integral = await integrateCells(plan, cells, context);
  const [known] = await cells.field.evaluate(settings.quantity, targets);
  return [cells, await integral.restore(known, targets)];
}

async function runAccuracy(inputs: Inputs, plan: AccuracyPlan, context: RunContext): Promise<Findings> {
  const { settings, integral, targets, choice, layout, origin } = plan;
  const stage = (name: string) => (done: number) => context.progress(name, done);
  const [filled, geoid] = integral ? await solveGeoid(inputs, integral, plan, context) : [null, null];
  const kernel = stokesKernel(new Workspace(), choice, largestCellArc(layout));
  const [model, cells] = [modelSource(inputs, plan, kernel, filled), cellSource(plan, kernel, filled)];
  const isPublished = settings.correlation === 'published';
  const problem = {
    model: model.errors,
    cells: cells.errors,
    sharing: cells.sharing,
    surface: filled?.heights ?? null,
    isGeoid: settings.quantity === 'geoid-height',
    leastCoverage: settings.coverage,
    isPublished,
  };
  const budget = await errorBudget(context.pool, problem, stage('Errors of the cells'));
  const places = targets.points.map(({ latitude, longitude, height }) =>
    budget.placeAt(latitude, longitude, height!),
  );
  const variances = await budget.variances(places, stage('Errors of the model'));
  const cause = `Every point of ${targets.name} is masked: the cap of ${formatArc(choice.cap)} leaves the data, or a pole is too near.`;
  const masked = countMasked(inputs, targets, variances.cells, () => cause);
  const computed = [...places.keys()].filter((row) => !Number.isNaN(variances.cells[row]));
  const propagation = { plan, budget, places, computed };
  const curve = await curveFindings(inputs, propagation, context);

  const rows = targets.layout ? null : networkRows(inputs, propagation);
  const start = origin?.row === undefined ? undefined : rows?.indexOf(origin.row);
  const network =
    rows &&
    (await errorsBetween(
      budget,
      rows.map((row) => places[row]),
      start,
      stage('Covariances'),
    ));
  // Where a point's own weights are at hand, they replace the map's interpolation.
  rows?.forEach((row, index) => (variances.cells[row] = network!.cells[index * (rows.length + 1)]));

  context.progress('Tables and maps', 0);
  return merge(
    heightFindings(plan, variances, geoid),
    curve,
    network && networkFindings(plan, rows, network, geoid),
    {
      summary: { masked, cellError: cells.rms / MILLIGAL },
      headline: [fact('Errors taken as', isPublished ? 'independent; published curve' : 'independent')],
      conventions: [
        fact('Kernel', `${describeKernel(choice)}.`),
        fact("Model's errors", model.description),
        fact("Cells' errors", cells.description),
        ...ASSUMPTIONS,
      ],
    },
  );
}

export const accuracy: Method<typeof accuracySettings> = {
  name: 'accuracy',
  title: 'Geoid accuracy',
  description:
    "Propagates the errors of the model and of the gravity cells through Stokes's integral, to heights and to differences along baselines.",
  settings: accuracySettings,
  plan(inputs, given) {
    const plan = planAccuracy(inputs, given);
    const { settings, integral, reference, choice, layout } = plan;
    const cells = integral
      ? chosenCells(integral)
      : { observations: 'none', ...chosenReference(reference), cell: inDegrees(layout.latitudeStep) };
    return {
      chosen: { ...settings, stokes: settings.stokes ?? 'none', ...cells, ...chosenKernel(choice) },
      estimate: (workers) => estimateAccuracy(plan, workers),
      run: (context) => runAccuracy(inputs, plan, context),
    };
  },
};
