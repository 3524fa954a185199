import { tabulateCovariances } from '../../../core/collocation/assembly.ts';
import {
  Collocation,
  type ObservationGroup,
  type Partials,
  type Prediction,
} from '../../../core/collocation/solution.ts';
import type { Functional } from '../../../core/field/functionals.ts';
import { Workspace } from '../../../core/numeric/workspace.ts';
import type { Progress } from '../../../core/progress.ts';
import type { CovariancePlan } from '../covariance/choice.ts';
import { fitToSets, noiseVariances, type FittedCovariance } from '../covariance/fitting.ts';
import type { KnownField } from '../field/known-field.ts';
import { pickSeries, type ReducedSet, type Series } from '../field/observations.ts';
import type { Places } from '../field/places.ts';
import { COMPONENTS, type Component } from '../field/quantities.ts';
import type { RunContext } from '../method.ts';
import { checkObservations, rejectWorst, type Checked, type Entered } from './checks.ts';
import type { Parameters } from './parameters.ts';
import type { CollocationSettings } from './settings.ts';
import { placeSignals } from './signals.ts';

/** Something that will be observed or predicted. */
export interface Demand {
  readonly component: Component;
  readonly places: Places;
}

/** Rigorous steps under one covariance. */
export interface Stage {
  readonly fit: FittedCovariance;
  readonly solution: Collocation;
  readonly checked: readonly Checked[];
}

interface Request {
  readonly withErrors?: boolean;
  /** The data set whose parameters are added. */
  readonly datum?: string | null;
}

export interface ChainSetup {
  readonly context: RunContext;
  readonly field: KnownField;
  readonly parameters: Parameters;
  /** Everything that the chain will be asked for, its own observations included. */
  readonly demands: readonly Demand[];
  readonly checks: Pick<CollocationSettings, 'leaveOneOut' | 'threshold' | 'reject'>;
}

type Rejections = ReadonlyMap<Series, Entered['rejected']>;

const REJECTION_ROUNDS = 3;

/** A geoid height needs the anomaly at its place too, for its separation from the quasigeoid. */
function functionalsOf(component: Component): Functional[] {
  return component === 'geoid-height' ? ['height-anomaly', 'anomaly'] : [COMPONENTS[component].functional];
}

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

  /** What each step of a stage adds to N - ζ. */
  async #separations({ fit, solution }: Omit<Stage, 'checked'>, places: Places): Promise<Float64Array[]> {
    const { contributions } = await solution.predict(placeSignals(fit.model, 'anomaly', places).signals, {
      withErrors: false,
    });
    const factors = this.#setup.field.separationFactors(places.sites);
    return contributions.map((anomalies) => anomalies.map((anomaly, index) => factors[index] * anomaly));
  }

  /** The residual field. Its errors are those of the last stage, whose covariance describes all that was left. */
  async predict(
    { component, places }: Demand,
    { withErrors = false, datum = null }: Request = {},
  ): Promise<Prediction> {
    const contributions: Float64Array[] = [];
    let sigma: Float64Array | null = null;
    for (const stage of this.stages) {
      const { signals, variances } = placeSignals(stage.fit.model, COMPONENTS[component].functional, places);
      const own = await stage.solution.predict(signals, {
        withErrors: withErrors && stage === this.stages.at(-1),
        partials: this.#setup.parameters.partials(datum, component, places.sites),
        progress: this.#progress(`Predicting at ${places.name}`),
      });
      const separations = component === 'geoid-height' ? await this.#separations(stage, places) : null;
      contributions.push(
        ...own.contributions.map((part, step) =>
          separations ? totalOf([part, separations[step]], part.length) : part,
        ),
      );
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

  async #solve(
    fit: FittedCovariance,
    solution: Collocation,
    steps: readonly (readonly Entered[])[],
  ): Promise<void> {
    for (const [step, entries] of steps.entries()) {
      const groups: ObservationGroup[] = [];
      for (const { series, signals, noise, rejected } of entries) {
        const needsSeparation = series.component === 'geoid-height' && step > 0;
        const separation = totalOf(
          needsSeparation ? await this.#separations({ fit, solution }, series.places) : [],
          noise.length,
        );
        groups.push({
          signals,
          values: series.residual.map((value, index) => value - separation[index]),
          noise: noise.map((variance, index) => (rejected.has(index) ? Infinity : variance)),
          partials: this.#partials(series),
        });
      }
      await solution.addStep(
        groups,
        this.#progress(
          `Solving for ${[...new Set(entries.map(({ series }) => series.places.name))].join(' and ')}`,
        ),
      );
    }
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
    const everything = demands.flatMap(({ component, places }) =>
      functionalsOf(component).map((functional) => placeSignals(fit.model, functional, places).signals),
    );
    const solution = new Collocation(
      this.#workspace,
      context.pool,
      tabulateCovariances(fit.model, everything, everything),
    );
    const entered = steps.map((step) =>
      step.flatMap((set) =>
        set.series.map((series): Entered => {
          const { signals, variances } = placeSignals(
            fit.model,
            COMPONENTS[series.component].functional,
            series.places,
          );
          const noise = noiseVariances(plan, series, fit.sigmas[sets.indexOf(set)] ?? NaN).map(
            (variance, row) => variance + variances[row],
          );
          return { series, signals, noise, rejected: rejections.get(series)! };
        }),
      ),
    );
    await this.#solve(fit, solution, entered);
    const validation =
      checks.leaveOneOut || checks.reject
        ? await solution.crossValidate(this.#progress('Leaving one out'))
        : null;
    return {
      fit,
      solution,
      checked: checkObservations(entered.flat(), solution, validation, checks.threshold),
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
      this.stages.push(stage);
      return;
    }
  }
}
