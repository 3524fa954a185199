import { range, sort } from 'd3-array';
import { deviation, median } from '../numeric/statistics.ts';
import { chordSquaredTo, signalCount, unitVector, type Signals } from './signals.ts';

export interface DistanceClass {
  /** The mean over its products, in radians. */
  readonly distance: number;
  readonly products: number;
  readonly covariance: number;
  /** Of that mean, as if the products were independent. */
  readonly sigma: number;
}

export interface Sample {
  readonly signals: Signals;
  readonly values: Float64Array;
}

/** Points on a grid lie exactly a boundary apart. Such a pair goes to the nearer class, whatever the rounding. */
const ON_BOUNDARY = 1e-10;

export const angleOf = (chordSquared: number): number =>
  2 * Math.asin(Math.min(1, Math.sqrt(chordSquared) / 2));

/** The coordinates, the most widely spread first, and the values: all sorted by that one, so that a search can end early. */
function alongLongestAxis({ signals, values }: Sample): Float64Array[] {
  const places = Array.from(values, (_, index) => unitVector(signals, index));
  const axes = sort(
    range(3).map((axis) => Float64Array.from(places, (place) => place[axis])),
    (axis) => (axis.length > 1 ? -deviation(axis) : 0),
  );
  const order = sort(values.keys(), (index) => axes[0][index]);
  return [...axes, values].map((list) => Float64Array.from(order, (index) => list[index]));
}

/**
 * Mean products by distance, each pair once. Class k is centred on k × width, so the first is half as wide, and it
 * holds each value's product with itself. Products are formed within each sample, and pooled.
 */
export function empiricalCovariance(
  samples: readonly Sample[],
  width: number,
  count: number,
): DistanceClass[] {
  const [products, sums, squares, distances] = range(4).map(() => new Float64Array(count));
  const reach = (2 * Math.sin(Math.min(Math.PI, (count - 0.5) * width) / 2)) ** 2;
  for (const sample of samples) {
    const [xs, ys, zs, values] = alongLongestAxis(sample);
    values.forEach((value, first) => {
      const [x, y, z] = [xs[first], ys[first], zs[first]];
      for (let second = first; second < values.length && (xs[second] - x) ** 2 <= reach; second++) {
        const chordSquared = (xs[second] - x) ** 2 + (ys[second] - y) ** 2 + (zs[second] - z) ** 2;
        if (chordSquared > reach) continue;
        const distance = angleOf(chordSquared);
        const index = Math.min(count - 1, Math.round(distance / width - ON_BOUNDARY));
        const product = value * values[second];
        products[index]++;
        sums[index] += product;
        squares[index] += product * product;
        distances[index] += distance;
      }
    });
  }
  return range(count)
    .filter((index) => products[index] > 0)
    .map((index) => {
      const covariance = sums[index] / products[index];
      return {
        distance: distances[index] / products[index],
        products: products[index],
        covariance,
        sigma: Math.sqrt(
          Math.max(0, squares[index] / products[index] - covariance ** 2) / (products[index] - 1),
        ),
      };
    });
}

const PROBES = 400;

/** The median distance from a place to the nearest other one, in radians. NaN if there is only one place. */
export function usualSpacing(signals: Signals): number {
  const count = signalCount(signals);
  const nearest = range(0, count, Math.ceil(count / PROBES)).map((probe) => {
    const place = unitVector(signals, probe);
    let least = Infinity;
    for (let other = 0; other < count; other++) {
      const chordSquared = chordSquaredTo(signals, other, place);
      if (chordSquared > 0 && chordSquared < least) least = chordSquared;
    }
    return least === Infinity ? NaN : angleOf(least);
  });
  return median(nearest);
}
