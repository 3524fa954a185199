import { greatest } from 'd3-array';
import { counted, InputError } from '../input-error.ts';
import { sum } from '../numeric/statistics.ts';
import type { Matrix, Workspace } from '../numeric/workspace.ts';
import type { ArcResult, FinalBatch } from './arc-results.ts';
import type { Linearisation } from './arc-system.ts';
import {
  backSubstitute,
  correctParameters,
  type ArcBatch,
  type ArcNormals,
  type BatchNormals,
  type StartedArc,
} from './arc-tasks.ts';
import { editingLimit } from './editing.ts';
import { solveGlobal, type GlobalSolution } from './global-solution.ts';
import { editingClass, type Arc, type Problem } from './problem.ts';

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
  readonly outputStep: number;
  readonly progress: (stage: string, fraction: number) => void;
}

export interface Iteration {
  /** The weighted RMS, in stated sigmas, before the corrections and as predicted after them. */
  readonly before: number;
  readonly after: number;
  readonly used: number;
  readonly rejected: number;
  readonly dampingSigma: number;
  /** The largest correction to an arc's position, in metres. */
  readonly largestShift: number;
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
  readonly dampingSigma: number;
  readonly iterations: readonly Iteration[];
  readonly converged: boolean;
}

/** Shares of the remaining weighted squares: corrections that remove less have settled, or converged. */
const SETTLED = 0.02;
const CONVERGED = 0.001;
/** Data that fit a hundred times better than stated are weighted no further up. */
const SMALLEST_UNIT_SIGMA = 0.01;
const EDITING_ROUNDS = 8;

type ActiveArcs = ArcBatch['arcs'];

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

/** New editing limits, and how many observations they would judge differently from the old. */
function reviseLimits(
  arcs: ActiveArcs,
  normals: readonly ArcNormals[],
  old: Linearisation['limits'],
  threshold: number,
): { limits: Map<string, number>; changes: number } {
  const groups = arcs.flatMap(({ arc }, index) =>
    arc.groups.map((group, place) => ({
      name: editingClass(arc, group),
      sizes: normals[index].groups[place].sizes,
    })),
  );
  const limits = new Map<string, number>();
  let changes = 0;
  for (const [name, members] of Map.groupBy(groups, (group) => group.name)) {
    const sizes = members.flatMap((member) => [...member.sizes]);
    if (sizes.length === 0) continue;
    const [limit, oldLimit] = [editingLimit(sizes, threshold), old.get(name) ?? Infinity];
    limits.set(name, limit);
    changes += sizes.filter((size) => size > limit !== size > oldLimit).length;
  }
  return { limits, changes };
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
  let state: Linearisation = { offsets: new Float64Array(size), unitSigma: 1, limits: new Map() };
  const stage =
    (name: string) =>
    (fraction: number): void =>
      options.progress(name, fraction);

  const started: StartedArc[] = [];
  const given = problem.arcs.map((arc) => ({ arc, parameters: arc.start }));
  await runBatches(
    given,
    (arcs) => executor.startArcs({ model, state, arcs }),
    (results) => started.push(...results),
    stage('Starting orbits'),
  );
  const skipped = started.flatMap((result, index) =>
    'failure' in result ? [{ arc: problem.arcs[index], reason: result.failure }] : [],
  );
  let active: ActiveArcs = started.flatMap((result, index) =>
    'failure' in result ? [] : [{ arc: problem.arcs[index], ...result }],
  );
  if (active.length === 0)
    throw new InputError(`No arc can be fitted. For ${skipped[0].arc.name}, ${skipped[0].reason}.`);

  const iterations: Iteration[] = [];
  let solution: GlobalSolution | undefined;
  let converged: boolean;
  let editingRounds = 0;
  while (true) {
    const began = performance.now();
    const packed = new Float64Array(((size + 1) * (size + 2)) / 2);
    const normals: ArcNormals[] = [];
    const take = (batch: BatchNormals): void => {
      for (let place = 0; place < packed.length; place++) packed[place] += batch.packed[place];
      normals.push(...batch.arcs);
    };
    await runBatches(
      active,
      (arcs) => executor.formNormals({ model, state, arcs }),
      take,
      stage(`Iteration ${iterations.length + 1}`),
    );
    const total = (
      name: 'observedSquares' | 'totalSquares' | 'ownReduction' | 'usedRows' | 'determined',
    ): number => sum(normals.map((arc) => (arc.usedRows > 0 ? arc[name] : 0)));
    const count = (name: 'used' | 'rejected'): number =>
      sum(normals.flatMap(({ groups }) => groups.map((group) => group[name])));
    if (total('usedRows') === 0)
      throw new InputError(
        'Every observation was rejected as an outlier. Raise the outlier threshold, or set it to 0.',
      );

    const { unitSigma, offsets } = state;
    const observedShare = total('totalSquares') > 0 ? total('observedSquares') / total('totalSquares') : 1;
    const dampingSigma = solution?.dampingSigma ?? problem.damping?.sigma ?? NaN;
    solution = solveGlobal(
      workspace,
      problem,
      { packed, freedom: total('usedRows') - total('determined'), observedShare },
      offsets,
      dampingSigma,
      (SMALLEST_UNIT_SIGMA / unitSigma) ** 2,
    );
    const { corrections, remainingSquares, varianceScale } = solution;
    const moves = active.map(({ arc, parameters }, index) => {
      const corrected =
        normals[index].usedRows > 0
          ? correctParameters(arc, parameters, backSubstitute(normals[index].eliminated, corrections))
          : parameters;
      return {
        arc,
        parameters: corrected,
        shift: Math.hypot(...[0, 1, 2].map((axis) => corrected[axis] - parameters[axis])),
      };
    });
    const restless = greatest(moves, ({ shift }) => shift)!;
    iterations.push({
      before: unitSigma * Math.sqrt(total('observedSquares') / total('usedRows')),
      after: unitSigma * Math.sqrt(remainingSquares / total('usedRows')),
      used: count('used'),
      rejected: count('rejected'),
      dampingSigma: solution.dampingSigma,
      largestShift: restless.shift,
      seconds: (performance.now() - began) / 1000,
    });

    const change =
      (total('ownReduction') + solution.reduction) / (varianceScale * Math.max(10, solution.redundancy));
    const mayEdit = change < SETTLED && options.outlierThreshold !== null && editingRounds++ < EDITING_ROUNDS;
    const { limits, changes } = mayEdit
      ? reviseLimits(active, normals, state.limits, options.outlierThreshold)
      : { limits: state.limits, changes: 0 };
    // The first outliers always count: one of them may be huge.
    const tolerated = state.limits.size > 0 ? 0.0005 * count('used') : 0;
    converged = change < CONVERGED && changes <= tolerated && Math.abs(Math.log(varianceScale)) < 0.2;
    active = moves;
    state = { ...state, offsets: offsets.map((offset, index) => offset + corrections[index]) };
    if (converged) break;
    if (iterations.length >= options.maximumIterations) {
      if (options.acceptUnconverged) break;
      throw new InputError(
        `The adjustment has not converged after ${counted(iterations.length, 'iteration')}: the orbit of ${restless.arc.name} still moves by ${restless.shift.toPrecision(2)} m. Allow more iterations, or check that arc's observations.`,
      );
    }
    state = { ...state, limits, unitSigma: unitSigma * Math.sqrt(varianceScale) };
  }

  const { root, varianceScale, redundancy, dampingSigma } = solution;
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
    dampingSigma,
    iterations,
    converged,
  };
}
