import { DEGREE } from '../../core/earth/constants.ts';
import { toCartesian, toGeodetic } from '../../core/earth/ellipsoid.ts';
import { checkStation, checkTie } from '../../core/formats/tables/station-table.ts';
import { InputError } from '../../core/input-error.ts';
import { ZERO, type Vector3 } from '../../core/numeric/vector.ts';
import { STATION_STATUSES, stationKey, type Station, type Tie } from '../../core/tracking/station.ts';
import { quantity, tabulate, text, type Cell } from '../../presentation/table.ts';
import { choiceIn, notEditable, numberIn, textIn, type View } from './view.ts';

const AXES = ['x', 'y', 'z'];
const editable = true;
const metres = { decimals: 4, editable };

function withComponent([x, y, z]: Vector3, axis: string, value: number): Vector3 {
  return [axis === 'x' ? value : x, axis === 'y' ? value : y, axis === 'z' ? value : z];
}

function changeOf(station: Station, column: string, cell: Cell): Partial<Station> {
  const site = toGeodetic(station.position);
  const angle = (limit: number): number => {
    if (Math.abs(numberIn(column, cell)) > limit)
      throw new InputError(`${column} must lie within ${limit}°.`);
    return numberIn(column, cell) * DEGREE;
  };
  switch (column) {
    case 'id':
      return { code: textIn(column, cell) };
    case 'name':
      return { name: String(cell ?? '') };
    case 'lat':
      return { position: toCartesian({ ...site, latitude: angle(90) }) };
    case 'lon':
      return { position: toCartesian({ ...site, longitude: angle(360) }) };
    case 'height':
      return { position: toCartesian({ ...site, height: numberIn(column, cell) }) };
    case 'status':
      return { status: choiceIn(column, cell, STATION_STATUSES) };
    case 'sigma':
      return { sigma: cell === null ? null : numberIn(column, cell) };
    case 'antenna':
      return { antennaHeight: numberIn(column, cell) };
    default:
      if (!AXES.includes(column)) throw notEditable(column);
      return { position: withComponent(station.position, column, numberIn(column, cell)) };
  }
}

const sameEntry = (first: Station, second: Station): boolean =>
  stationKey(first.code) === stationKey(second.code) && first.firstDay === second.firstDay;

export const stationView: View<Station> = {
  noun: 'station',
  table: (stations) =>
    tabulate<Station>('stations', 'Stations', stations, [
      text('id', 'Code', ({ code }) => code, { editable }),
      text('name', 'Name', ({ name }) => name, { editable }),
      quantity('lat', 'Latitude', '°', ({ position }) => toGeodetic(position).latitude / DEGREE, {
        decimals: 7,
        editable,
      }),
      quantity('lon', 'Longitude', '°', ({ position }) => toGeodetic(position).longitude / DEGREE, {
        decimals: 7,
        editable,
      }),
      quantity('height', 'Height', 'm', ({ position }) => toGeodetic(position).height, {
        decimals: 3,
        editable,
      }),
      text('status', 'Status', ({ status }) => status, { editable, choices: STATION_STATUSES }),
      quantity('sigma', 'σ', 'm', ({ sigma }) => sigma, metres),
      quantity('antenna', 'Antenna', 'm', ({ antennaHeight }) => antennaHeight, { decimals: 3, editable }),
      ...AXES.map((axis, index) =>
        quantity<Station>(axis, axis, 'm', ({ position }) => position[index], metres),
      ),
      ...AXES.map((axis, index) =>
        quantity<Station>(`v${axis}`, `v${axis}`, 'm/year', ({ velocity }) => velocity[index], {
          decimals: 4,
        }),
      ),
      quantity('epoch', 'Epoch', 'MJD', ({ referenceDay }) => referenceDay, { decimals: 1 }),
      quantity('first', 'Valid from', 'MJD', ({ firstDay }) => firstDay, { decimals: 1 }),
      quantity('last', 'Valid to', 'MJD', ({ lastDay }) => lastDay, { decimals: 1 }),
      ...['east', 'north', 'up'].map((axis, index) =>
        quantity<Station>(
          `eccentricity-${axis}`,
          `Last eccentricity ${axis}`,
          'm',
          ({ eccentricities }) => eccentricities?.at(-1)!.offset[index],
          { decimals: 4 },
        ),
      ),
    ]),
  map: { kind: 'stations', table: 'stations' },
  edit(station, column, cell, others) {
    const edited = checkStation({ ...station, ...changeOf(station, column, cell) });
    if (column === 'id' && others().some((other) => sameEntry(edited, other)))
      throw new InputError(`there is already a station ${edited.code}.`);
    return edited;
  },
  blank(others) {
    let number = 1;
    while (others.some(({ code }) => stationKey(code) === `NEW${number}`)) number++;
    const position = toCartesian({ latitude: 0, longitude: 0, height: 0 });
    return {
      code: `NEW${number}`,
      name: '',
      position,
      velocity: ZERO,
      referenceDay: null,
      firstDay: null,
      lastDay: null,
      status: 'fixed',
      sigma: null,
      antennaHeight: 0,
    };
  },
};

export const tieView: View<Tie> = {
  noun: 'tie',
  table: (ties) =>
    tabulate<Tie>('ties', 'Ties', ties, [
      text('from', 'From', ({ from }) => from, { editable }),
      text('to', 'To', ({ to }) => to, { editable }),
      ...AXES.map((axis, index) =>
        quantity<Tie>(`d${axis}`, `d${axis}`, 'm', ({ vector }) => vector[index], metres),
      ),
      quantity('sigma', 'σ', 'm', ({ sigma }) => sigma, metres),
    ]),
  edit(tie, column, cell) {
    if (column === 'from' || column === 'to') return checkTie({ ...tie, [column]: textIn(column, cell) });
    if (column === 'sigma') return checkTie({ ...tie, sigma: numberIn(column, cell) });
    if (!/^d[xyz]$/.test(column)) throw notEditable(column);
    return { ...tie, vector: withComponent(tie.vector, column[1], numberIn(column, cell)) };
  },
  blank: () => ({ from: 'FROM', to: 'TO', vector: ZERO, sigma: 0.01 }),
};
