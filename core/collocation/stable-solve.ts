import { InputError } from '../input-error.ts';
import { min } from '../numeric/statistics.ts';
import type { Workspace } from '../numeric/workspace.ts';
import { signalVariances, tabulateOnPool, type CovarianceTables } from './assembly.ts';
import { covarianceAtDistances } from './covariance-curve.ts';
import type { CovarianceModel } from './covariance-model.ts';
import type { Entry } from './editing.ts';
import { FastEquations, type Convergence } from './fast/equations.ts';
import type { FastExecutor } from './fast/tasks.ts';
import { LEAST_NOISE } from './fit.ts';
import type { Signals } from './signals.ts';
import { Collocation, Solution, type Partials } from './solution.ts';
import type { COLLOCATION_TASKS, Executor } from './tasks.ts';

// Each is a share of a signal's variance, found by trial.
/** Noise below this calls for fine tables. */
const LITTLE_NOISE = 1e-3;
/** Observations are taken as they are if each adds this much to those before it. */
const INDEPENDENT = 1e-4;
const FLOORS = [0, LEAST_NOISE, 100 * LEAST_NOISE];

export interface StepEntry extends Entry {
  readonly values: Float64Array;
  readonly partials: Partials;
  readonly lowestHeight: number;
}

export interface StepwiseRequest<Own extends StepEntry> {
  readonly model: CovarianceModel;
  /** All that will be observed or predicted. */
  readonly everything: readonly Signals[];
  readonly steps: readonly (readonly Own[])[];
  /** Null for the dense solver. */
  readonly fast: { readonly tolerance: number; readonly spareBytes: number } | null;
  readonly progress?: (
    step: number,
    fraction: number,
    last?: { iteration: number; residual: number },
  ) => void;
}

export interface StableSolution<Own extends StepEntry> {
  readonly solution: Solution;
  /** It has an entry for each step if the fast solver did the work, and otherwise none. */
  readonly convergence: readonly Convergence[];
  /** These have the noise that they were solved with. */
  readonly entries: readonly Own[];
}

export type CollocationWorkers = FastExecutor & Executor<typeof COLLOCATION_TASKS>;

async function solveSteps<Own extends StepEntry>(
  workspace: Workspace,
  workers: CollocationWorkers,
  { model, everything, steps, fast, progress }: StepwiseRequest<Own>,
  tables: CovarianceTables,
  quietest: number,
): Promise<StableSolution<Own>> {
  let last: { iteration: number; residual: number } | undefined;
  const onIteration = (iteration: number, residual: number): void => void (last = { iteration, residual });
  const equations =
    fast && new FastEquations(workers, { ...fast, model, everything, quietest, tables, onIteration });
  const solution = equations
    ? new Solution(workspace, tables, equations)
    : new Collocation(workspace, workers, tables);
  for (const [step, entries] of steps.entries()) {
    last = undefined;
    await solution.addStep(
      entries.map(({ signals, values, noise, partials, rejected }) => ({
        signals,
        values,
        partials,
        noise: noise.map((variance, row) => (rejected.has(row) ? Infinity : variance)),
      })),
      (fraction) => progress?.(step, fraction, last),
    );
  }
  return { solution, convergence: equations?.history ?? [], entries: steps.flat() };
}

/**
 * Dense observations with next to no noise make the equations so nearly singular that the tables' error would decide
 * the result. This solves them with the lowest floor under the noise that keeps them sound. The fast solver's
 * products are less accurate than the tables, so it has the highest floor or none.
 */
export async function solveStably<Own extends StepEntry>(
  workspace: Workspace,
  workers: CollocationWorkers,
  request: StepwiseRequest<Own>,
): Promise<StableSolution<Own>> {
  const { model, everything, steps } = request;
  const isFast = request.fast !== null;
  const quietest = min(
    steps.flat(),
    ({ lowestHeight, signals, noise }) =>
      min(noise) / covarianceAtDistances(model, signals.functional, lowestHeight, [0])[0],
  );
  const tables = await tabulateOnPool(workers, model, everything, everything, {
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
    const solved = await solveSteps(
      workspace,
      workers,
      { ...request, steps: floored },
      tables,
      Math.max(quietest, floor),
    ).catch((error: unknown) => {
      if (isFast && floor === 0 && error instanceof InputError) return null;
      throw error;
    });
    if (!solved) continue;
    const innovations = solved.solution.innovations().values();
    const isSound = solved.entries.every(({ signals, rejected }) =>
      priors.get(signals)!.every((prior, row) => {
        const innovation = innovations.next().value!;
        return (
          rejected.has(row) ||
          (innovation < Infinity && innovation >= (floor === 0 ? INDEPENDENT : floor / 2) * prior)
        );
      }),
    );
    if (isSound) return solved;
  }
  throw new InputError(
    'The observations are too dense for their noise, and the equations are singular. Give a larger noise, or thin them.',
  );
}
