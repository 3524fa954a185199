import {
  signalVariances,
  tabulateCovariances,
  type CovarianceTables,
} from '../../../core/collocation/assembly.ts';
import { covarianceAtDistances } from '../../../core/collocation/covariance-curve.ts';
import type { CovarianceModel } from '../../../core/collocation/covariance-model.ts';
import { LEAST_NOISE } from '../../../core/collocation/fit.ts';
import type { Signals } from '../../../core/collocation/signals.ts';
import type { Solution } from '../../../core/collocation/solution.ts';
import { InputError } from '../../../core/input-error.ts';
import { min } from '../../../core/numeric/statistics.ts';
import type { Workspace } from '../../../core/numeric/workspace.ts';
import type { Entered } from './checks.ts';

// Each is a share of a signal's variance.
/** Noise below this calls for fine tables. */
const LITTLE_NOISE = 1e-3;
/** Observations are taken as they are if each adds this much to those before it. */
const INDEPENDENT = 1e-4;
const FLOORS = [0, LEAST_NOISE, 100 * LEAST_NOISE];

/**
 * Dense observations with next to no noise make the equations so nearly singular that the tables' error would decide
 * the result. This solves them with the lowest floor under the noise that keeps them sound. The fast solver's
 * products are less accurate than the tables, so it has the highest floor or none.
 */
export async function solveStably<Solved extends { solution: Solution }>(
  workspace: Workspace,
  model: CovarianceModel,
  everything: readonly Signals[],
  steps: readonly (readonly Entered[])[],
  isFast: boolean,
  solve: (
    tables: CovarianceTables,
    steps: readonly (readonly Entered[])[],
    quietest: number,
  ) => Promise<Solved>,
): Promise<Solved & { entries: Entered[] }> {
  const quietest = min(
    steps
      .flat()
      .map(
        ({ series, signals, noise }) =>
          min(noise) /
          covarianceAtDistances(model, signals.functional, min(series.places.sites.height), [0])[0],
      ),
  );
  const tables = tabulateCovariances(model, everything, everything, {
    isFine: isFast || quietest < LITTLE_NOISE,
  });
  const priors = new Map(
    steps.flat().map(({ signals }) => [signals, signalVariances(workspace, tables, signals)]),
  );
  const floors = [...(quietest < LEAST_NOISE ? [0] : []), ...FLOORS.slice(isFast ? -1 : 1)];
  for (const floor of floors) {
    const floored = steps.map((step) =>
      step.map((entry) => {
        const noise = entry.noise.map((variance, row) =>
          Math.max(variance, floor * priors.get(entry.signals)![row]),
        );
        return { ...entry, noise, isRaised: noise.some((variance, row) => variance > entry.noise[row]) };
      }),
    );
    const solved = await solve(tables, floored, Math.max(quietest, floor)).catch((error: unknown) => {
      if (isFast && floor === 0 && error instanceof InputError) return null;
      throw error;
    });
    if (!solved) continue;
    const innovations = solved.solution.innovations().values();
    const isSound = floored.flat().every(({ signals, rejected }) =>
      priors.get(signals)!.every((prior, row) => {
        const innovation = innovations.next().value!;
        return (
          rejected.has(row) ||
          (innovation < Infinity && innovation >= (floor === 0 ? INDEPENDENT : floor / 2) * prior)
        );
      }),
    );
    if (isSound) return { ...solved, entries: floored.flat() };
  }
  throw new InputError(
    'The observations are too dense for their noise, and the equations are singular. Give a larger noise, or thin them.',
  );
}
