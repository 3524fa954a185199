import { DEGREE, SPEED_OF_LIGHT } from '../earth/constants.ts';
import { spread, spreadIndices } from '../numeric/spread.ts';
import { deviation, extent, sum } from '../numeric/statistics.ts';
import { motionOf, nearestElements, type ElementSet, type Motion } from '../orbit/two-line.ts';
import { middleTime, type Pass } from './pass.ts';
import { looksFrom, vantageAt, vantageOfRows, type Recording, type Vantage } from './vantage.ts';

/** Element sets of one satellite. Each curve is compared with the one nearest in time. */
export interface CandidateSatellite {
  readonly sets: readonly ElementSet[];
}

export interface Match<Own extends CandidateSatellite = CandidateSatellite> {
  readonly candidate: Own;
  /** The transmitter's frequency and the RMS of the residuals, in Hz. */
  readonly frequency: number;
  readonly rms: number;
}

/** The share of a transmitter's frequency that arrives. */
const dopplerFactor = (rangeRate: number): number => 1 - rangeRate / SPEED_OF_LIGHT;

/** For a pass that has a nominal frequency. */
export function receivedFrequency({ nominalFrequency, rangeRates }: Pass, row: number): number {
  return nominalFrequency! * dopplerFactor(rangeRates[row]);
}

/** In m/s: the largest range rate of a low satellite, with some parts in a million for its oscillator. */
const FASTEST = 1e4;

/** Sorts curves by the transmitters that could have sent them, the lowest frequency first. */
export function splitByTransmitter<Own extends Recording>(recordings: readonly Own[]): Own[][] {
  const bands = recordings.map((recording) => {
    const { rangeRates, nominalFrequency } = recording.pass;
    const [least, most] = extent(rangeRates);
    const ends = [least + FASTEST, most - FASTEST].map((rate) => nominalFrequency! * dopplerFactor(rate));
    return { recording, low: Math.min(...ends), high: Math.max(...ends) };
  });
  const groups: Set<Own>[] = [];
  let reach = -Infinity;
  for (const { recording, low, high } of bands.toSorted((a, b) => a.low - b.low)) {
    if (low > reach) groups.push(new Set());
    groups[groups.length - 1].add(recording);
    reach = Math.max(reach, high);
  }
  return groups.map((group) => recordings.filter((recording) => group.has(recording)));
}

interface Curve {
  readonly vantage: Vantage;
  readonly frequencies: readonly number[];
}

function curveOf(recording: Recording, mostPoints: number): Curve {
  const rows = spreadIndices(recording.pass.times.length, mostPoints);
  return {
    vantage: vantageOfRows(recording, rows),
    frequencies: rows.map((row) => receivedFrequency(recording.pass, row)),
  };
}

/** Starts SGP4 once for each set that is needed. */
function motionsOf({ sets }: CandidateSatellite): (vantage: Vantage) => Motion {
  const started = new Map<ElementSet, Motion>();
  return ({ start }) => {
    const set = nearestElements(sets, start)!;
    if (!started.has(set)) started.set(set, motionOf(set));
    return started.get(set)!;
  };
}

/** Least squares for f₀ in f = f₀ (1 - range rate / c), with equal weights. */
function fit<Own extends CandidateSatellite>(candidate: Own, curves: readonly Curve[]): Match<Own> | null {
  const motionAt = motionsOf(candidate);
  const looks = curves.map(({ vantage }) => looksFrom(vantage, motionAt(vantage)));
  if (looks.includes(null)) return null;
  const factors = looks.flatMap((own) => own!.map(({ rangeRate }) => dopplerFactor(rangeRate)));
  const received = curves.flatMap(({ frequencies }) => frequencies);
  const frequency =
    sum(factors.map((factor, row) => factor * received[row])) / sum(factors.map((factor) => factor ** 2));
  const squares = sum(factors.map((factor, row) => (received[row] - frequency * factor) ** 2));
  return { candidate, frequency, rms: Math.sqrt(squares / factors.length) };
}

/** The frequencies that a match predicts at these seconds from the start of a recording. */
export function predictedFrequencies(
  recording: Recording,
  { candidate, frequency }: Match,
  times: readonly number[],
): number[] {
  const motion = motionOf(nearestElements(candidate.sets, recording.pass.start)!);
  const looks = looksFrom(vantageAt(recording, times), motion);
  return times.map((_, index) => frequency * dopplerFactor(looks?.[index].rangeRate ?? NaN));
}

/** Received less predicted, in Hz, for every sample of a recording. */
export function matchResiduals(recording: Recording, match: Match): number[] {
  const { pass } = recording;
  const times = Array.from(pass.times, (_, row) => middleTime(pass, row));
  return predictedFrequencies(recording, match, times).map(
    (predicted, row) => receivedFrequency(pass, row) - predicted,
  );
}

/** The standard deviation of all received frequencies, in Hz. */
export function frequencyScatter(recordings: readonly Recording[]): number {
  const received = recordings.flatMap(({ pass }) =>
    Array.from(pass.times, (_, row) => receivedFrequency(pass, row)),
  );
  return received.length > 1 ? deviation(received) : 0;
}

/** Elements that are minutes early or late still put the satellite this high. */
const LOWEST_ELEVATION = -10 * DEGREE;
const SCREENED_CURVES = 9;
/** So many points choose the candidates that are then fitted to all. */
const FIRST_POINTS = 300;

function isInView(candidate: CandidateSatellite, middles: readonly Vantage[]): boolean {
  const motionAt = motionsOf(candidate);
  const seen = middles.filter((vantage) =>
    looksFrom(vantage, motionAt(vantage))?.every(({ elevation }) => elevation > LOWEST_ELEVATION),
  );
  return 2 * seen.length >= middles.length;
}

export interface Ranking<Own extends CandidateSatellite> {
  /** The best first. */
  readonly matches: readonly Match<Own>[];
  /** How many candidates were in view during at least half of the curves. The others are not ranked. */
  readonly inView: number;
}

/** The `most` candidates that best explain the curves of one transmitter. */
export function rankCandidates<Own extends CandidateSatellite>(
  recordings: readonly Recording[],
  candidates: readonly Own[],
  most: number,
): Ranking<Own> {
  const middles = spread(recordings, SCREENED_CURVES).map((recording) => curveOf(recording, 1).vantage);
  const inView = candidates.filter((candidate) => isInView(candidate, middles));
  const best = (among: readonly Own[], share: number): Match<Own>[] => {
    const curves = recordings.map((own) => curveOf(own, Math.ceil(share * own.pass.times.length)));
    return among.flatMap((candidate) => fit(candidate, curves) ?? []).sort((a, b) => a.rms - b.rms);
  };
  const share = FIRST_POINTS / sum(recordings.map(({ pass }) => pass.times.length));
  const first = best(inView, share);
  // A few more than are wanted, since all the points may order them differently.
  const finalists = first.slice(0, most + 10).map(({ candidate }) => candidate);
  return { matches: (share >= 1 ? first : best(finalists, 1)).slice(0, most), inView: inView.length };
}
