import { z } from 'zod';
import { fitWithoutOutliers } from '../../../core/adjustment/helmert-outliers.ts';
import { DAYS_IN_YEAR } from '../../../core/earth/constants.ts';
import { dayOfEpochYear, formatDay, J2000_DAY } from '../../../core/earth/time.ts';
import { counted, InputError, listSome, mention } from '../../../core/input-error.ts';
import { countOf, say, sentence } from '../../framework/answer.ts';
import type { Method } from '../../framework/method.ts';
import { nameSetting, setting } from '../../framework/settings.ts';
import {
  PARAMETER_HELP,
  PARAMETER_SUGGESTIONS,
  parametersNamed,
} from '../../framework/tracking/helmert-parameters.ts';
import { chooseSets, commonDay, pairStations } from './pairs.ts';
import { helmertFindings } from './results.ts';

/** Each outlier costs a new fit. */
const MOST_STATIONS = 3000;

const helmertSettings = z.object({
  from: nameSetting({
    label: 'From',
    help: 'The set of stations, or the run, that is transformed.',
    automatic: 'the set imported last, besides the other',
    source: ['stations'],
  }),
  to: nameSetting({
    label: 'To',
    help: 'The set of stations, or the run, that it is fitted to.',
    automatic: 'the newest set or run',
    source: ['stations'],
  }),
  parameters: setting(z.string().trim().min(1).default('translation,rotation,scale'), {
    label: 'Parameters',
    help: `${PARAMETER_HELP} Or none.`,
    suggestions: [...PARAMETER_SUGGESTIONS, 'none'],
  }),
  epoch: setting(z.number().min(1900).max(2200).optional(), {
    label: 'Epoch',
    unit: 'year',
    help: 'Both sets are brought to it by their velocities.',
    automatic: 'that of a set without velocities, else of the second',
  }),
  weights: setting(z.enum(['sigmas', 'equal']).default('sigmas'), {
    label: 'Weights',
    help: "sigmas: by both sets' errors, if every station has one.",
    group: 'Solution',
  }),
  significance: setting(z.number().min(0).max(0.5).default(0.01), {
    label: 'Significance',
    help: 'The chance of finding an outlier among sound stations; 0 keeps them all.',
    group: 'Solution',
  }),
});

export const helmert: Method<typeof helmertSettings> = {
  name: 'helmert',
  title: 'Helmert comparison',
  description:
    'Compares two station solutions at one epoch by a transformation of up to seven parameters, and shows what remains.',
  settings: helmertSettings,
  answer: ({ summary, used, shown }) =>
    sentence(
      say`After the transformation, ${used.from} and ${used.to} agree to ${shown('Residual RMS, 3D')} RMS at ${countOf(summary.used, 'station')}`,
      Number(summary.rejected) > 0 && say`, with ${countOf(summary.rejected, 'outlier')} left out`,
    ),
  plan(inputs, settings) {
    const parameters = parametersNamed(settings.parameters, 'parameters');
    const sets = chooseSets(inputs, settings.from, settings.to);
    const [from, to] = sets.map(({ name }) => name);
    const day = settings.epoch === undefined ? commonDay(sets) : dayOfEpochYear(settings.epoch);
    const epoch = settings.epoch ?? (day && Number((2000 + (day - J2000_DAY) / DAYS_IN_YEAR).toFixed(4)));
    const { pairs, isWeighted } = pairStations(inputs, sets, day, settings.weights === 'sigmas');
    const common = `${from} and ${to} have ${counted(pairs.length, 'station')} in common`;
    if (pairs.length > MOST_STATIONS) throw new InputError(`${common}, and the limit is ${MOST_STATIONS}.`);
    const tooFew = new InputError(
      `${common}: too few, or too nearly in line, for ${counted(parameters.length, 'parameter')} with errors. Choose fewer (${mention('parameters')}).`,
    );
    if (3 * pairs.length <= parameters.length) throw tooFew;

    return {
      chosen: { from, to, epoch, weights: isWeighted ? 'sigmas' : 'equal' },
      estimate: () => ({ seconds: 1, bytes: 2e8, size: `${common}.` }),
      run() {
        const solution = fitWithoutOutliers(pairs, parameters, settings.significance);
        if (!solution) throw tooFew;
        const used = new Set(solution.used);
        const outliers = pairs.filter((pair) => !used.has(pair)).map(({ code }) => code);
        if (outliers.length > 0)
          inputs.warn(
            `Left out of the fit as ${outliers.length > 1 ? 'outliers' : 'an outlier'}: ${listSome(outliers, 20)}.`,
          );
        const comparison = `From ${from} to ${to}${day === undefined ? '' : `, on ${formatDay(day)}`}.`;
        return Promise.resolve({
          ...helmertFindings(pairs, solution, isWeighted, comparison),
          conventions: {
            Transformation: `${comparison} X′ = X + T + D X + R × X, with rotations of the position vector, as the IERS gives them.`,
            Residuals: `${to} minus the transformed ${from}, along east, north and up on GRS80. Stations are matched by their codes.`,
            Errors: `One standard deviation, scaled by the residuals. Stations are ${isWeighted ? "weighted by both sets' sigmas" : 'weighted alike'}, and taken as uncorrelated.`,
          },
        });
      },
    };
  },
};
