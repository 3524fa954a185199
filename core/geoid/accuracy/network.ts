import { range } from 'd3-array';
import { MEAN_RADIUS } from '../../earth/constants.ts';
import { positionsOf } from '../../field/common-places.ts';
import { spread } from '../../numeric/spread.ts';
import { mean } from '../../numeric/statistics.ts';
import type { Progress } from '../../progress.ts';
import { arcBetween, differenceVariance, endOfArc } from './baselines.ts';
import type { BySource, ErrorBudget } from './budget.ts';
import type { LiftedPlace } from './cell-errors.ts';

/** Its length in metres, and the variances of the difference in height along it. */
export interface Baseline extends BySource<number> {
  readonly length: number;
}

/** The mean over the `count` baselines of one length that end at a result. */
export interface MeanBaseline extends Baseline {
  readonly count: number;
}

/** The covariances between the targets in `rows`, and baselines whose ends count among those. */
export interface BaselineNetwork extends BySource {
  readonly rows: readonly number[];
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

/** One from each of several equal stretches of the results. Its place there varies, or those of a grid would line up. */
export function usualStarts({ places, computed }: ErrorBudget, columns: number): LiftedPlace[] {
  const width = Math.min(columns, computed.length / STARTS);
  const picks = range(STARTS).map((start) =>
    Math.floor(((start + 0.5) * computed.length) / STARTS + width * (((start * GOLDEN_RATIO) % 1) - 0.5)),
  );
  return [...new Set(picks)].map((index) => places[computed[index]]);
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

/** The baselines between all pairs of at most `mostPlaces` targets, or those from the target `origin` alone. */
export async function errorsBetween(
  budget: ErrorBudget,
  origin: number | undefined,
  mostPlaces: number,
  progress: Progress,
): Promise<BaselineNetwork> {
  const { computed } = budget;
  const named = origin === undefined ? [] : [origin];
  const rows =
    computed.length <= mostPlaces
      ? computed
      : [...new Set([...named, ...spread(computed, mostPlaces - named.length)])];
  const places = rows.map((row) => budget.places[row]);
  const covariances = await budget.covariances(places, progress);
  const [positions, count] = [positionsOf(places), places.length];
  const baselines = (origin === undefined ? range(count) : [rows.indexOf(origin)]).flatMap((from) =>
    range(origin === undefined ? from + 1 : 0, count)
      .filter((to) => to !== from)
      .map((to) => ({
        from,
        to,
        length: MEAN_RADIUS * arcBetween(positions, from, to),
        ...variancesAlong(covariances, count, from, to),
      })),
  );
  return { ...covariances, rows, baselines };
}

/** The targets' variances. Where a point's own weights are at hand, they replace the map's interpolation. */
export function refinedVariances({ variances }: ErrorBudget, network: BaselineNetwork | null): BySource {
  const cells = variances.cells.slice();
  network?.rows.forEach((row, index, { length }) => (cells[row] = network.cells[index * (length + 1)]));
  return { ...variances, cells };
}
