import { DEGREE } from '../../earth/constants.ts';
import { counted, InputError, mention } from '../../input-error.ts';
import { median } from '../../numeric/statistics.ts';
import {
  describeDistance,
  describeSpot,
  distanceBetween,
  SpotSample,
  type Spot,
} from '../../systems/area.ts';
import type { CoordinateSystem } from '../../systems/coordinate-system.ts';
import { zoneOf } from '../../systems/zones.ts';
import { GIVE_SYSTEM, requireHeightUnit, noteSystem } from '../stated-system.ts';
import { quote, type Note } from '../text.ts';
import { positionIn } from './positions.ts';
import type { Row } from './table-row.ts';
import { requireColumns, type TextTable } from './table.ts';

/** The positions of a table's rows, in whatever system they are. */
export interface TablePositions {
  read(row: Row): Spot;
  /** Call it after the last row. */
  noteAssumptions(note: Note): void;
}

type Columns = readonly [easting: string, northing: string];

/** In metres. Latitudes beside eastings may be rounded or on another datum, but a wrong zone is much further off. */
const AGREEMENT = 2000;
const AS_THEY_ARE: TablePositions = { read: positionIn, noteAssumptions: () => undefined };

const hasAll = (table: TextTable, ...names: string[]): boolean =>
  names.every((name) => table.columns.has(name));

function coordinateIn(row: Row, name: string, system: CoordinateSystem): number {
  return row.written(name) * (row.unit(name) ? system.inOwnUnit(row.factor(name)) : 1);
}

/** Programs put the easting in x. Many countries' surveyors put the northing there, as GRAVSOFT puts it first. */
function orderOfXy(table: TextTable, system: CoordinateSystem, note: Note): Columns {
  const zone = zoneOf(system.definition);
  const share = ([east, north]: Columns, fits: readonly string[]): number =>
    table
      .sample((row) => {
        const easting = coordinateIn(row, east, system);
        return system.fitOf(zone?.withOwnPrefix(easting) ?? easting, coordinateIn(row, north, system));
      })
      .filter((fit) => fits.includes(fit)).length;
  const [usual, turned]: Columns[] = [
    ['x', 'y'],
    ['y', 'x'],
  ];
  const [inside, near] = [['inside'], ['inside', 'near']].map((fits) => [
    share(usual, fits),
    share(turned, fits),
  ]);
  const isOpen = system.definition.isXNorth || !table.headingOf('x');
  const [asUsual, asTurned] = isOpen && inside.some(Boolean) ? inside : near;
  const [first, second] = [
    table.headingOf('x') || 'the first coordinate',
    table.headingOf('y') || 'the second',
  ];
  if (isOpen && asUsual > 0 && Math.min(asUsual, asTurned) > Math.max(asUsual, asTurned) / 2)
    throw new InputError(
      `either of ${first} and ${second} may be the northing in ${system.title}. List the columns on import, with easting and northing (${mention('import.columns')}).`,
    );
  const isTurned = asTurned > (isOpen ? asUsual : 2 * asUsual) || (isOpen && asUsual === 0);
  note(
    `The easting was read from ${isTurned ? second : first}, and the northing from ${isTurned ? first : second}.`,
  );
  return isTurned ? turned : usual;
}

function planeReader(table: TextTable, system: CoordinateSystem, note: Note): TablePositions {
  const [east, north] = hasAll(table, 'easting') ? ['easting', 'northing'] : orderOfXy(table, system, note);
  const zone = zoneOf(system.definition);
  const hasAngles = hasAll(table, 'lat', 'lon');
  let [prefixed, furthest] = [0, 0];
  const read = (row: Row): Spot => {
    const stated = hasAngles && !row.isGap('lat') && !row.isGap('lon') ? positionIn(row) : undefined;
    if (stated && row.isGap(east) && row.isGap(north)) return stated;
    const number = /\d+/.exec(row.cell('zone'))?.[0];
    if (number && zone && !zone.numbers.includes(Number(number)))
      throw new InputError(
        `its zone is ${quote(row.cell('zone'))}, which is not that of ${system.title}. Import each zone as a file of its own.`,
      );
    const written = coordinateIn(row, east, system);
    const easting = zone?.withOwnPrefix(written) ?? written;
    zone?.checkPrefix(easting, coordinateIn(row, north, system), system.title);
    if (easting !== written) prefixed++;
    const place = system.locate(easting, coordinateIn(row, north, system));
    const distance = stated ? distanceBetween(stated, place) : 0;
    if (distance > AGREEMENT)
      throw new InputError(
        `its lat and lon lie ${describeDistance(distance)} from its easting and northing in ${system.title}. Check the system and its zone, or leave it out to read lat and lon (${mention('import.crs')}).`,
      );
    furthest = Math.max(furthest, distance);
    return place;
  };
  return {
    read,
    noteAssumptions() {
      if (prefixed > 0)
        note(
          `The number of the zone was ${zone!.hasPrefix ? 'put before' : 'taken off'} ${counted(prefixed, 'easting')}.`,
        );
      if (hasAngles)
        note(
          `The eastings and northings were read. The columns lat and lon differ from them by up to ${describeDistance(furthest)}.`,
        );
    },
  };
}

function shiftedReader(system: CoordinateSystem): TablePositions {
  const size = system.definition.unit * DEGREE;
  const read = (row: Row): Spot => {
    const { latitude, longitude } = positionIn(row);
    return system.locate(longitude / size, latitude / size);
  };
  return system.isPlain ? AS_THEY_ARE : { ...AS_THEY_ARE, read };
}

/** `values` names what else depends on a datum or on north, as "The deflections". */
export function positionsOf(
  table: TextTable,
  system: CoordinateSystem | undefined,
  note: Note,
  values?: string,
): TablePositions {
  const isPlane = hasAll(table, 'easting', 'northing') || hasAll(table, 'x', 'y');
  if (isPlane && !hasAll(table, 'lat', 'lon') && !system?.isProjected) {
    const names = ['easting', 'northing', 'x', 'y'].map((name) => table.headingOf(name)).filter(Boolean);
    const subject = names.length > 0 ? `its columns ${names.map(quote).join(' and ')}` : 'its positions';
    const degrees = hasAll(table, 'easting') || names.length === 0 ? '' : ' For degrees, it is EPSG:4326.';
    throw new InputError(
      `${subject} seem to be in a map projection, and ${system ? `${system.title} is none` : 'the file does not say which'}. ${GIVE_SYSTEM}${degrees}`,
    );
  }
  if (!isPlane)
    requireColumns(
      table,
      system?.isProjected && !hasAll(table, 'lat') ? ['easting', 'northing'] : ['lat', 'lon'],
    );
  if (!system) return AS_THEY_ARE;
  if (system.definition.vertical?.isDepth)
    throw new InputError('the system counts depths, and a table has heights. Give only its horizontal part.');
  if (system.isProjected && !isPlane) {
    note(
      `The table has latitudes and longitudes, which were read as they are. ${system.title} was not used.`,
    );
    return AS_THEY_ARE;
  }
  const reader = system.isProjected ? planeReader(table, system, note) : shiftedReader(system);
  const places = new SpotSample();
  return {
    read(row) {
      const place = reader.read(row);
      places.add(place);
      return place;
    },
    noteAssumptions() {
      const { all } = places;
      noteSystem(system, all, note);
      const centre = {
        latitude: median(all, (place) => place.latitude),
        longitude: median(all, (place) => place.longitude),
      };
      // A wrong zone or hemisphere shows in nothing else.
      if (!system.isPlain) note(`The positions were converted, and lie around ${describeSpot(centre)}.`);
      reader.noteAssumptions(note);
      if (hasAll(table, 'height') && !table.sample((row) => row.unit('height'))[0])
        requireHeightUnit(system, true);
      if (values && !system.datum.isGeocentric)
        note(
          `${values} were taken to refer to GRS80 already, and not to the old datum's ellipsoid. They were not shifted.`,
        );
      if (system.isProjected && (hasAll(table, 'xi') || hasAll(table, 'eta')))
        note("The deflections were taken to count from true north and east, and not from the map's grid.");
    },
  };
}
