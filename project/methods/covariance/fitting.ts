import { fitCovariance, type Fit } from '../../../core/collocation/fit.ts';
import { withoutTrend } from '../../../core/collocation/parameters.ts';
import { signalsAt } from '../../../core/collocation/signals.ts';
import type { Partials } from '../../../core/collocation/solution.ts';
import { ARCSECOND, MEAN_RADIUS, MILLIGAL } from '../../../core/earth/constants.ts';
import type { Functional } from '../../../core/field/functionals.ts';
import type { Workspace } from '../../../core/numeric/workspace.ts';
import type { ReducedSet, Series } from '../field/observations.ts';
import { COMPONENTS } from '../field/quantities.ts';
import type { CovariancePlan } from './choice.ts';

const USUAL_SIGMAS: Readonly<Record<Functional, number>> = {
  potential: 0.3,
  'height-anomaly': 0.03,
  anomaly: 1.5 * MILLIGAL,
  disturbance: 1.5 * MILLIGAL,
  gradient: 5e-9,
  xi: 0.7 * ARCSECOND,
  eta: 0.7 * ARCSECOND,
};
/** Before there is a covariance to say better, a block mean stands this share of its side above its block. */
const ROUGH_LIFT = 0.12;

export interface FittedCovariance extends Fit {
  readonly plan: CovariancePlan;
  /** With the residuals that it was fitted to. */
  readonly sets: readonly ReducedSet[];
}

/** Each observation's variance, from the data or the settings; otherwise from `fitted`. */
export function noiseVariances(
  { noiseOf }: CovariancePlan,
  { places, component }: Series,
  fitted: number,
): Float64Array {
  const given = noiseOf(places.name);
  const otherwise = given === undefined ? fitted : given * COMPONENTS[component].unit.size;
  return Float64Array.from(places.points, ({ sigma }) => (sigma ?? otherwise) ** 2);
}

/** What the parameters can take up is taken out first. */
export function fitToSets(
  workspace: Workspace,
  plan: CovariancePlan,
  reduced: readonly ReducedSet[],
  partialsOf: (series: Series) => Partials,
): FittedCovariance {
  const sets = reduced.map((set) => ({
    ...set,
    series: set.series.map((series) => ({
      ...series,
      residual: withoutTrend(series.residual, partialsOf(series).values()),
    })),
  }));
  const fit = fitCovariance(workspace, {
    ...plan,
    sets: sets.map(({ series }) => ({
      usualSigma: USUAL_SIGMAS[COMPONENTS[series[0].component].functional],
      samples: series.map((one) => {
        const { sites, points } = one.places;
        const height = sites.height.map(
          (value, index) => value + ROUGH_LIFT * MEAN_RADIUS * (points[index].blockSize ?? 0),
        );
        return {
          signals: signalsAt(COMPONENTS[one.component].functional, { ...sites, height }),
          values: one.residual,
          noise: noiseVariances(plan, one, NaN),
        };
      }),
    })),
  });
  return { ...fit, plan, sets };
}
