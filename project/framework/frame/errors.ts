import { neighbourMisfits } from '../../../core/collocation/gross-errors.ts';
import { FEWEST_FOR_LOCAL, LocalVariance } from '../../../core/collocation/local-variance.ts';
import { sharedHeightError } from '../../../core/collocation/shared-errors.ts';
import { placesOfSignals, signalsAt } from '../../../core/collocation/signals.ts';
import { pickSites, type Sites } from '../../../core/field/derivatives.ts';
import { greatest, median } from '../../../core/numeric/statistics.ts';
import { Workspace } from '../../../core/numeric/workspace.ts';
import { evenly } from '../collocation/offsets.ts';
import { seriesIn, type Series } from '../field/observations.ts';
import { COMPONENTS, isHeight } from '../field/quantities.ts';
import type { Levelled } from './long-waves.ts';
import type { SolvedField } from './solver.ts';

// A solver's errors take the field as equally rough everywhere, and the observations' errors as independent. Neither is so.

const MOST_PROBES = 5000;

const directionsOf = (sites: Sites): Float64Array => placesOfSignals([signalsAt('potential', sites)]);

/** For a solver that leaves no value out: some of them are predicted from their nearest neighbours instead. */
function localVarianceOf(series: Series): LocalVariance | undefined {
  const { places, residual } = series;
  if (residual.length < FEWEST_FOR_LOCAL) return undefined;
  const rows = [...residual.keys()].filter(evenly(series, MOST_PROBES));
  const misfits = neighbourMisfits(new Workspace(), { sites: places.sites, values: residual }, rows);
  return new LocalVariance(directionsOf(pickSites(places.sites, rows)), misfits);
}

/** The same solution, with errors that follow the ground's roughness and include what gravity values share. */
export function withWholeErrors(
  { sets, gravitySigma = 0, heightVariances }: Levelled,
  solved: SolvedField,
): SolvedField {
  const largest = greatest(solved.checked ?? [], ({ noise }) => noise.length);
  const shared = sharedHeightError(gravitySigma);
  let local = largest?.leftOut.some(
    (residual, row) => !largest.rejected.has(row) && Number.isFinite(residual),
  )
    ? largest.local
    : undefined;
  return {
    ...solved,
    async predict(question) {
      const answer = await solved.predict(question);
      if (!answer.sigma) return answer;
      if (!solved.isLocal)
        local ??= localVarianceOf(greatest(seriesIn(sets), ({ residual }) => residual.length)!);
      const { component } = question.known;
      const { sites } = question.places;
      if (isHeight(component)) {
        const sigma = local?.heightErrors(directionsOf(sites), answer.sigma) ?? answer.sigma;
        const long = heightVariances?.(sites);
        return {
          ...answer,
          sigma: sigma.map((error, row) => Math.sqrt(error ** 2 + shared ** 2 + (long?.[row] ?? 0))),
        };
      }
      const isObserved = largest?.signals.functional === COMPONENTS[component].functional;
      const sigma = local?.pointErrors(
        directionsOf(sites),
        answer.sigma,
        isObserved ? median(largest.noise) : 0,
      );
      return { ...answer, sigma: sigma ?? answer.sigma };
    },
    async describe(atTargets, atControls) {
      const account = await solved.describe(atTargets, atControls);
      if (shared === 0) return account;
      return { ...account, errors: `${account.errors} They allow for errors that gravity values share.` };
    },
  };
}
