import { deviation, extent, mean, rootMeanSquare } from './statistics.ts';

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

export function valueStatistics(values: Float64Array | readonly number[]): ValueStatistics {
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
