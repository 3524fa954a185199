import { range } from 'd3-array';
import { angleOf, SpatialIndex } from '../numeric/spatial-index.ts';
import { placesOfSignals, type Signals } from './signals.ts';

export interface DistanceClass {
  /** The mean over its products, in radians. */
  readonly distance: number;
  readonly products: number;
  readonly covariance: number;
  /** The covariance's standard error, as if the products were independent. */
  readonly sigma: number;
}

export interface SignalSample {
  readonly signals: Signals;
  readonly values: Float64Array;
}

/** Points on a grid lie exactly a boundary apart. Such a pair goes to the nearer class, whatever the rounding. */
const ON_BOUNDARY = 1e-10;

/**
 * Mean products by distance, each pair once. Class k is centred on k × width, so the first is half as wide, and it
 * holds each value's product with itself. Products are formed within each sample, and pooled.
 */
export function empiricalCovariance(
  samples: readonly SignalSample[],
  width: number,
  count: number,
): DistanceClass[] {
  const [products, sums, squares, distances] = range(4).map(() => new Float64Array(count));
  const reach = (2 * Math.sin(Math.min(Math.PI, (count - 0.5) * width) / 2)) ** 2;
  for (const { signals, values } of samples) {
    const addProduct = (first: number, second: number, chordSquared: number): void => {
      const distance = angleOf(chordSquared);
      const index = Math.min(count - 1, Math.floor(distance / width - ON_BOUNDARY + 0.5));
      const product = values[first] * values[second];
      products[index]++;
      sums[index] += product;
      squares[index] += product * product;
      distances[index] += distance;
    };
    for (const row of values.keys()) addProduct(row, row, 0);
    new SpatialIndex(placesOfSignals([signals])).forEachPair(reach, addProduct);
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
