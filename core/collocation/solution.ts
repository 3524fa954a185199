import { range } from 'd3-array';
import { InputError } from '../input-error.ts';
import {
  factorCholesky,
  innerProduct,
  inverseRow,
  SingularMatrixError,
  solveTransposed,
  solveUpper,
  sumOfSquares,
} from '../numeric/dense.ts';
import { sharedCopy } from '../numeric/shared.ts';
import { sum } from '../numeric/statistics.ts';
import {
  newPanels,
  PANEL_WIDTH,
  pivotsOf,
  sizeOf,
  substituteBack,
  substituteForward,
  type Panel,
} from '../numeric/tiled-cholesky.ts';
import type { Matrix, Workspace } from '../numeric/workspace.ts';
import { gather, type Progress } from '../progress.ts';
import { signalVariances, type CovarianceTables } from './assembly.ts';
import { signalCount, sliceSignals, type Signals } from './signals.ts';
import type { COLLOCATION_TASKS, Executor } from './tasks.ts';

/** For each parameter by name, its partial derivative at each place. */
export type Partials = ReadonlyMap<string, Float64Array>;

/** x = A X + s + n. Tscherning 1974, (7). */
export interface ObservationGroup {
  readonly signals: Signals;
  readonly values: Float64Array;
  /** Variances. An infinite one leaves its observation out. */
  readonly noise: Float64Array;
  readonly partials?: Partials;
}

export interface Parameter {
  readonly name: string;
  readonly value: number;
  readonly sigma: number;
}

export interface Prediction {
  /** What each step adds. Their sum is the prediction. */
  readonly contributions: readonly Float64Array[];
  readonly sigma: Float64Array | null;
}

/** Each observation less what all the others predict for it, and the standard error of that. NaN where it was dropped. */
export interface CrossValidation {
  readonly residuals: Float64Array;
  readonly sigma: Float64Array;
}

/** The solution as it stood after a step. */
interface Step {
  /** (C + D)⁻¹ (x - A X), (16). */
  readonly weights: Float64Array;
  readonly parameters: ReadonlyMap<string, number>;
}

/**
 * Least-squares collocation with parameters, (8) to (11). Each step extends the Cholesky factor of the steps before
 * it, which is the rigorous stepwise method of §2.3: the result equals the joint solution.
 */
export class Collocation {
  readonly #workspace: Workspace;
  readonly #executor: Executor<typeof COLLOCATION_TASKS>;
  readonly #tables: CovarianceTables;
  readonly #panelWidth: number;
  readonly #groups: ObservationGroup[] = [];
  readonly #steps: Step[] = [];
  #panels: readonly Panel[] = [];
  /** (C + D)⁻¹ A, a vector for each parameter. */
  #weightedPartials: Float64Array[] = [];
  /** The Cholesky factor of Aᵀ (C + D)⁻¹ A. */
  #normal: Matrix = { rows: 0, columns: 0, stride: 0, data: new Float64Array() };

  /** `tables` must cover all the observations and targets to come. */
  constructor(
    workspace: Workspace,
    executor: Executor<typeof COLLOCATION_TASKS>,
    tables: CovarianceTables,
    panelWidth: number = PANEL_WIDTH,
  ) {
    this.#workspace = workspace;
    this.#executor = executor;
    this.#tables = tables;
    this.#panelWidth = panelWidth;
  }

  get #system(): { tables: CovarianceTables; signals: Signals[]; panels: readonly Panel[] } {
    return {
      tables: this.#tables,
      signals: this.#groups.map(({ signals }) => signals),
      panels: this.#panels,
    };
  }

  get #last(): Step {
    return this.#steps[this.#steps.length - 1];
  }

  #joined(read: (group: ObservationGroup) => Float64Array | undefined): Float64Array {
    return sharedCopy(this.#groups.flatMap((group) => [...(read(group) ?? group.values.map(() => 0))]));
  }

  async addStep(groups: readonly ObservationGroup[], progress?: Progress): Promise<void> {
    const added = newPanels(
      sizeOf(this.#panels),
      sum(groups.map(({ values }) => values.length)),
      this.#panelWidth,
    );
    this.#groups.push(...groups);
    this.#panels = [...this.#panels, ...added];
    const input = { ...this.#system, noise: this.#joined(({ noise }) => noise) };
    await gather(
      added.map(() => this.#executor.factorCovariances(input)),
      progress,
      (index) => (added[index].first + added[index].width) ** 2,
    );
    this.#solve();
  }

  #solve(): void {
    const panels = this.#panels;
    const names = [...new Set(this.#groups.flatMap(({ partials }) => [...(partials?.keys() ?? [])]))];
    const whitened = substituteForward(
      panels,
      this.#joined(({ values }) => values),
    );
    const design = names.map((name) =>
      substituteForward(
        panels,
        this.#joined(({ partials }) => partials?.get(name)),
      ),
    );
    this.#normal = this.#workspace.scope(() => {
      const normal = this.#workspace.matrix(names.length, names.length);
      normal.data.set(design.flatMap((left) => design.map((right) => innerProduct(left, right))));
      try {
        factorCholesky(this.#workspace, normal);
      } catch (error) {
        if (!(error instanceof SingularMatrixError)) throw error;
        throw new InputError(
          `The observations do not determine the parameter "${names[error.index]}". Leave it out, or add observations over a wider area.`,
        );
      }
      return { ...normal, data: normal.data.slice() };
    });
    const rightSide = Float64Array.from(design, (column) => innerProduct(column, whitened));
    const estimates = solveUpper(this.#normal, solveTransposed(this.#normal, rightSide));
    const rest = whitened.map(
      (value, row) => value - sum(design.map((column, index) => column[row] * estimates[index])),
    );
    this.#weightedPartials = design.map((column) => sharedCopy(substituteBack(panels, column)));
    this.#steps.push({
      weights: sharedCopy(substituteBack(panels, rest)),
      parameters: new Map(names.map((name, index) => [name, estimates[index]])),
    });
  }

  /** hᵀ E h, where E is the parameters' covariance (11). */
  #parameterVariance(factors: readonly number[]): number {
    return sumOfSquares(solveTransposed(this.#normal, Float64Array.from(factors)));
  }

  parameters(): Parameter[] {
    return [...this.#last.parameters].map(([name, value], index) => ({
      name,
      value,
      sigma: Math.sqrt(sumOfSquares(inverseRow(this.#normal, index))),
    }));
  }

  /** The bias that each group would get, if it alone were given one more. NaN where the parameters leave no room for it. */
  offsets(): { value: number; sigma: number }[] {
    return this.#groups.map((chosen) => {
      const ones = this.#joined((group) => group.values.map(() => Number(group === chosen)));
      const alone = sumOfSquares(substituteForward(this.#panels, ones));
      const precision =
        alone - this.#parameterVariance(this.#weightedPartials.map((column) => innerProduct(column, ones)));
      const variance = precision > 1e-6 * alone ? 1 / precision : NaN;
      return { value: variance * innerProduct(this.#last.weights, ones), sigma: Math.sqrt(variance) };
    });
  }

  /** Each observation's variance, given those before it. Infinite where it was left out, or dropped because they determine it. */
  innovations(): number[] {
    return pivotsOf(this.#panels).map((pivot) => pivot * pivot);
  }

  /** Each observation's noise as the solution sees it: the observation less the filtered one. */
  noise(): Float64Array {
    return this.#joined(({ noise }) => noise).map((variance, row) => variance * this.#last.weights[row]);
  }

  /** With `partials`, those parameters are added to the signal. */
  async predict(
    targets: Signals,
    options: { readonly withErrors: boolean; readonly partials?: Partials; readonly progress?: Progress },
  ): Promise<Prediction> {
    const { withErrors, partials, progress } = options;
    const steps = this.#steps;
    const weights = [...steps.map((step) => step.weights), ...this.#weightedPartials];
    const [count, width] = [signalCount(targets), this.#panelWidth];
    const blocks = await gather(
      range(0, count, width).map((first) =>
        this.#executor.predictBlock({
          ...this.#system,
          targets: sliceSignals([targets], first, first + width)[0],
          weights,
          withErrors,
        }),
      ),
      progress,
    );
    const product = (vector: number, target: number): number =>
      blocks[Math.floor(target / width)].sums[vector][target % width];
    const partial = (name: string, target: number): number => partials?.get(name)?.[target] ?? 0;
    const totals = steps.map(({ parameters }, step) =>
      Float64Array.from(
        { length: count },
        (_, target) =>
          product(step, target) + sum([...parameters].map(([name, value]) => value * partial(name, target))),
      ),
    );
    const contributions = totals.map((total, step) =>
      total.map((value, target) => value - (totals[step - 1]?.[target] ?? 0)),
    );
    if (!withErrors) return { contributions, sigma: null };

    const names = [...this.#last.parameters.keys()];
    const sigma = signalVariances(this.#workspace, this.#tables, targets).map((prior, target) => {
      const explained = blocks[Math.floor(target / width)].explained![target % width];
      const leverage = names.map(
        (name, index) => partial(name, target) - product(steps.length + index, target),
      );
      return Math.sqrt(Math.max(0, prior - explained + this.#parameterVariance(leverage)));
    });
    return { contributions, sigma };
  }

  /** Exact, from the one factor, with the parameters estimated anew each time (Dubrule 1983). */
  async crossValidate(progress?: Progress): Promise<CrossValidation> {
    const panels = this.#panels;
    const parts = await gather(
      panels.map((_, index) => this.#executor.inverseDiagonal(panels.slice(index))),
      progress,
      (index) => (sizeOf(panels) - panels[index].first) ** 2,
    );
    const variances = Float64Array.from(
      parts.flatMap((part) => [...part]),
      (diagonal, row) => {
        const precision =
          diagonal - this.#parameterVariance(this.#weightedPartials.map((column) => column[row]));
        // Nothing checks an observation that alone determines a parameter.
        return precision > 1e-9 * diagonal ? 1 / precision : NaN;
      },
    );
    return {
      residuals: variances.map((variance, row) => variance * this.#last.weights[row]),
      sigma: variances.map(Math.sqrt),
    };
  }
}
