import { MOST_OFFSETS, type Estimates, type Net } from '../../../core/collocation/lines/levelling.ts';
import { levelNets } from '../../../core/collocation/lines/net-levels.ts';
import { OffsetErrors } from '../../../core/collocation/lines/offset-errors.ts';
import type { Sites } from '../../../core/field/derivatives.ts';
import { NORMAL_FIELDS, normalGravity } from '../../../core/field/normal-field.ts';
import { Workspace } from '../../../core/numeric/workspace.ts';
import type { CovariancePlan } from '../covariance/choice.ts';
import { fitToSets, meanPartials, noiseVariances } from '../covariance/fitting.ts';
import { signalsOf } from '../covariance/signals.ts';
import { lessError } from '../field/gross-errors.ts';
import { mapSeries, pickSeries, seriesIn, type ReducedSet, type Series } from '../field/observations.ts';
import { joinSites, type Places } from '../field/places.ts';
import { COMPONENTS, isGravity, isHeight, type Component } from '../field/quantities.ts';
import type { Findings } from '../results/findings.ts';
import { FEW_CROSSOVERS } from './line-sets.ts';
import type { LinesPlan } from './plan.ts';
import { lineFindings } from './results.ts';

export interface LevelledLines {
  readonly sets: readonly ReducedSet[];
  readonly findings: Findings;
  /** What is left of the offsets in the mean of a series. */
  readonly meanError: (series: Series) => number;
  /** The errors of a result, with what is left of the offsets joined to them. */
  readonly withOffsetErrors: (component: Component, sites: Sites, sigma: Float64Array) => Float64Array;
}

/** A line's net, and its place there. */
interface Membership {
  readonly net: number;
  readonly place: number;
}

/** For each point, the place of its line, or -1. */
function linesOf({ lines }: LinesPlan, { places: { name, points } }: Series): Int32Array {
  const own = new Map<string | undefined, number>();
  lines.forEach((line, place) => line.set.places.name === name && own.set(line.name, place));
  return Int32Array.from(points, ({ line }) => own.get(line) ?? -1);
}

/** What the lines of each net have in common, from the field between them and any other gravity. */
function commonLevels(
  plan: LinesPlan,
  gravity: readonly ReducedSet[],
  netsOf: (series: Series) => Int32Array,
  covariance: () => CovariancePlan,
  free: readonly Places[],
): Estimates & { factor: number } {
  const priors = plan.surveys.flatMap(({ nets, crossovers }) =>
    nets.map(({ sigma }) => ({ sigma, isAssumed: crossovers < FEW_CROSSOVERS })),
  );
  const met = new Set(seriesIn(gravity).flatMap((series) => [...new Set(netsOf(series))]));
  if (met.size < 2 || priors.length > MOST_OFFSETS)
    return {
      offsets: new Float64Array(priors.length),
      covarianceOf: (first, second) => (first === second ? priors[first].sigma ** 2 : 0),
      factor: 1,
    };
  const [workspace, own] = [new Workspace(), { ...covariance(), smoothing: undefined }];
  const sets = mapSeries(gravity, (series) => pickSeries(series, (row) => !series.gross?.has(row)));
  const { model, sigmas } = fitToSets(workspace, own, sets, meanPartials);
  const samples = seriesIn(sets).map((series, set) => ({
    signals: signalsOf(series.component, series.places.sites),
    values: series.residual,
    noise: noiseVariances(own, series, sigmas[set] ?? NaN),
    nets: netsOf(series),
    isFree: free.some(({ name }) => name === series.places.name),
  }));
  return levelNets(workspace, model, samples, priors);
}

/** Ends the levelling that the crossovers began. The data sets in `free` have unknown offsets of their own. */
export function levelByField(
  plan: LinesPlan,
  sets: readonly ReducedSet[],
  covariance: () => CovariancePlan,
  free: readonly Places[],
): LevelledLines {
  const nets: Net[] = plan.surveys.flatMap((survey) => survey.nets);
  const members: (Membership | undefined)[] = plan.lines.map(() => undefined);
  nets.forEach(({ lines }, net) => lines.forEach((line, place) => (members[line] = { net, place })));
  const netsOf = (series: Series): Int32Array =>
    linesOf(plan, series).map((line) => members[line]?.net ?? -1);
  const gravity = sets.filter(({ quantity }) => isGravity(quantity));
  const common = commonLevels(plan, gravity, netsOf, covariance, free);
  const offsets = Float64Array.from(members, (own) =>
    own ? nets[own.net].offsets[own.place] + common.offsets[own.net] : 0,
  );
  const covarianceOf = (first: number, second: number): number => {
    const one = members[first];
    const other = members[second];
    if (!one || !other) return 0;
    const within = one.net === other.net ? nets[one.net].covarianceOf(one.place, other.place) : 0;
    return within + common.covarianceOf(one.net, other.net);
  };
  const errors = new OffsetErrors({
    sites: joinSites(seriesIn(gravity).map(({ places }) => places)),
    lines: Int32Array.from(seriesIn(gravity).flatMap((series) => [...linesOf(plan, series)])),
    degree: plan.degree,
    covarianceOf,
  });
  const errorsOf = (component: Component, sites: Sites): Float64Array | null => {
    if (isHeight(component)) return errors.ofHeights(sites);
    if (isGravity(COMPONENTS[component].functional)) return errors.ofGravity(sites);
    if (component !== 'xi' && component !== 'eta') return null;
    // In the plane, each component of a deflection has half the variance of gravity over γ.
    const factor = Math.SQRT1_2 / normalGravity(NORMAL_FIELDS.GRS80, Math.PI / 4, 0);
    return errors.ofGravity(sites).map((error) => factor * error);
  };
  return {
    sets: mapSeries(sets, (series) =>
      lessError(
        series,
        Float64Array.from(netsOf(series), (net) => common.offsets[net] ?? 0),
      ),
    ),
    findings: lineFindings(plan, { offsets, covarianceOf }, common.factor, seriesIn(gravity)),
    meanError: (series) => errors.ofMean(linesOf(plan, series)),
    withOffsetErrors(component, sites, sigma) {
      const own = errorsOf(component, sites);
      return own ? sigma.map((error, row) => Math.hypot(error, own[row])) : sigma;
    },
  };
}
