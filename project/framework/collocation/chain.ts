import { checkEntries, fitWithEditing, type CheckedEntry } from '../../../core/collocation/editing.ts';
import type { Partials, Prediction } from '../../../core/collocation/solution.ts';
import { solveStably, type StableSolution, type StepEntry } from '../../../core/collocation/stable-solve.ts';
import { difference, totalOf } from '../../../core/numeric/arrays.ts';
import { min, sum } from '../../../core/numeric/statistics.ts';
import { Workspace } from '../../../core/numeric/workspace.ts';
import { mapInTurn } from '../../../core/progress.ts';
import type { CovariancePlan } from '../covariance/choice.ts';
import {
  fitToSets,
  noiseVariances,
  firstRejections,
  warnOfWeakFit,
  type FittedCovariance,
  type Rejections,
} from '../covariance/fitting.ts';
import { placeSignals } from '../covariance/signals.ts';
import { lessParts, seriesIn, type ReducedSet, type Series } from '../field/observations.ts';
import type { Places } from '../field/places.ts';
import type { Component } from '../field/quantities.ts';
import type { Inputs } from '../inputs.ts';
import type { RunContext } from '../method.ts';
import type { Parameters } from './parameters.ts';
import { usesFastSolver, type SolverSettings } from './settings.ts';

/** Something that will be observed or predicted. */
export interface Demand {
  readonly component: Component;
  readonly places: Places;
}

/** A series with the residuals that a fit leaves. */
export interface Checked extends CheckedEntry {
  readonly series: Series;
  /** The bias that the series would get, if it were given one. */
  readonly offset?: { readonly value: number; readonly sigma: number };
}

/** Rigorous steps under one covariance. */
export interface Stage extends Pick<StableSolution<StepEntry>, 'solution' | 'convergence'> {
  readonly fit: FittedCovariance;
  readonly checked: readonly Checked[];
}

export interface ChainSetup {
  readonly context: RunContext;
  readonly inputs: Inputs;
  readonly parameters: Parameters;
  /** Everything that the chain will be asked for, its own observations included. */
  readonly demands: readonly Demand[];
  readonly settings: SolverSettings;
  readonly spareBytes: number;
}

/** Stages one after another, each fitted to what those before it leave. Tscherning 1974, §2.3. */
export class Chain {
  readonly stages: Stage[] = [];
  readonly #setup: ChainSetup;
  readonly #workspace = new Workspace();
  #judge: Chain | undefined;

  constructor(setup: ChainSetup) {
    this.#setup = setup;
  }

  /**
   * The residual field, with the parameters of the data set `datum`. Its errors are those of the last stage, whose
   * covariance describes all that was left.
   */
  async predict(
    { component, places }: Demand,
    withErrors: boolean = false,
    datum: string | null = null,
  ): Promise<Prediction> {
    const { parameters, context } = this.#setup;
    const contributions: Float64Array[] = [];
    let sigma: Float64Array | null = null;
    for (const stage of this.stages) {
      const { signals, variances } = placeSignals(stage.fit.model, component, places);
      const own = await stage.solution.predict(signals, {
        withErrors: withErrors && stage === this.stages.at(-1),
        partials: parameters.partials(datum, component, places.sites),
        progress: (fraction) => context.progress(`Predicting at ${places.name}`, fraction),
      });
      contributions.push(...own.contributions);
      sigma = own.sigma && own.sigma.map((error, index) => Math.sqrt(error ** 2 + variances[index]));
    }
    return { contributions, sigma };
  }

  /**
   * The same for a chain whose kernel is not the field's covariance. Any prediction errs as the best one does, and by
   * its distance from that one besides. So the same observations are collocated once more, under `covariance`.
   */
  async predictJudged(demand: Demand, datum: string | null, covariance: CovariancePlan): Promise<Prediction> {
    if (!this.#judge) {
      const { inputs, settings } = this.#setup;
      const [{ checked }] = this.stages;
      const sets = [...Map.groupBy(checked, ({ series }) => series.places.name)].map(([name, own]) => ({
        ...this.stages[0].fit.sets.find((set) => set.name === name)!,
        series: own.map(({ series, rejected }) => ({ ...series, gross: rejected })),
      }));
      const plain = { ...settings, leaveOneOut: false, reject: false };
      this.#judge = new Chain({ ...this.#setup, inputs: inputs.aside(), settings: plain });
      await this.#judge.addStage([sets], covariance);
    }
    const { contributions } = await this.predict(demand, false, datum);
    const best = await this.#judge.predict(demand, true, datum);
    const distances = difference(totalOf(contributions), totalOf(best.contributions));
    return { contributions, sigma: best.sigma!.map((error, row) => Math.hypot(error, distances[row])) };
  }

  async #attempt(
    steps: readonly (readonly ReducedSet[])[],
    plan: CovariancePlan,
    rejections: Rejections,
  ): Promise<Stage> {
    const { context, demands, settings, parameters, spareBytes } = this.#setup;
    const sets = steps.flat();
    const partialsOf = ({ places, component }: Series): Partials =>
      parameters.partials(places.name, component, places.sites);
    context.progress('Fitting the covariance', 0);
    const fit = fitToSets(this.#workspace, plan, sets, partialsOf, rejections);
    const entryOf = (series: Series, sigma: number | null): StepEntry & { series: Series } => {
      const { signals, variances } = placeSignals(fit.model, series.component, series.places);
      return {
        series,
        signals,
        values: series.residual,
        noise: noiseVariances(plan, series, sigma ?? NaN).map((variance, row) => variance + variances[row]),
        partials: partialsOf(series),
        rejected: rejections.get(series)!,
        lowestHeight: min(series.places.sites.height),
      };
    };
    const count = sum(seriesIn(sets).map(({ residual }) => residual.length));
    const { solution, convergence, entries } = await solveStably(this.#workspace, context.pool, {
      model: fit.model,
      everything: demands.map(({ component, places }) => placeSignals(fit.model, component, places).signals),
      steps: steps.map((step) =>
        step.flatMap((set) => set.series.map((series) => entryOf(series, fit.sigmas[sets.indexOf(set)]))),
      ),
      fast: usesFastSolver(settings, count) ? { tolerance: settings.tolerance, spareBytes } : null,
      progress(step, fraction, last) {
        const state = last ? `: iteration ${last.iteration}, residual ${last.residual.toExponential(1)}` : '';
        context.progress(
          `Solving for ${steps[step].map(({ name }) => name).join(' and ')}${state}`,
          fraction,
        );
      },
    });
    const unknown = new Float64Array(count).fill(NaN);
    const { residuals: leftOut, sigma: leftOutSigma } =
      settings.leaveOneOut || settings.reject
        ? await solution.crossValidate((fraction) => context.progress('Leaving one out', fraction))
        : { residuals: unknown, sigma: unknown };
    const offsets = solution.offsets();
    const checked = checkEntries(
      entries.map((entry, group) => ({ ...entry, offset: offsets[group] })),
      { misfit: solution.noise(), leftOut, leftOutSigma },
      settings.threshold,
    );
    return { fit, solution, convergence, checked };
  }

  /** Gross errors swell the fitted noise, so the covariance is fitted again after each rejection. */
  async addStage(given: readonly (readonly ReducedSet[])[], plan: CovariancePlan): Promise<Stage> {
    const earlier = async (series: Series): Promise<readonly Float64Array[]> =>
      (await this.predict(series)).contributions;
    const steps = await mapInTurn(given, (sets) => lessParts(sets, earlier));
    const rejections = firstRejections(steps.flat());
    const stage = await fitWithEditing(this.#setup.settings.reject === true, () =>
      this.#attempt(steps, plan, rejections),
    );
    warnOfWeakFit(this.#setup.inputs, stage.fit);
    this.stages.push(stage);
    return stage;
  }
}
