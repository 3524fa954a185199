import { fromBarycentricTime, fromGeocentricTime } from '../../earth/dynamical-time.ts';
import { addSeconds, formatEpoch, secondsBetween, type Epoch } from '../../earth/time.ts';
import { counted, InputError, listSome } from '../../input-error.ts';
import { norm, scale, vectorAt, type Vector3 } from '../../numeric/vector.ts';
import {
  interpolateEphemeris,
  isSparse,
  joinEphemerides,
  stretchesOf,
  type Ephemeris,
} from '../../orbit/ephemeris.ts';
import { nameApart } from '../../orbit/orbit-pieces.ts';
import { isPlaceholder, knownSatellite, satelliteKey } from '../../orbit/satellites.ts';
import {
  isMessage,
  formatTime,
  headerLines,
  oneLine,
  parseTime,
  readSegments,
  TIME_SYSTEMS,
  type Line,
  type Segment,
} from '../ccsds.ts';
import { atLine, cutShort, parseNumber, quote, words, type Note } from '../text.ts';
import type { TextFormat } from '../format.ts';
import { FRAME_NAMES, frameNamed, inStoredFrame, noteFrame } from './frame-names.ts';

// The orbit ephemeris message: CCSDS 502.0-B-3, §5.

const COMPONENTS = ['x', 'y', 'z', 'vx', 'vy', 'vz', 'ax', 'ay', 'az'];
/** In km/s: above the speed of escape. */
const HIGHEST_SPEED = 50;

/** Times on these scales are read as TT, and then moved. */
const DYNAMICAL = { TDB: fromBarycentricTime, TCG: fromGeocentricTime };

function clockOf(segment: Segment): (text: string) => Epoch {
  const system =
    segment.choice('TIME_SYSTEM', [...TIME_SYSTEMS, 'TDB', 'TCG'] as const) ?? segment.missing('TIME_SYSTEM');
  return system === 'TDB' || system === 'TCG'
    ? (text) => DYNAMICAL[system](parseTime(text, 'TT'))
    : (text) => parseTime(text, system);
}

/** Each of OBJECT_NAME and OBJECT_ID may be a placeholder. */
function namesOf(segment: Segment): Pick<Ephemeris, 'satellite' | 'identifier'> {
  const [written, id = ''] = [segment.text('OBJECT_NAME'), segment.text('OBJECT_ID')];
  const known = knownSatellite(id);
  if (known) return { satellite: known.name };
  if (isPlaceholder(id)) return { satellite: written ?? segment.missing('OBJECT_NAME') };
  const isNamed = written && written !== id && !isPlaceholder(written);
  return isNamed ? { satellite: written, identifier: id } : { satellite: id };
}

function stateLines(lines: readonly string[], { body }: Segment, note: Note): readonly Line[] {
  let opening: Line | undefined;
  const states = body.filter((line) => {
    const mark = /^COVARIANCE_(START|STOP)$/i.exec(line.text)?.[1].toUpperCase();
    if (mark) opening = mark === 'START' ? line : undefined;
    return !mark && !opening;
  });
  if (opening) throw cutShort(lines, `the covariances of line ${opening.index + 1} have no end`);
  if (states.length < body.length) note('The covariances were not read.');
  return states;
}

function readState(fields: readonly string[]): Vector3[] {
  if (fields.length !== 6 && fields.length !== 9)
    throw new InputError(
      `it has ${counted(fields.length, 'number')} after the time, and a state has 6 or 9.`,
    );
  const values = fields.map((field, place) => parseNumber(field, COMPONENTS[place]));
  const [position, velocity] = [vectorAt(values, 0), vectorAt(values, 3)];
  if (norm(position) < 6350) throw new InputError('this position lies inside the Earth.');
  if (norm(velocity) > HIGHEST_SPEED)
    throw new InputError(`the speed is ${norm(velocity).toFixed(0)} km/s. An OEM is in km and km/s.`);
  return [scale(position, 1000), scale(velocity, 1000)];
}

function readSegment(lines: readonly string[], segment: Segment, note: Note): Ephemeris {
  const required = <Value>(keyword: string, parse: (text: string) => Value): Value =>
    segment.read(keyword, parse) ?? segment.missing(keyword);
  required('CENTER_NAME', (centre) => {
    if (centre.toUpperCase() === 'EARTH') return centre;
    throw new InputError(`the centre is ${quote(centre)}. Only orbits about the Earth can be used.`);
  });
  const epochOf = clockOf(segment);
  const [from, to, stop, frameEpoch] = [
    'USEABLE_START_TIME',
    'USEABLE_STOP_TIME',
    'STOP_TIME',
    'REF_FRAME_EPOCH',
  ].map((keyword) => segment.read(keyword, epochOf));
  const frame = required('REF_FRAME', (name) => {
    const named = frameNamed(name, frameEpoch);
    if (!named) throw new InputError(`REF_FRAME is ${quote(name)}. Only these are read: ${FRAME_NAMES}.`);
    noteFrame(frameEpoch ? `${name} of ${formatEpoch(frameEpoch)}` : name, named, note);
    return named;
  });

  let last: Epoch | undefined;
  const states = stateLines(lines, segment, note).map(({ index, text }) =>
    atLine(index, () => {
      const [time, ...fields] = words(text);
      const epoch = epochOf(time);
      if (last && secondsBetween(last, epoch) <= 0)
        throw new InputError('this epoch is not later than the one before.');
      last = epoch;
      return { epoch, vectors: readState(fields) };
    }),
  );
  const usable = states.filter(
    ({ epoch }) => secondsBetween(from ?? epoch, epoch) >= 0 && secondsBetween(epoch, to ?? epoch) >= 0,
  );
  if (usable.length === 0)
    throw new InputError(`line ${segment.index + 1}: this segment has no states in its useable span.`);
  if (usable.length < states.length) note('States outside the useable span of a segment were left out.');
  if (stop && secondsBetween(last!, stop) > 1e-3)
    note(`The segment of line ${segment.index + 1} ends before its STOP_TIME. It may be cut short.`);
  const start = usable[0].epoch;
  const written = {
    ...namesOf(segment),
    start,
    times: Float64Array.from(usable, ({ epoch }) => secondsBetween(start, epoch)),
    positions: Float64Array.from(usable.flatMap(({ vectors }) => vectors[0])),
    velocities: Float64Array.from(usable.flatMap(({ vectors }) => vectors[1])),
    approximate: false,
  };
  return inStoredFrame(written, frame);
}

/** One ephemeris for each satellite and frame. Inertial states stay inertial: see `Ephemeris.frame`. */
function readOem(lines: readonly string[], note: Note): Ephemeris[] {
  const notes = new Set<string>();
  const pieces = readSegments(lines).map((segment) =>
    readSegment(lines, segment, (message) => void notes.add(message)),
  );
  const named = nameApart(pieces);
  const groups = Map.groupBy(named, ({ satellite, frame }) => `${satelliteKey(satellite)} ${frame}`);
  const orbits = [...groups.values()].map(joinEphemerides);
  notes.forEach((message) => note(message));
  if (orbits.length < pieces.length)
    note(`${pieces.length} segments were joined. Where two meet or overlap, the later one is used.`);
  const renamed = named.filter((piece, place) => piece !== pieces[place]).map(({ satellite }) => satellite);
  if (renamed.length > 0)
    note(`Different satellites have one name. They are kept apart, as ${listSome(renamed)}.`);
  const sparse = orbits.filter(isSparse).map(({ satellite }) => satellite);
  if (sparse.length > 0)
    note(
      `The states of ${listSome(sparse)} are too far apart to interpolate. The method propagate can fit them.`,
    );
  return orbits;
}

/** No reader should interpolate across a gap, so a segment ends there. */
function segmentLines(ephemeris: Ephemeris): string[] {
  const { satellite, identifier, start, times, positions, velocities, frame } = ephemeris;
  const timeOf = (row: number): string => formatTime(addSeconds(start, times[row]));
  const stateOf = (row: number): string[] => [
    ...vectorAt(positions, 3 * row).map((value) => (value / 1000).toFixed(7)),
    ...(velocities
      ? vectorAt(velocities, 3 * row)
      : interpolateEphemeris(ephemeris, times[row]).velocity
    ).map((value) => (value / 1000).toFixed(10)),
  ];
  return stretchesOf(ephemeris).flatMap((rows) => [
    '',
    'META_START',
    `OBJECT_NAME = ${oneLine(satellite)}`,
    `OBJECT_ID = ${knownSatellite(satellite)?.designator ?? identifier ?? 'UNKNOWN'}`,
    'CENTER_NAME = EARTH',
    `REF_FRAME = ${frame ?? 'ITRF'}`,
    'TIME_SYSTEM = UTC',
    `START_TIME = ${timeOf(rows[0])}`,
    `STOP_TIME = ${timeOf(rows[rows.length - 1])}`,
    'META_STOP',
    '',
    ...rows.map((row) => [timeOf(row), ...stateOf(row)].join(' ')),
  ]);
}

/** In UTC, each orbit in the frame in which it is held. */
export function writeOem(
  ephemerides: readonly Ephemeris[],
  comment: string,
  created: Date,
  note: Note,
): string {
  if (ephemerides.every(({ times }) => times.length === 0))
    throw new InputError('The orbit is shorter than one output step, so there is nothing to write.');
  const bare = ephemerides.filter(({ velocities }) => !velocities);
  const unfit = bare.find((ephemeris) => ephemeris.times.length < 4 || isSparse(ephemeris));
  if (unfit)
    throw new InputError(
      `An OEM needs velocities, and the positions of ${unfit.satellite} are too few to give them. Export it as .sp3.`,
    );
  if (bare.length > 0) note('Velocities that the orbit lacks were taken from the slope of its positions.');
  if (ephemerides.length > 1)
    note('The standard has one satellite in a file, so some programs will read only the first.');
  return [...headerLines('OEM', comment, created), ...ephemerides.flatMap(segmentLines), ''].join('\n');
}

export const oem: TextFormat = {
  name: 'CCSDS OEM',
  subject: 'Orbits',
  extensions: ['oem'],
  writer: {
    kind: 'orbit',
    write: (orbits, { credit, created }, note) => writeOem(orbits, credit, created, note),
  },
  recognises: ({ lines }) => isMessage(lines, 'OEM'),
  read: ({ lines }, _, note) => ({ kind: 'orbit', records: readOem(lines, note) }),
};
