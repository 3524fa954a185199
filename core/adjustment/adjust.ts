import { counted, InputError } from '../input-error.ts';
import { median, sum } from '../numeric/statistics.ts';
import type { Matrix, Workspace } from '../numeric/workspace.ts';
import type { ArcResult, FinalBatch } from './arc-results.ts';
import type { StartedArc } from './arc-start.ts';
import { startingLinearisation, type Linearisation } from './arc-system.ts';
import type { ArcBatch, ArcNormals, BatchNormals } from './arc-tasks.ts';
import { EditingSchedule } from './editing-schedule.ts';
import type { GlobalSolution } from './global-solution.ts';
import { solveSweep, type ActiveArcs, type IterationLog, type Sweep } from './iteration.ts';
import type { Arc, Model, Problem } from './problem.ts';

/** Whoever runs the arcs: a pool of workers, or this thread. */
export interface ArcExecutor {
  startArcs(batch: ArcBatch): Promise<StartedArc[]>;
  formNormals(batch: ArcBatch): Promise<BatchNormals>;
  finishArcs(batch: FinalBatch): Promise<ArcResult[]>;
}

export interface AdjustmentOptions {
  readonly maximumIterations: number;
  /** Return the last iteration even if the fit has not settled. */
  readonly acceptUnconverged: boolean;
  /** In robust standard deviations; null for no editing. */
  readonly outlierThreshold: number | null;
  /** Whether weights and errors allow for serial correlation of the residuals. */
  readonly serialCorrelation: boolean;
  readonly outputStep: number;
  readonly progress: (stage: string, fraction: number) => void;
}

export interface Iteration extends IterationLog {
  readonly seconds: number;
}

export interface Adjustment {
  readonly arcs: readonly { readonly arc: Arc; readonly result: ArcResult }[];
  readonly skipped: readonly { readonly arc: Arc; readonly reason: string }[];
  readonly offsets: Float64Array;
  /** X, where `varianceScale` XᵀX is the covariance of the global unknowns. */
  readonly root: Matrix;
  readonly varianceScale: number;
  /** The weighted squares over the redundancy, with the sigmas as stated. */
  readonly varianceFactor: number;
  readonly redundancy: number;
  readonly resting: readonly number[];
  readonly dampingSigma: number;
  readonly iterations: readonly Iteration[];
  readonly converged: boolean;
}

/** Corrections that remove less than this share of the remaining weighted squares end the iteration. */
const CONVERGED = 0.001;

/** The batches do not depend on the number of workers, and are summed in order, so neither does the result. */
function splitIntoBatches(arcs: ActiveArcs): ActiveArcs[] {
  const count = Math.min(arcs.length, Math.max(16, Math.ceil(arcs.length / 8)));
  return Array.from({ length: count }, (_, batch) =>
    arcs.slice(Math.floor((batch * arcs.length) / count), Math.floor(((batch + 1) * arcs.length) / count)),
  );
}

/** Starts every batch at once, and hands over their results in order. */
async function runBatches<Result>(
  arcs: ActiveArcs,
  run: (arcs: ActiveArcs) => Promise<Result>,
  take: (result: Result) => void,
  report: (fraction: number) => void,
): Promise<void> {
  const pending = splitIntoBatches(arcs).map(run);
  const total = pending.length;
  // A later batch may fail while an earlier one is still awaited.
  for (const promise of pending) promise.catch(() => undefined);
  report(0);
  while (pending.length > 0) {
    take(await pending.shift()!);
    report(1 - pending.length / total);
  }
}

/** Fits each arc alone, and sets aside those that fail. */
async function startAll(
  executor: ArcExecutor,
  { model, arcs }: Problem,
  report: (fraction: number) => void,
): Promise<Pick<Sweep, 'state' | 'active'> & Pick<Adjustment, 'skipped'>> {
  const state = startingLinearisation(model);
  const results: StartedArc[] = [];
  const given = arcs.map((arc) => ({ arc, parameters: arc.guess ?? arc.start }));
  await runBatches(
    given,
    (batch) => executor.startArcs({ model, state, arcs: batch }),
    (batch) => results.push(...batch),
    report,
  );
  const skipped = results.flatMap((result, index) =>
    'failure' in result ? [{ arc: arcs[index], reason: result.failure }] : [],
  );
  const fitted = results.flatMap((result, index) =>
    'failure' in result ? [] : [{ arc: arcs[index], ...result }],
  );
  if (fitted.length === 0)
    throw new InputError(`No arc can be fitted. For ${skipped[0].arc.name}, ${skipped[0].reason}.`);
  // Weighted as stated, poor data could override the priors and drive the drag wild. With a layer, the misfit so far is signal.
  const unitSigma = model.layer ? 1 : Math.max(1, median(fitted.map(({ misfit }) => misfit)));
  return { state: { ...state, unitSigma }, active: fitted, skipped };
}

async function sweepArcs(
  executor: ArcExecutor,
  model: Model,
  state: Linearisation,
  active: ActiveArcs,
  report: (fraction: number) => void,
): Promise<Sweep> {
  const packed = new Float64Array(((model.globalCount + 1) * (model.globalCount + 2)) / 2);
  const normals: ArcNormals[] = [];
  const take = (batch: BatchNormals): void => {
    for (let place = 0; place < packed.length; place++) packed[place] += batch.packed[place];
    normals.push(...batch.arcs);
  };
  await runBatches(active, (arcs) => executor.formNormals({ model, state, arcs }), take, report);
  return { state, active, normals, packed };
}

/** Gauss-Newton iteration with elimination by pass and arc: Witte 1971, §10, with the layer in the force model. */
export async function adjust(
  workspace: Workspace,
  problem: Problem,
  executor: ArcExecutor,
  options: AdjustmentOptions,
): Promise<Adjustment> {
  const { model } = problem;
  const size = model.globalCount;
  const stage =
    (name: string) =>
    (fraction: number): void =>
      options.progress(name, fraction);
  const { skipped, ...started } = await startAll(executor, problem, stage('Starting orbits'));
  let { state, active } = started;

  const schedule = new EditingSchedule(options.outlierThreshold);
  const iterations: Iteration[] = [];
  let solution: GlobalSolution | undefined;
  let converged: boolean;
  while (true) {
    const began = performance.now();
    const sweep = await sweepArcs(
      executor,
      model,
      state,
      active,
      stage(`Iteration ${iterations.length + 1}`),
    );
    const step = solveSweep(
      workspace,
      problem,
      sweep,
      solution?.dampingSigma ?? problem.damping?.sigma ?? NaN,
      options.serialCorrelation,
    );
    const { limits, refitsRejected, isStable, ...edited } = schedule.after(sweep, step);
    [solution, active] = [step.solution, edited.active];
    iterations.push({ ...step.log, seconds: (performance.now() - began) / 1000 });

    const { corrections, varianceScale } = solution;
    converged = step.change < CONVERGED && isStable && Math.abs(Math.log(varianceScale)) < 0.2;
    state = { ...state, offsets: state.offsets.map((offset, index) => offset + corrections[index]) };
    if (converged) break;
    if (iterations.length >= options.maximumIterations) {
      if (options.acceptUnconverged) break;
      throw new InputError(
        `The adjustment has not converged after ${counted(iterations.length, 'iteration')}: the orbit of ${step.mostMoved.name} still moves by ${step.log.largestShift.toPrecision(2)} m. Allow more iterations, or check that arc's observations. An unstable transmitter needs a frequency drift.`,
      );
    }
    state = {
      ...state,
      limits,
      refitsRejected,
      unitSigma: state.unitSigma * Math.sqrt(varianceScale),
    };
  }

  const { root, varianceScale, redundancy, resting, dampingSigma } = solution;
  const results: ArcResult[] = [];
  await runBatches(
    active,
    (arcs) =>
      executor.finishArcs({ model, state, arcs, root, varianceScale, outputStep: options.outputStep }),
    (batch) => results.push(...batch),
    stage('Residuals and errors'),
  );
  return {
    arcs: active.map(({ arc }, index) => ({ arc, result: results[index] })),
    skipped,
    offsets: state.offsets,
    root: { rows: size, columns: size, stride: size, data: root },
    varianceScale,
    varianceFactor:
      redundancy >= 1
        ? (state.unitSigma ** 2 * sum(results.map((result) => result.observedSquares))) / redundancy
        : NaN,
    redundancy,
    resting,
    dampingSigma,
    iterations,
    converged,
  };
}
