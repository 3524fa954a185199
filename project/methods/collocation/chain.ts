import type { CovarianceTables } from '../../../core/collocation/assembly.ts';
import type { CovarianceModel } from '../../../core/collocation/covariance-model.ts';
import { FastEquations, type Convergence } from '../../../core/collocation/fast/equations.ts';
import type { Signals } from '../../../core/collocation/signals.ts';
import { Collocation, Solution, type Partials, type Prediction } from '../../../core/collocation/solution.ts';
import { sum } from '../../../core/numeric/statistics.ts';
import { Workspace } from '../../../core/numeric/workspace.ts';
import type { Progress } from '../../../core/progress.ts';
import type { CovariancePlan } from '../../framework/covariance/choice.ts';
import {
  fitToSets,
  noiseVariances,
  warnOfWeakFit,
  type FittedCovariance,
} from '../../framework/covariance/fitting.ts';
import { pickSeries, type ReducedSet, type Series } from '../../framework/field/observations.ts';
import type { Places } from '../../framework/field/places.ts';
import type { Component } from '../../framework/field/quantities.ts';
import type { Inputs } from '../../framework/inputs.ts';
import type { RunContext } from '../../framework/method.ts';
import { checkObservations, rejectWorst, type Checked, type Entered } from './checks.ts';
import type { Parameters } from './parameters.ts';
import { usesFastSolver, type CollocationSettings } from './settings.ts';
import { placeSignals } from '../../framework/covariance/signals.ts';
import { solveStably } from './stability.ts';

/** Something that will be observed or predicted. */
export interface Demand {
  readonly component: Component;
  readonly places: Places;
}

/** Rigorous steps under one covariance. */
export interface Stage {
  readonly fit: FittedCovariance;
  readonly solution: Solution;
  /** Of each step, if the fast solver did the work; otherwise empty. */
  readonly convergence: readonly Convergence[];
  readonly checked: readonly Checked[];
}

interface Request {
  readonly withErrors?: boolean;
  /** The data set whose parameters are added. */
  readonly datum?: string | null;
}

export interface ChainSetup {
  readonly context: RunContext;
  readonly inputs: Inputs;
  readonly parameters: Parameters;
  /** Everything that the chain will be asked for, its own observations included. */
  readonly demands: readonly Demand[];
  readonly checks: Pick<CollocationSettings, 'leaveOneOut' | 'threshold' | 'reject' | 'solver' | 'tolerance'>;
  readonly spareBytes: number;
}

type Rejections = ReadonlyMap<Series, Entered['rejected']>;

const REJECTION_ROUNDS = 4;

export function totalOf(contributions: readonly Float64Array[], count: number): Float64Array {
  return contributions.reduce(
    (total, part) => total.map((value, index) => value + part[index]),
    new Float64Array(count),
  );
}

/** Stages one after another, each fitted to what those before it leave. Tscherning 1974, §2.3. */
export class Chain {
  readonly stages: Stage[] = [];
  readonly #setup: ChainSetup;
  readonly #workspace = new Workspace();

  constructor(setup: ChainSetup) {
    this.#setup = setup;
  }

  #progress(stage: string): Progress {
    return (fraction) => this.#setup.context.progress(stage, fraction);
  }

  #partials({ places, component }: Series): Partials {
    return this.#setup.parameters.partials(places.name, component, places.sites);
  }

  /** The residual field. Its errors are those of the last stage, whose covariance describes all that was left. */
  async predict(
    { component, places }: Demand,
    { withErrors = false, datum = null }: Request = {},
  ): Promise<Prediction> {
    const contributions: Float64Array[] = [];
    let sigma: Float64Array | null = null;
    for (const stage of this.stages) {
      const { signals, variances } = placeSignals(stage.fit.model, component, places);
      const own = await stage.solution.predict(signals, {
        withErrors: withErrors && stage === this.stages.at(-1),
        partials: this.#setup.parameters.partials(datum, component, places.sites),
        progress: this.#progress(`Predicting at ${places.name}`),
      });
      contributions.push(...own.contributions);
      sigma = own.sigma && own.sigma.map((error, index) => Math.sqrt(error ** 2 + variances[index]));
    }
    return { contributions, sigma };
  }

  async #remainder(set: ReducedSet): Promise<ReducedSet> {
    const series: Series[] = [];
    for (const one of set.series) {
      const earlier = totalOf((await this.predict(one)).contributions, one.residual.length);
      series.push({ ...one, residual: one.residual.map((value, index) => value - earlier[index]) });
    }
    return { ...set, series };
  }

  /** With `fast`, by the fast solver. */
  async #solve(
    tables: CovarianceTables,
    steps: readonly (readonly Entered[])[],
    fast: { model: CovarianceModel; everything: readonly Signals[]; quietest: number } | null,
  ): Promise<Pick<Stage, 'solution' | 'convergence'>> {
    const { context, checks, spareBytes } = this.#setup;
    let state = '';
    const onIteration = (iteration: number, residual: number): void => {
      state = `: iteration ${iteration}, residual ${residual.toExponential(1)}`;
    };
    const equations =
      fast &&
      new FastEquations(context.pool, {
        ...fast,
        tables,
        tolerance: checks.tolerance,
        spareBytes,
        onIteration,
      });
    const solution = equations
      ? new Solution(this.#workspace, tables, equations)
      : new Collocation(this.#workspace, context.pool, tables);
    for (const entries of steps) {
      const names = [...new Set(entries.map(({ series }) => series.places.name))].join(' and ');
      state = '';
      await solution.addStep(
        entries.map(({ series, signals, noise, rejected }) => ({
          signals,
          values: series.residual,
          noise: noise.map((variance, index) => (rejected.has(index) ? Infinity : variance)),
          partials: this.#partials(series),
        })),
        (fraction) => context.progress(`Solving for ${names}${state}`, fraction),
      );
    }
    return { solution, convergence: equations?.history ?? [] };
  }

  async #attempt(
    steps: readonly (readonly ReducedSet[])[],
    plan: CovariancePlan,
    rejections: Rejections,
  ): Promise<Stage> {
    const { context, demands, checks } = this.#setup;
    const sets = steps.flat();
    const kept = (series: Series): Series => pickSeries(series, (row) => !rejections.get(series)!.has(row));
    context.progress('Fitting the covariance', 0);
    const fit = fitToSets(
      this.#workspace,
      plan,
      sets.map((set) => ({ ...set, series: set.series.map(kept) })),
      (series) => this.#partials(series),
    );
    const entered = steps.map((step) =>
      step.flatMap((set) =>
        set.series.map((series): Entered => {
          const { signals, variances } = placeSignals(fit.model, series.component, series.places);
          const noise = noiseVariances(plan, series, fit.sigmas[sets.indexOf(set)] ?? NaN).map(
            (variance, row) => variance + variances[row],
          );
          return { series, signals, noise, rejected: rejections.get(series)! };
        }),
      ),
    );
    const everything = demands.map(
      ({ component, places }) => placeSignals(fit.model, component, places).signals,
    );
    const isFast = usesFastSolver(checks, sum(entered.flat().map(({ noise }) => noise.length)));
    const { solution, convergence, entries } = await solveStably(
      this.#workspace,
      fit.model,
      everything,
      entered,
      isFast,
      (tables, floored, quietest) =>
        this.#solve(tables, floored, isFast ? { model: fit.model, everything, quietest } : null),
    );
    const validation =
      checks.leaveOneOut || checks.reject
        ? await solution.crossValidate(this.#progress('Leaving one out'))
        : null;
    return {
      fit,
      solution,
      convergence,
      checked: checkObservations(entries, solution, validation, checks.threshold),
    };
  }

  /** Gross errors swell the fitted noise, so the covariance is fitted again after each rejection. */
  async addStage(given: readonly (readonly ReducedSet[])[], plan: CovariancePlan): Promise<void> {
    const steps: ReducedSet[][] = given.map(() => []);
    for (const [step, sets] of given.entries())
      for (const set of sets) steps[step].push(await this.#remainder(set));
    const rejections: Rejections = new Map(
      steps.flat().flatMap(({ series }) => series.map((one) => [one, new Map()])),
    );
    for (let round = 0; ; round++) {
      const stage = await this.#attempt(steps, plan, rejections);
      if (this.#setup.checks.reject && round < REJECTION_ROUNDS && rejectWorst(stage.checked)) continue;
      warnOfWeakFit(this.#setup.inputs, stage.fit);
      this.stages.push(stage);
      return;
    }
  }
}
