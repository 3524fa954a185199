import { range } from 'd3-array';
import { MEAN_RADIUS } from '../../earth/constants.ts';
import type { FieldPoint } from '../../field/field-points.ts';
import { directionOf, SpatialIndex } from '../../numeric/spatial-index.ts';
import { sum } from '../../numeric/statistics.ts';
import { add, cross, dot, norm, scale, subtract, type Vector3 } from '../../numeric/vector.ts';
import type { Smoothness } from './smoothness.ts';
import { lengthOf, locate, valueAlong, type Stretch, type Track } from './tracks.ts';

export interface Line extends Track {
  readonly smoothness: Smoothness;
}

/** One line's part in a crossover. */
export interface Passage {
  /** Its place among the lines. */
  readonly line: number;
  readonly along: number;
  /** The nearest sample. */
  readonly point: FieldPoint;
  readonly value: number;
}

export interface Crossover {
  readonly passages: readonly [Passage, Passage];
  readonly place: Vector3;
  /** The lines run along one track here, and do not cross. */
  readonly isRepeat: boolean;
  /** The first value less the second. */
  readonly difference: number;
  /** How much the field itself may differ between the two places, as a variance. */
  readonly mismatch: number;
}

/** A straight piece of a line, between two places on the unit sphere. */
interface Leg {
  readonly line: number;
  readonly stretch: Stretch;
  readonly start: number;
  readonly length: number;
  readonly from: Vector3;
  readonly way: Vector3;
}

/** In metres. Legs are longer only if there would be more than `MOST_LEGS`. */
const LEG_LENGTH = 400;
const MOST_LEGS = 150_000;
/** Heuristics: how far two passes may be apart sideways and in height, in metres or else in lengths of the smoothness. */
const SIDEWAYS = { least: 60, most: 500, share: 0.04 };
const UPWARDS = { least: 150, share: 0.1 };
/** The sine of the angle below which lines run along each other. */
const PARALLEL = 0.1;

function placeAlong(stretch: Stretch, distance: number): Vector3 {
  const [row, share] = locate(stretch, distance);
  const [from, to] = stretch.points
    .slice(row, row + 2)
    .map((own) => directionOf(own.latitude, own.longitude));
  return add(from, scale(subtract(to, from), share));
}

function legsOf(stretch: Stretch, line: number, longest: number): Leg[] {
  const count = Math.ceil(lengthOf(stretch) / longest);
  if (count === 0) return [];
  const length = lengthOf(stretch) / count;
  const places = range(count + 1).map((node) => placeAlong(stretch, stretch.along[0] + node * length));
  return range(count).map((leg) => {
    const [from, start] = [places[leg], stretch.along[0] + leg * length];
    return { line, stretch, start, length, from, way: subtract(places[leg + 1], from) };
  });
}

interface Meeting {
  readonly legs: readonly [Leg, Leg];
  /** How far along each leg it lies, from 0 to 1. */
  readonly shares: readonly [number, number];
  /** In metres. */
  readonly apart: number;
  readonly isRepeat: boolean;
}

/** Where two legs cross, or where the first passes the middle of the second if they run along each other. */
function meetingOf(first: Leg, second: Leg): Meeting | null {
  const turn = (one: Vector3, other: Vector3): number => dot(first.from, cross(one, other));
  const [between, area, length] = [
    subtract(second.from, first.from),
    turn(first.way, second.way),
    norm(first.way),
  ];
  const isRepeat = Math.abs(area) < PARALLEL * length * norm(second.way);
  const middle = add(between, scale(second.way, 0.5));
  const shares = isRepeat
    ? ([dot(middle, first.way) / length ** 2, 0.5] as const)
    : ([turn(between, second.way) / area, turn(between, first.way) / area] as const);
  // Lines that cross at a joint of their legs must not slip through.
  if (!shares.every((share) => share > -0.01 && share < 1.01)) return null;
  const apart = isRepeat ? (MEAN_RADIUS * Math.abs(turn(first.way, middle))) / length : 0;
  return { legs: [first, second], shares, apart, isRepeat };
}

const alongOf = ({ legs, shares }: Meeting, side: number): number =>
  legs[side].start + Math.max(0, Math.min(1, shares[side])) * legs[side].length;

function pointOf(meeting: Meeting, side: number): FieldPoint {
  const { stretch } = meeting.legs[side];
  const [row, share] = locate(stretch, alongOf(meeting, side));
  return stretch.points[row + Math.round(share)];
}

const riseOf = (meeting: Meeting): number => pointOf(meeting, 0).height! - pointOf(meeting, 1).height!;

/** One flight may have been imported twice, with different filters. Its noise is then the same in both. */
function isOneFlight(meeting: Meeting): boolean {
  const [first, second] = [pointOf(meeting, 0), pointOf(meeting, 1)];
  return (
    first.line === second.line &&
    first.time === second.time &&
    first.latitude === second.latitude &&
    first.longitude === second.longitude
  );
}

function findMeetings(lines: readonly Line[]): Meeting[] {
  const total = sum(lines, ({ stretches }) => sum(stretches, lengthOf));
  const longest = Math.max(LEG_LENGTH, total / MOST_LEGS);
  const legs = lines.flatMap(({ stretches }, line) => stretches.flatMap((own) => legsOf(own, line, longest)));
  const middles = new Float64Array(3 * legs.length);
  legs.forEach(({ from, way }, leg) => middles.set(add(from, scale(way, 0.5)), 3 * leg));
  const crossings: Meeting[] = [];
  // A pass is compared only with the first along its track. Other pairs would say the same again.
  const repeats = new Map<Leg, Meeting>();
  new SpatialIndex(middles).forEachPair(((1.5 * longest) / MEAN_RADIUS) ** 2, (one, other) => {
    const [first, second] = [legs[Math.min(one, other)], legs[Math.max(one, other)]];
    const length = Math.min(lines[first.line].smoothness.length, lines[second.line].smoothness.length);
    if (first.line === second.line && second.start - first.start < 4 * Math.max(length, longest)) return;
    const meeting = meetingOf(first, second);
    const sideways = Math.min(SIDEWAYS.most, Math.max(SIDEWAYS.least, SIDEWAYS.share * length));
    if (!meeting || meeting.apart > sideways || isOneFlight(meeting)) return;
    if (Math.abs(riseOf(meeting)) > Math.max(UPWARDS.least, UPWARDS.share * length)) return;
    if (!meeting.isRepeat) crossings.push(meeting);
    else if (first.line < (repeats.get(second)?.legs[0].line ?? Infinity)) repeats.set(second, meeting);
  });
  return [...crossings, ...repeats.values()];
}

function crossoverOf(lines: readonly Line[], meeting: Meeting): Crossover {
  const { legs, apart, isRepeat } = meeting;
  const [first, second] = legs.map(({ line, stretch }, side) => {
    const along = alongOf(meeting, side);
    const value = valueAlong(stretch, along, lines[line].smoothness.length);
    return { line, along, value, point: pointOf(meeting, side) };
  });
  return {
    passages: [first, second],
    place: placeAlong(legs[0].stretch, first.along),
    isRepeat,
    difference: first.value - second.value,
    // A harmonic field changes faster upwards than sideways.
    mismatch: lines[first.line].smoothness.slope ** 2 * (apart ** 2 + 2 * riseOf(meeting) ** 2),
  };
}

/** Where lines cross at about one height, and where they run along each other, once in each length of their smoothness. */
export function findCrossovers(lines: readonly Line[]): Crossover[] {
  const pairOf = ({ legs }: Meeting): number => legs[0].line * lines.length + legs[1].line;
  const meetings = findMeetings(lines).sort(
    (one, other) => pairOf(one) - pairOf(other) || alongOf(one, 1) - alongOf(other, 1),
  );
  let last: Meeting | undefined;
  return meetings.flatMap((meeting) => {
    const { length } = lines[meeting.legs[1].line].smoothness;
    if (last && pairOf(last) === pairOf(meeting) && alongOf(meeting, 1) - alongOf(last, 1) < length)
      return [];
    last = meeting;
    return crossoverOf(lines, meeting);
  });
}
