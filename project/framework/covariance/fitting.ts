import { anomalyVariance } from '../../../core/collocation/covariance-model.ts';
import type { Entry } from '../../../core/collocation/editing.ts';
import { fitCovariance, type CovarianceFit } from '../../../core/collocation/fit.ts';
import { contradictions } from '../../../core/collocation/neighbours.ts';
import { withoutTrend } from '../../../core/collocation/parameters.ts';
import type { Partials } from '../../../core/collocation/solution.ts';
import { fitSpline } from '../../../core/collocation/spline-fit.ts';
import { ARCSECOND, MEAN_RADIUS, MILLIGAL, SQUARE_MILLIGAL } from '../../../core/earth/constants.ts';
import type { Functional } from '../../../core/field/functionals.ts';
import { counted } from '../../../core/input-error.ts';
import { mean, sum, withoutGaps } from '../../../core/numeric/statistics.ts';
import type { Workspace } from '../../../core/numeric/workspace.ts';
import { formatNumber } from '../../../presentation/table.ts';
import type { Descriptions } from '../../store/runs.ts';
import { pickSeries, seriesIn, type ReducedSet, type Series } from '../field/observations.ts';
import { namesOf } from '../field/places.ts';
import { COMPONENTS, formatValue } from '../field/quantities.ts';
import { seriesName } from '../field/removal-results.ts';
import { withOverlap } from './overlap.ts';
import { signalsOf } from './signals.ts';
import type { Inputs } from '../inputs.ts';
import type { CovariancePlan } from './choice.ts';

export const USUAL_SIGMAS: Readonly<Record<Functional, number>> = {
  potential: 0.3,
  'height-anomaly': 0.03,
  anomaly: 1.5 * MILLIGAL,
  disturbance: 1.5 * MILLIGAL,
  gradient: 5e-9,
  xi: 0.7 * ARCSECOND,
  eta: 0.7 * ARCSECOND,
};
/** The error of gravity that states none, where none is fitted. */
export const ASSUMED_SIGMA: number = MILLIGAL;
/** Before there is a covariance to say better, a block mean stands this share of its side above its block. */
const ROUGH_LIFT = 0.12;
const FEWEST_TO_FIT = 15;

export interface FittedCovariance extends CovarianceFit {
  readonly plan: CovariancePlan;
  /** With the residuals that it was fitted to. */
  readonly sets: readonly ReducedSet[];
}

/** Each observation's variance, from the data or the settings; otherwise from `fitted`. */
export function noiseVariances(
  { noiseOf, smoothing }: CovariancePlan,
  { places, component }: Series,
  fitted: number,
): Float64Array {
  if (smoothing !== undefined) {
    const usual = mean(
      withoutGaps(places.points, ({ sigma }) => sigma),
      (sigma) => sigma ** 2,
    );
    return Float64Array.from(
      places.points,
      ({ sigma }) => fitted ** 2 * (usual && sigma !== null ? sigma ** 2 / usual : 1),
    );
  }
  const given = noiseOf(places.name);
  const otherwise = given === undefined ? fitted : given * COMPONENTS[component].unit.size;
  return Float64Array.from(places.points, ({ sigma }) => (sigma ?? otherwise) ** 2);
}

/** Raises the stated errors of neighbours that contradict each other, with a warning. */
export function reconcile(inputs: Inputs, plan: CovariancePlan, set: ReducedSet): ReducedSet {
  const series = set.series.map((one) => {
    const { places, component, residual } = one;
    const sample = {
      signals: signalsOf(component, places.sites),
      values: residual,
      // A gross error must not raise the errors of its neighbours.
      noise: noiseVariances(plan, one, NaN).map((variance, row) => (one.gross?.has(row) ? NaN : variance)),
    };
    const raised = contradictions(sample, plan.shape.lowDegrees.length - 1);
    if (raised.size === 0) return one;
    inputs.warn(
      `${counted(raised.size, 'value')} of ${namesOf(
        seriesName(one),
        [...raised.keys()].map((row) => places.points[row]),
      )} disagree with others at or near the same place, by more than their errors allow. Their errors are raised to match.`,
    );
    const points = places.points.map((point, row) =>
      raised.has(row) ? { ...point, sigma: Math.sqrt(raised.get(row)!) } : point,
    );
    return { ...one, places: { ...places, points } };
  });
  return { ...set, series };
}

/** The values that were left to the fit. */
export function describeFit({ sets, sigmas, factor, plan, model }: FittedCovariance): Descriptions {
  const { held, shape, noiseOf } = plan;
  const noises = sets.map(
    ({ name, series: [{ component }] }, set) =>
      `${name}: ${sigmas[set] === null ? (noiseOf(name) ?? 'as stated') : formatValue(component, sigmas[set])}`,
  );
  const isSpline = typeof model.form === 'string';
  return {
    ...(sets.some(({ name }) => noiseOf(name) === undefined) && { noise: noises.join(', ') }),
    ...(held.depth === undefined && { depth: `${formatNumber(model.depth)} m` }),
    ...(held.variance === undefined &&
      !isSpline && { variance: `${formatNumber(anomalyVariance(model) / SQUARE_MILLIGAL)} mGal²` }),
    ...(held.factor === undefined && shape.lowDegrees.some(Boolean) && { factor: formatNumber(factor) }),
  };
}

export function warnOfWeakFit(inputs: Inputs, { sets, plan: { held } }: FittedCovariance): void {
  const count = sum(sets.flatMap(({ series }) => series.map(({ residual }) => residual.length)));
  if (count < FEWEST_TO_FIT && (held.variance === undefined || held.depth === undefined))
    inputs.warn(
      `The covariance of ${sets.map(({ name }) => name).join(' and ')} is fitted to only ${counted(count, 'value')}, so the standard errors are rough.`,
    );
}

export type Rejections = ReadonlyMap<Series, Entry['rejected']>;

/** They begin with the gross errors that are known. */
export function firstRejections(sets: readonly ReducedSet[]): Rejections {
  return new Map(seriesIn(sets).map((series) => [series, new Map(series.gross)]));
}

/** The one parameter that stands for a series' mean. */
export function meanPartials({ residual }: Series): Partials {
  return new Map([['mean', residual.map(() => 1)]]);
}

/** What the parameters can take up is taken out first. */
export function fitToSets(
  workspace: Workspace,
  given: CovariancePlan,
  reduced: readonly ReducedSet[],
  partialsOf: (series: Series) => Partials,
  rejections?: Rejections,
): FittedCovariance {
  const lowDegrees =
    given.takesOverlap && withOverlap(given.shape.lowDegrees, seriesIn(reduced), given.usualFactor);
  const plan = lowDegrees ? { ...given, shape: { ...given.shape, lowDegrees } } : given;
  const sets = reduced.map((set) => ({
    ...set,
    series: set.series.map((whole) => {
      const series = rejections ? pickSeries(whole, (row) => !rejections.get(whole)!.has(row)) : whole;
      return { ...series, residual: withoutTrend(series.residual, partialsOf(series).values()) };
    }),
  }));
  const request = {
    ...plan,
    sets: sets.map(({ series }) => ({
      usualSigma: USUAL_SIGMAS[COMPONENTS[series[0].component].functional],
      samples: series.map((one) => {
        const { sites, points } = one.places;
        const height = sites.height.map(
          (value, index) => value + ROUGH_LIFT * MEAN_RADIUS * (points[index].blockSize ?? 0),
        );
        return {
          signals: signalsOf(one.component, { ...sites, height }),
          values: one.residual,
          noise: noiseVariances(plan, one, plan.smoothing === undefined ? NaN : 1),
        };
      }),
    })),
  };
  const fit = typeof plan.shape.form === 'string' ? fitSpline : fitCovariance;
  return { ...workspace.scope(() => fit(workspace, request)), plan, sets };
}
