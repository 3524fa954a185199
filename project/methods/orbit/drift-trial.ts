import { startingLinearisation } from '../../../core/adjustment/arc-system.ts';
import type { Problem } from '../../../core/adjustment/problem.ts';
import { spread } from '../../../core/numeric/spread.ts';
import { median } from '../../../core/numeric/statistics.ts';
import type { RunContext } from '../../framework/method.ts';

const TRIED_ARCS = 2;
/** A drift weakens the orbit, so it must divide the RMS of the typical pass by this much. */
const DRIFT_GAIN = 1.5;

/** Starts a few arcs without and with a drift for each pass. Returns the problem with the choice made, and those arcs started. */
export async function chooseDrift(problem: Problem, { pool, progress }: RunContext): Promise<Problem> {
  progress('Testing the frequency for drift', 0);
  const tried = spread(problem.arcs, TRIED_ARCS);
  const models = [false, true].map((drift) => ({
    ...problem.model,
    doppler: { ...problem.model.doppler, drift },
  }));
  const [steady, drifting] = await Promise.all(
    models.map(async (model) => {
      const arcs = tried.map((arc) => ({ arc, parameters: arc.start }));
      const started = await pool.startArcs({ model, state: startingLinearisation(model), arcs });
      return { model, fits: started.map((fit) => ('failure' in fit ? null : fit)) };
    }),
  );
  const gains = drifting.fits.flatMap(
    (fit, place) =>
      fit?.groupMisfits.map(
        (misfit, group) => (steady.fits[place]?.groupMisfits[group] ?? Infinity) / misfit,
      ) ?? [],
  );
  const { model, fits } =
    median(gains.filter((gain) => !Number.isNaN(gain))) > DRIFT_GAIN ? drifting : steady;
  const arcs = problem.arcs.map((arc) => ({ ...arc, guess: fits[tried.indexOf(arc)]?.parameters }));
  return { ...problem, model, arcs };
}
