import { z } from 'zod';
import type { Partials } from '../../../core/collocation/solution.ts';
import { DEGREE } from '../../../core/earth/constants.ts';
import { counted } from '../../../core/input-error.ts';
import { sum } from '../../../core/numeric/statistics.ts';
import { Workspace } from '../../../core/numeric/workspace.ts';
import { say, sentence } from '../../framework/answer.ts';
import { covarianceSettings, planCovariance } from '../../framework/covariance/choice.ts';
import { fitToSets, meanPartials, reconcile, warnOfWeakFit } from '../../framework/covariance/fitting.ts';
import { covarianceResults, MOST_PAIRED } from '../../framework/covariance/results.ts';
import { conversionConventions, conversionSettings } from '../../framework/field/conversion.ts';
import { estimateOfSteps, evaluationWork, fitSeconds, modelWork } from '../../framework/field/estimate.ts';
import { chosenField, fieldConventions, knownField } from '../../framework/field/known-field.ts';
import {
  chooseSteps,
  countValues,
  readObservations,
  reduceSets,
  seriesIn,
  usuallyBiased,
  type Series,
} from '../../framework/field/observations.ts';
import { nodesSetting, withNodesRead } from '../../framework/field/grid-nodes.ts';
import { joinSites } from '../../framework/field/places.ts';
import {
  conventionSettings,
  modelSettings,
  planReference,
  warnOfBuiltInModel,
} from '../../framework/field/reference.ts';
import { removalFindings } from '../../framework/field/removal-results.ts';
import { describeHeightKind } from '../../framework/field/targets.ts';
import {
  AUTOMATIC_TERRAIN,
  planTerrain,
  terrainSetting,
  terrainSettings,
} from '../../framework/field/terrain.ts';
import { terrainSource } from '../../framework/field/terrain-source.ts';
import { observationsSetting } from '../../framework/frame/settings.ts';
import { planLines } from '../../framework/lines/plan.ts';
import type { Method } from '../../framework/method.ts';
import { merge } from '../../framework/results/findings.ts';
import { inGroup, setting } from '../../framework/settings.ts';

const settingsSchema = z.object({
  observations: observationsSetting('Data sets, with commas between them.', 'all'),
  ...modelSettings.shape,
  terrain: terrainSetting(AUTOMATIC_TERRAIN),
  ...inGroup('Empirical function', {
    classWidth: setting(z.number().positive().max(3600).optional(), {
      label: 'Class width',
      unit: '′',
      help: 'Class k is centred on k times this distance.',
      automatic: 'from the spacing of the points',
    }),
    classes: setting(z.int().min(2).max(1000).optional(), {
      label: 'Classes',
      help: 'How many there are.',
      automatic: 'up to 30',
    }),
    removeMean: setting(z.boolean().default(false), {
      label: 'Remove the mean',
      help: 'It is removed anyway where collocation would estimate a bias: from heights, and mostly from deflections.',
    }),
  }),
  ...covarianceSettings.shape,
  ...terrainSettings.shape,
  ...conventionSettings.shape,
  ...conversionSettings.shape,
  nodes: nodesSetting,
});

/** For each square of the number of values, of whose pairs only the near ones are formed. */
const PAIR_SECONDS = 1.5e-9;

export const covariance: Method<typeof settingsSchema> = {
  name: 'covariance',
  title: 'Covariance',
  description:
    'Removes the reference model and the terrain from observations, forms their empirical covariance and fits a model to them.',
  settings: settingsSchema,
  answer: ({ shown }) =>
    sentence(
      say`The residual field has a variance of ${shown('Variance')} and a correlation length of ${shown('Correlation length')}`,
    ),
  nextSteps: ({ name, used: { observations, model, degree, terrain } }) => [
    {
      label: 'Collocate with it',
      method: 'collocation',
      settings: { covariance: name, observations, model, degree, terrain },
      shown: ['covariance'],
    },
  ],
  plan(inputs, settings) {
    const reference = planReference(inputs, settings);
    const { degree } = reference;
    const source = terrainSource(inputs, settings);
    const datasets = chooseSteps(inputs, settings.observations, []).flat();
    const read = readObservations(inputs, datasets, settings, reference, source);
    const given = withNodesRead(inputs, read, settings, source);
    const { observed } = planLines(inputs, settings, reference, given);
    const sites = joinSites(observed);
    const terrain = planTerrain(inputs, settings, source, { degree, sites, isAutomatic: true });
    const known = { reference, terrain };
    const plan = planCovariance(inputs, settings, reference, observed, []);
    warnOfBuiltInModel(inputs, reference);
    const biased = usuallyBiased(observed, degree).map(({ name }) => name);
    const partialsOf = (series: Series): Partials =>
      settings.removeMean || biased.includes(series.places.name) ? meanPartials(series) : new Map();
    const count = sum(observed, countValues);

    return {
      chosen: { observations: observed.map(({ name }) => name).join(','), ...chosenField(known) },
      estimate(workers) {
        const size = `${counted(count, 'observation')} in ${counted(observed.length, 'data set')}.`;
        const serialSeconds =
          fitSeconds(count, observed.length) + PAIR_SECONDS * Math.min(count, MOST_PAIRED) ** 2;
        const fit = { seconds: 0, serialSeconds, size };
        return estimateOfSteps([modelWork(known), evaluationWork(known, observed), fit], workers);
      },
      async run(context) {
        const field = knownField(inputs, known, observed, context);
        const sets = (await reduceSets(field, observed)).map((set) => reconcile(inputs, plan, set));
        context.progress('Fitting the covariance', 0);
        const fit = fitToSets(new Workspace(), plan, sets, partialsOf);
        warnOfWeakFit(inputs, fit);
        const own = covarianceResults([fit], {
          width: settings.classWidth && (settings.classWidth / 60) * DEGREE,
          count: settings.classes,
        });
        const Heights = describeHeightKind(sets[0].quantity, terrain.density);
        const conventions = { ...fieldConventions(known, { Heights }), ...conversionConventions(settings) };
        return merge({ summary: { used: count }, conventions }, own, removalFindings(seriesIn(sets), known));
      },
    };
  },
};
