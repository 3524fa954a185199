import { counted } from '../../../core/input-error.ts';
import { quantity } from '../../../presentation/table.ts';
import {
  controlFindings,
  observationFindings,
  warnOfStatuses,
  type Compared,
} from '../collocation/check-results.ts';
import { convergenceFindings } from '../collocation/convergence-results.ts';
import { estimateCollocation } from '../collocation/estimate.ts';
import { conventionsOf } from '../collocation/method.ts';
import { allPlaces, type CollocationPlan } from '../collocation/plan.ts';
import { parameterTable } from '../collocation/step-results.ts';
import { solveSurface, type Restored } from '../collocation/surface.ts';
import { predictionResults, type Predicted } from '../../framework/field/prediction-results.ts';
import { chosenReference } from '../../framework/field/reference.ts';
import { removalChapter, type Chapter } from '../../framework/field/removal-results.ts';
import type { Inputs } from '../../framework/inputs.ts';
import type { Method, MethodResult, RunContext } from '../../framework/method.ts';
import { checkCoverage } from './coverage.ts';
import { kernelFindings, warnOfDepth } from './kernel-results.ts';
import { planSpline, targetDistances } from './plan.ts';
import { splineSettings, type SplineSettings } from './settings.ts';

function masked(restored: Restored, hasTerrain: boolean, isKept: (target: number) => boolean): Predicted {
  const blank = (values: Float64Array): Float64Array =>
    values.map((value, target) => (isKept(target) ? value : NaN));
  const { component, value, sigma, model, terrain, steps } = restored;
  return {
    component,
    value: blank(value),
    sigma: sigma && blank(sigma),
    details: [
      { name: 'model', label: 'Model', values: model },
      ...(hasTerrain ? [{ name: 'terrain', label: 'Terrain', values: terrain }] : []),
      { name: 'spline', label: 'Spline', values: blank(steps[0]) },
    ],
  };
}

async function runSpline(
  inputs: Inputs,
  settings: SplineSettings,
  plan: CollocationPlan,
  context: RunContext,
): Promise<MethodResult> {
  const { reference, terrain, targets } = plan;
  const hasTerrain = terrain.hasEffects;
  context.progress('Distances to the observations', 0);
  const distances = targetDistances(plan, settings.mask);
  const surface = await solveSurface(inputs, plan, context);
  const [stage] = surface.chain.stages;
  const restored = await surface.predict(settings.quantity, targets, settings.errors);
  const compared: Compared[] = [];
  for (const series of surface.controls.flatMap((set) => set.series))
    compared.push({ series, restored: await surface.restore(series, series.places, settings.errors) });

  context.progress('Tables and maps', 0);
  const mask = 1000 * (settings.mask ?? Infinity);
  const coverage = checkCoverage(inputs, plan, stage.fit.model.depth, distances, mask);
  warnOfDepth(inputs, stage.fit);
  warnOfStatuses(inputs, stage.checked, settings.threshold);
  const sentences = [
    `The sum of the reference model${hasTerrain ? ', the terrain' : ''} and the spline.`,
    settings.errors &&
      'Standard errors take the kernel for the covariance of the field, so they are only a guide.',
    coverage.masked > 0 &&
      `The mask of ${settings.mask} km leaves ${counted(coverage.masked, 'target')} blank.`,
  ];
  const own = predictionResults(
    targets,
    restored.map((one) => masked(one, hasTerrain, (target) => distances[target] <= mask)),
    {
      text: sentences.filter(Boolean).join(' '),
      withErrorMap: true,
      overlay: [{ kind: 'points', table: 'residuals' }],
      columns: [
        quantity('distance', 'Nearest observation', 'km', (_, target) => distances[target] / 1000, {
          decimals: 2,
        }),
      ],
    },
  );
  const kernel = kernelFindings(stage);
  const findings = [
    kernel,
    observationFindings(stage.checked),
    ...(compared.length > 0 ? [controlFindings(compared, hasTerrain)] : []),
    ...convergenceFindings([stage], settings.tolerance),
  ];
  const parameters = parameterTable(stage.solution.parameters(), plan.parameters.units);
  const chapters: Chapter[] = [
    removalChapter(
      stage.checked.map(({ series }) => series),
      { hasModel: reference.model !== null, hasTerrain },
    ),
    {
      section: { ...kernel.section, tables: [...kernel.section.tables, parameters.name] },
      parts: [...kernel.parts, parameters],
    },
    ...findings.slice(1),
  ];
  return {
    summary: [own, ...findings].reduce<MethodResult['summary']>(
      (all, { summary }) => ({ ...all, ...summary }),
      coverage,
    ),
    headline: [own, ...findings].flatMap(({ headline }) => headline),
    conventions: [...conventionsOf(plan), kernel.convention],
    sections: [own, ...chapters].map(({ section }) => section),
    parts: [own, ...chapters].flatMap(({ parts }) => parts),
    products: [],
  };
}

export const spline: Method<typeof splineSettings> = {
  name: 'spline',
  title: 'Harmonic spline',
  description:
    'Interpolates or smooths observations at their own heights, in a region or over the globe, and continues them upwards.',
  settings: splineSettings,
  plan(inputs, settings) {
    const plan = planSpline(inputs, settings);
    return {
      chosen: {
        observations: plan.steps[0].map(({ name }) => name).join(','),
        ...chosenReference(plan.reference),
        terrain: plan.terrain.hasEffects ? plan.terrain.model()!.name : 'none',
        grid: plan.settings.grid,
      },
      estimate: (workers) => estimateCollocation(plan, allPlaces(plan), workers),
      run: (context) => runSpline(inputs, settings, plan, context),
    };
  },
};
