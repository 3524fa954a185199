import { range } from 'd3-array';
import { DAY, DEGREE } from '../../earth/constants.ts';
import { toGeodetic } from '../../earth/ellipsoid.ts';
import { dayOfDate } from '../../earth/time.ts';
import { InputError, listSome } from '../../input-error.ts';
import { extent, withoutGaps } from '../../numeric/statistics.ts';
import { norm, ZERO } from '../../numeric/vector.ts';
import { solutionsByStation, stationKey, type Span, type Station } from '../../tracking/station.ts';
import { formatSinexDay } from './sinex-blocks.ts';
import { postSeismicEstimates } from './sinex-post-seismic.ts';
import { remarkLines } from './sinex-remarks.ts';
import type { Note } from '../text.ts';

// SINEX 2.02. Its technique codes have D for DORIS and no other for Doppler.

export interface SinexOrigin {
  /** What the file holds, and the program that made it. */
  readonly output: string;
  readonly software: string;
  readonly created: Date;
}

interface Entry {
  readonly station: Station;
  /** The site's code, the point's code and the number of the solution. */
  readonly identity: string;
}

const AGENCY = 'PLB';
const CONSTRAINT_CODES = { fixed: 0, weighted: 1, free: 2 };
const MOST_ESTIMATES = 99_999;

function ascii(text: string): string {
  return text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[^ -~]/g, '?');
}

/** Fortran's E format, with one character for the sign or the leading zero. */
function exponential(value: number, digits: number): string {
  const [mantissa, power] = Math.abs(value)
    .toExponential(digits - 1)
    .split('e');
  const exponent = value === 0 ? 0 : Number(power) + 1;
  if (exponent < -99) return exponential(0, digits);
  return `${value < 0 ? '-' : '0'}.${mantissa.replace('.', '')}E${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
}

const right = (value: number | string, width: number): string => String(value).padStart(width);
const spanText = ({ firstDay, lastDay }: Span): string => [firstDay, lastDay].map(formatSinexDay).join(' ');

function sexagesimal(degrees: number): string {
  const tenths = Math.round(Math.abs(degrees) * 36000);
  const whole = `${degrees < 0 ? '-' : ''}${Math.floor(tenths / 36000)}`;
  return `${right(whole, 3)} ${right(Math.floor(tenths / 600) % 60, 2)} ${right(((tenths % 600) / 10).toFixed(1), 4)}`;
}

function block(name: string, heading: string, lines: readonly string[]): string[] {
  return lines.length === 0 ? [] : [`+${name}`, `*${heading}`, ...lines, `-${name}`];
}

/** Codes that the format cannot hold become numbers. */
function siteCodes(sites: readonly Station[], note: Note): Map<string, string> {
  const fits = (code: string): boolean => /^[!-~]{1,4}$/.test(code);
  const taken = new Set(sites.map(({ code }) => code));
  const free = range(1, 10_000)
    .map((number) => String(number).padStart(4, '0'))
    .filter((code) => !taken.has(code));
  const renamed = sites.filter(({ code }) => !fits(code)).map(({ code }, index) => [code, free[index]]);
  if (renamed.length > free.length)
    throw new InputError('Too many stations have codes that SINEX cannot hold.');
  if (renamed.length > 0)
    note(
      `SINEX codes have up to four plain characters, so these were numbered, and named in the description: ${listSome(renamed.map((pair) => pair.join(' as ')))}.`,
    );
  return new Map(
    [...sites.map(({ code }) => [code, code]), ...renamed].map(([own, code]) => [stationKey(own), code]),
  );
}

/** Solutions of one code that move differently after earthquakes are different points. */
function entriesOf(stations: readonly Station[], note: Note): Entry[] {
  const solutions = solutionsByStation(stations);
  const codes = siteCodes(
    [...solutions.values()].map(([first]) => first),
    note,
  );
  const motionOf = ({ postSeismic }: Station): string => JSON.stringify(postSeismic ?? []);
  return stations.map((station) => {
    const key = stationKey(station.code);
    const own = solutions.get(key)!;
    const point = String.fromCharCode(65 + [...new Set(own.map(motionOf))].indexOf(motionOf(station)));
    return {
      station,
      identity: `${codes.get(key)!.padEnd(4)}  ${point} ${right(own.indexOf(station) + 1, 4)}`,
    };
  });
}

function siteLine({ station: { code: own, name, position }, identity }: Entry): string {
  const code = identity.slice(0, 4).trim();
  const { latitude, longitude, height } = toGeodetic(position);
  const description = ascii(own === code ? name : `${own} ${name}`).padEnd(22);
  return ` ${identity.slice(0, 7)} --------- D ${description.slice(0, 22)} ${sexagesimal((longitude / DEGREE + 360) % 360)} ${sexagesimal(latitude / DEGREE)} ${right(height.toFixed(1), 7)}`;
}

/** SINEX has no other place for the antenna's height. */
function eccentricityLines({ station: { eccentricities, antennaHeight }, identity }: Entry): string[] {
  return (eccentricities ?? [{ firstDay: null, lastDay: null, offset: ZERO }]).map(
    ({ offset: [east, north, up], ...span }) => {
      const values = [up + antennaHeight, north, east].map((value) => right(value.toFixed(4), 9));
      if (values.some(({ length }) => length > 9))
        throw new InputError(`The antenna of ${identity.slice(0, 4)} is too far from its mark for SINEX.`);
      return ` ${identity} D ${spanText(span)} UNE${values.join('')}`;
    },
  );
}

function estimateLine(
  type: string,
  identity: string,
  day: number | null,
  unit: string,
  constraint: number,
  value: number,
  error: number,
): string {
  return `${type.padEnd(6)} ${identity} ${formatSinexDay(day)} ${unit.padEnd(4)} ${constraint} ${exponential(value, 15)} ${exponential(error, 6).slice(1)}`;
}

/** The terms belong to the mark, not to one of its solutions. */
function postSeismicLines({ station: { postSeismic = [] }, identity }: Entry): string[] {
  return postSeismic
    .flatMap(postSeismicEstimates)
    .map(({ type, day, unit, value }) =>
      estimateLine(type, `${identity.slice(0, 7)} ----`, day, unit, 0, value, 0),
    );
}

function estimatesOf({ station, identity }: Entry, hasVelocities: boolean, hasMatrix: boolean): string[] {
  const { position, velocity, referenceDay, status, sigma, covariance } = station;
  const line = (type: string, unit: string, constraint: number, value: number, error: number): string =>
    estimateLine(type, identity, referenceDay, unit, constraint, value, error);
  // In an adjustment, a station that was held has no error.
  const stated = hasMatrix ? 0 : (sigma ?? 0);
  const errorOf = (axis: number): number =>
    covariance ? Math.sqrt(covariance[covariance.length - 9 + 4 * axis]) : stated;
  const axes = ['X', 'Y', 'Z'];
  return [
    ...axes.map((name, axis) =>
      line(`STA${name}`, 'm', CONSTRAINT_CODES[status], position[axis], errorOf(axis)),
    ),
    ...(hasVelocities ? axes.map((name, axis) => line(`VEL${name}`, 'm/y', 0, velocity[axis], 0)) : []),
  ];
}

/** The lower triangle, three values a line. What is left out is zero. `width` estimates belong to each station. */
function matrixLines(stations: readonly Station[], width: number): string[] {
  const adjusted = stations.flatMap(({ covariance }, index) =>
    covariance ? { covariance, first: width * index + 1 } : [],
  );
  return adjusted.flatMap(({ covariance, first }, index) =>
    range(3).flatMap((axis) =>
      adjusted.slice(0, index + 1).map((other, place) => {
        const start = 9 * place + 3 * axis;
        const values = [...covariance.subarray(start, start + (place === index ? axis + 1 : 3))];
        return ` ${right(first + axis, 5)} ${right(other.first, 5)} ${values.map((value) => exponential(value, 15)).join(' ')}`;
      }),
    ),
  );
}

/** With the full covariance of those stations that were adjusted. */
export function writeSinex(stations: readonly Station[], origin: SinexOrigin, note: Note): string {
  const hasVelocities = stations.some(({ velocity }) => norm(velocity) > 0);
  const width = hasVelocities ? 6 : 3;
  if (stations.length === 0 || width * stations.length > MOST_ESTIMATES)
    throw new InputError(
      `A SINEX file holds 1 to ${Math.floor(MOST_ESTIMATES / width)} such stations, not ${stations.length}.`,
    );
  const entries = entriesOf(stations, note);
  const marks = [...Map.groupBy(entries, ({ identity }) => identity.slice(0, 7)).values()].map(
    ([first]) => first,
  );
  const matrix = matrixLines(stations, width);
  const estimates = [
    ...entries.flatMap((entry) => estimatesOf(entry, hasVelocities, matrix.length > 0)),
    ...marks.flatMap(postSeismicLines),
  ];
  if (estimates.length > MOST_ESTIMATES)
    throw new InputError('SINEX cannot hold so many post-seismic terms.');
  const days = stations.flatMap(({ firstDay, referenceDay, lastDay }) => [firstDay, referenceDay, lastDay]);
  const stated = withoutGaps(days);
  const [firstDay, lastDay] = stated.length > 0 ? extent(stated) : [null, null];
  const span = spanText({ firstDay, lastDay });
  const constraint = Math.min(...new Set(stations.map(({ status }) => CONSTRAINT_CODES[status])));
  return [
    `%=SNX 2.02 ${AGENCY} ${formatSinexDay(dayOfDate(1970, 1, 1) + origin.created.getTime() / (1000 * DAY))} ${AGENCY} ${span} D ${String(estimates.length).padStart(5, '0')} ${constraint} S`,
    ...block('FILE/REFERENCE', 'INFO_TYPE_________ INFO', [
      ` OUTPUT             ${ascii(origin.output).slice(0, 60)}`,
      ` SOFTWARE           ${origin.software}`,
    ]),
    ...block(
      'FILE/COMMENT',
      'What SINEX has no field for, with its text encoded as in a URL',
      entries.flatMap(({ station, identity }) => remarkLines(station, identity)),
    ),
    ...block(
      'SITE/ID',
      'CODE PT __DOMES__ T _STATION DESCRIPTION__ APPROX_LON_ APPROX_LAT_ _APP_H_',
      marks.map(siteLine),
    ),
    ...block(
      'SITE/ECCENTRICITY',
      'CODE PT SOLN T DATA_START__ DATA_END____ AXE UP______ NORTH___ EAST____',
      stations.some(({ eccentricities, antennaHeight }) => eccentricities ?? antennaHeight)
        ? entries.flatMap(eccentricityLines)
        : [],
    ),
    ...block(
      'SOLUTION/EPOCHS',
      'CODE PT SOLN T DATA_START__ DATA_END____ MEAN_EPOCH__',
      entries.map(
        ({ station, identity }) =>
          ` ${identity} D ${spanText(station)} ${formatSinexDay(station.referenceDay)}`,
      ),
    ),
    ...block(
      'SOLUTION/ESTIMATE',
      'INDEX TYPE__ CODE PT SOLN _REF_EPOCH__ UNIT S __ESTIMATED VALUE____ _STD_DEV___',
      estimates.map((line, index) => ` ${right(index + 1, 5)} ${line}`),
    ),
    ...block(
      'SOLUTION/MATRIX_ESTIMATE L COVA',
      'PARA1 PARA2 ____PARA2+0__________ ____PARA2+1__________ ____PARA2+2__________',
      matrix,
    ),
    '%ENDSNX\n',
  ].join('\n');
}
