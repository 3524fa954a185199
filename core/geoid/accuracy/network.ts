import { range } from 'd3-array';
import { MEAN_RADIUS } from '../../earth/constants.ts';
import { mean } from '../../numeric/statistics.ts';
import type { Progress } from '../../progress.ts';
import { arcBetween, differenceVariance, endOfArc } from './baselines.ts';
import { positionsOf, type BySource, type ErrorBudget } from './budget.ts';
import type { LiftedPlace } from './cell-errors.ts';

/** Its length in metres, and the variances of the difference in height along it. */
export interface Baseline extends BySource<number> {
  readonly length: number;
}

/** The mean over the `count` baselines of one length that end at a result. */
export interface MeanBaseline extends Baseline {
  readonly count: number;
}

/** The covariances between some places, and the baselines from one to another of them. */
export interface BaselineNetwork extends BySource {
  readonly baselines: readonly (Baseline & { readonly from: number; readonly to: number })[];
}

const AZIMUTHS = range(4).map((quarter) => (quarter * Math.PI) / 2);
const STARTS = 8;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

function variancesAlong(
  { model, cells }: BySource,
  count: number,
  from: number,
  to: number,
): BySource<number> {
  return {
    model: differenceVariance(model, count, from, to),
    cells: differenceVariance(cells, count, from, to),
  };
}

/** One from each of several equal stretches of a list. Its place there varies, or those of a grid would line up. */
export function usualStarts(places: readonly LiftedPlace[], columns: number): LiftedPlace[] {
  const width = Math.min(columns, places.length / STARTS);
  const picks = range(STARTS).map((start) =>
    Math.floor(((start + 0.5) * places.length) / STARTS + width * (((start * GOLDEN_RATIO) % 1) - 0.5)),
  );
  return [...new Set(picks)].map((index) => places[index]);
}

/** The errors by length, in various directions from each start, with at most `mostPlaces` weighted at once. */
export async function errorsByLength(
  budget: ErrorBudget,
  starts: readonly LiftedPlace[],
  lengths: readonly number[],
  mostPlaces: number,
  progress: Progress,
): Promise<MeanBaseline[]> {
  const found: Baseline[] = [];
  for (const [turn, start] of starts.entries()) {
    const endAt = (length: number, azimuth: number): LiftedPlace =>
      budget.placeAt(
        ...endOfArc(start.latitude, start.longitude, length / MEAN_RADIUS, azimuth + turn * GOLDEN_RATIO),
      );
    const ends = lengths.flatMap((length) =>
      AZIMUTHS.map((azimuth) => ({ length, place: endAt(length, azimuth) }))
        .filter(({ place }) => budget.hasResult(place))
        .slice(0, Math.ceil(AZIMUTHS.length / starts.length)),
    );
    for (const first of range(0, ends.length, mostPlaces - 1)) {
      const some = ends.slice(first, first + mostPlaces - 1);
      const places = [start, ...some.map(({ place }) => place)];
      const covariances = await budget.covariances(places, (done) => progress((turn + done) / starts.length));
      found.push(
        ...some.map(({ length }, end) => ({
          length,
          ...variancesAlong(covariances, places.length, 0, end + 1),
        })),
      );
    }
  }
  found.sort((a, b) => a.length - b.length);
  return [...Map.groupBy(found, ({ length }) => length)].map(([length, own]) => ({
    length,
    count: own.length,
    model: mean(own, ({ model }) => model),
    cells: mean(own, ({ cells }) => cells),
  }));
}

/** The baselines between all pairs of places, or those from the place `origin` alone. */
export async function errorsBetween(
  budget: ErrorBudget,
  places: readonly LiftedPlace[],
  origin: number | undefined,
  progress: Progress,
): Promise<BaselineNetwork> {
  const covariances = await budget.covariances(places, progress);
  const [positions, count] = [positionsOf(places), places.length];
  const baselines = (origin === undefined ? range(count) : [origin]).flatMap((from) =>
    range(origin === undefined ? from + 1 : 0, count)
      .filter((to) => to !== from)
      .map((to) => ({
        from,
        to,
        length: MEAN_RADIUS * arcBetween(positions, from, to),
        ...variancesAlong(covariances, count, from, to),
      })),
  );
  return { ...covariances, baselines };
}
