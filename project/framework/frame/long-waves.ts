import { longWaveErrors, type LongWaveErrors } from '../../../core/collocation/long-wave-errors.ts';
import { sharedSigma } from '../../../core/collocation/shared-errors.ts';
import { greatest, median, sum } from '../../../core/numeric/statistics.ts';
import { Workspace } from '../../../core/numeric/workspace.ts';
import { tabulate, text } from '../../../presentation/table.ts';
import type { Screened } from '../collocation/screening.ts';
import { chooseLowDegrees, leastDepthUnder } from '../covariance/choice.ts';
import { ASSUMED_SIGMA, noiseVariances } from '../covariance/fitting.ts';
import { withOverlap } from '../covariance/overlap.ts';
import { lessError } from '../field/gross-errors.ts';
import { holdsHeights, mapSeries, seriesIn, type ReducedSet } from '../field/observations.ts';
import { COMPONENTS, isGravity, isHeight } from '../field/quantities.ts';
import { statisticsColumns, unitColumn } from '../results/columns.ts';
import { statisticsOf } from '../field/columns.ts';
import type { Findings } from '../results/findings.ts';
import type { FieldJob } from './job.ts';
import type { SolverPlan } from './solver.ts';

/** The observations less the errors that their gravity shows in the long waves. */
export interface Levelled extends Partial<Pick<LongWaveErrors, 'heightVariances'>> {
  readonly sets: readonly ReducedSet[];
  /** The size of the errors that neighbouring gravity values share, if the result inherits them. */
  readonly shared?: number;
  readonly findings?: Findings;
}

const FEWEST_VALUES = 40;

function removalFindings(removed: readonly { name: string; errors: Float64Array }[]): Findings {
  const rows = removed.map(({ name, errors }) => ({ name, ...statisticsOf('anomaly', errors) }));
  const table = tabulate('long-waves', 'Errors in the long waves', rows, [
    text('data', 'Data', ({ name }) => name),
    ...statisticsColumns(unitColumn('mGal', { decimals: 2 }), 'mean', 'deviation', 'min', 'max'),
  ]);
  const explanation =
    'Over hundreds of kilometres, the gravity differs from the reference model by more than the model can err. These offsets and smooth errors are removed before the solve.';
  return { sections: [{ title: 'Long waves', text: explanation, tables: [table] }] };
}

/** It serves heights from gravity. Observed heights would take these errors up, and named parameters stand for them. */
export function levelLongWaves(
  job: FieldJob,
  solver: SolverPlan,
  { sets, offset, lines }: Screened,
): Levelled {
  const { inputs, settings, observed, reference } = job;
  const gravity = seriesIn(sets).filter(({ component }) => isGravity(COMPONENTS[component].functional));
  const largest = greatest(gravity, ({ residual }) => residual.length);
  if (!largest) return { sets };
  const covariance = { ...solver.covarianceOf([largest.places]), smoothing: undefined };
  const sigma = Math.sqrt(median(noiseVariances(covariance, largest, ASSUMED_SIGMA)));
  // What the values of a line share is its offset, whose error is stated by itself.
  const stated = lines?.meanError(largest) ?? 0;
  const gravitySigma = stated > 0 ? 0 : sigma;
  if (isHeight(settings.quantity) && observed.some(holdsHeights)) return { sets };
  const shared = sharedSigma(gravitySigma);
  const isFew = sum(gravity, ({ residual }) => residual.length) < FEWEST_VALUES;
  if (
    isFew ||
    !isHeight(settings.quantity) ||
    !reference.disturbing ||
    (settings.bias ?? settings.tilt) !== undefined
  )
    return { sets, shared };

  const { lowDegrees, usualFactor } = chooseLowDegrees(inputs, undefined, reference);
  const { errorsOf, smoothSigma, heightVariances } = longWaveErrors(new Workspace(), {
    lowDegrees: withOverlap(lowDegrees, gravity, usualFactor),
    usualFactor,
    leastDepth: leastDepthUnder(gravity.map(({ places }) => places)),
    usualSigma: Math.sqrt(Math.max(0, sharedSigma(sigma) ** 2 - stated ** 2)),
    surveys: gravity.map(({ places, component, residual, gross }) => ({
      functional: COMPONENTS[component].functional,
      sites: places.sites,
      values: solver.estimatesOffsets
        ? residual.map((value, row) => value - (gross?.get(row)?.residual ?? 0))
        : residual,
      isFree: solver.estimatesOffsets && offset.some(({ name }) => name === places.name),
    })),
  });
  if (!errorsOf) return { sets, shared, heightVariances };
  const removed = gravity.map(({ places: { name } }, survey) => ({ name, errors: errorsOf(survey) }));
  return {
    sets: mapSeries(sets, (series) =>
      gravity.includes(series) ? lessError(series, removed[gravity.indexOf(series)].errors) : series,
    ),
    shared: sharedSigma(gravitySigma, smoothSigma),
    heightVariances,
    findings: removalFindings(removed),
  };
}
