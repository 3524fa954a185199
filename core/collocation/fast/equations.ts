import { groups as groupBy, range } from 'd3-array';
import { InputError } from '../../input-error.ts';
import { innerProduct } from '../../numeric/dense.ts';
import { SIGNAL_LENGTH } from '../../numeric/kernels/covariance.ts';
import { rootMeanSquare } from '../../numeric/statistics.ts';
import type { Progress } from '../../progress.ts';
import { tabulateOnPool, type CovarianceTables } from '../assembly.ts';
import type { CovarianceModel } from '../covariance-model.ts';
import { groupIndicator, joinGroups, type Equations, type Group, type Products } from '../equations.ts';
import {
  isHorizontal,
  levelAt,
  pickSignals,
  radialOf,
  signalCount,
  signalTerms,
  spreadOf,
  type Signals,
} from '../signals.ts';
import type { System } from './blocks.ts';
import { explainTargets } from './explained.ts';
import { solveByGradients } from './gradients.ts';
import { Hierarchy } from './hierarchy.ts';
import { clusterGroups, HIGHEST_LIFT, type Clustered } from './clusters.ts';
import { buildPreconditioner, localInverseDiagonal } from './preconditioner.ts';
import type { FastExecutor } from './tasks.ts';

export interface FastOptions {
  readonly model: CovarianceModel;
  /** Fine ones, for `everything`: the error of the usual tables would swell the skeletons. */
  readonly tables: CovarianceTables;
  /** All the observations and targets to come. */
  readonly everything: readonly Signals[];
  /** The iteration stops at this relative residual. The products are made at least a hundred times more accurate. */
  readonly tolerance: number;
  /** The least variance of any noise, over that of its signal. */
  readonly quietest: number;
  /** Memory that may be spent on speed. It does not change the result. */
  readonly spareBytes: number;
  /** Told of each iteration as it ends. */
  readonly onIteration?: (iteration: number, residual: number) => void;
}

/** How one step was solved. */
export interface Convergence {
  readonly observations: number;
  readonly residuals: readonly number[];
  /** The covariances that one product takes, for each observation. */
  readonly pairs: number;
  /** The RMS by which a sample of the equations, summed directly, fails to close, in standard errors of the noise. */
  readonly misclosure: number;
}

const PRODUCT_SHARE = 0.01;
/** The products may err by this share of `quietest`. Coarser ones would pass for noise. */
const NOISE_SHARE = 1e-4;
/** Rounding and the tables' own error leave nothing to gain below this. */
const FINEST_PRODUCTS = 3e-8;
/** Observations without noise are held to this share of their size. */
const NOISE_FREE = 0.01;
const CHECKED_ROWS = 24;
/** In standard errors of the noise, for the usual tolerance or a finer one. */
const WORST_MISCLOSURE = 0.3;
export const USUAL_TOLERANCE: number = 1e-4;
const LEVELS_A_KIND = 24;
/** These stages take about such shares of the solution's time. */
const SHARES = { skeletons: 0.2, domains: 0.1 };

/** A sample of each operator among the signals, even in level from its lowest to its highest, and with extra weight at both. */
function kindsOf(everything: readonly Signals[]): Signals[] {
  const sets = everything.flatMap(signalTerms).filter(signalCount);
  return groupBy(sets, ({ functional }) => (isHorizontal(functional) ? 'slope' : radialOf(functional))).map(
    ([, same]) => {
      let [lowest, highest] = [Infinity, -Infinity];
      for (const set of same) {
        for (let index = 0; index < signalCount(set); index++)
          [lowest, highest] = [Math.min(lowest, levelAt(set, index)), Math.max(highest, levelAt(set, index))];
      }
      const { functional, records } = pickSignals(same[0], new Array<number>(LEVELS_A_KIND).fill(0));
      for (let level = 0; level < LEVELS_A_KIND; level++) {
        // Closer together near the ground, where the field changes fastest.
        const share = (1 - Math.cos((Math.PI * level) / (LEVELS_A_KIND - 1))) / 2;
        records.set([lowest + (highest - lowest) * share ** 2, 1], SIGNAL_LENGTH * level + 6);
      }
      return { functional, records };
    },
  );
}

/** A check that owes nothing to the skeletons. */
async function misclosureOf(
  hierarchy: Hierarchy,
  groups: readonly Group[],
  weights: Float64Array,
  values: Float64Array,
): Promise<number> {
  const ratios: number[] = [];
  let first = 0;
  for (const { signals, noise } of groups) {
    const rows = range(0, noise.length, Math.ceil(noise.length / CHECKED_ROWS)).filter(
      (row) => noise[row] < Infinity,
    );
    const [sums] =
      rows.length > 0 ? await hierarchy.sumAt(pickSignals(signals, rows), [weights], undefined, true) : [];
    const least = NOISE_FREE * rootMeanSquare(values.subarray(first, first + noise.length)) || 1;
    ratios.push(
      ...rows.map(
        (row, index) =>
          (sums[index] + noise[row] * weights[first + row] - values[first + row]) /
          (Math.sqrt(noise[row]) || least),
      ),
    );
    first += noise.length;
  }
  return rootMeanSquare(ratios);
}

/** By conjugate gradients on fast products. Errors come from neighbourhoods. Each call of `solve` starts afresh. */
export class FastEquations implements Equations {
  readonly history: Convergence[] = [];
  readonly #executor: FastExecutor;
  readonly #options: FastOptions;
  #solved!: {
    readonly groups: readonly Group[];
    readonly system: System & { readonly noise: Float64Array };
    readonly hierarchy: Hierarchy;
    readonly innovations: Float64Array;
    readonly groupPrecisions: readonly number[];
    diagonal?: Float64Array;
    clustered?: Clustered[];
  };

  constructor(executor: FastExecutor, options: FastOptions) {
    this.#executor = executor;
    this.#options = options;
  }

  async solve(
    groups: readonly Group[],
    rightSides: readonly Float64Array[],
    progress?: Progress,
  ): Promise<Float64Array[]> {
    const { tables, everything, tolerance, quietest, spareBytes, onIteration } = this.#options;
    const noise = joinGroups(groups, (group) => group.noise);
    const system = { tables, signals: groups.map(({ signals }) => signals), noise };
    const used = Int32Array.from(range(noise.length).filter((row) => noise[row] < Infinity));
    const hierarchy = new Hierarchy(this.#executor, { tables, signals: system.signals }, used);
    await hierarchy.compress(
      {
        kinds: kindsOf(everything),
        chord: spreadOf(everything),
        spareBytes,
        tolerance: Math.max(FINEST_PRODUCTS, Math.min(PRODUCT_SHARE * tolerance, NOISE_SHARE * quietest)),
      },
      (fraction) => progress?.(SHARES.skeletons * fraction),
    );
    const preconditioner = await buildPreconditioner(this.#executor, system, hierarchy.tree, (fraction) =>
      progress?.(SHARES.skeletons + SHARES.domains * fraction),
    );
    const indicators = groups.map((_, group) => groupIndicator(groups, group));
    const residuals: number[] = [];
    const solutions = await solveByGradients(
      async (vectors) =>
        (await hierarchy.multiply(vectors)).map((product, index) => {
          for (const row of used) product[row] += noise[row] * vectors[index][row];
          return product;
        }),
      (vectors) => preconditioner.apply(vectors),
      [...rightSides, ...indicators],
      // The error of eᵀ (C + D)⁻¹ e goes with the square of the residual.
      [...rightSides.map(() => tolerance), ...indicators.map(() => Math.sqrt(tolerance))],
      (ratio) => {
        const residual = ratio * tolerance;
        residuals.push(residual);
        onIteration?.(residuals.length, residual);
        const done = Math.max(0, Math.min(1, Math.log(residual) / Math.log(tolerance)));
        progress?.(1 - (1 - SHARES.skeletons - SHARES.domains) * (1 - done));
      },
    );
    const misclosure = await misclosureOf(hierarchy, groups, solutions[0], rightSides[0]);
    if (misclosure > WORST_MISCLOSURE * Math.max(1, tolerance / USUAL_TOLERANCE))
      throw new InputError(
        `The fast solution misses its equations by ${misclosure.toPrecision(2)} times the noise. Give a smaller tolerance or a larger noise, or use the dense solver.`,
      );
    this.history.push({
      observations: used.length,
      residuals,
      pairs: hierarchy.pairCount / used.length,
      misclosure,
    });
    const groupPrecisions = indicators.map((ones, group) =>
      innerProduct(ones, solutions[rightSides.length + group]),
    );
    this.#solved = { groups, system, hierarchy, innovations: preconditioner.innovations, groupPrecisions };
    return solutions.slice(0, rightSides.length);
  }

  groupPrecision(group: number): number {
    return this.#solved.groupPrecisions[group];
  }

  innovations(): number[] {
    return Array.from(this.#solved.innovations);
  }

  async inverseDiagonal(progress?: Progress): Promise<Float64Array> {
    const { system, hierarchy } = this.#solved;
    return (this.#solved.diagonal ??= await localInverseDiagonal(
      this.#executor,
      system,
      hierarchy.tree,
      progress,
    ));
  }

  async #explain(targets: Signals, progress: Progress): Promise<Float64Array> {
    const { groups } = this.#solved;
    const precisions = await this.inverseDiagonal();
    const clustered = (this.#solved.clustered ??= clusterGroups(groups, precisions));
    const lifted = kindsOf(clustered.map(({ signals }) => signals)).map(({ functional, records }) => ({
      functional,
      records: records.map((value, at) =>
        at % SIGNAL_LENGTH === 6 && at > SIGNAL_LENGTH ? value + HIGHEST_LIFT : value,
      ),
    }));
    const chord = spreadOf(this.#options.everything);
    const tables = await tabulateOnPool(this.#executor, this.#options.model, lifted, [...lifted, targets], {
      chord,
    });
    return explainTargets(
      this.#executor,
      { tables, groups: clustered, targets },
      this.#options.tables,
      progress,
    );
  }

  async predict(
    targets: Signals,
    weights: readonly Float64Array[],
    withErrors: boolean,
    progress?: Progress,
  ): Promise<Products> {
    const share = withErrors ? 0.2 : 1;
    const sums = await this.#solved.hierarchy.sumAt(targets, weights, (fraction) =>
      progress?.(share * fraction),
    );
    const explained = withErrors
      ? await this.#explain(targets, (fraction) => progress?.(share + (1 - share) * fraction))
      : null;
    return { sums, explained };
  }
}
