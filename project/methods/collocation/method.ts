import { z } from 'zod';
import { sum } from '../../../core/numeric/statistics.ts';
import { formatNumber, tabulate, text, whole } from '../../../presentation/table.ts';
import { solverSettings } from '../../framework/collocation/settings.ts';
import { planCollocation } from '../../framework/collocation/solver.ts';
import {
  covarianceSettings,
  planCovariance,
  type CovarianceSettings,
} from '../../framework/covariance/choice.ts';
import { covarianceResults } from '../../framework/covariance/results.ts';
import { statisticsOf } from '../../framework/field/columns.ts';
import { countValues } from '../../framework/field/observations.ts';
import type { Predicted } from '../../framework/field/prediction-results.ts';
import { COMPONENTS } from '../../framework/field/quantities.ts';
import { terrainName } from '../../framework/field/terrain.ts';
import { fieldMethod } from '../../framework/frame/field-method.ts';
import type { FieldJob } from '../../framework/frame/job.ts';
import {
  datumSettings,
  errorsSetting,
  finishingSettings,
  maskSetting,
  observationsSetting,
  taskSettings,
} from '../../framework/frame/settings.ts';
import type { Method } from '../../framework/method.ts';
import { statisticsColumns, unitColumn } from '../../framework/results/columns.ts';
import { merge, type Findings } from '../../framework/results/findings.ts';
import { nameSetting, setting } from '../../framework/settings.ts';

const collocationSettings = z.object({
  observations: observationsSetting(
    'Data sets in the order of their steps, with commas between them. A+B puts two in one step.',
    'all but those named as targets, control or hybrid',
  ),
  ...taskSettings.shape,
  covariance: nameSetting({
    label: 'Covariance run',
    help: 'Its model stands for each setting here that is not given. The noise is fitted again.',
    automatic: 'none: it is fitted anew',
    runsOf: 'covariance',
    group: 'Covariance',
  }),
  ...covarianceSettings.shape,
  steps: setting(z.enum(['rigorous', 'refitted']).default('rigorous'), {
    label: 'Steps',
    help: 'rigorous: one covariance, and the joint solution. refitted: a new covariance for what the steps before leave.',
    group: 'Steps and parameters',
  }),
  ...datumSettings.shape,
  mask: maskSetting,
  errors: errorsSetting,
  ...solverSettings.shape,
  ...finishingSettings.shape,
});

type CollocationSettings = z.output<typeof collocationSettings>;

type Job = FieldJob<CollocationSettings>;

function withEarlierFit({
  inputs,
  settings,
  reference: { model, degree },
  terrain,
}: Job): CovarianceSettings {
  if (settings.covariance === undefined) return settings;
  const run = inputs.run(settings.covariance, 'covariance');
  const earlier = run.settings;
  const [oldModel, oldTerrain] = [earlier.model, earlier.terrain].map((name) =>
    inputs.nameToday(run, String(name)),
  );
  if (
    oldModel !== (model?.name ?? 'none') ||
    earlier.degree !== degree ||
    oldTerrain !== terrainName(terrain)
  )
    inputs.warn(
      `The covariance of ${run.name} is that of other residuals: the model was ${oldModel} to degree ${earlier.degree}, and the terrain ${oldTerrain}.`,
    );
  const { variance, depth, factor } = run.summary as Record<string, number>;
  const { covarianceModel, b, lowDegrees } = earlier as CovarianceSettings;
  const fitted = {
    variance: `${formatNumber(variance)} mGal²`,
    depth: `${formatNumber(depth)} m`,
    factor: formatNumber(factor),
  };
  for (const [key, value] of Object.entries(fitted)) inputs.decide(key, `${value}, from ${run.name}`);
  const given = Object.entries(settings).filter(([, value]) => value !== undefined);
  return { variance, depth, factor, covarianceModel, b, lowDegrees, ...Object.fromEntries(given) };
}

function stepFindings(
  { settings, reference, terrain, steps }: Job,
  { component, details }: Predicted,
): Findings {
  const sources = [
    { step: null, name: reference.model?.name ?? 'normal field', count: null },
    ...(terrain.hasEffects ? [{ step: null, name: terrainName(terrain), count: null }] : []),
    ...steps.map((sets, index) => ({
      step: index + 1,
      name: sets.map(({ name }) => name).join(' + '),
      count: sum(sets.map(countValues)),
    })),
  ];
  const rows = sources.map((source, index) => ({
    ...source,
    ...statisticsOf(component, details[index].values),
  }));
  const { unit, decimals, label } = COMPONENTS[component];
  const title = `Contributions at the targets: ${label[0].toLowerCase()}${label.slice(1)}`;
  const table = tabulate('steps', title, rows, [
    whole('step', 'Step', ({ step }) => step),
    text('data', 'Data', ({ name }) => name),
    whole('observations', 'Observations', (_, index) => sources[index].count),
    ...statisticsColumns(unitColumn(unit.symbol, { decimals }), 'mean', 'deviation', 'min', 'max'),
  ]);
  const explanation =
    settings.steps === 'rigorous'
      ? 'Each step is solved together with those before it. Their sum is the joint solution, in any order.'
      : 'Each step has a covariance of its own, fitted to what the steps before it left. Their sum only approximates the joint solution.';
  return { sections: [{ title: 'Steps', text: explanation, tables: [table] }] };
}

export const collocation: Method<typeof collocationSettings> = fieldMethod(
  {
    name: 'collocation',
    title: 'Collocation',
    description:
      'Predicts the geoid or any other quantity, with standard errors, from gravity, deflections and GNSS/levelling, step by step.',
    settings: collocationSettings,
  },
  {
    plan: (job) =>
      planCollocation(job, {
        covariance: planCovariance(job.inputs, withEarlierFit(job), job.reference, job.observed, job.asked),
        steps: job.settings.steps,
        shareOf: (step) => [`step-${step + 1}`, `Step ${step + 1}`],
        describe: (stages, first) => ({
          text: [
            `The sum of the reference model${job.terrain.hasEffects ? ', the terrain' : ''} and the steps.`,
          ],
          errors: 'Standard errors follow from the covariance, and include those of the model.',
          findings: merge(covarianceResults(stages.map(({ fit }) => fit)), stepFindings(job, first)),
        }),
      }),
  },
);
