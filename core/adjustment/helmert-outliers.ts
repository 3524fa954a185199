import { tauLimit } from '../numeric/distributions.ts';
import { max, withoutGaps } from '../numeric/statistics.ts';
import {
  fitHelmert,
  helmertErrors,
  helmertResidual,
  type HelmertFit,
  type HelmertParameter,
  type PointPair,
} from './helmert.ts';

/** In metres. Sets that are copies differ by rounding, which is no ground for a test. */
const LEAST_RESIDUAL = 1e-4;

/** For each pair of the fit, the largest of its three residuals over their errors: Pope's τ. */
export function standardisedResiduals(fit: HelmertFit, pairs: readonly PointPair[]): number[] {
  const unitSigma = Math.sqrt(helmertErrors(fit).varianceFactor);
  return pairs.map((pair, index) =>
    Math.max(
      ...helmertResidual(fit, pair).map((residual, axis) =>
        Math.abs(residual) < LEAST_RESIDUAL
          ? 0
          : Math.abs(residual) / (unitSigma * pair.sigma * Math.sqrt(fit.redundancies[index][axis])),
      ),
    ),
  );
}

/**
 * Leaves out the worst pair and fits again, for as long as it fails Pope's test and most pairs remain.
 * `significance` is the chance that sound pairs lose any; zero keeps them all.
 */
export function fitWithoutOutliers<Pair extends PointPair>(
  pairs: readonly Pair[],
  parameters: readonly HelmertParameter[],
  significance: number,
): { fit: HelmertFit; used: readonly Pair[] } | null {
  let [used, fit] = [pairs, fitHelmert(pairs, parameters)];
  while (fit && significance > 0 && 2 * (used.length - 1) > pairs.length) {
    const tests = standardisedResiduals(fit, used);
    // A pair without redundancy cannot be tested.
    const worst = tests.indexOf(max(withoutGaps(tests)));
    if (!(tests[worst] > tauLimit(significance / (3 * used.length), fit.redundancy))) break;
    const rest = used.toSpliced(worst, 1);
    const next = fitHelmert(rest, parameters);
    if (!next) break;
    [used, fit] = [rest, next];
  }
  return fit && { fit, used };
}
