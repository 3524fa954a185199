import { range } from 'd3-array';
import { MEAN_RADIUS } from '../../../core/earth/constants.ts';
import { arcBetween, differenceVariance, endOfArc } from '../../../core/geoid/accuracy/baselines.ts';
import type { LiftedPlace } from '../../../core/geoid/accuracy/cell-errors.ts';
import { largestCellArc } from '../../../core/geoid/cell-weights.ts';
import { counted, InputError } from '../../../core/input-error.ts';
import { spread } from '../../../core/numeric/spread.ts';
import { mean } from '../../../core/numeric/statistics.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { positionsOf, type Budget, type Split } from './budget.ts';
import type { AccuracyPlan } from './plan.ts';

/** Its length, and the variances of the difference in height along it. Metres. */
export interface Baseline {
  readonly length: number;
  readonly model: number;
  readonly cells: number;
}

export interface Curve {
  readonly starts: readonly LiftedPlace[];
  /** Each is the mean over the `count` baselines of its length that end at a result. */
  readonly baselines: readonly (Baseline & { readonly count: number })[];
}

export interface Network extends Split {
  /** The targets that the covariances are between. */
  readonly rows: readonly number[];
  /** `from` and `to` count among `rows`. */
  readonly baselines: readonly (Baseline & { readonly from: number; readonly to: number })[];
}

const AZIMUTHS = range(4).map((quarter) => (quarter * Math.PI) / 2);
const STARTS = 8;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;
const ROUND_LENGTHS = range(1, 7).flatMap((power) =>
  [1, 1.5, 2, 3, 5, 7].map((digits) => digits * 10 ** power),
);

function variancesOf(
  { model, cells }: Split,
  count: number,
  from: number,
  to: number,
): Omit<Baseline, 'length'> {
  return {
    model: differenceVariance(model, count, from, to),
    cells: differenceVariance(cells, count, from, to),
  };
}

/** One from each of several equal stretches of the list. Its place there varies, or those of a grid would line up. */
function usualStarts({ targets }: AccuracyPlan, computed: readonly LiftedPlace[]): LiftedPlace[] {
  const width = Math.min(targets.layout?.columns ?? 1, computed.length / STARTS);
  const picks = range(STARTS).map((start) =>
    Math.floor(((start + 0.5) * computed.length) / STARTS + width * (((start * GOLDEN_RATIO) % 1) - 0.5)),
  );
  return [...new Set(picks)].map((index) => computed[index]);
}

/** The error by length. `computed` are the targets that have a result. */
export async function curveOf(
  inputs: Inputs,
  plan: AccuracyPlan,
  budget: Budget,
  computed: readonly LiftedPlace[],
): Promise<Curve> {
  const { origin, targets, mostPlaces } = plan;
  const starts = origin
    ? [
        budget.placeAt(
          origin.latitude,
          origin.longitude,
          origin.row === undefined ? undefined : targets.sites.height[origin.row],
        ),
      ]
    : usualStarts(plan, computed);
  if (!budget.hasResult(starts[0]))
    throw new InputError(
      `The baselines cannot start from ${plan.settings.from}: it lies in the edge zone, in a gap or beyond the cells.`,
    );
  const cell = MEAN_RADIUS * largestCellArc(plan.layout);
  const lengths = plan.lengths ?? ROUND_LENGTHS.filter((length) => length >= 0.9 * cell);
  const found: Baseline[] = [];
  for (const [turn, start] of starts.entries()) {
    const ends = lengths.flatMap((length) =>
      AZIMUTHS.map((azimuth) => ({
        length,
        place: budget.placeAt(
          ...endOfArc(start.latitude, start.longitude, length / MEAN_RADIUS, azimuth + turn * GOLDEN_RATIO),
        ),
      }))
        .filter(({ place }) => budget.hasResult(place))
        .slice(0, Math.ceil(AZIMUTHS.length / starts.length)),
    );
    for (const first of range(0, ends.length, mostPlaces - 1)) {
      const some = ends.slice(first, first + mostPlaces - 1);
      const span = [turn / starts.length, (turn + 1) / starts.length] as const;
      const split = await budget.covariances([start, ...some.map(({ place }) => place)], 'Baselines', span);
      found.push(
        ...some.map(({ length }, index) => ({
          length,
          ...variancesOf(split, some.length + 1, 0, index + 1),
        })),
      );
    }
  }
  found.sort((a, b) => a.length - b.length);
  const byLength = Map.groupBy(found, ({ length }) => length);
  const lost = (plan.lengths ?? []).filter((length) => !byLength.has(length));
  if (lost.length > 0)
    inputs.warn(
      `Baselines of ${lost.map((length) => length / 1000).join(', ')} km end beyond the results in every direction, and are left out.`,
    );
  if (lengths[0] < 0.9 * cell)
    inputs.warn(
      `Baselines shorter than a cell, ${(cell / 1000).toFixed(1)} km, owe most of their error to detail that the cells lack, which is not counted.`,
    );
  return {
    starts,
    baselines: [...byLength].map(([length, own]) => ({
      length,
      count: own.length,
      model: mean(own, ({ model }) => model),
      cells: mean(own, ({ cells }) => cells),
    })),
  };
}

/** Between the points in `computed`, which are rows of `places`: all pairs, or those with the point that was named. */
export async function networkOf(
  inputs: Inputs,
  { origin, mostPlaces, targets }: AccuracyPlan,
  budget: Budget,
  places: readonly LiftedPlace[],
  computed: readonly number[],
): Promise<Network> {
  const named = origin?.row;
  const rows =
    computed.length <= mostPlaces
      ? computed
      : [
          ...new Set([
            ...(named === undefined ? [] : [named]),
            ...spread(computed, mostPlaces - Number(named !== undefined)),
          ]),
        ];
  if (rows.length < computed.length)
    inputs.warn(
      `Covariances and baselines are given for ${rows.length} of the ${counted(computed.length, 'point')} of ${targets.name}, taken evenly through the list.`,
    );
  const own = rows.map((row) => places[row]);
  const split = await budget.covariances(own, 'Covariances');
  const positions = positionsOf(own);
  const count = rows.length;
  const starts = named === undefined ? range(count) : [rows.indexOf(named)];
  const baselines = starts.flatMap((from) =>
    range(named === undefined ? from + 1 : 0, count)
      .filter((to) => to !== from)
      .map((to) => ({
        from,
        to,
        length: MEAN_RADIUS * arcBetween(positions, from, to),
        ...variancesOf(split, count, from, to),
      })),
  );
  return { ...split, rows, baselines };
}
