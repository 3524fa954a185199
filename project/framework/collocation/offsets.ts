import { sort } from 'd3-array';
import { offsetSurveys, type OffsetRequest, type OffsetVerdict } from '../../../core/collocation/offsets.ts';
import type { Partials } from '../../../core/collocation/solution.ts';
import { MILLIGAL } from '../../../core/earth/constants.ts';
import { directionOf, SpatialIndex } from '../../../core/numeric/spatial-index.ts';
import { mean } from '../../../core/numeric/statistics.ts';
import { Workspace } from '../../../core/numeric/workspace.ts';
import { mapInTurn } from '../../../core/progress.ts';
import { chooseLowDegrees, leastDepthUnder } from '../covariance/choice.ts';
import { fitToSets, noiseVariances } from '../covariance/fitting.ts';
import { signalsOf } from '../covariance/signals.ts';
import { cautiousNoise } from '../field/gross-errors.ts';
import { mapSeries, pickSeries, seriesIn, type ReducedSet, type Series } from '../field/observations.ts';
import { joinSites, type Places } from '../field/places.ts';
import { isGravity } from '../field/quantities.ts';
import { seriesName } from '../field/removal-results.ts';
import type { RunContext } from '../method.ts';
import type { OwnMeans, ScreeningTask } from './screening.ts';

/** Offsets are sought among about this many values. */
const MOST_COMPARED = 1500;
/** A heuristic: where gravity was scarce, a global model can be off by this much over a whole region. */
const MODEL_ALLOWANCE = 2.5 * MILLIGAL;
/** A heuristic: an offset of so many standard errors under the cautious covariance may be clear under a fitted one. */
const DOUBTFUL = 1.5;
/** That search takes this share of the threshold, since a needless bias costs little and a missed one much. */
const FITTED_SHARE = 0.75;
/** The values nearest to another survey are sought among about this many of each. */
const MOST_SEARCHED = 20_000;

/** Whether a row is among about `count` that are spread evenly over the series, without its gross errors. */
export function evenly({ residual, gross }: Series, count: number): (row: number) => boolean {
  // Multiples of the golden ratio fall into step with no grid and no flight line.
  return (row) => !gross?.has(row) && (row * 0.6180339887) % 1 < count / residual.length;
}

/** About `most` values of the sets. Half are spread evenly, and half lie where the sets meet, since offsets show there. */
export function thinned(sets: readonly ReducedSet[], most: number): ReducedSet[] {
  const share = Math.max(1, most / seriesIn(sets).length);
  const searched = mapSeries(sets, (series) => pickSeries(series, evenly(series, MOST_SEARCHED)));
  return mapSeries(searched, (series) => {
    const { name, sites } = series.places;
    const others = seriesIn(searched.filter((set) => set.name !== name));
    if (others.length === 0 || sites.height.length <= share) return pickSeries(series, evenly(series, share));
    const index = SpatialIndex.ofPositions(joinSites(others.map(({ places }) => places)));
    const squares = sites.latitude.map(
      (latitude, row) => index.nearest(directionOf(latitude, sites.longitude[row])).chordSquared,
    );
    const nearest = new Set(sort(squares.keys(), (row) => squares[row]).slice(0, share / 2));
    const isSpread = evenly(series, share / 2);
    return pickSeries(series, (row) => nearest.has(row) || isSpread(row));
  });
}

function ownLevel(series: Series): Partials {
  return new Map([[seriesName(series), series.residual.map(() => 1)]]);
}

/** Gravity is compared with gravity and the model. Deflections are compared only with each other, since all may be in a local datum. */
export async function findOffsets(
  { inputs, settings, observed, reference }: ScreeningTask,
  { covarianceOf }: OwnMeans,
  sets: readonly ReducedSet[],
  { pool }: RunContext,
): Promise<Places[]> {
  const groups = [
    { own: sets.filter(({ quantity }) => isGravity(quantity)), allowance: MODEL_ALLOWANCE },
    { own: sets.filter(({ quantity }) => quantity === 'deflection'), allowance: Infinity },
  ].filter(({ own }) => own.length > 0);
  const errors = chooseLowDegrees(inputs, undefined, reference);
  const lowDegrees = errors.lowDegrees.map((variance) => variance * errors.greatestFactor);
  const found = await mapInTurn(groups, async ({ own, allowance }) => {
    const places = own.map((set) => observed.find(({ name }) => name === set.name)!);
    const [sample, workspace] = [thinned(own, MOST_COMPARED), new Workspace()];
    const common = {
      lowDegrees,
      leastDepth: leastDepthUnder(places),
      threshold: settings.threshold,
      allowance,
    };
    const search = (
      noiseOf: (series: Series, set: number) => Float64Array,
      fitted?: Pick<OffsetRequest, 'model' | 'threshold'>,
    ): Promise<OffsetVerdict> => {
      const surveys = sample.map(({ series: all }, set) =>
        all.map((series) => ({
          signals: signalsOf(series.component, series.places.sites),
          values: series.residual,
          noise: noiseOf(series, set),
          height: mean(series.places.sites.height),
        })),
      );
      return offsetSurveys(workspace, pool, { ...common, surveys, ...fitted });
    };
    const quick = await search(cautiousNoise);
    if (quick.doubt < DOUBTFUL) return quick.offset.map((place) => places[place]);
    const plan = covarianceOf(places);
    const { model, sigmas } = fitToSets(workspace, plan, sample, ownLevel);
    const fitted = { model, threshold: FITTED_SHARE * settings.threshold };
    const close = await search((series, set) => noiseVariances(plan, series, sigmas[set] ?? NaN), fitted);
    return (close.offset.length > quick.offset.length ? close : quick).offset.map((place) => places[place]);
  });
  return found.flat();
}
