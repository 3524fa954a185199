import { sharedHeightError } from '../../../core/collocation/shared-errors.ts';
import { placesOfSignals, signalsAt } from '../../../core/collocation/signals.ts';
import { MILLIGAL } from '../../../core/earth/constants.ts';
import { greatest, median } from '../../../core/numeric/statistics.ts';
import { noiseVariances } from '../covariance/fitting.ts';
import { holdsHeights, seriesIn, type ReducedSet } from '../field/observations.ts';
import { COMPONENTS, formatValue, isGravity, isHeight } from '../field/quantities.ts';
import type { FieldJob } from './job.ts';
import type { SolvedField, SolverPlan } from './solver.ts';

// A solver's errors take the field as equally rough everywhere, and the observations' errors as independent. Neither is so.

/** The error of gravity that states none. A fitted noise will not do, since it shows only what neighbours do not share. */
const USUAL_SIGMA = MILLIGAL;

/** In metres. Observed heights take this error up. */
function sharedError({ observed }: FieldJob, solver: SolverPlan, sets: readonly ReducedSet[]): number {
  const gravity = seriesIn(sets).filter(({ component }) => isGravity(COMPONENTS[component].functional));
  const largest = greatest(gravity, ({ residual }) => residual.length);
  if (!largest || observed.some(holdsHeights)) return 0;
  const covariance = { ...solver.covarianceOf([largest.places]), smoothing: undefined };
  return sharedHeightError(Math.sqrt(median(noiseVariances(covariance, largest, USUAL_SIGMA))));
}

/** The same solution, with errors that follow the ground's roughness and include what neighbouring gravity values share. */
export function withWholeErrors(
  job: FieldJob,
  solver: SolverPlan,
  sets: readonly ReducedSet[],
  solved: SolvedField,
): SolvedField {
  const largest = greatest(solved.checked ?? [], ({ noise }) => noise.length);
  const shared = sharedError(job, solver, sets);
  return {
    ...solved,
    async predict(question) {
      const answer = await solved.predict(question);
      if (!answer.sigma) return answer;
      const { component } = question.known;
      const places = placesOfSignals([signalsAt('potential', question.places.sites)]);
      if (isHeight(component)) {
        const sigma = largest?.local.heightErrors(places, answer.sigma) ?? answer.sigma;
        return { ...answer, sigma: sigma.map((error) => Math.hypot(error, shared)) };
      }
      const isObserved = largest?.signals.functional === COMPONENTS[component].functional;
      const sigma = largest?.local.pointErrors(places, answer.sigma, isObserved ? median(largest.noise) : 0);
      return { ...answer, sigma: sigma ?? answer.sigma };
    },
    async describe(atTargets, atControls) {
      const account = await solved.describe(atTargets, atControls);
      if (shared === 0 || !isHeight(job.settings.quantity)) return account;
      const allowance = `They allow ${formatValue('height-anomaly', shared)} for errors that neighbouring gravity values share.`;
      return { ...account, errors: `${account.errors} ${allowance}` };
    },
  };
}
