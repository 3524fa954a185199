import { SPEED_OF_LIGHT } from '../../earth/constants.ts';
import { addSeconds, secondsBetween, type Epoch } from '../../earth/time.ts';
import { counted, InputError, listSome } from '../../input-error.ts';
import { knownSatellite } from '../../orbit/satellites.ts';
import { ionosphereCorrection, splitAtGaps, type Pass } from '../../tracking/pass.ts';
import { epochOfWords } from '../dates.ts';
import {
  atLine,
  checkLastLine,
  cutShort,
  parseInteger,
  parseNumber,
  quote,
  words,
  type Note,
} from '../text.ts';
import type { TextFormat } from '../format.ts';
import { isPressure, samplesOf } from './readings.ts';

// The format and the frequencies are those of CNES document SALP-SP-M-EA-15578-CN.
export const HIGH_FREQUENCY: number = 2036.25e6;
const RATIO = 543 / 107;
const SHIFT_PER_UNIT = 87 / (5 * 2 ** 26) / 0.75;
const COUNT_LENGTH = 10;
/** In m/s: the usual noise of a ten-second count. */
export const DORIS_SIGMA: number = 4e-4;

function isRinex(lines: readonly string[]): boolean {
  return lines.slice(0, 3).some((line) => line.includes('RINEX VERSION / TYPE'));
}

interface Beacon {
  readonly code: string;
  /** Its frequency lies this fraction from the nominal one. */
  readonly shift: number;
  readonly readings: Reading[];
}

interface Reading {
  /** The receiver's clock, in seconds from the first epoch. */
  readonly clock: number;
  readonly epoch: Epoch;
  readonly high: number;
  readonly low: number;
  /** The receiver's relative frequency offset. */
  readonly offset: number;
  /** In hPa. */
  readonly pressure: number | null;
  /** Rises at every discontinuity of phase. */
  readonly stretch: number;
}

interface Header {
  readonly end: number;
  readonly satellite: string;
  readonly designator: string;
  readonly satelliteAntenna: number;
  /** The epochs are already corrected by the receiver's clock offset. */
  readonly isOffsetApplied: boolean;
  readonly types: readonly string[];
  readonly scales: ReadonlyMap<string, number>;
  readonly beacons: ReadonlyMap<string, Beacon>;
}

function readHeader(lines: readonly string[], note: Note): Header {
  const labelled = (label: string): number[] =>
    lines.slice(0, 1000).flatMap((line, index) => (line.slice(60).trim() === label ? [index] : []));
  const content = (label: string): string | undefined => lines[labelled(label)[0]]?.slice(0, 60);
  if (content('RINEX VERSION / TYPE')?.[40] !== 'D')
    throw new InputError('line 1: this RINEX file is not of DORIS observations.');
  const [end] = labelled('END OF HEADER');
  if (end === undefined) throw cutShort(lines, 'there is no END OF HEADER');
  const types = words(content('SYS / # / OBS TYPES') ?? '').slice(2);
  const lacking = ['L1', 'L2', 'F'].filter((type) => !types.includes(type));
  if (lacking.length > 0)
    throw new InputError(`the header lists no observations of type ${lacking.join(' or ')}.`);
  const designator = content('COSPAR NUMBER')?.trim() ?? '';
  const name = content('SATELLITE NAME')?.trim() || designator;
  if (!name) throw new InputError('the header has no SATELLITE NAME.');

  const [antenna, centre] = ['APPROX POSITION XYZ', 'CENTER OF MASS: XYZ'].map((label) =>
    labelled(label)
      .map((index) => atLine(index, () => parseNumber(lines[index].slice(28, 42), 'z')))
      .at(0),
  );
  if (antenna === undefined || centre === undefined)
    note("The header gives no offset of the satellite's antenna, so it is taken as zero.");
  const scales = labelled('SYS / SCALE FACTOR').flatMap((index) => {
    const [, factor, ...rest] = words(lines[index].slice(0, 60));
    return (rest.length > 1 ? rest.slice(1) : types).map(
      (type) => [type, atLine(index, () => parseInteger(factor, 'the scale factor'))] as const,
    );
  });
  const beacons = labelled('STATION REFERENCE').map((index): [string, Beacon] => {
    const line = lines[index];
    const shift =
      SHIFT_PER_UNIT * atLine(index, () => parseInteger(line.slice(52, 56), 'the frequency shift'));
    return [line.slice(0, 3), { code: line.slice(5, 9).trim(), shift, readings: [] }];
  });
  const twice = beacons.find(([number], place) => beacons.findIndex(([other]) => other === number) < place);
  if (twice) throw new InputError(`the header gives the number ${twice[0]} to two beacons.`);
  return {
    end,
    satellite: (knownSatellite(designator) ?? knownSatellite(name))?.name ?? name,
    designator,
    // The body's z axis is vertical on every DORIS satellite. The other two need its attitude.
    satelliteAntenna: antenna === undefined || centre === undefined ? 0 : Math.abs(antenna - centre),
    isOffsetApplied: content('RCV CLOCK OFFS APPL')?.trim() === '1',
    types,
    scales: new Map(scales),
    beacons: new Map(beacons),
  };
}

/** Reads the record that starts at line `first`: five fields a line, each 14 characters of value and two flags. */
function addReading(
  lines: readonly string[],
  first: number,
  header: Header,
  clock: number,
  epoch: Epoch,
  isRestart: boolean,
): void {
  const beacon = header.beacons.get(lines[first].slice(0, 3));
  if (!beacon)
    throw new InputError(
      `line ${first + 1}: ${quote(lines[first].slice(0, 3))} is not a beacon of the header.`,
    );
  const fields = new Map(
    header.types.map((type, place) => {
      const [index, start] = [first + Math.floor(place / 5), 3 + 16 * (place % 5)];
      const text = lines[index].slice(start, start + 14);
      return atLine(index, () => {
        if (text.trim() !== '' && text.length < 14) throw new InputError('the record is cut short.');
        const value = text.trim() === '' ? NaN : parseNumber(text, type) / (header.scales.get(type) ?? 1);
        return [type, { value, isFlagged: /[1-9]/.test(lines[index][start + 15] ?? '') }] as const;
      });
    }),
  );
  const [high, low, offset] = ['L1', 'L2', 'F'].map((type) => fields.get(type)!);
  const pressure = fields.get('P');
  beacon.readings.push({
    clock,
    epoch,
    high: high.value || NaN,
    low: low.value || NaN,
    offset: offset.value * 1e-11,
    pressure: pressure && !pressure.isFlagged && isPressure(pressure.value) ? pressure.value : null,
    stretch: (beacon.readings.at(-1)?.stretch ?? 0) + Number(high.isFlagged || low.isFlagged || isRestart),
  });
}

function readEpochs(lines: readonly string[], header: Header, note: Note): void {
  const height = Math.ceil(header.types.length / 5);
  const count = lines.findLastIndex((line) => line.trim() !== '') + 1;
  let origin: Epoch | undefined;
  let lastClock = -Infinity;
  for (let index = header.end + 1; index < count;) {
    const line = lines[index++];
    if (line.trim() === '') continue;
    const { flag, records } = atLine(index - 1, () => {
      if (!line.startsWith('>')) throw new InputError(`expected an epoch line, found ${quote(line)}.`);
      return {
        flag: parseInteger(line.slice(31, 34), 'the epoch flag'),
        records: parseInteger(line.slice(34, 37), 'the number of beacons'),
      };
    });
    if (flag > 1) {
      note(`Line ${index} is an event (flag ${flag}); its ${counted(records, 'record')} were not read.`);
      index += Math.max(0, records) * (flag === 6 ? height : 1);
      continue;
    }
    if (index + records * height > count)
      throw cutShort(
        lines,
        `the epoch of line ${index} lacks some of its ${counted(records, 'beacon record')}`,
      );
    const { clock, epoch } = atLine(index - 1, () => {
      const offset = parseNumber(line.slice(37, 56), "the receiver's clock offset");
      const written = epochOfWords(words(line.slice(1, 31)), 'TAI');
      const tag = header.isOffsetApplied ? addSeconds(written, -offset) : written;
      origin ??= tag;
      if (secondsBetween(origin, tag) <= lastClock)
        throw new InputError('this epoch is not later than the one before.');
      lastClock = secondsBetween(origin, tag);
      return { clock: lastClock, epoch: addSeconds(tag, offset) };
    });
    for (let record = 0; record < records; record++, index += height)
      addReading(lines, index, header, clock, epoch, flag === 1);
  }
}

/** Counts that follow each other without overlap, so that their errors are nearly independent. */
function countsOf(
  readings: readonly Reading[],
  shift: number,
): { from: Reading; to: Reading; rangeRate: number; ionosphere: number }[] {
  const counts: ReturnType<typeof countsOf> = [];
  // Phases come at 0 s and 3 s of every ten. The first series is used.
  const series = readings.filter(({ epoch }, index) => {
    const apart = (other: Reading | undefined): number =>
      other ? Math.abs(secondsBetween(epoch, other.epoch)) : Infinity;
    return apart(readings[index - 1]) > 4;
  });
  series.forEach((to, index) => {
    const from = series[index - 1];
    if (!from || Math.abs(to.clock - from.clock - COUNT_LENGTH) > 1e-3 || from.stretch !== to.stretch) return;
    const offset = (from.offset + to.offset) / 2;
    // The receiver beats against the unshifted frequency, and counts for ten seconds of its own clock.
    const rate = (cycles: number, frequency: number): number =>
      ((SPEED_OF_LIGHT * (cycles / (frequency * (to.clock - from.clock)) + shift)) / (1 + shift)) *
        (1 + offset) -
      SPEED_OF_LIGHT * offset;
    const rangeRate = rate(to.high - from.high, HIGH_FREQUENCY);
    const ionosphere = ionosphereCorrection(
      rangeRate,
      rate(to.low - from.low, HIGH_FREQUENCY / RATIO),
      RATIO,
    );
    if (Number.isFinite(ionosphere)) counts.push({ from, to, rangeRate, ionosphere });
  });
  return counts;
}

/** The ionosphere-free phase centre above the reference point. A code's last letter is A for Alcatel antennas; the others are Starec. */
function beaconAntenna(code: string): number {
  const [high, low] = code.endsWith('A') ? [0.51, 0.335] : [0.487, 0];
  return high + ionosphereCorrection(high, low, RATIO);
}

/** DORIS RINEX 3.0, as ten-second counts on both frequencies. `sigma` is in m/s. */
function readDorisRinex(lines: readonly string[], sigma: number | undefined, note: Note): Pass[] {
  const header = readHeader(lines, note);
  checkLastLine(lines, (line, last) => line[0] === last[0]);
  readEpochs(lines, header, note);
  const { satellite, designator, satelliteAntenna } = header;
  const unusable: string[] = [];
  const passes = [...header.beacons.values()].flatMap(({ code, shift, readings }) =>
    splitAtGaps(readings, ({ clock }) => clock).flatMap((run): Pass[] => {
      const counts = countsOf(run, shift);
      if (counts.length === 0) {
        unusable.push(code);
        return [];
      }
      const samples = counts.map(({ from, to, ...values }) => ({
        ...values,
        epoch: to.epoch,
        interval: secondsBetween(from.epoch, to.epoch),
        sigma: sigma ?? DORIS_SIGMA,
      }));
      const pressures = run.flatMap(({ pressure }) => pressure ?? []);
      const radio = {
        link: 'up',
        nominalFrequency: HIGH_FREQUENCY * (1 + shift),
        stationAntenna: beaconAntenna(code),
        satelliteAntenna,
      } as const;
      return [
        {
          station: code,
          satellite,
          designator,
          ...radio,
          excluded: false,
          ...samplesOf(samples, pressures),
        },
      ];
    }),
  );
  if (unusable.length > 0)
    note(`No unbroken ten-second count in ${counted(unusable.length, 'pass')}, of ${listSome(unusable)}.`);
  if (passes.length === 0) throw new InputError('the file holds no unbroken ten-second count.');
  if (sigma === undefined)
    note(`The format states no errors, so each count is given ${DORIS_SIGMA * 1000} mm/s.`);
  note(
    "Each beacon's phase centre was placed by the last letter of its code: A for Alcatel, and otherwise Starec.",
  );
  return passes.sort((a, b) => secondsBetween(b.start, a.start));
}

export const dorisRinex: TextFormat = {
  name: 'DORIS RINEX',
  subject: 'Doppler',
  extensions: ['rnx'],
  recognises: ({ lines }) => isRinex(lines),
  read: ({ lines }, options, note) => ({
    kind: 'doppler',
    records: readDorisRinex(lines, options.sigma, note),
  }),
};
