import { z } from 'zod';
import type { Tensor } from '../../../core/field/derivatives.ts';
import type { FieldPoint } from '../../../core/field/field-points.ts';
import { MAXIMUM_DEGREE, requireWholeField } from '../../../core/field/harmonics.ts';
import { difference, totalOf } from '../../../core/numeric/arrays.ts';
import { rootMeanSquare } from '../../../core/numeric/statistics.ts';
import { mapInTurn } from '../../../core/progress.ts';
import type { ColumnSource } from '../../../presentation/table.ts';
import { fieldAnswer, publishGrid } from '../../framework/field/answer.ts';
import { statisticsOf, valueColumn } from '../../framework/field/columns.ts';
import {
  conversionConventions,
  conversionSettings,
  toReferenceSystem,
} from '../../framework/field/conversion.ts';
import { estimateOfSteps, evaluationWork, modelWork } from '../../framework/field/estimate.ts';
import {
  chosenField,
  fieldConventions,
  knownField,
  type KnownField,
  type KnownPlan,
} from '../../framework/field/known-field.ts';
import { observedValues, seriesOf, type Series } from '../../framework/field/observations.ts';
import { countedPlaces, type Places } from '../../framework/field/places.ts';
import {
  checkTableSize,
  detail,
  mainDetail,
  predictionResults,
} from '../../framework/field/prediction-results.ts';
import { COMPONENTS, formatValue, orderOf, type Component } from '../../framework/field/quantities.ts';
import {
  conventionSettings,
  levelFindings,
  modelSettings,
  planReference,
  warnOfBuiltInModel,
} from '../../framework/field/reference.ts';
import { removalFindings } from '../../framework/field/removal-results.ts';
import { describeHeightKind, planTargets, targetSettings } from '../../framework/field/targets.ts';
import { planTerrain, terrainSetting, terrainSettings } from '../../framework/field/terrain.ts';
import { terrainSource } from '../../framework/field/terrain-source.ts';
import { Ground } from '../../framework/frame/ground.ts';
import type { Method, RunContext } from '../../framework/method.ts';
import { fact, merge, present, type Findings } from '../../framework/results/findings.ts';
import { restated, setting } from '../../framework/settings.ts';
import { synthesisErrors } from './errors.ts';

const synthesisSettings = z.object({
  ...modelSettings.shape,
  ...targetSettings.shape,
  grid: restated(targetSettings.shape.grid, { automatic: 'none' }),
  terrain: terrainSetting('none'),
  ...terrainSettings.shape,
  minDegree: setting(z.int().min(0).max(MAXIMUM_DEGREE).default(0), {
    label: 'Lowest degree',
    help: 'Leaves out the degrees below it.',
    group: 'Conventions',
  }),
  ...conventionSettings.shape,
  ...conversionSettings.shape,
});

type SynthesisSettings = z.output<typeof synthesisSettings>;

/** The targets' own values as `component`, or null if they do not give it. */
async function observedAs(
  field: KnownField,
  targets: Places,
  component: Component,
): Promise<Float64Array | null> {
  const { kind, sites } = targets;
  if (kind === 'points') return null;
  const given = observedValues(targets, component);
  if (kind === component || (kind === 'deflection' && (component === 'xi' || component === 'eta')))
    return given;
  if (kind !== 'anomaly') return null;
  if (component === 'bouguer') return difference(given, await field.topography(targets));
  const gravity = totalOf([field.normalGravity(sites), given]);
  if (component !== 'disturbance') return component === 'gravity' ? gravity : null;
  const [{ model, terrain }] = await field.evaluate('height-anomaly', targets);
  return difference(
    gravity,
    field.normalGravity({ ...sites, height: totalOf([sites.height, model, terrain]) }),
  );
}

const TENSOR_COLUMNS: Readonly<Record<string, keyof Tensor>> = {
  'north-north': 'northNorth',
  'east-east': 'eastEast',
  'north-east': 'northEast',
  'north-up': 'northUp',
  'east-up': 'eastUp',
};

async function tensorColumns(field: KnownField, targets: Places): Promise<ColumnSource<FieldPoint>[]> {
  const { model, terrain } = await field.derivatives(targets, 2);
  return Object.entries(TENSOR_COLUMNS).map(([name, key]) => {
    const values = totalOf([model.tensor![key], terrain.tensor![key]]);
    return valueColumn(name, `Gradient ${name}`, 'gradient', values, { detail: true });
  });
}

function residualFindings(series: readonly Series[], plan: KnownPlan, settings: SynthesisSettings): Findings {
  const [{ component, residual }] = series;
  const { mean, deviation } = statisticsOf(component, residual);
  return merge(removalFindings(series, plan), {
    summary: { residualMean: mean, residualDeviation: deviation },
    headline: [fact('RMS of observed less computed', formatValue(component, rootMeanSquare(residual)))],
    conventions: conversionConventions(settings),
  });
}

async function synthesise(
  field: KnownField,
  plan: KnownPlan,
  targets: Places,
  settings: SynthesisSettings,
  context: RunContext,
): Promise<Findings> {
  const { quantity, minDegree } = settings;
  const { reference, terrain } = plan;
  const series: Series[] = [];
  const [components, errorsOf] = await Promise.all([
    field.evaluate(quantity, targets),
    synthesisErrors(plan, targets, minDegree, context),
  ]);
  const results = await mapInTurn(components, async (known) => {
    const { component } = known;
    const value = totalOf([known.model, known.terrain]);
    const observed = await observedAs(field, targets, component);
    if (observed?.some(Number.isFinite)) series.push(seriesOf(targets, known, observed));
    const details = present([
      terrain.hasEffects && detail('model', 'Model', known.model),
      terrain.hasEffects && mainDetail('terrain', 'Terrain', known.terrain),
      observed && mainDetail('observed', 'Observed', observed),
      observed && mainDetail('residual', 'Residual', difference(observed, value)),
    ]);
    const { functional } = COMPONENTS[component];
    return {
      component,
      value,
      details,
      ...errorsOf(functional),
    };
  });
  const predictions = predictionResults(targets, results, {
    text: results[0].text,
    withErrorMap: Boolean(targets.layout),
    columns: quantity === 'gradient' ? await tensorColumns(field, targets) : [],
  });
  const conventions = fieldConventions(plan, { Heights: describeHeightKind(quantity, terrain.density) });
  return merge(
    predictions,
    levelFindings(reference, quantity),
    { conventions },
    series.length > 0 && residualFindings(series, plan, settings),
  );
}

export const synthesis: Method<typeof synthesisSettings> = {
  name: 'synthesis',
  title: 'Reference field',
  description:
    'Computes a quantity from a harmonic model and the terrain, at points or on a grid, and shows what that leaves of observed values.',
  settings: synthesisSettings,
  answer: fieldAnswer,
  nextSteps: (outcome) => [publishGrid(outcome)],
  plan(inputs, settings) {
    const { quantity, minDegree } = settings;
    const mayBeDifference = quantity !== 'gravity' && quantity !== 'bouguer';
    const reference = planReference(inputs, settings, minDegree, mayBeDifference);
    const { degree } = reference;
    const source = terrainSource(inputs, settings);
    const given = planTargets(inputs, settings, reference, source);
    const placed = toReferenceSystem(inputs, given, settings, reference, source);
    const terrain = planTerrain(inputs, settings, source, {
      degree,
      sites: placed.sites,
      isAutomatic: false,
    });
    const targets =
      quantity === 'geoid-height' && source()
        ? new Ground(inputs, source, reference, []).under(placed, terrain.hasEffects)
        : placed;
    const { sites, kind } = targets;
    // Above sea level, the geoid's separation from the quasigeoid needs the Bouguer anomaly of the whole field.
    if (reference.model && quantity === 'geoid-height' && sites.height.some(Boolean))
      requireWholeField(reference.model);
    warnOfBuiltInModel(inputs, reference);
    const details = 2 * Number(terrain.hasEffects) + 2 * Number(kind !== 'points');
    checkTableSize(targets, quantity, details + 5 * Number(quantity === 'gradient'));
    const plan = { reference, terrain };
    const size = `${countedPlaces(targets)}, to degree ${degree}.`;
    return {
      chosen: chosenField(plan),
      estimate(workers) {
        return estimateOfSteps(
          [modelWork(plan), { ...evaluationWork(plan, [targets], orderOf(quantity)), size }],
          workers,
        );
      },
      run: (context) =>
        synthesise(knownField(inputs, plan, [targets], context), plan, targets, settings, context),
    };
  },
};
