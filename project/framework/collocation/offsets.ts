import { offsetSurveys } from '../../../core/collocation/offsets.ts';
import { MILLIGAL } from '../../../core/earth/constants.ts';
import { mean } from '../../../core/numeric/statistics.ts';
import { Workspace } from '../../../core/numeric/workspace.ts';
import { mapInTurn } from '../../../core/progress.ts';
import { chooseLowDegrees, leastDepthUnder } from '../covariance/choice.ts';
import { signalsOf } from '../covariance/signals.ts';
import { cautiousNoise } from '../field/gross-errors.ts';
import { mapSeries, pickSeries, seriesIn, type ReducedSet, type Series } from '../field/observations.ts';
import type { Places } from '../field/places.ts';
import { isGravity } from '../field/quantities.ts';
import type { RunContext } from '../method.ts';
import type { ScreeningTask } from './screening.ts';

/** Offsets are sought among about this many values. */
const MOST_COMPARED = 1500;
/** A heuristic: where gravity was scarce, a global model can be off by this much over a whole region. */
const MODEL_ALLOWANCE = 2.5 * MILLIGAL;

/** About `most` values of the sets, evenly from each and without their gross errors. */
export function thinned(sets: readonly ReducedSet[], most: number): ReducedSet[] {
  const share = Math.max(1, most / seriesIn(sets).length);
  const thin = (series: Series): Series => {
    const kept = share / series.residual.length;
    // Multiples of the golden ratio fall into step with no grid and no flight line.
    return pickSeries(series, (row) => !series.gross?.has(row) && (row * 0.6180339887) % 1 < kept);
  };
  return mapSeries(sets, thin);
}

/** Gravity is compared with gravity and the model. Deflections are compared only with each other, since all may be in a local datum. */
export async function findOffsets(
  { inputs, settings, observed, reference }: ScreeningTask,
  sets: readonly ReducedSet[],
  { pool }: RunContext,
): Promise<Places[]> {
  const groups = [
    { own: sets.filter(({ quantity }) => isGravity(quantity)), allowance: MODEL_ALLOWANCE },
    { own: sets.filter(({ quantity }) => quantity === 'deflection'), allowance: Infinity },
  ].filter(({ own }) => own.length > 0);
  const errors = chooseLowDegrees(inputs, undefined, reference);
  const lowDegrees = errors.lowDegrees.map((variance) => variance * errors.greatestFactor);
  const found = await mapInTurn(groups, async ({ own, allowance }) => {
    const places = own.map((set) => observed.find(({ name }) => name === set.name)!);
    const surveys = thinned(own, MOST_COMPARED).map((set) =>
      set.series.map((series) => ({
        signals: signalsOf(series.component, series.places.sites),
        values: series.residual,
        noise: cautiousNoise(series),
        height: mean(series.places.sites.height),
      })),
    );
    const leastDepth = leastDepthUnder(places);
    const request = { surveys, lowDegrees, leastDepth, threshold: settings.threshold, allowance };
    return (await offsetSurveys(new Workspace(), pool, request)).map((place) => places[place]);
  });
  return found.flat();
}
