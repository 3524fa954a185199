import { SPEED_OF_LIGHT } from '../../earth/constants.ts';
import { addSeconds, epochOfDay, formatEpoch, secondsBetween } from '../../earth/time.ts';
import { InputError, mention } from '../../input-error.ts';
import {
  ionosphereCorrection,
  rangeRateOfCount,
  rangeRateOfFrequency,
  type Pass,
} from '../../tracking/pass.ts';
import { looksLikeMark } from '../gaps.ts';
import { Spellings } from './spellings.ts';
import { gatherPasses, type DopplerRow } from './doppler-passes.ts';
import { TIME_COLUMNS, timeColumns, timeIn, type Time } from './row-time.ts';
import { checkStates, STATE_COLUMNS, STATE_NAMES, stateIn } from '../tracking/satellite-states.ts';
import { SIGMA_NAMES } from './station-table.ts';
import { checkRowCount, readTable, requireColumns, unknownHeadings } from './table.ts';
import type { TableOptions } from './table-options.ts';
import type { Row } from './table-row.ts';
import type { Note } from '../text.ts';
import { CYCLES, HECTOPASCALS, HERTZ, METRES, SECONDS, SPEED, TIME_SCALES } from '../units.ts';
import type { Vocabulary } from './vocabulary.ts';

const MAXIMUM_ROWS = 3e6;

export const DOPPLER_COLUMNS: Vocabulary = {
  station: { also: ['id', 'site', 'beacon', 'code', 'station id', 'station code', 'site id'], isText: true },
  satellite: {
    also: [
      'sat',
      'spacecraft',
      'norad',
      'norad id',
      'satellite name',
      'satellite id',
      'sat id',
      'satellite number',
      'sat number',
      'svid',
    ],
    isText: true,
  },
  pass: { isText: true },
  ...TIME_COLUMNS,
  time: { ...TIME_COLUMNS.time, unit: [...TIME_SCALES, SECONDS[0]] },
  frequency: { also: ['freq', 'received', 'received frequency', 'observed frequency'], unit: HERTZ },
  shift: { also: ['doppler', 'doppler shift', 'measured doppler', 'observed doppler'], unit: HERTZ },
  count: { also: ['counts', 'cycles', 'doppler count'] },
  'range-rate': { also: ['value'], unit: SPEED },
  interval: { also: ['duration'], unit: SECONDS },
  nominal: { also: ['carrier', 'f0', 'nominal frequency'], unit: HERTZ },
  reference: { also: ['reference frequency'], unit: HERTZ },
  frequency2: { unit: HERTZ },
  count2: {},
  nominal2: { unit: HERTZ },
  reference2: { unit: HERTZ },
  ionosphere: { unit: SPEED },
  sigma: {
    also: SIGMA_NAMES,
    unit: (columns) =>
      columns.includes('frequency') || columns.includes('shift')
        ? HERTZ
        : columns.includes('count')
          ? CYCLES
          : SPEED,
  },
  link: { also: ['direction'] },
  pressure: { unit: HECTOPASCALS },
  'station-antenna': { unit: METRES },
  'satellite-antenna': { unit: METRES },
  excluded: {},
  reduced: { also: ['reduced to the mark'] },
  ...STATE_COLUMNS,
};

export interface DopplerTableOptions extends TableOptions {
  readonly satellite?: string;
  /** In Hz, for rows that have no nominal frequency. */
  readonly carrier?: number;
}

// What a table with the satellites' states may leave out.
const UNNAMED_STATION = 'receiver';
const UNDATED = epochOfDay(51544, 0, 'UTC');

const OBSERVABLES = ['frequency', 'count', 'range-rate', 'shift'] as const;
type Observable = (typeof OBSERVABLES)[number];

export const DEFAULT_SIGMAS: Record<Observable, [number, string]> = {
  frequency: [1, 'Hz'],
  shift: [1, 'Hz'],
  count: [0.3, 'cycles'],
  'range-rate': [0.01, 'm/s'],
};
/** No Earth satellite and no oscillator in order comes near this, in m/s. */
export const LARGEST_RANGE_RATE: number = 1e5;
/** In seconds. */
export const LONGEST_COUNT: number = 600;

function carrierIn(row: Row, name: string): number {
  if (row.number(name) < 1e6)
    throw new InputError(`${name} is ${row.number(name)}, which is below 1 MHz. Frequencies must be in Hz.`);
  return row.number(name);
}

/** `channel` is empty for the first frequency, and "2" for the second. */
function rangeRateOf(
  row: Row,
  observable: Observable,
  interval: number,
  nominal: number,
  channel: '' | '2',
): number {
  const value = row.number(observable + channel);
  let rangeRate = value;
  if (observable !== 'range-rate') {
    rangeRate =
      observable === 'count'
        ? rangeRateOfCount(value, interval, nominal, row.optional(`reference${channel}`) ?? nominal)
        : rangeRateOfFrequency(observable === 'shift' ? nominal + value : value, nominal);
  }
  if (Math.abs(rangeRate) > LARGEST_RANGE_RATE) {
    throw new InputError(
      `${observable}${channel} ${value} means a range rate of ${(rangeRate / 1000).toPrecision(3)} km/s. Frequencies must be whole received frequencies in Hz, and range rates in m/s.`,
    );
  }
  return rangeRate;
}

/** For a time that is headed as seconds. */
function elapsedIn(row: Row): Time {
  if (row.has('date') || row.has('year') || !row.has(STATE_NAMES[0]))
    throw new InputError(
      "a time in seconds is read only without a date, and beside the satellite's state. Call seconds of the day sod.",
    );
  const seconds = row.number('time');
  if (seconds < 0 || seconds > 5e9)
    throw new InputError(`time is ${seconds}; it must lie between 0 and 5e9 seconds.`);
  return { epoch: addSeconds(UNDATED, seconds), plainNumber: null };
}

function readRow(
  row: Row,
  observable: Observable,
  defaultSigma: number | undefined,
  { satellite, carrier }: DopplerTableOptions,
  unnamedStation: string | null,
  spelling: (name: string) => string,
): DopplerRow {
  const interval = observable === 'count' ? row.positive('interval') : (row.optional('interval') ?? 0);
  if (interval < 0 || interval > LONGEST_COUNT)
    throw new InputError(`interval is ${interval}; it must lie between 0 and ${LONGEST_COUNT} seconds.`);
  const needsOwn = observable !== 'range-rate' && carrier === undefined;
  const nominal = row.has('nominal') || needsOwn ? carrierIn(row, 'nominal') : (carrier ?? null);
  const rangeRate = rangeRateOf(row, observable, interval, nominal!, '');
  const state = stateIn(row);
  if (state && interval > 0)
    throw new InputError("a satellite's state goes with a value at one instant, not with a count.");
  let ionosphere = row.optional('ionosphere') ?? 0;
  if (!row.isGap(`${observable}2`) && !row.hasMark(`${observable}2`)) {
    const ratio = nominal! / row.positive('nominal2');
    if (Math.abs(ratio - 1) < 0.01) throw new InputError('nominal2 must differ from nominal.');
    ionosphere = ionosphereCorrection(
      rangeRate,
      rangeRateOf(row, observable, interval, carrierIn(row, 'nominal2'), '2'),
      ratio,
    );
  }
  const pressure = row.optional('pressure');
  if (pressure !== undefined && !(pressure > 400 && pressure < 1100))
    throw new InputError(`pressure is ${pressure}; it must be in hPa.`);
  const unit =
    observable === 'range-rate' ? 1 : SPEED_OF_LIGHT / nominal! / (observable === 'count' ? interval : 1);
  const { epoch, plainNumber } = row.unit('time') === 's' ? elapsedIn(row) : timeIn(row);
  return {
    line: row.line,
    epoch,
    plainNumber,
    mayBeMark: row.hasMark(observable),
    label: row.has('pass') ? row.text('pass') : '',
    interval,
    rangeRate,
    ionosphere,
    sigma:
      unit *
      (row.optional('sigma') !== undefined || defaultSigma === undefined
        ? row.positive('sigma')
        : defaultSigma),
    pressure,
    state,
    pass: {
      station: unnamedStation ?? spelling(row.text('station')),
      satellite: satellite ?? spelling(row.text('satellite')),
      link: row.has('link') ? row.choice('link', ['up', 'down']) : 'down',
      nominalFrequency: nominal,
      stationAntenna: row.optional('station-antenna') ?? 0,
      satelliteAntenna: row.optional('satellite-antenna') ?? 0,
      excluded: row.has('excluded') && row.choice('excluded', ['yes', 'no']) === 'yes',
      ...(row.has('reduced') && row.choice('reduced', ['yes', 'no']) === 'yes' && { isReduced: true }),
    },
  };
}

/** No frequency is as low as a mark, and no range rate or shift as large as the ends of 32-bit numbers. */
function lacksValue(row: Row, observable: Observable): boolean {
  if (row.isGap(observable)) return true;
  const written = row.written(observable);
  if (observable === 'frequency') return looksLikeMark(written) && !(written > 1e6 && written < 1e12);
  return looksLikeMark(written) && Math.abs(written) > (observable === 'range-rate' ? 2e4 : 1e9);
}

/** One observation a row. A pass ends where its label or radio changes, or after ten minutes of silence. */
export function readDopplerTable(lines: readonly string[], options: DopplerTableOptions, note: Note): Pass[] {
  checkRowCount(lines, MAXIMUM_ROWS);
  const table = readTable(lines, DOPPLER_COLUMNS, options, note);
  const [observable, another] = OBSERVABLES.filter((name) => table.columns.has(name));
  // Tables of frequencies often list the shift as well.
  if (another === 'shift') note(`The column of shifts was not read, since there is one of ${observable}.`);
  else if (!observable || another)
    throw new InputError(
      `the table needs exactly one of the columns frequency, shift, count and range-rate.${unknownHeadings(table)}`,
    );
  const hasStates = STATE_NAMES.some((name) => table.columns.has(name));
  requireColumns(table, [
    ...(hasStates ? STATE_NAMES : ['station']),
    ...timeColumns(table.columns),
    ...(options.satellite ? [] : ['satellite']),
    ...(observable === 'count' ? ['interval'] : []),
  ]);
  if (observable !== 'range-rate' && options.carrier === undefined && !table.columns.has('nominal'))
    throw new InputError(
      `the table has no column nominal. Add one, or give the transmitted frequency in Hz on import (${mention('import.carrier')}).${unknownHeadings(table)}`,
    );
  const stray = ['frequency2', 'count2'].find((name) => table.columns.has(name) && name !== `${observable}2`);
  if (stray)
    throw new InputError(
      `the column ${stray} cannot go with ${observable}: both channels must be of one kind.`,
    );
  let { sigma } = options;
  if (sigma === undefined && !table.columns.has('sigma')) {
    [sigma] = DEFAULT_SIGMAS[observable];
    note(`No sigma is given, so each value is given ${DEFAULT_SIGMAS[observable].join(' ')}.`);
  }
  if (!table.columns.has('link'))
    note('There is no link column, so the satellite is taken to transmit and the station to receive.');
  if (observable === 'shift') note('A shift was taken as the received less the transmitted frequency.');
  const unnamedStation = table.columns.has('station') ? null : UNNAMED_STATION;
  if (unnamedStation) note(`There is no station column, so the station is called ${unnamedStation}.`);
  let isUndated = false;
  const gaps: number[] = [];
  const spellings = new Spellings();
  const readings = table
    .map((row) => {
      isUndated = row.unit('time') === 's';
      if (!lacksValue(row, observable))
        return readRow(row, observable, sigma, options, unnamedStation, (name) => spellings.see(name));
      gaps.push(row.line);
      return null;
    })
    .filter((reading) => reading !== null)
    .sort((a, b) => secondsBetween(b.epoch, a.epoch));
  if (readings.length === 0)
    throw new InputError(`line ${gaps[0] + 1}: ${observable} is missing, here and in every other row.`);
  if (isUndated) note(`The times have no date, and were counted from ${formatEpoch(UNDATED)}.`);
  if (readings.some(({ plainNumber }) => plainNumber === 'seconds'))
    note(
      `Times of day that are plain numbers were read as seconds. The data begin at ${formatEpoch(readings[0].epoch)}.`,
    );
  if (readings.some(({ plainNumber }) => plainNumber === 'days'))
    note(
      `Times that are plain numbers were read as ${options.dayNumbers === 'spreadsheet' ? "a spreadsheet's day numbers" : 'modified Julian dates'}. The data begin at ${formatEpoch(readings[0].epoch)}.`,
    );
  const passes = gatherPasses(readings, gaps, table.omissions, note).map((pass) => ({
    ...pass,
    station: spellings.usual(pass.station),
    satellite: spellings.usual(pass.satellite),
  }));
  if (hasStates) checkStates(passes, note);
  return passes;
}
