import { deviation, extent, mean, rootMeanSquare, sum } from './statistics.ts';

export interface ValueStatistics {
  readonly count: number;
  readonly mean: number;
  /** The sample's standard deviation, which is NaN for a single value. */
  readonly deviation: number;
  readonly rms: number;
  readonly min: number;
  readonly max: number;
  /** The greatest absolute value. */
  readonly largest: number;
}

export function valueStatistics(values: ArrayLike<number> & Iterable<number>): ValueStatistics {
  const [min, max] = extent(values);
  return {
    count: values.length,
    mean: mean(values),
    deviation: deviation(values),
    rms: rootMeanSquare(values),
    min,
    max,
    largest: Math.max(-min, max),
  };
}

/** The deviation is that of the whole population. */
export function weightedStatistics(
  values: Float64Array,
  weights: Float64Array,
): Pick<ValueStatistics, 'mean' | 'deviation' | 'rms'> {
  const average = (term: (value: number) => number): number =>
    sum(values, (value, index) => weights[index] * term(value)) / sum(weights);
  const centre = average((value) => value);
  return {
    mean: centre,
    deviation: Math.sqrt(average((value) => (value - centre) ** 2)),
    rms: Math.sqrt(average((value) => value ** 2)),
  };
}
