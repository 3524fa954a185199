import { bisectLeft, bisectRight } from 'd3-array';
import { EARTH_GM } from '../earth/constants.ts';
import type { EarthFrames, State } from '../earth/frames.ts';
import { addSeconds, secondsBetween, stampSpanOf, type Epoch, type StampSpan } from '../earth/time.ts';
import { unevenWeights } from '../numeric/interpolation.ts';
import {
  addScaled,
  applyTransposed,
  norm,
  scale,
  subtract,
  vectorAt,
  ZERO,
  type Vector3,
} from '../numeric/vector.ts';
import type { Burn } from './manoeuvres.ts';
import { stateOn, type Orbit } from './trajectory.ts';

/** Only Earth orientation leads from these to the terrestrial frame. TDR turns with the Earth, but lacks polar motion. */
export type OrbitFrame = 'GCRF' | 'TEME' | 'TDR';

/** Earth-fixed positions of one satellite's centre of mass. */
export interface Ephemeris {
  readonly satellite: string;
  readonly start: Epoch;
  /** Rising seconds from `start`, which need not be the first. */
  readonly times: Float64Array;
  readonly positions: Float64Array;
  readonly velocities: Float64Array | null;
  /** Good only as a starting orbit: never observed and never held fixed. */
  readonly approximate: boolean;
  /** Set only in a stored orbit that is not Earth-fixed. `earthFixed` makes it fit for use. */
  readonly frame?: OrbitFrame;
  /** The SP3 code or the designator that the file gave beside the name. */
  readonly identifier?: string;
  /** Those that the file flags. */
  readonly manoeuvres?: readonly Burn[];
}

const POINTS = 10;

/** The samples nearest to `time`, which keeps the window on one side of a gap. */
function windowAt({ times }: Ephemeris, time: number): [number, number] {
  let first = bisectLeft(times, time);
  let end = first;
  while (end - first < Math.min(POINTS, times.length)) {
    if (end === times.length || (first > 0 && time - times[first - 1] <= times[end] - time)) first--;
    else end++;
  }
  return [first, end];
}

/** A tenth of a revolution. With samples further apart, interpolation is wrong by kilometres. */
function longestStep({ positions }: Ephemeris, sample: number): number {
  return 0.2 * Math.PI * Math.sqrt(norm(vectorAt(positions, 3 * sample)) ** 3 / EARTH_GM);
}

/** Whether it can be interpolated nowhere, because all its steps are too long. */
export function isSparse(ephemeris: Ephemeris): boolean {
  const { times } = ephemeris;
  return times.subarray(1).every((time, sample) => time - times[sample] > longestStep(ephemeris, sample));
}

/** Whether there are enough samples around an epoch, with no gap there, to interpolate, or to extrapolate by `reach` seconds. */
export function covers(ephemeris: Ephemeris, epoch: Epoch, reach: number = 1e-6): boolean {
  const { times } = ephemeris;
  const time = secondsBetween(ephemeris.start, epoch);
  if (times.length < 4 || time < times[0] - reach || time > times[times.length - 1] + reach) return false;
  const [first, end] = windowAt(ephemeris, time);
  const window = times.subarray(first, end);
  const shortest = Math.min(...window.subarray(1).map((later, index) => later - window[index]));
  if (shortest > longestStep(ephemeris, first)) return false;
  return Math.min(...window.map((sample) => Math.abs(sample - time))) <= Math.max(reach, 1.5 * shortest);
}

/** A step this many times as long as those beside it is a gap. */
const GAP = 2.5;

/** The numbers of the samples, divided at the gaps. */
export function stretchesOf({ times }: Ephemeris): number[][] {
  const stepTo = (row: number): number => times[row] - times[row - 1] || 0;
  const stretches: number[][] = [];
  for (let row = 0; row < times.length; row++) {
    if (row === 0 || (times.length > 2 && stepTo(row) > GAP * Math.max(stepTo(row - 1), stepTo(row + 1))))
      stretches.push([]);
    stretches[stretches.length - 1].push(row);
  }
  return stretches;
}

/** The samples at which the slope of the positions is the velocity. */
export function smoothRows(ephemeris: Ephemeris): number[] {
  const { times } = ephemeris;
  return stretchesOf(ephemeris)
    .filter((rows) => rows.length >= 4 && times[rows[1]] - times[rows[0]] <= longestStep(ephemeris, rows[0]))
    .flat();
}

export function selectSamples(ephemeris: Ephemeris, rows: readonly number[]): Ephemeris {
  const { times, positions, velocities } = ephemeris;
  const select = (vectors: Float64Array): Float64Array =>
    Float64Array.from(rows.flatMap((row) => vectorAt(vectors, 3 * row)));
  return {
    ...ephemeris,
    times: Float64Array.from(rows, (row) => times[row]),
    positions: select(positions),
    velocities: velocities && select(velocities),
  };
}

/** The positions from sample `first` up to, but without, sample `end`. */
export function slicePositions(ephemeris: Ephemeris, first: number, end: number): Ephemeris {
  const { times, positions } = ephemeris;
  return {
    ...ephemeris,
    times: times.slice(first, end),
    positions: positions.slice(3 * first, 3 * end),
    velocities: null,
  };
}

/** The part that interpolation reaches within `duration` seconds of `origin`. */
export function excerpt(ephemeris: Ephemeris, origin: Epoch, duration: number): Ephemeris {
  const from = secondsBetween(ephemeris.start, origin);
  const [first, last] = [from, from + duration].map((time) => bisectRight(ephemeris.times, time) - 1);
  return slicePositions(ephemeris, Math.max(0, first - POINTS), last + POINTS + 1);
}

/** The Earth-fixed state at the first sample, with its own velocity if it has one. */
export function firstState(ephemeris: Ephemeris): State {
  const { times, positions, velocities } = ephemeris;
  const velocity = velocities ? vectorAt(velocities, 0) : interpolateEphemeris(ephemeris, times[0]).velocity;
  return { position: vectorAt(positions, 0), velocity };
}

/** The Earth-fixed state at `time` seconds from the start. The velocity is the slope of the positions. */
export function interpolateEphemeris(ephemeris: Ephemeris, time: number): State {
  const [first, end] = windowAt(ephemeris, time);
  const nodes = ephemeris.times.subarray(first, end).map((sample) => sample - time);
  const at = (offset: number): Vector3 =>
    unevenWeights(nodes, offset).reduce(
      (sum, weight, node) => addScaled(sum, vectorAt(ephemeris.positions, 3 * (first + node)), weight),
      ZERO,
    );
  return { position: at(0), velocity: scale(subtract(at(1 / 64), at(-1 / 64)), 32) };
}

export function orbitOfEphemeris(ephemeris: Ephemeris, frames: EarthFrames): Orbit {
  const shift = secondsBetween(ephemeris.start, frames.origin);
  return {
    position: (time) =>
      applyTransposed(frames.rotation(time), interpolateEphemeris(ephemeris, time + shift).position),
    velocity: (time) => frames.toCelestial(time, interpolateEphemeris(ephemeris, time + shift)).velocity,
  };
}

/** Samples an orbit at those whole multiples of `step` in TAI that lie within `duration` seconds of its origin. */
export function sampleOrbit(
  satellite: string,
  orbit: Orbit,
  frames: EarthFrames,
  duration: number,
  step: number,
): Ephemeris {
  const lead = Math.ceil(frames.origin.seconds / step - 1e-9) * step - frames.origin.seconds;
  const times = Float64Array.from(
    { length: Math.max(0, Math.floor((duration - lead) / step + 1e-9) + 1) },
    (_, index) => index * step,
  );
  const [positions, velocities] = [new Float64Array(3 * times.length), new Float64Array(3 * times.length)];
  times.forEach((time, index) => {
    const { position, velocity } = frames.toTerrestrial(lead + time, stateOn(orbit, lead + time));
    positions.set(position, 3 * index);
    velocities.set(velocity, 3 * index);
  });
  return {
    satellite,
    start: addSeconds(frames.origin, lead),
    times,
    positions,
    velocities,
    approximate: false,
  };
}

/** Joins pieces of one satellite's orbit. Within its own span, a piece replaces those listed before it. */
export function joinEphemerides(pieces: readonly Ephemeris[]): Ephemeris {
  const shifts = pieces.map(({ start }) => secondsBetween(pieces[0].start, start));
  const spans = pieces.map(({ times }, place) => [
    shifts[place] + times[0] - 1e-3,
    shifts[place] + times[times.length - 1] + 1e-3,
  ]);
  const samples = pieces
    .flatMap((piece, place) => {
      const later = spans
        .slice(place + 1)
        .filter(([first, last]) => first < spans[place][1] && last > spans[place][0]);
      return Array.from(piece.times, (time, index) => ({ piece, index, time: time + shifts[place] })).filter(
        ({ time }) => !later.some(([first, last]) => time > first && time < last),
      );
    })
    .sort((a, b) => a.time - b.time);
  const gather = (name: 'positions' | 'velocities'): Float64Array =>
    Float64Array.from(samples.flatMap(({ piece, index }) => vectorAt(piece[name]!, 3 * index)));
  const manoeuvres = pieces.flatMap((piece) => piece.manoeuvres ?? []);
  return {
    ...pieces[0],
    ...(manoeuvres.length > 0 && { manoeuvres }),
    times: Float64Array.from(samples, ({ time }) => time),
    positions: gather('positions'),
    velocities: pieces.every(({ velocities }) => velocities) ? gather('velocities') : null,
  };
}

/** Whether any two pieces begin together, or share more than an end. */
export function haveOverlap(pieces: readonly Ephemeris[]): boolean {
  const overlap = (a: StampSpan, b: StampSpan): boolean =>
    Math.min(a[1], b[1]) - Math.max(a[0], b[0]) > 1e-3 || Math.abs(a[0] - b[0]) < 1e-3;
  const spans = pieces.map(stampSpanOf);
  return spans.some((span, place) => spans.slice(0, place).some((earlier) => overlap(span, earlier)));
}
