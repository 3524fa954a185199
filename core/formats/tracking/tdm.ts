import { addSeconds, secondsBetween, stampOf } from '../../earth/time.ts';
import { counted, InputError, listSome, mention } from '../../input-error.ts';
import { median } from '../../numeric/statistics.ts';
import { isDesignator, knownSatellite, satelliteKey } from '../../orbit/satellites.ts';
import { rangeRateOfFrequency, splitAtGaps, type Pass } from '../../tracking/pass.ts';
import { isMessage, readSegments, type Segment } from '../ccsds.ts';
import { DEFAULT_SIGMAS, LARGEST_RANGE_RATE, LONGEST_COUNT } from '../tables/doppler-table.ts';
import { isPressure, samplesOf, type Reading } from './readings.ts';
import { remark, remarkedValues } from './tdm-remarks.ts';
import { readTrackingRecords, type TrackingRecord } from './tdm-records.ts';
import { quote, type Note } from '../text.ts';
import type { TextFormat } from '../format.ts';
import { writeTdm } from './tdm-writing.ts';

// The tracking data message: CCSDS 503.0-B-2.

export interface TdmOptions {
  /** In Hz for frequencies, and otherwise in m/s. */
  readonly sigma?: number;
  readonly satellite?: string;
  /** In Hz, where the file has no transmitted frequency. */
  readonly carrier?: number;
}

interface LineReading extends Reading {
  readonly index: number;
}

/** A segment that can be used. Those with one `id` and link make up a pass. */
interface Track {
  readonly id: string;
  readonly link: Omit<Pass, keyof ReturnType<typeof samplesOf>>;
  readonly readings: readonly LineReading[];
  /** A curve read off a spectrogram may have two values at one time, and keeps them when exported. */
  readonly mayRepeat: boolean;
  readonly pressures: readonly number[];
}

/** Why a sound segment is of no use here. */
class Unusable extends Error {}

/** The share of a count that lies after its time tag. */
const AFTER_TAG = { START: 1, MIDDLE: 0.5, END: 0 };

/** The numbers of the participants that transmit and receive. */
function oneWayPath(segment: Segment): string[] {
  if (segment.choice('MODE', ['SEQUENTIAL', 'SINGLE_DIFF']) === 'SINGLE_DIFF')
    throw new Unusable('it holds differences between two paths');
  const path = segment.text('PATH')?.split(/\s*,\s*/);
  if (!path) throw new Unusable('it has no PATH');
  if (path.length !== 2 || path[0] === path[1]) throw new Unusable(`its path ${path.join()} is not one-way`);
  if (segment.choice('TIMETAG_REF', ['TRANSMIT', 'RECEIVE']) === 'TRANSMIT')
    throw new Unusable('its times are those of transmission, not of reception');
  return path;
}

/** The standard does not say which participant is the satellite. */
function endsOf(
  segment: Segment,
  path: readonly string[],
  { satellite: named }: TdmOptions,
  note: Note,
): Pick<Pass, 'station' | 'satellite' | 'designator' | 'link'> {
  const names = path.map(
    (end) => segment.text(`PARTICIPANT_${end}`) ?? segment.missing(`PARTICIPANT_${end}`),
  );
  const signs = [
    names.map((name) => named !== undefined && satelliteKey(name) === satelliteKey(named)),
    path.map((end) => remark(segment, 'satellite') === `PARTICIPANT_${end}`),
    path.map((end) => segment.text(`EPHEMERIS_NAME_${end}`) !== undefined),
    names.map((name) => isDesignator(name) || (/\D/.test(name) && knownSatellite(name) !== undefined)),
  ].find(([first, second]) => first !== second);
  const isUp = signs?.[1] ?? false;
  const [satellite, station] = isUp ? names.toReversed() : names;
  if (!signs)
    note(
      `The transmitter ${quote(satellite)} was taken for the satellite, and ${quote(station)} for the station. If the receiver is the satellite, name it on import (${mention('import.satellite')}).`,
    );
  const designator = remark(segment, 'designator') ?? (isDesignator(satellite) ? satellite : '');
  return { station, satellite, designator, link: isUp ? 'up' : 'down' };
}

/** What must still be added to values of this kind. */
function correction(segment: Segment, keyword: string, unit: string): number {
  const value = segment.number(keyword, unit);
  if (!value) return 0;
  const applied = segment.choice('CORRECTIONS_APPLIED', ['YES', 'NO']);
  return (applied ?? segment.missing('CORRECTIONS_APPLIED')) === 'NO' ? value : 0;
}

/** The count's length, and the seconds from a time tag to its end at the antenna. */
function timing(segment: Segment, keyword: string, receiver: string, note: Note): [number, number] {
  const delay = segment.number(`RECEIVE_DELAY_${receiver}`, 's') ?? 0;
  const interval =
    keyword === 'DOPPLER_INSTANTANEOUS' ? 0 : (segment.number('INTEGRATION_INTERVAL', 's') ?? 0);
  if (keyword === 'DOPPLER_INTEGRATED' && interval === 0) segment.missing('INTEGRATION_INTERVAL');
  if (interval < 0 || interval > LONGEST_COUNT)
    throw new Unusable(`its INTEGRATION_INTERVAL is not between 0 and ${LONGEST_COUNT} s`);
  const reference = segment.choice('INTEGRATION_REF', ['START', 'MIDDLE', 'END']);
  if (interval > 0 && !reference)
    note('INTEGRATION_REF is missing, so each time was taken as the middle of its count.');
  return [interval, interval * AFTER_TAG[reference ?? 'MIDDLE'] - delay];
}

interface Parsed {
  readonly segment: Segment;
  readonly records: readonly TrackingRecord[];
}

const isCarrierOnly = ({ records }: Parsed): boolean =>
  records.length > 0 && records.every(({ keyword }) => keyword.startsWith('TRANSMIT_FREQ_'));

/** In Hz, and whether any rate is not zero. */
function transmitted(
  { segment, records }: Parsed,
  participant: string,
): { sent: number[]; isRamped: boolean } {
  const values = (keyword: string): number[] =>
    records.filter((record) => record.keyword === `${keyword}_${participant}`).map(({ value }) => value);
  return {
    sent: values('TRANSMIT_FREQ').map((value) => value + correction(segment, 'CORRECTION_TRANSMIT', 'Hz')),
    isRamped: values('TRANSMIT_FREQ_RATE').some(Boolean),
  };
}

/** A transmitter's frequency may stand in a segment of its own (§3.3.2.1.3), where it may have another number. */
function carrierOf(
  own: Parsed,
  transmitter: string,
  carriers: readonly Parsed[],
): ReturnType<typeof transmitted> {
  const stated = transmitted(own, transmitter);
  if (stated.sent.length > 0) return stated;
  const name = own.segment.text(`PARTICIPANT_${transmitter}`);
  const others = carriers.flatMap((other) =>
    [...'12345']
      .filter((number) => other.segment.text(`PARTICIPANT_${number}`) === name)
      .map((number) => transmitted(other, number)),
  );
  return {
    sent: others.flatMap(({ sent }) => sent),
    isRamped: [stated, ...others].some(({ isRamped }) => isRamped),
  };
}

function readTrack(own: Parsed, carriers: readonly Parsed[], options: TdmOptions, note: Note): Track {
  const { segment } = own;
  const byKeyword = Map.groupBy(own.records, ({ keyword }) => keyword);
  const path = oneWayPath(segment);
  const [transmitter, receiver] = path;
  const take = (keyword: string): TrackingRecord[] => {
    const records = byKeyword.get(keyword) ?? [];
    byKeyword.delete(keyword);
    return records;
  };
  const keyword = [
    'DOPPLER_INTEGRATED',
    'DOPPLER_INSTANTANEOUS',
    `RECEIVE_FREQ_${receiver}`,
    'RECEIVE_FREQ',
  ].find((candidate) => byKeyword.has(candidate));
  if (!keyword) throw new Unusable(`it has no Doppler, only ${listSome(byKeyword.keys()) || 'metadata'}`);
  const isFrequency = keyword.startsWith('RECEIVE');
  const records = take(keyword);
  const [interval, shift] = timing(segment, keyword, receiver, note);

  const { sent, isRamped } = carrierOf(own, transmitter, carriers);
  for (const prefix of ['TRANSMIT_FREQ', 'TRANSMIT_FREQ_RATE']) take(`${prefix}_${transmitter}`);
  if (isFrequency && (isRamped || new Set(sent).size > 1))
    throw new Unusable('its transmitted frequency changes');
  const offset = isFrequency
    ? (segment.number('FREQ_OFFSET', 'Hz') ?? 0) + correction(segment, 'CORRECTION_RECEIVE', 'Hz')
    : correction(segment, 'CORRECTION_DOPPLER', 'km/s');
  let nominal = sent.length > 0 ? sent[0] : options.carrier;
  if (isFrequency && nominal === undefined) {
    nominal = 1000 * Math.round((offset + median(records.map(({ value }) => value))) / 1000);
    note(
      `No transmitted frequency is given, so ${nominal / 1e6} MHz, the median of those received, stands for it. The bias of each pass takes up the difference. State it on import (${mention('import.carrier')}).`,
    );
  }
  if (nominal !== undefined && nominal < 1e6)
    throw new InputError(
      `line ${records[0].index + 1}: the frequency is below 1 MHz. It must be in Hz, and a shift needs FREQ_OFFSET.`,
    );

  const [usual, unit] = DEFAULT_SIGMAS[isFrequency ? 'frequency' : 'range-rate'];
  const [stationAntenna, satelliteAntenna] = ['station antenna', 'satellite antenna'].map(
    (name) => remarkedValues(segment, name, 1)?.[0] ?? 0,
  );
  const [kept, removed] = ['sigma', 'ionosphere'].map((name) =>
    remarkedValues(segment, name, records.length),
  );
  const sigmas = options.sigma === undefined && kept?.every((sigma) => sigma > 0) ? kept : undefined;
  if (options.sigma === undefined && !sigmas)
    note(`No sigma is given, so each value is given ${usual} ${unit}.`);
  const perUnit = isFrequency ? rangeRateOfFrequency(nominal! - 1, nominal!) : 1;
  const sigma = perUnit * (options.sigma ?? usual);
  const readings = records.map(({ index, epoch, value }, row): LineReading => {
    const rangeRate = isFrequency ? rangeRateOfFrequency(value + offset, nominal!) : 1000 * (value + offset);
    if (Math.abs(rangeRate) > LARGEST_RANGE_RATE)
      throw new InputError(
        `line ${index + 1}: ${keyword} means a range rate of ${(rangeRate / 1000).toPrecision(3)} km/s. Doppler must be in km/s, and frequencies in Hz.`,
      );
    const ionosphere = removed?.[row] ?? 0;
    return {
      index,
      epoch: addSeconds(epoch, shift),
      interval,
      rangeRate: rangeRate - ionosphere,
      ionosphere,
      sigma: sigmas?.[row] ?? sigma,
    };
  });
  const pressures = take('PRESSURE').map(({ index, value }) => {
    if (isPressure(value)) return value;
    throw new InputError(`line ${index + 1}: the pressure is ${value}; it must be in hPa.`);
  });
  for (const other of byKeyword.keys()) note(`Records of ${quote(other)} were not read.`);
  if (segment.text('DATA_QUALITY')?.toUpperCase() === 'DEGRADED')
    note(`The segment of line ${segment.index + 1} is marked as DEGRADED. It was read like the others.`);
  const ends = endsOf(segment, path, options, note);
  return {
    id: segment.text('TRACK_ID') ?? `line ${segment.index}`,
    link: {
      ...ends,
      nominalFrequency: nominal ?? null,
      stationAntenna,
      satelliteAntenna,
      excluded: false,
      ...(remark(segment, 'reduced') && { isReduced: true }),
    },
    mayRepeat: remark(segment, 'satellite') !== undefined,
    readings,
    pressures,
  };
}

function passesOf(tracks: readonly Track[]): Pass[] {
  const pressures = tracks.flatMap((track) => track.pressures);
  const readings = tracks.flatMap((track) => track.readings).sort((a, b) => secondsBetween(b.epoch, a.epoch));
  readings.slice(1).forEach(({ index, epoch }, place) => {
    if (!tracks[0].mayRepeat && secondsBetween(readings[place].epoch, epoch) < 1e-6)
      throw new InputError(
        `line ${index + 1}: line ${readings[place].index + 1} has a value at the same time.`,
      );
  });
  return splitAtGaps(readings, ({ epoch }) => stampOf(epoch)).map((run) => ({
    ...tracks[0].link,
    ...samplesOf(run, pressures),
  }));
}

/** One-way Doppler and received frequencies. A pass ends with its segment or track, or after ten minutes of silence. */
function readTdm(lines: readonly string[], options: TdmOptions, note: Note): Pass[] {
  const notes = new Set<string>();
  const skipped: { line: string; reason: string }[] = [];
  const keep: Note = (message) => void notes.add(message);
  const all = readSegments(lines).map((segment) => ({
    segment,
    records: readTrackingRecords(segment, keep),
  }));
  const carriers = all.every(isCarrierOnly) ? [] : all.filter(isCarrierOnly);
  const tracks = all.flatMap((own) => {
    if (carriers.includes(own)) return [];
    try {
      return readTrack(own, carriers, options, keep);
    } catch (error) {
      if (!(error instanceof Unusable)) throw error;
      skipped.push({ line: String(own.segment.index + 1), reason: error.message });
      return [];
    }
  });
  if (tracks.length === 0)
    throw new InputError(
      `line ${skipped[0].line}: this segment cannot be used, because ${skipped[0].reason}. The file has no one-way Doppler or received frequencies that can.`,
    );
  notes.forEach((message) => note(message));
  for (const [reason, own] of Map.groupBy(skipped, (entry) => entry.reason))
    note(
      `Left out ${counted(own.length, 'segment')}, from line ${listSome(own.map(({ line }) => line))}: ${reason}.`,
    );
  return [...Map.groupBy(tracks, ({ id, link }) => JSON.stringify([id, link])).values()]
    .flatMap(passesOf)
    .sort((a, b) => secondsBetween(b.start, a.start));
}

export const tdm: TextFormat = {
  name: 'CCSDS TDM',
  subject: 'Doppler',
  extensions: ['tdm'],
  hasEndMark: true,
  writer: {
    kind: 'doppler',
    write: (passes, { credit, created }, note) => writeTdm(passes, credit, created, note),
  },
  recognises: ({ lines }) => isMessage(lines, 'TDM'),
  read: ({ lines }, options, note) => ({ kind: 'doppler', records: readTdm(lines, options, note) }),
};
