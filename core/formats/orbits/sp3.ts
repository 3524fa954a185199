import { DAY } from '../../earth/constants.ts';
import { addSeconds, calendarOf, secondsBetween, type Epoch, type TimeScale } from '../../earth/time.ts';
import { counted, InputError } from '../../input-error.ts';
import { norm, vectorAt, type Vector3 } from '../../numeric/vector.ts';
import { interpolateEphemeris, type Ephemeris } from '../../orbit/ephemeris.ts';
import { knownSatellite } from '../../orbit/satellites.ts';
import { epochOfWords } from '../dates.ts';
import { atLine, cutShort, parseInteger, parseNumber, quote, words, type Note } from '../text.ts';
import type { TextFormat } from '../format.ts';

function isSp3(lines: readonly string[]): boolean {
  return /^#[a-d][PV]\d{4}/.test(lines.find((line) => line.trim() !== '') ?? '');
}

// Galileo, QZSS and NavIC time follow GPS time. Version a has no field for the scale, and means GPS.
const TIME_SCALES = new Map<string, TimeScale>([
  ['UTC', 'UTC'],
  ['TAI', 'TAI'],
  ...['GPS', 'GAL', 'QZS', 'IRN', 'ccc'].map((name) => [name, 'GPS'] as const),
]);
/** The comment in which `writeSp3` keeps a name that has no SP3 code. */
const NAME_COMMENT = /^\/\* (L\d\d) = (.+?)\s*$/;

interface Track {
  readonly times: number[];
  readonly positions: number[];
  readonly velocities: number[];
}

function readVector(line: string): Vector3 {
  if (line.length < 46) throw new InputError('the record is cut short.');
  return [
    parseNumber(line.slice(4, 18), 'x'),
    parseNumber(line.slice(18, 32), 'y'),
    parseNumber(line.slice(32, 46), 'z'),
  ];
}

/** The format says dm/s, but some producers write m/s. The positions tell which. */
function withVelocities(ephemeris: Ephemeris, written: readonly number[], note: Note): Ephemeris {
  if (written.length === 0) return ephemeris;
  const middle = ephemeris.times.length >> 1;
  const ratio =
    norm(interpolateEphemeris(ephemeris, ephemeris.times[middle]).velocity) /
    norm(vectorAt(written, 3 * middle));
  const unit =
    ephemeris.times.length < 4 ? 0.1 : [0.1, 1].find((candidate) => Math.abs(ratio / candidate - 1) < 0.2);
  if (written.length !== ephemeris.positions.length || !unit) {
    note(
      `The velocities of ${ephemeris.satellite} are incomplete or disagree with its positions, and were left out.`,
    );
    return ephemeris;
  }
  if (unit === 1)
    note(`The velocities of ${ephemeris.satellite} are in m/s, not the format's dm/s, and were read so.`);
  return { ...ephemeris, velocities: Float64Array.from(written, (value) => value * unit) };
}

/** SP3 versions a to d. Clocks and accuracy records are not read. */
export function readSp3(lines: readonly string[], note: Note): Ephemeris[] {
  const firstLine = lines.findIndex((line) => line.trim() !== '');
  const promised = atLine(firstLine, () =>
    parseInteger(lines[firstLine].slice(32, 39), 'the number of epochs'),
  );
  const scaleLine = lines.findIndex((line) => line.startsWith('%c'));
  const scaleName = scaleLine < 0 ? 'ccc' : lines[scaleLine].slice(9, 12);
  const scale = TIME_SCALES.get(scaleName);
  if (!scale)
    throw new InputError(
      `line ${scaleLine + 1}: the time system ${quote(scaleName)} is not supported. GPS, TAI and UTC are.`,
    );
  if (scaleName === 'ccc') note('The file states no time system, so GPS time is taken, as in SP3-a.');
  const end = lines.findIndex((line) => line.startsWith('EOF'));
  const extra = lines.findIndex((line, index) => end >= 0 && index > end && line.trim() !== '');
  if (extra >= 0)
    throw new InputError(`line ${extra + 1}: there is more after EOF. Import joined files one by one.`);

  const tracks = new Map<string, Track>();
  const names = new Map<string, string>();
  let start: Epoch | undefined;
  let [time, epochs, absent] = [-Infinity, 0, 0];
  const readLine = (line: string): void => {
    if (line.startsWith('*')) {
      const epoch = epochOfWords(words(line.slice(1)), scale);
      start ??= epoch;
      if (secondsBetween(start, epoch) <= time)
        throw new InputError('this epoch is not later than the one before.');
      time = secondsBetween(start, epoch);
      epochs++;
    } else if (/^[PV]/.test(line) && start) {
      const code = line.slice(1, 4).replace(/^ /, 'G').replace(' ', '0');
      const track = tracks.get(code) ?? { times: [], positions: [], velocities: [] };
      const vector = readVector(line);
      if (line.startsWith('V')) {
        if (track.times.at(-1) === time) track.velocities.push(...vector);
      } else if (vector.every((value) => value === 0)) {
        absent++;
      } else {
        if (track.times.at(-1) === time) throw new InputError(`${code} has two positions at one epoch.`);
        if (norm(vector) < 6350)
          throw new InputError(
            `the position of ${code} lies inside the Earth. SP3 positions are in kilometres.`,
          );
        track.times.push(time);
        track.positions.push(...vector.map((value) => 1000 * value));
        tracks.set(code, track);
      }
    } else if (!/^(?:[#+%]|\/\*|E[PV]|\s*$)/.test(line)) {
      throw new InputError(`${quote(line)} is not an SP3 record.`);
    }
    const named = NAME_COMMENT.exec(line);
    if (named) names.set(named[1], named[2]);
  };
  for (let index = 0; index < (end < 0 ? lines.length : end); index++)
    atLine(index, () => readLine(lines[index]));

  if (end < 0 && epochs < promised)
    throw cutShort(lines, `it has ${epochs} of its ${promised} epochs, and no EOF`);
  if (end < 0) note('The file has all its epochs, but no EOF line.');
  if (epochs !== promised) note(`The header promises ${promised} epochs, and the file has ${epochs}.`);
  if (absent > 0) note(`${counted(absent, 'position')} marked as absent (all zero) were left out.`);
  if (tracks.size === 0) throw new InputError('the file holds no positions.');
  return [...tracks].map(([code, { times, positions, velocities }]) => {
    const satellite = names.get(code) ?? knownSatellite(code)?.name ?? code;
    const ephemeris = {
      satellite,
      start: start!,
      times: Float64Array.from(times),
      positions: Float64Array.from(positions),
      velocities: null,
      approximate: false,
    };
    return withVelocities(ephemeris, velocities, note);
  });
}

function formatCalendar(epoch: Epoch): string {
  const [year, month, day, hour, minute, second] = calendarOf(epoch, 'TAI', 8);
  return `${year}${[month, day, hour, minute].map((value) => String(value).padStart(3)).join('')}${second.toFixed(8).padStart(12)}`;
}

function assignCodes(ephemerides: readonly Ephemeris[]): string[] {
  const own = ephemerides.map(
    ({ satellite }) => knownSatellite(satellite)?.sp3 ?? (/^[A-Z]\d\d$/.test(satellite) ? satellite : null),
  );
  const spare = Array.from({ length: 100 }, (_, index) => `L${String(99 - index).padStart(2, '0')}`).filter(
    (code) => !knownSatellite(code) && !own.includes(code),
  );
  if (own.filter((code) => code === null).length > spare.length)
    throw new InputError(`SP3 has codes for only ${spare.length} more satellites.`);
  return own.map((code) => code ?? spare.shift()!);
}

const GPS_FIRST_DAY = 44244;

/** SP3 in TAI: version c, or d where c has too few lines. A satellite with no position at an epoch has zeros there. */
export function writeSp3(ephemerides: readonly Ephemeris[], comment: string): string {
  const codes = assignCodes(ephemerides);
  const origin = ephemerides[0].start;
  const indices = ephemerides.map(
    ({ start, times }) =>
      new Map(
        Array.from(times, (time, index) => [Math.round(1e6 * (time + secondsBetween(origin, start))), index]),
      ),
  );
  const instants = [...new Set(indices.flatMap((index) => [...index.keys()]))].sort((a, b) => a - b);
  if (instants.length === 0)
    throw new InputError('The orbit is shorter than one output step, so there is nothing to write.');
  const first = addSeconds(origin, instants[0] / 1e6);
  const step = instants
    .slice(1)
    .reduce((shortest, instant, index) => Math.min(shortest, (instant - instants[index]) / 1e6), 99999);
  const hasVelocities = ephemerides.every(({ velocities }) => velocities);
  const week = Math.floor((first.day - GPS_FIRST_DAY) / 7);
  const weekSeconds = (first.day - GPS_FIRST_DAY - 7 * week) * DAY + first.seconds;
  const listLines = Math.max(5, Math.ceil(codes.length / 17));
  const comments = [
    comment,
    ...codes.flatMap((code, index) =>
      code === ephemerides[index].satellite || knownSatellite(code)
        ? []
        : [`${code} = ${ephemerides[index].satellite}`],
    ),
  ];
  while (comments.length < 4) comments.push('');
  const systems = new Set(codes.map((code) => code[0]));
  const twice = (line: string): string[] => [line, line];

  const lines = [
    `#${listLines > 5 || comments.length > 4 ? 'd' : 'c'}${hasVelocities ? 'V' : 'P'}${formatCalendar(first)}${String(instants.length).padStart(8)} ORBIT ITRF  FIT PLMB`,
    `##${String(week).padStart(5)}${weekSeconds.toFixed(8).padStart(16)}${step.toFixed(8).padStart(15)} ${first.day}${(first.seconds / DAY).toFixed(13).padStart(16)}`,
    ...Array.from(
      { length: listLines },
      (_, line) =>
        `+  ${line === 0 ? String(codes.length).padStart(3) : '   '}   ${Array.from({ length: 17 }, (_, place) => codes[17 * line + place] ?? '  0').join('')}`,
    ),
    ...Array.from({ length: listLines }, () => `++       ${'  0'.repeat(17)}`),
    `%c ${systems.size > 1 ? 'M' : codes[0][0]}  cc TAI ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc`,
    '%c cc cc ccc ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc',
    ...twice('%f  0.0000000  0.000000000  0.00000000000  0.000000000000000'),
    ...twice('%i    0    0    0    0      0      0      0      0         0'),
    ...comments.map((text) => `/* ${text.replace(/\s+/g, ' ').slice(0, 57)}`),
  ];
  const record = (label: string, values: Float64Array, index: number | undefined, unit: number): string =>
    `${label}${[0, 1, 2].map((axis) => (index === undefined ? 0 : values[3 * index + axis] / unit).toFixed(6).padStart(14)).join('')} 999999.999999`;
  for (const instant of instants) {
    lines.push(`*  ${formatCalendar(addSeconds(origin, instant / 1e6))}`);
    ephemerides.forEach(({ positions, velocities }, satellite) => {
      const index = indices[satellite].get(instant);
      lines.push(record(`P${codes[satellite]}`, positions, index, 1000));
      if (hasVelocities) lines.push(record(`V${codes[satellite]}`, velocities!, index, 0.1));
    });
  }
  return `${lines.join('\n')}\nEOF\n`;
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
