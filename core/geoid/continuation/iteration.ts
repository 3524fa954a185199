import { rootMeanSquare } from '../../numeric/statistics.ts';
import type { PoissonOperator } from './operator.ts';

/** What an iteration added. It is also the misclosure of the solution before it. */
export interface Increment {
  readonly largest: number;
  readonly rms: number;
  /** Where the largest lies. */
  readonly cell: number;
}

export interface Descent {
  readonly values: Float64Array;
  readonly history: readonly Increment[];
  readonly outcome: 'converged' | 'diverged' | 'too slow';
}

export interface Limits {
  readonly tolerance: number;
  readonly iterations: number;
}

/** The rate is judged over so many iterations. */
const SPAN = 10;

/** The last ratio of increments: the power method's estimate of the spectral radius (Martinec 1996, (79) and (80)). */
export function convergenceFactor(history: readonly Increment[]): number {
  return history.length > 1 ? history.at(-1)!.rms / history.at(-2)!.rms : NaN;
}

/** The rate only falls as the slowest waves take over, so a run that would need twice its limit can stop now. */
function isHopeless(history: readonly Increment[], { tolerance, iterations }: Limits): boolean {
  if (history.length < 2 * SPAN) return false;
  const [before, now] = [history.at(-1 - SPAN)!.rms, history.at(-1)!.rms];
  return now * (now / before) ** ((2 * iterations) / SPAN) > tolerance;
}

/** Jacobi's iteration, (45) to (50). `report` is told the share that is done, and may throw to cancel. */
export async function continueDownward(
  operator: PoissonOperator,
  surface: Float64Array,
  limits: Limits,
  report: (fraction: number) => Promise<void> | void = () => {},
): Promise<Descent> {
  const values = surface.slice();
  const history: Increment[] = [];
  while (history.length < limits.iterations && !isHopeless(history, limits)) {
    const increments = (await operator.upward(values)).map((value, cell) => surface[cell] - value);
    let [largest, worst] = [0, 0];
    increments.forEach((increment, cell) => {
      values[cell] += increment;
      if (Math.abs(increment) > largest) [largest, worst] = [Math.abs(increment), cell];
    });
    history.push({
      largest,
      cell: worst,
      rms: rootMeanSquare(increments.filter((value) => !Number.isNaN(value))),
    });
    if (largest <= limits.tolerance) return { values, history, outcome: 'converged' };
    if (!(largest < 10 * history[0].largest)) return { values, history, outcome: 'diverged' };
    await report(
      Math.max(0, Math.log(history[0].largest / largest) / Math.log(history[0].largest / limits.tolerance)),
    );
  }
  return { values, history, outcome: 'too slow' };
}
