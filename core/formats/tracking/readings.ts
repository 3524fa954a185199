import { secondsBetween, type Epoch } from '../../earth/time.ts';
import { median } from '../../numeric/statistics.ts';
import { packSamples, type Pass, type PassSamples, type Sample } from '../../tracking/pass.ts';

/** A sample with its date, before it is known which pass it belongs to. */
export interface Reading extends Omit<Sample, 'time'> {
  readonly epoch: Epoch;
}

/** Whether it can be the pressure at a station, in hPa. */
export const isPressure = (value: number): boolean => value > 400 && value < 1100;

/** `readings` are in order of time, and `pressures` in hPa. */
export function samplesOf(
  readings: readonly Reading[],
  pressures: readonly number[],
): PassSamples & Pick<Pass, 'start' | 'pressure'> {
  const start = readings[0].epoch;
  return {
    pressure: pressures.length > 0 ? 100 * median(pressures) : null,
    start,
    ...packSamples(readings.map((reading) => ({ ...reading, time: secondsBetween(start, reading.epoch) }))),
  };
}
