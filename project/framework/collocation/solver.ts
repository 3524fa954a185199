import type { z } from 'zod';
import { InputError } from '../../../core/input-error.ts';
import { min, sum } from '../../../core/numeric/statistics.ts';
import type { CovariancePlan } from '../covariance/choice.ts';
import { reconcile } from '../covariance/fitting.ts';
import { countValues, holdsHeights, usuallyBiased } from '../field/observations.ts';
import { joinSites, type Places } from '../field/places.ts';
import { detail, type Predicted } from '../field/prediction-results.ts';
import { componentsOf, isHeight, type Component } from '../field/quantities.ts';
import type { FieldJob } from '../frame/job.ts';
import type { datumSettings, FrameSettings } from '../frame/settings.ts';
import type { Account, SolverPlan } from '../frame/solver.ts';
import { merge } from '../results/findings.ts';
import { Chain, type Stage } from './chain.ts';
import { convergenceFindings } from './convergence-results.ts';
import { checkMemory, estimateCollocation, knownBytesOf, spareBytes } from './estimate.ts';
import { Parameters, setsNamed, type ParameterSets } from './parameters.ts';
import { usesFastSolver, type SolverSettings } from './settings.ts';

export type CollocationJob = FieldJob<FrameSettings & SolverSettings & z.output<typeof datumSettings>>;

/** What tells one kind of collocation from another. */
export interface Variant {
  readonly covariance: CovariancePlan;
  /** rigorous: the user's steps, under one covariance. refitted: each under a new one. joint: all in one step. */
  readonly steps: 'rigorous' | 'refitted' | 'joint';
  /** The name and the label of a step's column. */
  readonly shareOf: (step: number) => readonly [string, string];
  /** In metres: see `SolvedField`. */
  readonly reachOf?: (stage: Stage) => number;
  /** The field's covariance, if `covariance` is only a kernel that would misjudge the errors of this component. */
  readonly trueCovarianceOf?: (component: Component) => CovariancePlan | undefined;
  readonly describe: (stages: readonly Stage[], first: Predicted) => Account;
}

/** In metres. */
const HIGH_ABOVE = 20e3;

function planParameters({ inputs, settings, observed, reference }: CollocationJob): {
  having: Required<Omit<ParameterSets, 'shared'>>;
  /** The data set in whose datum a component is predicted. */
  datumOf: (component: Component) => string | null;
} {
  const [given, tilt, shift, [datum]] = (['bias', 'tilt', 'shift', 'datum'] as const).map((key) =>
    setsNamed(inputs, key, settings[key], observed),
  );
  const bias =
    settings.bias === undefined
      ? usuallyBiased(observed, reference.degree).filter((set) => !shift.includes(set))
      : given;
  const blind = shift.find((set) => !holdsHeights(set) && set.kind !== 'deflection');
  if (blind)
    throw new InputError(
      `A datum shift shows in heights and deflections, not in ${blind.name}. Give that a bias.`,
    );
  const datumOf = (component: Component): string | null => {
    const isLike = (set: Places): boolean =>
      isHeight(component)
        ? holdsHeights(set)
        : set.kind === 'deflection' && (component === 'xi' || component === 'eta');
    const set = settings.datum === undefined ? observed.find(isLike) : datum;
    return set && [...bias, ...tilt, ...shift].includes(set) ? set.name : null;
  };
  return { having: { bias, tilt, shift }, datumOf };
}

/** Least-squares collocation as a solver of the field frame. */
export function planCollocation(job: CollocationJob, variant: Variant): SolverPlan {
  const { inputs, settings, observed, targets } = job;
  const { covariance } = variant;
  const { having, datumOf } = planParameters(job);
  const count = sum(observed.map(countValues));
  const isJudged =
    settings.errors && variant.trueCovarianceOf?.(componentsOf(settings.quantity)[0]) !== undefined;
  const sized = { ...job, isJudged, knownBytes: knownBytesOf(job) };
  checkMemory(sized, count);
  const drop = min(joinSites(observed).height) - min(targets.sites.height);
  if (drop > HIGH_ABOVE)
    inputs.warn(
      `Every observation is ${Math.floor(drop / 1000)} km or more above the lowest target. They cannot show the short waves down there, so the errors may be too small.`,
    );
  return {
    chosen: {
      datum: datumOf(componentsOf(settings.quantity)[0]) ?? 'none',
      solver: usesFastSolver(settings, count) ? 'fast' : 'dense',
    },
    estimatesOffsets: true,
    rejects: () => true,
    covarianceOf: () => covariance,
    estimate: (workers) => estimateCollocation(sized, variant.steps, workers),
    async solve({ steps: given, demands, offset }, context) {
      const bias = [...new Set([...having.bias, ...offset.filter((set) => !having.shift.includes(set))])];
      const parameters = new Parameters(observed, { ...having, bias });
      const found = bias.filter((set) => !having.bias.includes(set));
      const steps = given.map((step) => step.map((set) => reconcile(inputs, covariance, set)));
      const chain = new Chain({
        inputs,
        context,
        parameters,
        demands,
        settings,
        spareBytes: spareBytes(sized, count),
      });
      if (variant.steps === 'refitted')
        for (const step of steps)
          await chain.addStage([step], step === steps[0] ? covariance : { ...covariance, held: {} });
      else await chain.addStage(variant.steps === 'joint' ? [steps.flat()] : steps, covariance);
      const { stages } = chain;
      parameters.warnOfFound(inputs, found, stages);
      return {
        checked: stages.flatMap(({ checked }) => checked),
        reach: variant.reachOf?.(stages[0]),
        async predict({ known: { component }, places, withErrors, isGeocentric }) {
          const datum = isGeocentric ? null : datumOf(component);
          const judge = withErrors && variant.trueCovarianceOf?.(component);
          const { contributions, sigma } = await (judge
            ? chain.predictJudged({ component, places }, datum, judge)
            : chain.predict({ component, places }, withErrors, datum));
          return {
            shares: contributions.map((values, step) => detail(...variant.shareOf(step), values)),
            sigma,
          };
        },
        describe([first]) {
          const [account, datum] = [variant.describe(stages, first), datumOf(first.component)];
          return {
            ...account,
            datum: datum && `That of ${datum}, whose parameters are included.`,
            findings: merge(
              account.findings,
              parameters.findings(stages),
              convergenceFindings(stages, settings.tolerance),
            ),
          };
        },
      };
    },
  };
}
