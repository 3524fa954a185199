import { SPEED_OF_LIGHT } from '../earth/constants.ts';
import type { Epoch } from '../earth/time.ts';
import { spreadIndices } from '../numeric/spread.ts';
import { median } from '../numeric/statistics.ts';

/** Doppler measurements of one satellite from one station, with one frequency bias. */
export interface Pass {
  readonly station: string;
  readonly satellite: string;
  /** The satellite's international designator where the file gives one, otherwise empty. */
  readonly designator: string;
  /** Up: the station transmits, as in DORIS. Down: the satellite does, as in Transit. */
  readonly link: 'up' | 'down';
  /** In Hz, where known. */
  readonly nominalFrequency: number | null;
  /** The phase centre above the station's mark, in metres. */
  readonly stationAntenna: number;
  /** The phase centre below the satellite's centre of mass, in metres. */
  readonly satelliteAntenna: number;
  /** The values already refer to the station's mark and the satellite's centre of mass. */
  readonly isReduced?: boolean;
  /** In pascals at the station, where measured. */
  readonly pressure: number | null;
  readonly excluded: boolean;
  readonly start: Epoch;
  /** Rising seconds from `start` at the receiver: the end of a count, or the instant of a frequency. */
  readonly times: Float64Array;
  /** The length of each count in seconds; zero for a frequency. */
  readonly intervals: Float64Array;
  /** c (1 - received / nominal frequency) in m/s: the range rate, but for bias and refraction. */
  readonly rangeRates: Float64Array;
  /** What a second frequency says must be added to remove the ionosphere, in m/s. */
  readonly ionosphere: Float64Array;
  readonly sigmas: Float64Array;
  /** The satellite's Earth-fixed position and velocity for each sample, where the file gives them. */
  readonly states?: Float64Array;
}

export interface Sample {
  readonly time: number;
  readonly interval: number;
  readonly rangeRate: number;
  readonly ionosphere: number;
  readonly sigma: number;
}

export type PassSamples = Pick<Pass, 'times' | 'intervals' | 'rangeRates' | 'ionosphere' | 'sigmas'>;

export function packSamples(samples: readonly Sample[]): PassSamples {
  const column = (name: keyof Sample): Float64Array => Float64Array.from(samples, (sample) => sample[name]);
  return {
    times: column('time'),
    intervals: column('interval'),
    rangeRates: column('rangeRate'),
    ionosphere: column('ionosphere'),
    sigmas: column('sigma'),
  };
}

function cutPass(pass: Pass, cut: (column: Float64Array) => Float64Array): Pass {
  return {
    ...pass,
    times: cut(pass.times),
    intervals: cut(pass.intervals),
    rangeRates: cut(pass.rangeRates),
    ionosphere: cut(pass.ionosphere),
    sigmas: cut(pass.sigmas),
  };
}

/** The pass with only its first `count` samples. */
export function truncatePass(pass: Pass, count: number): Pass {
  return cutPass(pass, (column) => column.slice(0, count));
}

/** The pass with at most `most` of its samples, evenly spread. */
export function thinPass(pass: Pass, most: number): Pass {
  const rows = spreadIndices(pass.times.length, most);
  return cutPass(pass, (column) => Float64Array.from(rows, (row) => column[row]));
}

/** In m/s. The whole troposphere, and all that small forces do to a pass, lie below such noise. */
export const COARSE_SIGMA: number = 0.5;

export function isCoarse({ sigmas }: PassSamples): boolean {
  return median(sigmas) >= COARSE_SIGMA;
}

/** A silence longer than this, in seconds, ends a pass. */
const PASS_GAP = 600;

/** Cuts items that are in order of time wherever `PASS_GAP` is exceeded. */
export function splitAtGaps<Item>(items: readonly Item[], timeOf: (item: Item) => number): Item[][] {
  const runs: Item[][] = [];
  items.forEach((item, index) => {
    if (index === 0 || timeOf(item) - timeOf(items[index - 1]) > PASS_GAP) runs.push([]);
    runs[runs.length - 1].push(item);
  });
  return runs;
}

/** Witte 1971, (2-4), solved for the range rate. */
export function rangeRateOfFrequency(received: number, nominal: number): number {
  return (SPEED_OF_LIGHT * (nominal - received)) / nominal;
}

/** A count is the number of cycles by which the receiver's reference outruns the signal in `interval` seconds. */
export function rangeRateOfCount(
  count: number,
  interval: number,
  nominal: number,
  reference: number,
): number {
  return (SPEED_OF_LIGHT * (count / interval - (reference - nominal))) / nominal;
}

/** The first-order ionosphere goes as 1/f². `ratio` is the first frequency over the second. */
export function ionosphereCorrection(first: number, second: number, ratio: number): number {
  return (first - second) / (ratio * ratio - 1);
}

/** The instant that a sample stands for: the middle of a count. */
export function middleTime({ times, intervals }: PassSamples, row: number): number {
  return times[row] - intervals[row] / 2;
}
