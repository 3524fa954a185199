import { z } from 'zod';
import { covarianceAtDistances } from '../../../core/collocation/covariance-curve.ts';
import { errorDegreeVariances } from '../../../core/collocation/degree-variances.ts';
import type { Tensor } from '../../../core/field/derivatives.ts';
import type { FieldPoint } from '../../../core/field/field-points.ts';
import { harmonicCount, MAXIMUM_DEGREE, requireWholeField } from '../../../core/field/harmonics.ts';
import { normalGravity } from '../../../core/field/normal-field.ts';
import { counted } from '../../../core/input-error.ts';
import { rootMeanSquare } from '../../../core/numeric/statistics.ts';
import type { ColumnSource } from '../../../presentation/table.ts';
import { finiteOrNull, statisticsOf, valueColumn } from '../../framework/field/columns.ts';
import { conversionFacts, conversionSettings, toReferenceSystem } from '../../framework/field/conversion.ts';
import { BASE_BYTES, knownFieldSeconds, TARGET_BYTES } from '../../framework/field/estimate.ts';
import { knownField, type Known, type KnownField } from '../../framework/field/known-field.ts';
import { observedValues, seriesOf } from '../../framework/field/observations.ts';
import type { Places } from '../../framework/field/places.ts';
import {
  checkTableSize,
  predictionResults,
  type Predicted,
} from '../../framework/field/prediction-results.ts';
import { COMPONENTS, formatValue, type Component } from '../../framework/field/quantities.ts';
import {
  chosenReference,
  conventionSettings,
  modelSettings,
  planReference,
  warnOfBuiltInModel,
  type Reference,
} from '../../framework/field/reference.ts';
import { removalFindings } from '../../framework/field/removal-results.ts';
import { heightFact, planTargets, targetSettings } from '../../framework/field/targets.ts';
import {
  planTerrain,
  terrainFact,
  terrainSetting,
  terrainSettings,
  terrainSource,
} from '../../framework/field/terrain.ts';
import type { Method } from '../../framework/method.ts';
import { merge } from '../../framework/results/findings.ts';
import { setting } from '../../framework/settings.ts';

const synthesisSettings = z.object({
  ...modelSettings.shape,
  ...targetSettings('none'),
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

/** The targets' own values as `component`, or null if they do not give it. */
async function observedAs(
  field: KnownField,
  { normal }: Reference,
  targets: Places,
  component: Component,
): Promise<Float64Array | null> {
  const { kind, sites } = targets;
  const given = observedValues(targets, component);
  if (kind === component || (kind === 'deflection' && (component === 'xi' || component === 'eta')))
    return given;
  if (kind !== 'anomaly') return null;
  if (component === 'bouguer')
    return (await field.topography(targets)).map((attraction, index) => given[index] - attraction);
  const gravity = field.normalGravity(sites).map((value, index) => value + given[index]);
  if (component !== 'disturbance') return component === 'gravity' ? gravity : null;
  const [{ model, terrain }] = await field.evaluate('height-anomaly', targets);
  return gravity.map(
    (value, index) =>
      value -
      normalGravity(normal, sites.latitude[index], sites.height[index] + model[index] + terrain[index]),
  );
}

/** The error of the coefficients alone, as an average over the sphere. */
function commissionErrors(
  { model }: Reference,
  lowestDegree: number,
  component: Component,
  { sites }: Places,
): Float64Array | null {
  const lowDegrees = model && errorDegreeVariances(model)?.fill(0, 0, lowestDegree);
  if (!lowDegrees) return null;
  const known = new Map<number, number>();
  return sites.height.map((height) => {
    const rounded = Number(height.toPrecision(2));
    if (!known.has(rounded))
      known.set(
        rounded,
        Math.sqrt(
          covarianceAtDistances(
            { form: 3, b: 4, scale: 0, depth: 1e5, lowDegrees },
            COMPONENTS[component].functional,
            rounded,
            [0],
          )[0],
        ),
      );
    return known.get(rounded)!;
  });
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
  return Object.entries(TENSOR_COLUMNS).map(([name, key]) =>
    valueColumn(
      name,
      `Gradient ${name}`,
      'gradient',
      model.tensor![key].map((value, index) => value + terrain.tensor![key][index]),
      { detail: true },
    ),
  );
}

export const synthesis: Method<typeof synthesisSettings> = {
  name: 'synthesis',
  title: 'Reference field',
  description:
    'Computes a quantity from a harmonic model and the terrain, at points or on a grid, and shows what that leaves of observed values.',
  settings: synthesisSettings,
  plan(inputs, settings) {
    const { quantity, minDegree } = settings;
    const reference = planReference(
      inputs,
      settings,
      minDegree,
      quantity !== 'gravity' && quantity !== 'bouguer',
    );
    const { degree } = reference;
    const source = terrainSource(inputs, settings.terrain);
    const targets = toReferenceSystem(
      inputs,
      planTargets(inputs, settings, reference, source),
      settings,
      reference,
    );
    // Above sea level, the geoid's separation from the quasigeoid needs the Bouguer anomaly of the whole field.
    if (reference.model && quantity === 'geoid-height' && targets.sites.height.some(Boolean))
      requireWholeField(reference.model);
    const terrain = planTerrain(inputs, settings, source, {
      degree,
      sites: targets.sites,
      isAutomatic: false,
    });
    warnOfBuiltInModel(inputs, reference);
    const hasTerrain = terrain.hasEffects;
    const count = targets.points.length;
    checkTableSize(
      targets,
      quantity,
      2 * Number(hasTerrain) + 2 * Number(targets.kind !== 'points') + 5 * Number(quantity === 'gradient'),
    );

    return {
      chosen: { ...chosenReference(reference) },
      estimate: (workers) => ({
        seconds: 1 + knownFieldSeconds([targets], degree, hasTerrain) / workers,
        bytes: BASE_BYTES + TARGET_BYTES * count + 50 * workers * harmonicCount(degree),
        size: `${counted(count, targets.layout ? 'node' : 'point')}, to degree ${degree}.`,
      }),
      async run(context) {
        const field = knownField(inputs, { reference, terrain }, [targets], context);
        const compared: (Known & { observed: Float64Array | null })[] = [];
        for (const known of await field.evaluate(quantity, targets))
          compared.push({ ...known, observed: await observedAs(field, reference, targets, known.component) });
        const results = compared.map(({ component, model, terrain: effect, observed }): Predicted => {
          const value = model.map((part, index) => part + effect[index]);
          return {
            component,
            value,
            sigma: commissionErrors(reference, minDegree, component, targets),
            details: [
              ...(hasTerrain
                ? [
                    { name: 'model', label: 'Model', values: model },
                    { name: 'terrain', label: 'Terrain', values: effect, isMain: true },
                  ]
                : []),
              ...(observed
                ? [
                    { name: 'observed', label: 'Observed', values: observed, isMain: true },
                    {
                      name: 'residual',
                      label: 'Residual',
                      values: observed.map((given, index) => given - value[index]),
                      isMain: true,
                    },
                  ]
                : []),
            ],
          };
        });
        const own = predictionResults(targets, results, {
          text: results[0].sigma
            ? "The error is that of the model's coefficients, averaged over the Earth. It leaves out the field above the highest degree."
            : 'The model states no errors.',
          withErrorMap: false,
          columns: quantity === 'gradient' ? await tensorColumns(field, targets) : [],
        });
        const series = compared
          .flatMap((known) => (known.observed ? [seriesOf(targets, known, known.observed)] : []))
          .filter(({ observed }) => observed.length > 0);
        const left = series[0] && statisticsOf(series[0].component, series[0].residual);
        return merge(
          own,
          {
            summary: {
              ...(left && { residualMean: left.mean, residualDeviation: finiteOrNull(left.deviation) }),
            },
            headline: [
              ...series.slice(0, 1).map(({ component, residual }) => ({
                label: 'RMS of observed less computed',
                value: formatValue(component, rootMeanSquare(residual)),
              })),
            ],
            conventions: [
              ...reference.conventions,
              heightFact(quantity, terrain.density),
              terrainFact(terrain, degree),
              ...(series.length > 0 ? conversionFacts(settings) : []),
            ],
          },
          series.length > 0 && removalFindings(series, { reference, terrain }),
        );
      },
    };
  },
};
