import type { Executor } from '../../collocation/tasks.ts';
import { least, mean, sum } from '../../numeric/statistics.ts';
import { gather, type Progress } from '../../progress.ts';
import type { Area } from './area.ts';
import type { Basis } from './basis.ts';
import type { SlopeFit, Slopes } from './slope-fit.ts';
import type { ASTROGEOID_TASKS } from './tasks.ts';

export interface Trial {
  readonly fit: SlopeFit;
  /** The weighted RMS of the stations' leave-one-out residuals. NaN if one cannot be left out. */
  readonly score: number;
}

const REWEIGHTINGS = 3;
const TOLERATED_FACTOR = 1.2;

/** Fits each basis that the slopes determine. */
export async function tryBases(
  pool: Executor<typeof ASTROGEOID_TASKS>,
  request: { readonly area: Area; readonly slopes: Slopes; readonly isSmoothed: boolean },
  bases: readonly Basis[],
  progress?: Progress,
): Promise<Trial[]> {
  const { variances } = request.slopes;
  const used = [...variances.keys()].filter((row) => variances[row] < Infinity);
  const fits = await gather(
    bases.map((basis) => pool.fitSlopes({ ...request, basis, withLeftOut: true, withGain: false })),
    progress,
  );
  return fits
    .filter((fit) => fit !== null)
    .map((fit) => ({
      fit,
      score: Math.sqrt(
        sum(used, (row) => fit.leftOut[row] ** 2 / variances[row]) / sum(used, (row) => 1 / variances[row]),
      ),
    }));
}

/** The one that predicts best, or else the first. */
export function bestTrial(trials: readonly Trial[]): Trial | undefined {
  const scored = trials.filter(({ score }) => !Number.isNaN(score));
  return least(scored, ({ score }) => score) ?? trials[0];
}

/**
 * The fit with its gain. What the surface cannot follow is common to all stations, however precise some are, so any
 * excess of the variance factor is added to each variance instead of multiplying it.
 */
export async function settleFit(
  pool: Executor<typeof ASTROGEOID_TASKS>,
  request: { readonly area: Area; readonly slopes: Slopes; readonly isSmoothed: boolean },
  first: SlopeFit,
): Promise<SlopeFit> {
  let { slopes } = request;
  let fit = first;
  for (let round = 1; ; round++) {
    const weights = slopes.variances.filter(Number.isFinite).map((variance) => 1 / variance);
    const excess = Math.max(0, fit.varianceFactor - 1) / mean(weights);
    slopes = { ...slopes, variances: slopes.variances.map((variance) => variance + excess) };
    const isLast =
      round === REWEIGHTINGS ||
      fit.varianceFactor < TOLERATED_FACTOR ||
      weights.every((weight) => weight === weights[0]);
    fit = (await pool.fitSlopes({
      ...request,
      slopes,
      basis: fit.basis,
      withLeftOut: true,
      withGain: isLast,
    }))!;
    if (isLast) return fit;
  }
}
