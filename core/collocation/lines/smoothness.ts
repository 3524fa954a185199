import { MILLIGAL } from '../../earth/constants.ts';
import { median, MEDIAN_TO_SIGMA, rootMeanSquare, sum } from '../../numeric/statistics.ts';
import type { Stretch, Track } from './tracks.ts';

// What the samples alone show of the filter that they went through. Differences of high order take out the field's long
// waves. Over lags that the filter spans, each order is much smaller than the one before; beyond, it is not.

export interface Smoothness {
  /** In metres: the lag at which the values cease to be smooth. It is about 0.4 of a filter's nominal length. */
  readonly length: number;
  /** The samples lie closer together than their values need. Otherwise the length is their spacing. */
  readonly isOversampled: boolean;
  /** The noise that would make the values as rough as they are at that lag, though the field adds to that. */
  readonly noise: number;
  /** The field's usual change in a metre. */
  readonly slope: number;
  /** In metres: the lag at which the waves reach a size. */
  lagOf(size: number): number;
}

/** Fourth differences over third ones, in variance. It is 3.5 for independent values, and 0 for a smooth curve. */
const ROUGH_RATIO = 2.5;
/** Smaller waves do not matter beside the noise of any moving gravimeter. */
const LEAST_SIZE = 0.2 * MILLIGAL;
/** Filtered noise is about this many times its waves at the lag where it ceases to be smooth. */
const NOISE_IN_WAVES = 2.5;
/** Values that scatter from sample to sample are oversampled only if their mean is smooth over so many. */
const SMOOTH_SAMPLES = 5;
const LAG_RATIO = 1.12;
const PROBES = 4000;
const FEWEST_DIFFERENCES = 10;
/** A spike is this many times the usual scatter from its neighbours, and at least `LEAST_SPIKE`. */
const SPIKE = 7;
const LEAST_SPIKE = 3 * MILLIGAL;

const BINOMIALS = { first: [1, -1], third: [1, -3, 3, -1], fourth: [1, -4, 6, -4, 1] };

/** At evenly spread places, scaled so that independent values keep their variance. `lag` is in metres. */
function differences(tracks: readonly Track[], weights: readonly number[], lag: number): number[] {
  const count = sum(tracks, ({ stretches }) => sum(stretches, ({ values }) => values.length));
  const [stride, scale] = [Math.ceil(count / PROBES), Math.hypot(...weights)];
  const found: number[] = [];
  for (const { stretches, spacing } of tracks) {
    const rows = Math.max(1, Math.round(lag / spacing));
    for (const { values } of stretches)
      for (let row = 0; row + rows * (weights.length - 1) < values.length; row += stride)
        found.push(
          weights.reduce((total, weight, at) => total + weight * values[row + at * rows], 0) / scale,
        );
  }
  return found;
}

const robustSize = (values: readonly number[]): number => MEDIAN_TO_SIGMA * median(values, Math.abs) || 0;

export function smoothnessOf(tracks: readonly Track[]): Smoothness {
  const spacing = median(tracks, (track) => track.spacing);
  const scatter = rootMeanSquare(differences(tracks, BINOMIALS.fourth, 0)) || 0;
  const curve: { lag: number; size: number; ratio: number }[] = [];
  for (let rows = 1; ; rows = Math.ceil(rows * LAG_RATIO)) {
    const lag = rows * spacing;
    const [third, fourth] = [BINOMIALS.third, BINOMIALS.fourth].map((own) => differences(tracks, own, lag));
    if (fourth.length < FEWEST_DIFFERENCES) break;
    const [lower, higher] = [third, fourth].map((own) =>
      Math.max(0, rootMeanSquare(own) ** 2 - scatter ** 2),
    );
    curve.push({ lag, size: Math.sqrt(lower), ratio: (3.5 * higher) / lower });
  }
  const longest = curve.at(-1)?.lag ?? spacing;
  const lagOf = (size: number): number => curve.find((own) => own.size >= size)?.lag ?? longest;
  const shortest = lagOf(Math.max(LEAST_SIZE, scatter));
  const length = curve.find(({ lag, ratio }) => lag >= shortest && ratio >= ROUGH_RATIO)?.lag ?? shortest;
  const slopeAt = (lag: number): number =>
    (Math.SQRT2 * rootMeanSquare(differences(tracks, BINOMIALS.first, lag))) / lag || 0;
  const isFiltered =
    3.5 * scatter ** 2 < ROUGH_RATIO * rootMeanSquare(differences(tracks, BINOMIALS.third, 0)) ** 2;
  if (length < (isFiltered ? 2 : SMOOTH_SAMPLES) * spacing)
    return {
      length: spacing,
      isOversampled: false,
      noise: scatter,
      slope: slopeAt(spacing),
      lagOf: () => spacing,
    };
  const noise = NOISE_IN_WAVES * robustSize(differences(tracks, BINOMIALS.fourth, length));
  return { length, isOversampled: true, noise, slope: slopeAt(length), lagOf };
}

/** The tracks without the samples that stand far from the median of the five about them. */
export function withoutSpikes(tracks: readonly Track[]): Track[] {
  const limit = Math.max(LEAST_SPIKE, SPIKE * robustSize(differences(tracks, BINOMIALS.first, 0)));
  const cleared = (stretch: Stretch): Stretch => {
    const { points, along, values } = stretch;
    const isSound = (_: unknown, row: number): boolean => {
      const first = Math.max(0, Math.min(row - 2, values.length - 5));
      const isNear = (other: number): boolean => Math.abs(values[other] - values[row]) <= limit;
      if (values.length < 5 || (isNear(row - 2) && isNear(row + 2))) return true;
      return Math.abs(values[row] - median(values.subarray(first, first + 5))) <= limit;
    };
    return values.every(isSound)
      ? stretch
      : { points: points.filter(isSound), along: along.filter(isSound), values: values.filter(isSound) };
  };
  return tracks.map((track) => ({ ...track, stretches: track.stretches.map(cleared) }));
}
