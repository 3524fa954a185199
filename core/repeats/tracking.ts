import { SPEED_OF_LIGHT } from '../earth/constants.ts';
import { addSeconds, secondsBetween, stampOf } from '../earth/time.ts';
import { packSamples, rangeRateOfFrequency, type Pass, type Sample } from '../tracking/pass.ts';
import { stationKey, type Tie } from '../tracking/station.ts';
import type { Likeness, RecordPart } from './register.ts';
import { cellsNear, roundingOf } from './rounding.ts';

/** In seconds. */
export const TIME_REACH: number = 1e-3;
/** In m/s. */
const RANGE_RATE = { coarsest: 1e-3, least: 1e-6 };
/** In metres. */
const TIE = { coarsest: 1e-3, least: 1e-6 };

interface SampleOfPass extends RecordPart {
  readonly pass: Pass;
  readonly row: number;
  readonly stamp: number;
  readonly rounding: number;
}

/** A received frequency gives another range rate for each nominal frequency. */
function rangeRateAt(
  { rangeRates, nominalFrequency: own }: Pass,
  row: number,
  nominal: number | null,
): number {
  return own && nominal && own !== nominal
    ? rangeRateOfFrequency(own * (1 - rangeRates[row] / SPEED_OF_LIGHT), nominal)
    : rangeRates[row];
}

function joinSamples(earlier: Pass | null, given: Pass, parts: readonly SampleOfPass[]): Pass {
  if (!earlier && parts.length === given.times.length) return given;
  const known = earlier ?? given;
  const sampleOf = (pass: Pass, row: number): Sample & { state: number[] } => ({
    time: secondsBetween(known.start, pass.start) + pass.times[row],
    interval: pass.intervals[row],
    rangeRate: rangeRateAt(pass, row, known.nominalFrequency),
    ionosphere: pass.ionosphere[row],
    sigma: pass.sigmas[row],
    state: Array.from(pass.states?.subarray(6 * row, 6 * row + 6) ?? []),
  });
  const samples = [
    ...Array.from(earlier?.times ?? [], (_, row) => sampleOf(known, row)),
    ...parts.map(({ row }) => sampleOf(given, row)),
  ].sort((a, b) => a.time - b.time);
  const shift = samples[0].time - known.times[0];
  return {
    ...known,
    start: addSeconds(known.start, shift),
    ...packSamples(samples.map((sample) => ({ ...sample, time: sample.time - shift }))),
    states: known.states && given.states && Float64Array.from(samples.flatMap(({ state }) => state)),
  };
}

const SAMPLES: Omit<Likeness<Pass, SampleOfPass>, 'isSame'> = {
  partsOf: (passes) =>
    passes.flatMap((pass, record) => {
      const rounding = roundingOf(Array.from(pass.rangeRates), RANGE_RATE.coarsest, RANGE_RATE.least);
      const start = stampOf(pass.start);
      return Array.from(pass.times, (time, row) => ({ record, pass, row, stamp: start + time, rounding }));
    }),
  cellsOf: ({ stamp }) => cellsNear(stamp, TIME_REACH),
};

const isAtSameStationAndTime = (first: SampleOfPass, second: SampleOfPass): boolean =>
  Math.abs(first.stamp - second.stamp) <= TIME_REACH &&
  stationKey(first.pass.station) === stationKey(second.pass.station);

/** A sample is its station, time and value. The satellite may go by another name, and passes may be cut otherwise. */
export const PASS_LIKENESS: Likeness<Pass, SampleOfPass> = {
  ...SAMPLES,
  isSame: (first, second) =>
    Math.abs(
      first.pass.rangeRates[first.row] - rangeRateAt(second.pass, second.row, first.pass.nominalFrequency),
    ) <= Math.max(first.rounding, second.rounding) && isAtSameStationAndTime(first, second),
  corrected: {
    ...SAMPLES,
    isSame: (first: SampleOfPass, second: SampleOfPass) =>
      first.pass.satellite === second.pass.satellite && isAtSameStationAndTime(first, second),
  },
  join: joinSamples,
};

/** Its stations are in the order of the alphabet. */
interface Baseline extends RecordPart {
  readonly stations: string;
  readonly vector: readonly number[];
  readonly rounding: number;
}

/** A tie is the same in either direction. */
export const TIE_LIKENESS: Likeness<Tie, Baseline> = {
  partsOf(ties) {
    const rounding = roundingOf(
      ties.flatMap(({ vector }) => vector),
      TIE.coarsest,
      TIE.least,
    );
    return ties.map(({ from, to, vector }, record) => {
      const ends = [from, to].map(stationKey);
      const sign = ends[0] <= ends[1] ? 1 : -1;
      return {
        record,
        stations: ends.sort().join('\n'),
        vector: vector.map((part) => sign * part),
        rounding,
      };
    });
  },
  cellsOf: ({ stations }) => [stations],
  isSame: (first, second) =>
    first.vector.every(
      (part, axis) => Math.abs(part - second.vector[axis]) <= Math.max(first.rounding, second.rounding),
    ),
};
