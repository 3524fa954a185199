import { neighbourMisfits } from '../../../core/collocation/gross-errors.ts';
import { FEWEST_FOR_LOCAL, LocalVariance } from '../../../core/collocation/local-variance.ts';
import { sharedGravityError, sharedHeightError } from '../../../core/collocation/shared-errors.ts';
import { placesOfSignals, signalsAt } from '../../../core/collocation/signals.ts';
import { pickSites, type Sites } from '../../../core/field/derivatives.ts';
import type { Functional } from '../../../core/field/functionals.ts';
import { greatest, median } from '../../../core/numeric/statistics.ts';
import { Workspace } from '../../../core/numeric/workspace.ts';
import { evenly } from '../collocation/offsets.ts';
import { seriesIn, type Series } from '../field/observations.ts';
import { COMPONENTS, isGravity, isHeight } from '../field/quantities.ts';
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
  return new LocalVariance(directionsOf(pickSites(places.sites, rows)), misfits, false);
}

export interface WholeField extends SolvedField {
  /** Errors of heights that were found for an even field, as they are on this ground. */
  readonly localise: (sites: Sites, sigma: Float64Array) => Float64Array;
}

/** The same solution, with errors that follow the ground's roughness and include what gravity values share. */
export function withWholeErrors(
  { sets, shared = 0, heightVariances }: Levelled,
  solved: SolvedField,
): WholeField {
  const largest = greatest(solved.checked ?? [], ({ noise }) => noise.length);
  const isLeftOut = largest?.leftOut.some((own, row) => !largest.rejected.has(row) && Number.isFinite(own));
  let local = isLeftOut ? largest!.local : undefined;
  const variance = (): LocalVariance | undefined =>
    (local ??= localVarianceOf(greatest(seriesIn(sets), ({ residual }) => residual.length)!));
  const localise: WholeField['localise'] = (sites, sigma) =>
    variance()?.heightErrors(directionsOf(sites), sigma) ?? sigma;

  function ofHeights(sites: Sites, sigma: Float64Array): Float64Array {
    const roughness = localise(
      sites,
      sigma.map(() => 1),
    );
    const long = heightVariances?.(sites);
    // Mountains add to what values share: their heights are less sure, and the terrain model misses more.
    return sigma.map((error, row) =>
      Math.hypot(
        error * (solved.isLocal ? 1 : roughness[row]),
        sharedHeightError(shared) * Math.max(1, roughness[row]),
        Math.sqrt(long?.[row] ?? 0),
      ),
    );
  }
  function atPoints(functional: Functional, sites: Sites, sigma: Float64Array): Float64Array {
    const noise = largest?.signals.functional === functional ? median(largest.noise) : 0;
    const own = solved.isLocal
      ? sigma
      : (variance()?.pointErrors(directionsOf(sites), sigma, noise) ?? sigma);
    const inherited = isGravity(functional) ? sharedGravityError(shared) : 0;
    return own.map((error) => Math.hypot(error, inherited));
  }
  return {
    ...solved,
    localise,
    async predict(question) {
      const answer = await solved.predict(question);
      if (!answer.sigma) return answer;
      const [{ component }, { sites }] = [question.known, question.places];
      const sigma = isHeight(component)
        ? ofHeights(sites, answer.sigma)
        : atPoints(COMPONENTS[component].functional, sites, answer.sigma);
      return { ...answer, sigma };
    },
    async describe(atTargets, atControls) {
      const account = await solved.describe(atTargets, atControls);
      const { component } = atTargets[0];
      if (shared === 0 || !(isHeight(component) || isGravity(COMPONENTS[component].functional)))
        return account;
      return { ...account, errors: `${account.errors} They allow for errors that gravity values share.` };
    },
  };
}
