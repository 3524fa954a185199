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
import { PANEL_WIDTH } from '../numeric/tiled-cholesky.ts';
import type { Matrix, Workspace } from '../numeric/workspace.ts';
import type { Progress } from '../progress.ts';
import { signalVariances, type CovarianceTables } from './assembly.ts';
import { DenseEquations } from './dense-equations.ts';
import { groupIndicator, joinGroups, type Equations, type Group } from './equations.ts';
import { signalCount, type Signals } from './signals.ts';
import type { COLLOCATION_TASKS, Executor } from './tasks.ts';

/** For each parameter by name, its partial derivative at each place. */
export type Partials = ReadonlyMap<string, Float64Array>;

/** x = A X + s + n. Tscherning 1974, (7). */
export interface CollocatedGroup extends Group {
  readonly values: Float64Array;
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

/** Least-squares collocation with parameters, (8) to (11), in rigorous steps: the result equals the joint solution. */
export class Solution {
  readonly #workspace: Workspace;
  readonly #tables: CovarianceTables;
  readonly #equations: Equations;
  readonly #groups: CollocatedGroup[] = [];
  readonly #steps: Step[] = [];
  /** (C + D)⁻¹ A, a vector for each parameter. */
  #weightedPartials: Float64Array[] = [];
  /** The Cholesky factor of Aᵀ (C + D)⁻¹ A. */
  #normal: Matrix = { rows: 0, columns: 0, stride: 0, data: new Float64Array() };

  /** `tables` must cover all the observations and targets to come. */
  constructor(workspace: Workspace, tables: CovarianceTables, equations: Equations) {
    this.#workspace = workspace;
    this.#tables = tables;
    this.#equations = equations;
  }

  get #last(): Step {
    return this.#steps[this.#steps.length - 1];
  }

  #joined(read: (group: CollocatedGroup) => Float64Array | undefined): Float64Array {
    return joinGroups(this.#groups, read);
  }

  async addStep(groups: readonly CollocatedGroup[], progress?: Progress): Promise<void> {
    this.#groups.push(...groups);
    const names = [...new Set(this.#groups.flatMap(({ partials }) => [...(partials?.keys() ?? [])]))];
    const design = names.map((name) => this.#joined(({ partials }) => partials?.get(name)));
    const rightSides = [this.#joined(({ values }) => values), ...design];
    const [weighted, ...weightedPartials] = await this.#equations.solve(
      [...this.#groups],
      rightSides,
      progress,
    );
    this.#normal = this.#workspace.scope(() => {
      const normal = this.#workspace.matrix(names.length, names.length);
      normal.data.set(design.flatMap((left) => weightedPartials.map((right) => innerProduct(left, right))));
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
    const rightSide = Float64Array.from(design, (column) => innerProduct(column, weighted));
    const estimates = solveUpper(this.#normal, solveTransposed(this.#normal, rightSide));
    const weights = weighted.map(
      (value, row) => value - sum(weightedPartials.map((column, index) => column[row] * estimates[index])),
    );
    this.#weightedPartials = weightedPartials.map(sharedCopy);
    this.#steps.push({
      weights: sharedCopy(weights),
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
    return this.#groups.map((_, index) => {
      const ones = groupIndicator(this.#groups, index);
      const alone = this.#equations.groupPrecision(index);
      const precision =
        alone - this.#parameterVariance(this.#weightedPartials.map((column) => innerProduct(column, ones)));
      const variance = precision > 1e-6 * alone ? 1 / precision : NaN;
      return { value: variance * innerProduct(this.#last.weights, ones), sigma: Math.sqrt(variance) };
    });
  }

  /** Each observation's variance, given those before it. Infinite where it was left out, or dropped because they determine it. */
  innovations(): number[] {
    return this.#equations.innovations();
  }

  /** What multiplies each observation's covariance function in the prediction. */
  weights(): Float64Array {
    return this.#last.weights;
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
    const count = signalCount(targets);
    const { sums, explained } = await this.#equations.predict(targets, weights, withErrors, progress);
    const partial = (name: string, target: number): number => partials?.get(name)?.[target] ?? 0;
    const totals = steps.map(({ parameters }, step) =>
      Float64Array.from(
        { length: count },
        (_, target) =>
          sums[step][target] + sum([...parameters].map(([name, value]) => value * partial(name, target))),
      ),
    );
    const contributions = totals.map((total, step) =>
      total.map((value, target) => value - (totals[step - 1]?.[target] ?? 0)),
    );
    if (!explained) return { contributions, sigma: null };

    const names = [...this.#last.parameters.keys()];
    const sigma = signalVariances(this.#workspace, this.#tables, targets).map((prior, target) => {
      const leverage = names.map((name, index) => partial(name, target) - sums[steps.length + index][target]);
      return Math.sqrt(Math.max(0, prior - explained[target] + this.#parameterVariance(leverage)));
    });
    return { contributions, sigma };
  }

  /** With the parameters estimated anew each time (Dubrule 1983). */
  async crossValidate(progress?: Progress): Promise<CrossValidation> {
    const variances = (await this.#equations.inverseDiagonal(progress)).map((diagonal, row) => {
      const precision =
        diagonal - this.#parameterVariance(this.#weightedPartials.map((column) => column[row]));
      // Nothing checks an observation that alone determines a parameter.
      return precision > 1e-9 * diagonal ? 1 / precision : NaN;
    });
    return {
      residuals: variances.map((variance, row) => variance * this.#last.weights[row]),
      sigma: variances.map(Math.sqrt),
    };
  }
}

/** By one Cholesky factor, which each step extends. Tscherning 1974, §2.3. */
export class Collocation extends Solution {
  constructor(workspace: Workspace, executor: Executor<typeof COLLOCATION_TASKS>, tables: CovarianceTables) {
    super(workspace, tables, new DenseEquations(executor, tables, PANEL_WIDTH));
  }
}
