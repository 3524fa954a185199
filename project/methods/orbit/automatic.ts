import { startingBatch } from '../../../core/adjustment/arc-tasks.ts';
import { DAY } from '../../../core/earth/constants.ts';
import { secondsBetween } from '../../../core/earth/time.ts';
import { spread } from '../../../core/numeric/spread.ts';
import { median, withoutGaps } from '../../../core/numeric/statistics.ts';
import { isCoarse } from '../../../core/tracking/pass.ts';
import { stationKey } from '../../../core/tracking/station.ts';
import type { RunContext } from '../../framework/method.ts';
import { withGuesses, type AdjustmentPlan } from '../../framework/tracking/plan.ts';
import type { Tracked } from '../../framework/tracking/selection.ts';

// The settings of an orbit adjustment that follow from its data.

export function areCoarse(satellites: readonly Tracked[]): boolean {
  return satellites.every(({ passes, positions }) => !positions && passes.every(isCoarse));
}

export const USUAL_ARC_HOURS: number = 24;
const LONGEST_ARC_DAYS = 7;
/** A pass shows little more than a time and a distance, and an orbit with its drag has seven unknowns. */
const PASSES_IN_ARC = 12;

/** A day, unless the passes are coarse or from one station: then the whole days that hold enough of them. */
export function automaticArcHours(tracked: Tracked): number {
  const { passes, positions } = tracked;
  const stations = new Set(passes.map(({ station }) => stationKey(station)));
  if (positions || (stations.size > 1 && !areCoarse([tracked]))) return USUAL_ARC_HOURS;
  const days = secondsBetween(passes[0].start, passes[passes.length - 1].start) / DAY;
  const wanted = Math.ceil((days * PASSES_IN_ARC) / passes.length);
  return USUAL_ARC_HOURS * Math.max(1, Math.min(LONGEST_ARC_DAYS, wanted));
}

const TRIED_ARCS = 2;
/** A drift weakens the orbit, so it must divide the RMS of the typical pass by this much. The value is a heuristic. */
const DRIFT_GAIN = 1.5;

/** Starts a few arcs without and with a drift for each pass. Returns the better plan, with those arcs started. */
export async function chooseDrift(
  plans: readonly [steady: AdjustmentPlan, drifting: AdjustmentPlan],
  { pool, progress }: RunContext,
): Promise<AdjustmentPlan> {
  progress('Testing the frequency for drift', 0);
  const [steady, drifting] = await Promise.all(
    plans.map(async (plan) => {
      const tried = spread(plan.problem.arcs, TRIED_ARCS);
      const started = await pool.startArcs(startingBatch(plan.problem.model, tried));
      return { plan, tried, fits: started.map((fit) => ('failure' in fit ? null : fit)) };
    }),
  );
  const gains = drifting.fits.flatMap(
    (fit, place) =>
      fit?.groupMisfits.map(
        (misfit, group) => (steady.fits[place]?.groupMisfits[group] ?? Infinity) / misfit,
      ) ?? [],
  );
  const { plan, tried, fits } = median(withoutGaps(gains)) > DRIFT_GAIN ? drifting : steady;
  return withGuesses(plan, (arc) => fits[tried.indexOf(arc)]?.parameters);
}
