import { DAY } from '../../earth/constants.ts';
import { toCartesian, toGeodetic } from '../../earth/ellipsoid.ts';
import { dayOfEpochYear, dayOnScale } from '../../earth/time.ts';
import { InputError, mention } from '../../input-error.ts';
import { max, withoutGaps } from '../../numeric/statistics.ts';
import { norm, ZERO, type Vector3 } from '../../numeric/vector.ts';
import { STATION_STATUSES, stationKey, type Station, type Tie } from '../../tracking/station.ts';
import { parseEpoch } from '../dates.ts';
import { readNumber } from '../numbers.ts';
import { quote, type Note } from '../text.ts';
import { METRES, METRES_A_YEAR } from '../units.ts';
import { ABOVE_ELLIPSOID, ABOVE_SEA } from './heights.ts';
import { PLANE_COLUMNS } from './plane-columns.ts';
import { POSITION_COLUMNS } from './positions.ts';
import { findHeader } from './table-layout.ts';
import type { TableOptions } from './table-options.ts';
import { positionsOf } from './table-positions.ts';
import type { Row } from './table-row.ts';
import { checkRowCount, readTable, requireColumns } from './table.ts';
import { firstIdentifier, simplify, splitHeading, type Names, type Vocabulary } from './vocabulary.ts';

export const SIGMA_NAMES: readonly string[] = ['σ', 'sd', 'std', 'stddev', 'error', 'uncertainty'];

const MAXIMUM_ROWS = 1e5;
/** In metres a year: several times the fastest plate. */
const FASTEST_STATION = 1;

const ECCENTRICITY_COLUMNS = ['eccentricity-east', 'eccentricity-north', 'eccentricity-up'];
/** As in the results of a run. As in SINEX, the largest counts, and they do not make a station weighted. */
const AXIS_SIGMAS = ['x-sigma', 'y-sigma', 'z-sigma'];

/** A station with several heights takes the one that is called ellipsoidal, or h beside H. */
function ellipsoidalOf(stems: readonly string[]): Names {
  const named = stems.map((stem) => ABOVE_ELLIPSOID.test(simplify(stem)));
  const chosen = named.includes(true) ? named : stems.map((stem) => stem !== 'H');
  return chosen.map((isChosen) => (isChosen || !chosen.includes(true) ? 'height' : null));
}

export const STATION_COLUMNS: Vocabulary = {
  id: {
    also: [
      'code',
      'station',
      'site',
      'station id',
      'station code',
      'station no',
      'site id',
      'site code',
      'point',
    ],
    isText: true,
    settle: firstIdentifier,
  },
  name: { also: ['description', 'station name', 'site name'], isText: true },
  ...POSITION_COLUMNS,
  height: {
    also: ['h', 'altitude', 'alt'],
    pattern: ABOVE_ELLIPSOID,
    settle: ellipsoidalOf,
    label: 'height (ellipsoid)',
    unit: METRES,
  },
  ...PLANE_COLUMNS,
  z: { unit: METRES },
  sigma: { also: SIGMA_NAMES, unit: METRES },
  ...Object.fromEntries(AXIS_SIGMAS.map((name) => [name, { unit: METRES }])),
  status: {},
  antenna: { also: ['antenna height'], unit: METRES },
  vx: { unit: METRES_A_YEAR },
  vy: { unit: METRES_A_YEAR },
  vz: { unit: METRES_A_YEAR },
  epoch: { isDate: true },
  first: { also: ['valid from'], isDate: true },
  last: { also: ['valid to'], isDate: true },
  ...Object.fromEntries(ECCENTRICITY_COLUMNS.map((name) => [name, { also: [`last ${name}`], unit: METRES }])),
};

/** Refuses what cannot be a usable station. Edits in the window pass through here too. */
export function checkStation(station: Station): Station {
  const { height } = toGeodetic(station.position);
  if (!(height > -1000 && height < 10000)) {
    throw new InputError(
      `station ${station.code} lies ${Number.isFinite(height) ? `${(height / 1000).toFixed(1)} km` : 'far'} from the ellipsoid. Coordinates must be in metres and degrees.`,
    );
  }
  if (station.sigma !== null && !(station.sigma > 0))
    throw new InputError(
      `the sigma of station ${station.code} is ${station.sigma}; it must be greater than zero. To hold a station, make its status fixed.`,
    );
  if (station.status === 'weighted' && station.sigma === null)
    throw new InputError(`station ${station.code} is weighted, so it needs a sigma.`);
  return station;
}

function vectorOf(row: Row, [x, y, z]: readonly string[]): Vector3 {
  return [row.number(x), row.number(y), row.number(z)];
}

/** A date, a modified Julian date or a decimal year. The numbers cannot be confused: MJD 2200 fell in 1864. */
function dayIn(row: Row, name: string): number | null {
  if (row.isGap(name)) return null;
  if (/^\d{4}[-/: ]|^\d+[- ][a-z]{3}/i.test(row.date(name))) {
    const { day, seconds } = dayOnScale(parseEpoch(row.date(name)), 'UTC');
    return day + seconds / DAY;
  }
  const value = readNumber(row.date(name), name);
  if (value >= 1900 && value <= 2200) return dayOfEpochYear(value);
  if (value < 15020 || value > 124593)
    throw new InputError(`${name} is ${value}, which is neither a year nor a modified Julian date.`);
  return value;
}

function velocityIn(row: Row): Vector3 {
  if (!['vx', 'vy', 'vz'].some((name) => row.optional(name))) return ZERO;
  const velocity = vectorOf(row, ['vx', 'vy', 'vz']);
  if (norm(velocity) > FASTEST_STATION)
    throw new InputError(
      `the station moves ${norm(velocity).toPrecision(3)} m a year. Velocities must be in metres a year.`,
    );
  if (!row.has('epoch')) throw new InputError('a station with a velocity needs an epoch.');
  return velocity;
}

export function readStationTable(lines: readonly string[], options: TableOptions, note: Note): Station[] {
  checkRowCount(lines, MAXIMUM_ROWS);
  // No spreadsheet but Plumbline's own export has this column, and its dates are modified Julian dates.
  const isExport = findHeader(lines.slice(0, 200), STATION_COLUMNS)?.headings.includes('eccentricity-up');
  const table = readTable(
    lines,
    STATION_COLUMNS,
    { ...options, dayNumbers: options.dayNumbers ?? (isExport ? 'mjd' : undefined) },
    note,
  );
  const isCartesian = ['x', 'y', 'z'].every((name) => table.columns.has(name));
  const idColumn = !table.columns.has('id') && table.columns.has('name') ? 'name' : 'id';
  const levelled = table.ignored.find(
    (heading) => ABOVE_SEA.test(simplify(splitHeading(heading).stem)) || /^elev/i.test(heading),
  );
  if (levelled && !isCartesian && !table.columns.has('height'))
    throw new InputError(
      `the table has no column height above the ellipsoid, and ${quote(levelled)} counts from sea level. Add the geoid's height to it. If it is ellipsoidal after all, list the columns on import (${mention('import.columns')}).`,
    );
  requireColumns(table, [idColumn]);
  const positions = isCartesian ? null : positionsOf(table, options.system, note, 'The heights');
  if (positions) requireColumns(table, ['height']);
  if (isCartesian && table.columns.has('lat'))
    note('The table has both kinds of coordinates; x, y and z were read.');
  const firstLines = new Map<string, number>();
  const stations = table.map((row) => {
    const code = row.text(idColumn);
    const firstDay = dayIn(row, 'first');
    const key = `${stationKey(code)} ${firstDay}`;
    if (firstLines.has(key))
      throw new InputError(`station ${code} is already on line ${firstLines.get(key)! + 1}.`);
    const sigma = row.optional('sigma') ?? options.sigma ?? null;
    const station = checkStation({
      code,
      name: row.has('name') ? row.text('name') : '',
      position: positions
        ? toCartesian({ ...positions.read(row), height: row.known('height') })
        : vectorOf(row, ['x', 'y', 'z']),
      velocity: velocityIn(row),
      referenceDay: dayIn(row, 'epoch'),
      firstDay,
      lastDay: dayIn(row, 'last'),
      status: row.has('status')
        ? row.choice('status', STATION_STATUSES)
        : sigma === null
          ? 'fixed'
          : 'weighted',
      sigma: sigma ?? (max(withoutGaps(AXIS_SIGMAS, (name) => row.optional(name))) || null),
      antennaHeight: row.optional('antenna') ?? 0,
      ...(ECCENTRICITY_COLUMNS.some((name) => row.has(name)) && {
        eccentricities: [{ firstDay: null, lastDay: null, offset: vectorOf(row, ECCENTRICITY_COLUMNS) }],
      }),
    });
    firstLines.set(key, row.line);
    return station;
  });
  positions?.noteAssumptions(note);
  return stations;
}

export const TIE_COLUMNS: Vocabulary = {
  from: { isText: true },
  to: { isText: true },
  dx: { also: ['x'], unit: METRES },
  dy: { also: ['y'], unit: METRES },
  dz: { also: ['z'], unit: METRES },
  sigma: { also: SIGMA_NAMES, unit: METRES },
};

export function checkTie(tie: Tie): Tie {
  if (stationKey(tie.from) === stationKey(tie.to))
    throw new InputError(`a tie needs two stations, not ${tie.from} twice.`);
  if (!(tie.sigma > 0))
    throw new InputError(
      `the sigma of the tie from ${tie.from} to ${tie.to} is ${tie.sigma}; it must be greater than zero.`,
    );
  return tie;
}

export function readTieTable(lines: readonly string[], options: TableOptions, note: Note): Tie[] {
  checkRowCount(lines, MAXIMUM_ROWS);
  const table = readTable(lines, TIE_COLUMNS, options, note);
  requireColumns(table, ['from', 'to', 'dx', 'dy', 'dz', ...(options.sigma === undefined ? ['sigma'] : [])]);
  return table.map((row) =>
    checkTie({
      from: row.text('from'),
      to: row.text('to'),
      vector: vectorOf(row, ['dx', 'dy', 'dz']),
      sigma: row.optional('sigma') ?? options.sigma ?? row.number('sigma'),
    }),
  );
}
