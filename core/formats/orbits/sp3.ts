import { MEAN_RADIUS } from '../../earth/constants.ts';
import { epochOfOverflowing, secondsBetween, type Epoch, type TimeScale } from '../../earth/time.ts';
import { counted, InputError, listSome } from '../../input-error.ts';
import { addScaled, norm, vectorAt, type Vector3 } from '../../numeric/vector.ts';
import { interpolateEphemeris, smoothRows, type Ephemeris } from '../../orbit/ephemeris.ts';
import type { Burn } from '../../orbit/manoeuvres.ts';
import { outlineNear } from '../../orbit/outline.ts';
import type { TextFormat } from '../format.ts';
import { atLine, cutShort, parseInteger, parseNumber, quote, type Note } from '../text.ts';
import { inLabelledFrame, timeScaleOf, withNames } from './sp3-header.ts';
import { writeSp3 } from './sp3-writing.ts';

/** The oldest files leave the version and the mode blank. */
function isSp3(lines: readonly string[]): boolean {
  const first = lines.findIndex((line) => line.trim() !== '');
  return /^#(?:[a-d][PV]\d{4}|[ a][ PV]\d{4} .*\n##)/.test(lines.slice(first, first + 2).join('\n'));
}

/** Positions are in metres, and velocities as written. */
interface Track {
  readonly times: number[];
  readonly positions: number[];
  readonly velocities: number[];
  readonly manoeuvres: Burn[];
}

interface Body {
  readonly tracks: Map<string, Track>;
  readonly epochs: Epoch[];
  readonly comments: string[];
  absent: number;
  predicted: number;
}

/** The columns of the flags in a position record, from zero. */
const [MANOEUVRE, PREDICTION] = [78, 79];

function readEpoch(line: string, scale: TimeScale): Epoch {
  const match = /^\*\s*(\d{4})\s+(\d+)\s+(\d+)\s+(\d+)\s+(\d+)\s+(\d*\.?\d+)\.?(?:\s|$)/.exec(line);
  if (!match) throw new InputError(`${quote(line)} is not a date and a time.`);
  const [year, month, day, hour, minute, second] = match.slice(1).map(Number);
  return epochOfOverflowing([year, month, day, hour, minute, second], scale);
}

/** Null for a gap. The format marks one with zeros, but some producers use the nines that are meant for clocks. */
function readVector(line: string): Vector3 | null {
  if (line.length < 46) throw new InputError('the record is cut short.');
  const vector: Vector3 = [
    parseNumber(line.slice(4, 18), 'x'),
    parseNumber(line.slice(18, 32), 'y'),
    parseNumber(line.slice(32, 46), 'z'),
  ];
  return norm(vector) === 0 || vector.some((value) => Math.trunc(Math.abs(value)) === 999999) ? null : vector;
}

function addRecord(body: Body, line: string): void {
  const { tracks, epochs } = body;
  const end = epochs[epochs.length - 1];
  const time = secondsBetween(epochs[0], end);
  const code = line.slice(1, 4).replace(/^ /, 'G').replace(' ', '0');
  const track = tracks.get(code) ?? { times: [], positions: [], velocities: [], manoeuvres: [] };
  tracks.set(code, track);
  const vector = readVector(line);
  if (line.startsWith('V')) {
    if (vector && track.times.at(-1) === time) track.velocities.push(...vector);
    return;
  }
  // The flag says that thrusters fired since the epoch before.
  if (line[MANOEUVRE] === 'M') track.manoeuvres.push({ start: epochs.at(-2) ?? end, end });
  if (!vector) {
    body.absent++;
    return;
  }
  if (track.times.at(-1) === time) throw new InputError(`${code} has two positions at one epoch.`);
  if (norm(vector) < 6350)
    throw new InputError(`the position of ${code} lies inside the Earth. SP3 positions are in kilometres.`);
  if (line[PREDICTION] === 'P') body.predicted++;
  track.times.push(time);
  track.positions.push(...vector.map((value) => 1000 * value));
}

function readBody(lines: readonly string[], scale: TimeScale): Body {
  const body: Body = { tracks: new Map(), epochs: [], comments: [], absent: 0, predicted: 0 };
  const { epochs } = body;
  lines.forEach((line, index) =>
    atLine(index, () => {
      if (line.startsWith('*')) {
        const epoch = readEpoch(line, scale);
        if (epochs.length > 0 && secondsBetween(epochs[epochs.length - 1], epoch) <= 0)
          throw new InputError('this epoch is not later than the one before.');
        epochs.push(epoch);
      } else if (/^[PV]/.test(line) && epochs.length > 0) addRecord(body, line);
      else if (/^%?\/\*/.test(line)) body.comments.push(line);
      else if (!/^(?:[#+%]|E[PV]|\s*$)/.test(line))
        throw new InputError(`${quote(line)} is not an SP3 record.`);
    }),
  );
  return body;
}

/** The format says dm/s, but some producers write another of these. */
const SPEED_UNITS = Object.entries({ 'dm/s': 0.1, 'm/s': 1, 'km/s': 1000, 'cm/s': 0.01, 'mm/s': 0.001 });

/** The slope of the positions shows the unit. Where they are too few, the orbit must at least clear the ground. */
function withVelocities(ephemeris: Ephemeris, note: Note): Ephemeris {
  const { satellite, start, times, positions, velocities: written } = ephemeris;
  if (!written) return ephemeris;
  const inUnit = (size: number): Ephemeris => ({
    ...ephemeris,
    velocities: written.map((value) => value * size),
  });
  const rows = smoothRows(ephemeris);
  const fits = (size: number): boolean => {
    if (rows.length === 0) {
      const outline = outlineNear(inUnit(size), start);
      return outline !== null && outline.axis * (1 - outline.eccentricity) > MEAN_RADIUS;
    }
    const row = rows[rows.length >> 1];
    const slope = interpolateEphemeris(ephemeris, times[row]).velocity;
    return norm(addScaled(slope, vectorAt(written, 3 * row), -size)) < 0.02 * norm(slope) + 0.01;
  };
  const unit = written.length === positions.length && SPEED_UNITS.find(([, size]) => fits(size));
  if (!unit) {
    note(`The velocities of ${satellite} are incomplete or disagree with its positions, and were left out.`);
    return { ...ephemeris, velocities: null };
  }
  if (unit !== SPEED_UNITS[0])
    note(`The velocities of ${satellite} are in ${unit[0]}, not the format's dm/s, and were read so.`);
  return inUnit(unit[1]);
}

/** SP3 versions a to d. Clocks and accuracy records are not read. */
function readSp3(lines: readonly string[], note: Note): Ephemeris[] {
  const firstLine = lines.findIndex((line) => line.trim() !== '');
  const promised = atLine(firstLine, () =>
    parseInteger(lines[firstLine].slice(32, 39), 'the number of epochs'),
  );
  const scale = timeScaleOf(lines, note);
  const end = lines.findIndex((line) => line.startsWith('EOF'));
  const extra = lines.findIndex((line, index) => end >= 0 && index > end && line.trim() !== '');
  if (extra >= 0)
    throw new InputError(`line ${extra + 1}: there is more after EOF. Import joined files one by one.`);
  const { tracks, epochs, comments, absent, predicted } = readBody(
    end < 0 ? lines : lines.slice(0, end),
    scale,
  );

  if (end < 0 && epochs.length < promised)
    throw cutShort(lines, `it has ${epochs.length} of its ${promised} epochs, and no EOF`);
  if (end < 0) note('The file has all its epochs, but no EOF line.');
  if (epochs.length !== promised)
    note(`The header promises ${promised} epochs, and the file has ${epochs.length}.`);
  if (absent > 0) note(`Left out ${counted(absent, 'position')} marked as absent.`);
  if (predicted > 0) note(`Kept ${counted(predicted, 'position')} flagged as predicted.`);
  const written = [...tracks]
    .filter(([, { times }]) => times.length > 0)
    .map(([code, { times, positions, velocities, manoeuvres }]): Ephemeris => ({
      satellite: code,
      start: epochs[0],
      times: Float64Array.from(times),
      positions: Float64Array.from(positions),
      velocities: velocities.length > 0 ? Float64Array.from(velocities) : null,
      approximate: false,
      manoeuvres: manoeuvres.length > 0 ? manoeuvres : undefined,
    }));
  if (written.length === 0) throw new InputError('the file holds no positions.');
  const framed = inLabelledFrame(written, lines, firstLine, note);
  const orbits = withNames(
    framed.map((orbit) => withVelocities(orbit, note)),
    comments,
    note,
  );
  const moved = orbits.filter(({ manoeuvres }) => manoeuvres).map(({ satellite }) => satellite);
  if (moved.length > 0) note(`The file flags manoeuvres of ${listSome(moved)}. No arc will cross them.`);
  return orbits;
}

export const sp3: TextFormat = {
  name: 'SP3',
  subject: 'Orbits',
  extensions: ['sp3'],
  hasEndMark: true,
  writer: { kind: 'orbit', isEarthFixed: true, write: (orbits, { credit }) => writeSp3(orbits, credit) },
  recognises: ({ lines }) => isSp3(lines),
  read: ({ lines }, _, note) => ({ kind: 'orbit', records: readSp3(lines, note) }),
};
