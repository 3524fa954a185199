import { addSeconds, secondsBetween, stampOf, type Epoch, type TimeScale } from '../../earth/time.ts';
import { counted, InputError, mention } from '../../input-error.ts';
import { knownSatellite } from '../../orbit/satellites.ts';
import { splitAtGaps, type Pass } from '../../tracking/pass.ts';
import { parseEpoch } from '../dates.ts';
import type { TextFormat } from '../format.ts';
import { checkRowCount } from '../tables/table.ts';
import { atLine, checkLastLine, parseInteger, quote, type Note } from '../text.ts';
import { DORIS_SIGMA, HIGH_FREQUENCY } from './doris-rinex.ts';
import { isPressure, samplesOf, type Reading } from './readings.ts';
import { MAXIMUM_CURVE_ROWS } from './recorded-curve.ts';

// CNES's exchange format for range rates: versions 1.0 of 1992, 2.1 and 2.2. They differ in columns 88 to 90,
// which name the kind of beacon, the source of the weather and the channel, and are not needed.

const RECORD = /^.{7}3[489]\d\d.{5}[ \d]{16}[01]{2}\d[ \d]{10}[ \d-]{10}\d/;
const WIDTH = 96;
const MICRO = 1e-6;
/** By the type of measurement. `clocks` are the codes of column 10 that mean the receiver's time. */
const TYPES: Readonly<Record<string, Pick<Pass, 'link' | 'nominalFrequency'> & { clocks: string }>> = {
  39: { link: 'up', nominalFrequency: HIGH_FREQUENCY, clocks: '13' },
  38: { link: 'down', nominalFrequency: null, clocks: '0' },
};
const SCALES: Readonly<Record<string, TimeScale>> = { 3: 'UTC', 5: 'TAI', 7: 'UTC', 8: 'GPS' };
const PIECES = 'ABCDEFGHJKLMNPQRSTUVWXYZ';

interface Count extends Reading {
  readonly satellite: string;
  readonly station: string;
  readonly type: string;
  readonly pressure: number;
  readonly isReduced: boolean;
  /** The correction was applied and is not stated, so it cannot be taken back. */
  readonly lacksTroposphere: boolean;
}

/** The first satellite flew in 1957. */
const fullYear = (year: number): number => year + (year < 57 ? 2000 : 1900);

/** 9205201 is the first piece of launch 52 of 1992. Some files have a name instead. */
function satelliteOf(code: string): Pick<Pass, 'satellite' | 'designator'> {
  const [, year, launch, piece] = /^(\d\d)(\d{3})(\d\d)$/.exec(code.padStart(7, '0')) ?? [];
  const letter = PIECES[Number(piece) - 1];
  const designator = letter ? `${fullYear(Number(year))}-${launch}${letter}` : '';
  return { satellite: knownSatellite(designator || code)?.name ?? (designator || code), designator };
}

function startOf(line: string, field: (from: number, to: number, what: string) => number): Epoch {
  const scale = SCALES[line[10]];
  if (!scale)
    throw new InputError(
      `the time scale in column 11 is ${line[10]}. Only UTC (3, 7), TAI (5) and GPS time (8) are read.`,
    );
  const day = String(field(19, 21, 'the day')).padStart(3, '0');
  const second = parseEpoch(
    `${fullYear(field(17, 18, 'the year'))}-${day}:${field(22, 26, 'the second')}`,
    scale,
  );
  return addSeconds(second, MICRO * field(27, 32, 'the microseconds'));
}

/** Every correction is one to add. Null for a count that was edited out. */
function readCount(line: string): Count | null {
  if (!RECORD.test(line))
    throw new InputError(`${quote(line)} is not a record of the DORIS exchange format.`);
  if (line[34] !== '0') return null;
  // Columns count from one, as in the format's description. As in Fortran, a blank field is zero.
  const field = (from: number, to: number, what: string): number => {
    const text = line.slice(from - 1, to);
    if (text.trim() === '') return 0;
    if (line.length < to) throw new InputError('the record is cut short.');
    return parseInteger(text, what);
  };
  const type = line.slice(7, 9);
  if (!TYPES[type])
    throw new InputError(
      `its measurement type ${type} is two-way Doppler. Only DORIS (39) and Tranet (38) are read.`,
    );
  if (!TYPES[type].clocks.includes(line[9]))
    throw new InputError(
      `column 10 is ${line[9]}, so its time is that of transmission. Only the receiver's can be used.`,
    );
  const interval = field(36, 45, 'the count interval') / 1e7;
  if (interval === 0) throw new InputError('the count interval is zero.');
  const ionosphere = field(73, 80, 'the ionospheric correction');
  const troposphere = field(81, 87, 'the tropospheric correction');
  const centreOfMass = field(91, WIDTH, 'the centre of mass correction');
  // A pass holds values with the refraction still in them, because a run removes it.
  const applied = (line[32] === '0' ? ionosphere : 0) + (line[33] === '0' ? troposphere : 0);
  const rangeRate = (field(46, 56, 'the range rate') - applied + centreOfMass) / 1e6;
  return {
    satellite: line.slice(0, 7).trim(),
    station: line.slice(11, 16).trim(),
    type,
    epoch: addSeconds(startOf(line, field), interval),
    interval,
    rangeRate,
    ionosphere: ionosphere / 1e6,
    sigma: field(67, 72, 'the standard deviation') / 1e6,
    pressure: field(57, 60, 'the pressure'),
    isReduced: centreOfMass !== 0,
    lacksTroposphere: line[33] === '0' && troposphere === 0,
  };
}

/** In seconds. Counts that follow each other may seem to overlap by the rounding of their times. */
const OVERLAP = 1e-3;

/** Two channels may count one beacon at once, and would then give it twice the weight. */
function withoutOverlaps(counts: readonly Count[]): Count[] {
  const kept: Count[] = [];
  for (const count of counts.toSorted((a, b) => secondsBetween(b.epoch, a.epoch))) {
    const last = kept.at(-1);
    if (!last || secondsBetween(last.epoch, count.epoch) > count.interval - OVERLAP) kept.push(count);
  }
  return kept;
}

function passOf(counts: readonly Count[], sigma: number | undefined): Pass {
  const [{ satellite, station, type }] = counts;
  const { link, nominalFrequency } = TYPES[type];
  return {
    station,
    ...satelliteOf(satellite),
    link,
    nominalFrequency,
    stationAntenna: 0,
    satelliteAntenna: 0,
    ...(counts.some(({ isReduced }) => isReduced) && { isReduced: true }),
    excluded: false,
    ...samplesOf(
      counts.map((count) => ({ ...count, sigma: sigma ?? (count.sigma || DORIS_SIGMA) })),
      counts.map(({ pressure }) => pressure).filter(isPressure),
    ),
  };
}

/** `sigma` is in m/s, and stands in place of the file's. */
function readDorisExchange(lines: readonly string[], sigma: number | undefined, note: Note): Pass[] {
  checkRowCount(lines, MAXIMUM_CURVE_ROWS);
  checkLastLine(lines, () => true);
  // Envisat's files begin with lines of the form KEY=value.
  const records = lines.flatMap((line, index) =>
    /^\s*$|^\w+=/.test(line) ? [] : [atLine(index, () => readCount(line))],
  );
  const counts = records.filter((count) => count !== null);
  if (counts.length === 0) throw new InputError('every count in it is marked as edited out.');
  const series = [
    ...Map.groupBy(counts, ({ satellite, station, type }) => [satellite, station, type].join()).values(),
  ].map(withoutOverlaps);
  if (series.some((own) => own.every(({ lacksTroposphere }) => lacksTroposphere)))
    throw new InputError(
      `column 34 says that the troposphere has been removed, but columns 81 to 87 do not say by how much, so a run would remove it twice. Set column 34 to 1, and run without a model of the troposphere (${mention('orbit.troposphere', 'none')}).`,
    );
  const passes = series
    .flatMap((own) => splitAtGaps(own, ({ epoch }) => stampOf(epoch)))
    .map((run) => passOf(run, sigma));

  const [edited, doubled] = [records.length - counts.length, counts.length - series.flat().length];
  const unweighted = sigma ? 0 : counts.filter((count) => !count.sigma).length;
  const reduced = passes.filter(({ isReduced }) => isReduced).length;
  if (edited > 0) note(`Left out ${counted(edited, 'count')} that the file marks as edited.`);
  if (doubled > 0) note(`Left out ${counted(doubled, 'count')} that overlap another of the same station.`);
  if (unweighted > 0)
    note(
      `The file states no error for ${counted(unweighted, 'count')}, so each is given ${DORIS_SIGMA * 1000} mm/s.`,
    );
  if (reduced > 0)
    note(
      `The file's centre of mass correction was added to ${counted(reduced, 'pass')}, so no eccentricity of a station is applied to them.`,
    );
  if (reduced < passes.length)
    note(
      `The file has no centre of mass correction for ${counted(passes.length - reduced, 'pass')}, so the satellite's antenna is taken to be at that centre.`,
    );
  note(
    "The file's ionospheric correction is used. Its tropospheric one is not: each run models the troposphere itself.",
  );
  return passes.sort((a, b) => secondsBetween(b.start, a.start));
}

export const dorisExchange: TextFormat = {
  name: 'DORIS exchange',
  subject: 'Doppler',
  extensions: [],
  recognises: ({ lines }, { columns }) => !columns && lines.slice(0, 100).some((line) => RECORD.test(line)),
  read: ({ lines }, options, note) => ({
    kind: 'doppler',
    records: readDorisExchange(lines, options.sigma, note),
  }),
};
