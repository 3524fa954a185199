import { counted, InputError, mention } from '../input-error.ts';
import { median, sum } from '../numeric/statistics.ts';
import type { Matrix, Workspace } from '../numeric/workspace.ts';
import type { ArcResult, FinalBatch } from './arc-results.ts';
import { firstLimits, type StartedArc } from './arc-start.ts';
import { startingLinearisation, type Linearisation } from './arc-system.ts';
import type { ArcBatch, ArcNormals, BatchNormals } from './arc-tasks.ts';
import { addPacked, canSeparate, solveBalanced } from './balancing.ts';
import { recallArcs, rememberArcs, type Checkpoint, type Iteration } from './checkpoint.ts';
import { cofactorMatrix } from './cofactors.ts';
import { strongestCorrelations, type Correlation } from './correlations.ts';
import { EditingSchedule } from './editing-schedule.ts';
import type { FittedArc } from './fitted-arcs.ts';
import type { GlobalSolution } from './global-solution.ts';
import { solveSweep, type ActiveArcs, type Sweep } from './iteration.ts';
import { groupOfArc, varianceGroupOf, type Arc, type Model, type Problem } from './problem.ts';
import { reweigh } from './reweighting.ts';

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
  /** Where Huber's weights begin to fall, in robust standard deviations. Without it, they do not. */
  readonly huberThreshold?: number;
  /** Whether each arc's result holds its reduced normals. */
  readonly keepsNormals?: boolean;
  /** Is given a checkpoint after each iteration but the last. */
  readonly save?: (checkpoint: Checkpoint) => void;
  /** One of the same problem and options, to go on from. */
  readonly resume?: Checkpoint;
}

/** The global unknowns, whether from arcs or from their stored normals. */
export interface GlobalAdjustment extends Pick<
  GlobalSolution,
  'resting' | 'dampingSigma' | 'constraints' | 'constraintSigmas' | 'dampingRedundancy'
> {
  readonly offsets: Float64Array;
  /** X, where `varianceScale` XᵀX is the covariance of the global unknowns. */
  readonly root: Matrix;
  readonly varianceScale: number;
  readonly correlations: readonly Correlation[];
}

export interface Adjustment extends GlobalAdjustment {
  readonly arcs: readonly FittedArc[];
  readonly skipped: readonly { readonly arc: Arc; readonly reason: string }[];
  /** The weighted squares over the redundancy, with the sigmas as stated. */
  readonly varianceFactor: number;
  readonly redundancy: number;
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

/** Cuts a batch wherever the variance group changes. */
function splitAtGroups(batch: ActiveArcs): ActiveArcs[] {
  const starts = [...batch.keys()].filter(
    (place) => place === 0 || groupOfArc(batch[place].arc) !== groupOfArc(batch[place - 1].arc),
  );
  return starts.map((start, index) => batch.slice(start, starts[index + 1]));
}

/** Starts every batch at once, and hands over their results in order. */
async function runBatches<Result>(
  batches: readonly ActiveArcs[],
  run: (arcs: ActiveArcs) => Promise<Result>,
  take: (result: Result, batch: ActiveArcs) => void,
  report: (fraction: number) => void,
): Promise<void> {
  const pending = batches.map(run);
  // A later batch may fail while an earlier one is still awaited.
  for (const promise of pending) promise.catch(() => undefined);
  report(0);
  for (const batch of batches) {
    take(await pending.shift()!, batch);
    report(1 - pending.length / batches.length);
  }
}

/** Fits each arc alone, and sets aside those that fail. */
async function startAll(
  executor: ArcExecutor,
  { model, arcs, damping }: Problem,
  { huberThreshold, outlierThreshold }: AdjustmentOptions,
  report: (fraction: number) => void,
): Promise<Checkpoint> {
  const state = startingLinearisation(model);
  const results: StartedArc[] = [];
  const given = arcs.map((arc) => ({ arc, parameters: arc.guess ?? arc.start }));
  await runBatches(
    splitIntoBatches(given),
    (batch) => executor.startArcs({ model, state, arcs: batch }),
    (batch) => results.push(...batch),
    report,
  );
  const failures = results.map((result) => ('failure' in result ? result.failure : null));
  const fitted = results.flatMap((result, index) =>
    'failure' in result ? [] : [{ arc: arcs[index], ...result }],
  );
  if (fitted.length === 0) throw new InputError(`No arc can be fitted. For ${arcs[0].name}, ${failures[0]}.`);
  // Weighted as stated, poor data could override the priors and drive the drag wild. With a layer, the misfit so far is signal.
  const unitSigma = model.layer ? 1 : Math.max(1, median(fitted.map(({ misfit }) => misfit)));
  const groups = new Set(fitted.flatMap(({ arc }) => arc.groups.map(varianceGroupOf)));
  return {
    state: {
      ...state,
      unitSigma,
      // A station or a density that is still wrong would make good passes look bad.
      limits:
        outlierThreshold && model.globalCount === 0 ? firstLimits(fitted, outlierThreshold) : state.limits,
      groupSigmas: groups.size > 1 ? new Map() : undefined,
      huber: huberThreshold ? { threshold: huberThreshold, bends: new Map() } : undefined,
    },
    failures,
    arcs: rememberArcs(fitted),
    components: { dampingSigma: damping?.sigma ?? NaN, constraintSigmas: new Map() },
    iterations: [],
  };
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
  const parts = canSeparate(active, model.globalCount) ? new Map<string, Float64Array>() : undefined;
  const take = (batch: BatchNormals, [{ arc }]: ActiveArcs): void => {
    addPacked(packed, batch.packed);
    normals.push(...batch.arcs);
    const part = parts?.get(groupOfArc(arc));
    if (part) addPacked(part, batch.packed);
    else parts?.set(groupOfArc(arc), batch.packed);
  };
  const batches = splitIntoBatches(active).flatMap((batch) => (parts ? splitAtGroups(batch) : [batch]));
  await runBatches(batches, (arcs) => executor.formNormals({ model, state, arcs }), take, report);
  return { state, active, normals, packed, parts };
}

export function globalAdjustment(
  workspace: Workspace,
  solution: GlobalSolution,
  offsets: Float64Array,
): GlobalAdjustment {
  const { varianceScale, resting, dampingSigma, constraints, constraintSigmas, dampingRedundancy } = solution;
  const size = offsets.length;
  const root = { rows: size, columns: size, stride: size, data: solution.root };
  const correlations = workspace.scope(() => strongestCorrelations(cofactorMatrix(workspace, root)));
  return {
    offsets,
    root,
    varianceScale,
    resting,
    dampingSigma,
    constraints,
    constraintSigmas,
    dampingRedundancy,
    correlations,
  };
}

/** Gauss-Newton iteration with elimination by pass and arc: Witte 1971, §10, with the layer in the force model. */
export async function adjust(
  workspace: Workspace,
  problem: Problem,
  executor: ArcExecutor,
  options: AdjustmentOptions,
): Promise<Adjustment> {
  const { model } = problem;
  const stage =
    (name: string) =>
    (fraction: number): void =>
      options.progress(name, fraction);
  const start = options.resume ?? (await startAll(executor, problem, options, stage('Starting orbits')));
  const { failures } = start;
  let { state, components } = start;
  let active = recallArcs(problem.arcs, start);

  const schedule = new EditingSchedule(options.outlierThreshold, start.editing && { ...start.editing });
  const iterations = [...start.iterations];
  let solution: GlobalSolution;
  let converged: boolean;
  while (true) {
    const began = performance.now();
    const formed = await sweepArcs(
      executor,
      model,
      state,
      active,
      stage(`Iteration ${iterations.length + 1}`),
    );
    const { sweep, step } = solveBalanced(
      formed,
      (own, last) =>
        solveSweep(workspace, problem, own, last?.solution ?? components, options.serialCorrelation),
      options.serialCorrelation,
    );
    const { limits, refitsRejected, isStable, ...edited } = schedule.after(sweep, step);
    const reweighting = reweigh(sweep, step);
    [solution, active] = [step.solution, edited.active];
    iterations.push({ ...step.log, seconds: (performance.now() - began) / 1000 });

    const { corrections, varianceScale, dampingSigma, constraintSigmas } = solution;
    converged =
      step.change < CONVERGED && isStable && reweighting.isStable && Math.abs(Math.log(varianceScale)) < 0.2;
    state = { ...sweep.state, offsets: state.offsets.map((offset, index) => offset + corrections[index]) };
    if (converged) break;
    if (iterations.length >= options.maximumIterations) {
      if (options.acceptUnconverged) break;
      throw new InputError(
        `The adjustment has not converged after ${counted(iterations.length, 'iteration')}: the orbit of ${step.mostMoved.name} still moves by ${step.log.largestShift.toPrecision(2)} m. Allow more iterations (${mention('iterations')}), or check that arc's observations. An unstable transmitter needs a frequency drift (${mention('drift')}).`,
      );
    }
    state = {
      ...state,
      ...reweighting.weights,
      limits,
      refitsRejected,
      unitSigma: state.unitSigma * Math.sqrt(varianceScale),
    };
    components = { dampingSigma, constraintSigmas };
    options.save?.({
      state,
      failures,
      arcs: rememberArcs(active),
      components,
      editing: { ...schedule.counts },
      iterations: [...iterations],
    });
  }

  const { root, varianceScale, redundancy } = solution;
  const { outputStep, keepsNormals } = options;
  const results: ArcResult[] = [];
  await runBatches(
    splitIntoBatches(active),
    (arcs) => executor.finishArcs({ model, state, arcs, root, varianceScale, outputStep, keepsNormals }),
    (batch) => results.push(...batch),
    stage('Residuals and errors'),
  );
  const squares = sum(results.flatMap(({ groups }) => groups.map((group) => group.squares)));
  return {
    ...globalAdjustment(workspace, solution, state.offsets),
    arcs: active.map(({ arc }, index) => ({ arc, result: results[index] })),
    skipped: failures.flatMap((reason, index) =>
      reason === null ? [] : [{ arc: problem.arcs[index], reason }],
    ),
    varianceFactor: redundancy >= 1 ? squares / redundancy : NaN,
    redundancy,
    iterations,
    converged,
  };
}
