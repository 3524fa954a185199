import { bisectLeft, bisectRight, range } from 'd3-array';
import { MEAN_RADIUS } from '../../earth/constants.ts';
import type { FieldPoint } from '../../field/field-points.ts';
import { directionOf } from '../../numeric/spatial-index.ts';
import { cumsum, median } from '../../numeric/statistics.ts';
import { norm, subtract } from '../../numeric/vector.ts';

/** A stretch of a flight line or a ship's track that has no gap. */
export interface Stretch {
  readonly points: readonly FieldPoint[];
  /** In metres from the start of the line. Where there are times, it is the time at the line's usual speed. */
  readonly along: Float64Array;
  readonly values: Float64Array;
}

export interface Track {
  readonly name: string;
  readonly stretches: readonly Stretch[];
  /** Between samples, in metres and in seconds. The interval is NaN without times. */
  readonly spacing: number;
  readonly interval: number;
}

/** A step of so many usual ones is a gap. */
const GAP = 8;
/** A time that puts the speed off by more than this factor is passed over, as at a stop or where a clock jumps. */
const SPEED_RATIO = 3;

/** The points of one line, by their times if all have one, and else as they come. Null if they do not move. */
export function trackOf(name: string, given: readonly FieldPoint[]): Track | null {
  const isTimed = given.every(({ time }) => time !== undefined);
  const points = isTimed ? given.toSorted((first, second) => first.time! - second.time!) : given;
  const places = points.map(({ latitude, longitude }) => directionOf(latitude, longitude));
  const distances = places.slice(1).map((place, row) => MEAN_RADIUS * norm(subtract(place, places[row])));
  const spacing = median(distances.filter(Boolean));
  if (!(spacing > 0)) return null;
  const durationOf = (row: number): number => points[row + 1].time! - points[row].time!;
  const interval = median(distances, (_, row) => durationOf(row)) || NaN;
  const steps = distances.map((distance, row) => {
    const timed = (spacing * durationOf(row)) / interval;
    return timed < SPEED_RATIO * distance && distance < SPEED_RATIO * timed ? timed : distance;
  });
  const along = cumsum([0, ...steps]);
  const starts = [0, ...range(1, points.length).filter((row) => steps[row - 1] > GAP * spacing)];
  const stretches = starts.map((start, place) => {
    const own = points.slice(start, starts[place + 1]);
    const values = Float64Array.from(own, ({ value }) => value!);
    return { points: own, along: along.subarray(start, starts[place + 1]), values };
  });
  return { name, stretches, spacing, interval };
}

export const lengthOf = ({ along }: Stretch): number => along[along.length - 1] - along[0];

/** The sample at or before a distance along the line, and the share of the way to the next one. */
export function locate({ along }: Stretch, distance: number): [row: number, share: number] {
  const row = Math.max(0, Math.min(along.length - 2, bisectRight(along, distance) - 1));
  return [row, (distance - along[row]) / (along[row + 1] - along[row]) || 0];
}

/** A parabola needs this many samples to smooth them. */
const FEWEST_FITTED = 6;

/** From a parabola through the samples in a window, which takes out their own scatter and leaves the field's peaks. */
export function valueAlong(stretch: Stretch, distance: number, window: number): number {
  const { along, values } = stretch;
  const [first, end] = [bisectLeft(along, distance - window / 2), bisectRight(along, distance + window / 2)];
  let [count, s1, s2, s3, s4, t0, t1, t2] = [0, 0, 0, 0, 0, 0, 0, 0];
  for (let row = first; row < end; row++, count++) {
    const [x, value] = [(along[row] - distance) / window, values[row]];
    s1 += x;
    s2 += x ** 2;
    s3 += x ** 3;
    s4 += x ** 4;
    t0 += value;
    t1 += value * x;
    t2 += value * x ** 2;
  }
  // Cramer's rule.
  const [c0, c1, c2] = [s2 * s4 - s3 * s3, s2 * s3 - s1 * s4, s1 * s3 - s2 * s2];
  const determinant = count * c0 + s1 * c1 + s2 * c2;
  if (count >= FEWEST_FITTED && determinant > 1e-7 * count ** 3)
    return (t0 * c0 + t1 * c1 + t2 * c2) / determinant;
  const [row, share] = locate(stretch, distance);
  return share ? values[row] + share * (values[row + 1] - values[row]) : values[row];
}
