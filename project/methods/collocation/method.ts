import type { Fact } from '../../../presentation/figures.ts';
import { covarianceResults } from '../../framework/covariance/results.ts';
import { conversionFacts } from '../../framework/field/conversion.ts';
import { predictionResults, withDetails, type Predicted } from '../../framework/field/prediction-results.ts';
import { componentsOf, isHeight } from '../../framework/field/quantities.ts';
import { chosenReference } from '../../framework/field/reference.ts';
import { removalChapter, type Chapter } from '../../framework/field/removal-results.ts';
import { heightFact } from '../../framework/field/targets.ts';
import { terrainFact } from '../../framework/field/terrain.ts';
import type { Inputs } from '../../framework/inputs.ts';
import type { Method, MethodResult, RunContext } from '../../framework/method.ts';
import {
  controlFindings,
  observationFindings,
  warnOfStatuses,
  type Compared,
  type Findings,
} from './check-results.ts';
import { convergenceFindings } from './convergence-results.ts';
import { estimateCollocation } from './estimate.ts';
import { allPlaces, planCollocation, type CollocationPlan } from './plan.ts';
import { collocationSettings } from './settings.ts';
import { heightChapter, hybridFindings, stepChapter } from './step-results.ts';
import { solveSurface, type Restored } from './surface.ts';

function ownDetails({ steps, correction }: Restored): Predicted['details'] {
  return [
    ...steps.map((values, index) => ({ name: `step-${index + 1}`, label: `Step ${index + 1}`, values })),
    ...(correction ? [{ name: 'hybrid', label: 'Hybrid correction', values: correction }] : []),
  ];
}

function datumFact({ settings: { quantity }, parameters, hybrid }: CollocationPlan): Fact {
  const set = hybrid?.name ?? parameters.datumOf(componentsOf(quantity)[0]);
  const own = `Geocentric, that of the reference model${isHeight(quantity) ? '. Levelled heights differ from it by the offset of their datum' : ''}.`;
  return {
    label: 'Datum',
    value: set
      ? `That of ${set}, ${hybrid ? 'through a hybrid surface' : 'whose parameters are included'}.`
      : own,
  };
}

export function conventionsOf(plan: CollocationPlan): Fact[] {
  const { settings, reference, terrain } = plan;
  return [
    ...reference.conventions,
    heightFact(settings.quantity, terrain.density),
    datumFact(plan),
    terrainFact(terrain, reference.degree),
    ...conversionFacts(settings),
  ];
}

async function runCollocation(
  inputs: Inputs,
  plan: CollocationPlan,
  context: RunContext,
): Promise<MethodResult> {
  const { settings, reference, terrain, targets, receivers } = plan;
  const hasTerrain = terrain.hasEffects;
  const surface = await solveSurface(inputs, plan, context);
  const { chain, corrector } = surface;
  const restored = await surface.predict(settings.quantity, targets, settings.errors);
  const compared: Compared[] = [];
  for (const series of surface.controls.flatMap((set) => set.series))
    compared.push({ series, restored: await surface.restore(series, series.places, settings.errors) });
  const heights = receivers
    ? [await heightChapter(surface, settings.quantity, receivers, settings.errors)]
    : [];

  context.progress('Tables and maps', 0);
  const checked = chain.stages.flatMap((stage) => stage.checked);
  warnOfStatuses(inputs, [...checked, ...(corrector?.stages[0].checked ?? [])], settings.threshold);
  const own = predictionResults(
    targets,
    restored.map((one) => withDetails(one, hasTerrain, ownDetails(one))),
    {
      text: `The sum of the reference model${hasTerrain ? ', the terrain' : ''} and the steps${corrector ? ', with the hybrid correction' : ''}.${settings.errors ? ` Standard errors follow from ${corrector ? "that correction's covariance" : 'the covariance, and include those of the model'}.` : ''}`,
      withErrorMap: true,
      overlay: [{ kind: 'points', table: corrector ? 'hybrid' : 'residuals' }],
    },
  );
  const covariance = covarianceResults(chain.stages.map(({ fit }) => fit));
  const control: Findings[] = compared.length > 0 ? [controlFindings(compared, hasTerrain)] : [];
  const findings = [
    observationFindings(checked),
    ...control,
    ...(corrector ? [hybridFindings(corrector)] : []),
    ...convergenceFindings(chain.stages, settings.tolerance),
  ];
  const chapters: Chapter[] = [
    removalChapter(
      surface.steps.flat().flatMap(({ series }) => series),
      { hasModel: reference.model !== null, hasTerrain },
    ),
    covariance,
    stepChapter(plan, surface, restored[0]),
    ...findings,
    ...heights,
  ];
  return {
    summary: Object.assign(
      {},
      ...[own, ...findings, covariance].map(({ summary }) => summary),
    ) as MethodResult['summary'],
    headline: [own, ...findings, covariance].flatMap(({ headline }) => headline),
    conventions: [...conventionsOf(plan), covariance.convention],
    sections: [own, ...chapters].map(({ section }) => section),
    parts: [own, ...chapters].flatMap(({ parts }) => parts),
    products: [],
  };
}

export const collocation: Method<typeof collocationSettings> = {
  name: 'collocation',
  title: 'Collocation',
  description:
    'Predicts the geoid or any other quantity, with standard errors, from gravity, deflections and GNSS/levelling, step by step.',
  settings: collocationSettings,
  plan(inputs, settings) {
    const plan = planCollocation(inputs, settings);
    const { reference, terrain, steps } = plan;
    return {
      chosen: {
        observations: steps.map((step) => step.map(({ name }) => name).join('+')).join(','),
        ...chosenReference(reference),
        terrain: terrain.hasEffects ? terrain.model()!.name : 'none',
        grid: plan.settings.grid,
      },
      estimate: (workers) => estimateCollocation(plan, allPlaces(plan), workers),
      run: (context) => runCollocation(inputs, plan, context),
    };
  },
};
