import { MILLIGAL } from '../../../core/earth/constants.ts';
import { harmonicCount } from '../../../core/field/harmonics.ts';
import { errorBudget } from '../../../core/geoid/accuracy/budget.ts';
import { HIGHEST_BY_ORDER } from '../../../core/geoid/accuracy/model-errors.ts';
import { errorsBetween, refinedVariances } from '../../../core/geoid/accuracy/network.ts';
import { largestCellArc } from '../../../core/geoid/cell-weights.ts';
import { stokesKernel } from '../../../core/geoid/stokes-kernel.ts';
import { counted } from '../../../core/input-error.ts';
import { Workspace } from '../../../core/numeric/workspace.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import { say, sentence } from '../../framework/answer.ts';
import { fillCells } from '../../framework/cells/fill.ts';
import { describeCells, formatArc } from '../../framework/cells/layout.ts';
import { describedCells } from '../../framework/cells/results.ts';
import { chosenCells, estimateCells } from '../../framework/cells/run.ts';
import { describeFit } from '../../framework/covariance/fitting.ts';
import { estimateOfSteps, TARGET_BYTES } from '../../framework/field/estimate.ts';
import { chosenReference } from '../../framework/field/reference.ts';
import { chosenKernel, describeKernel, integralWork } from '../../framework/integral/plan.ts';
import { integrateCells } from '../../framework/integral/solve.ts';
import { countMasked } from '../../framework/integral/targets.ts';
import { progressOf, type Estimate, type Method, type RunContext } from '../../framework/method.ts';
import { fact, merge, type Findings } from '../../framework/results/findings.ts';
import { isNone } from '../../framework/settings.ts';
import { curveFindings, networkFindings } from './baselines.ts';
import { planAccuracy, type AccuracyPlan } from './plan.ts';
import { heightFindings } from './results.ts';
import { accuracySettings } from './settings.ts';
import { cellSource, modelSource } from './sources.ts';

// Rough costs for one core: a cell in the FFT, a cell in a place's weights and in a pair's product, and a coefficient.
const [CELL_SECONDS, WEIGHT_SECONDS, PRODUCT_SECONDS, TERM_SECONDS] = [1e-5, 5e-7, 1.5e-9, 8e-9];
const CURVE_PLACES = 100;

const INDEPENDENCE =
  'The errors of the coefficients are taken as independent of each other, those of the cells likewise, and the two parts as well. A bias in a survey breaks this, as does a model that holds the same gravity, and either makes the true errors larger.';
const NOT_COUNTED =
  "The field that neither the model nor the cells hold, what lies in gaps and beyond the data, the terrain's density, and the offset of a height datum.";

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
  return estimateOfSteps([planned, propagation], workers);
}

async function runAccuracy(plan: AccuracyPlan, context: RunContext): Promise<Findings> {
  const { inputs, settings, targets, choice, layout, origin, mostPlaces } = plan;
  const filled = plan.integral && (await fillCells(plan.integral, [targets], context));
  const integral = filled && (await integrateCells(filled));
  const [known] = (await filled?.field.evaluate(settings.quantity, targets)) ?? [];
  const geoid = integral && (await integral.restore(known, targets));
  const kernel = integral?.kernel ?? stokesKernel(new Workspace(), choice, largestCellArc(layout));
  const [model, cells] = [modelSource(plan, kernel, filled), cellSource(plan, kernel, filled)];
  const isPublished = settings.correlation === 'published';
  const problem = {
    model: model.errors,
    cells: cells.errors,
    sharing: cells.sharing,
    surface: filled?.heights ?? null,
    isGeoid: settings.quantity === 'geoid-height',
    targets: targets.sites,
    leastCoverage: settings.coverage,
    isPublished,
  };
  const budget = await errorBudget(context.pool, problem, {
    cells: progressOf(context, 'Errors of the cells'),
    model: progressOf(context, 'Errors of the model'),
  });
  const cause = `Every point of ${targets.name} is masked: the cap of ${formatArc(choice.cap)} leaves the data, or a pole is too near.`;
  const masked = countMasked(inputs, targets, budget.variances.cells, cause);
  const curve = await curveFindings(plan, budget, progressOf(context, 'Baselines'));
  const start = origin && 'row' in origin ? origin.row : undefined;
  const progress = progressOf(context, 'Covariances');
  const network = targets.layout ? null : await errorsBetween(budget, start, mostPlaces, progress);
  if (network && network.rows.length < budget.computed.length)
    inputs.warn(
      `Covariances and baselines are given for ${network.rows.length} of the ${counted(budget.computed.length, 'point')} of ${targets.name}, taken evenly through the list.`,
    );

  context.progress('Tables and maps', 0);
  const followed = isNone(settings.stokes) ? undefined : settings.stokes;
  const heights = heightFindings(plan, refinedVariances(budget, network), geoid);
  return merge(heights, curve, network && networkFindings(plan, network, geoid), {
    summary: { masked, cellError: cells.rms / MILLIGAL },
    headline: [fact('Errors taken as', isPublished ? 'independent; published curve' : 'independent')],
    described: {
      ...(filled && describedCells(filled)),
      ...(filled?.collocated && describeFit(filled.collocated.fit)),
      cellError: settings.cellError === undefined ? 'each its own' : '',
    },
    conventions: {
      'Stokes run': followed && `Only the settings of ${followed} are taken. The data are read anew.`,
      Kernel: `${describeKernel(choice)}.`,
      "Model's errors": model.description,
      "Cells' errors": cells.description,
      Independence: INDEPENDENCE,
      'Not counted': NOT_COUNTED,
    },
  });
}

export const accuracy: Method<typeof accuracySettings> = {
  name: 'accuracy',
  title: 'Geoid accuracy',
  description:
    "Propagates the errors of the model and of the gravity cells through Stokes's integral, to heights and to differences along baselines.",
  settings: accuracySettings,
  answer: ({ shown }) =>
    sentence(
      say`The heights have a mean standard error of ${shown('Mean standard error')}, if the cells' errors are independent`,
    ),
  plan(inputs, given) {
    const plan = planAccuracy(inputs, given);
    const { settings, integral, reference, choice, layout } = plan;
    const cells = integral
      ? chosenCells(integral)
      : { observations: 'none', ...chosenReference(reference), cell: inDegrees(layout.latitudeStep) };
    return {
      chosen: { ...settings, stokes: settings.stokes ?? 'none', ...cells, ...chosenKernel(choice) },
      estimate: (workers) => estimateAccuracy(plan, workers),
      run: (context) => runAccuracy(plan, context),
    };
  },
};
