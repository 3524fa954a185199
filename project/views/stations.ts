import { DEGREE } from '../../core/earth/constants.ts';
import { toCartesian, toGeodetic, type GeodeticPosition } from '../../core/earth/ellipsoid.ts';
import { checkStation, checkTie } from '../../core/formats/tables/station-table.ts';
import { InputError } from '../../core/input-error.ts';
import { ZERO, type Vector3 } from '../../core/numeric/vector.ts';
import {
  plainStation,
  STATION_STATUSES,
  stationKey,
  type Station,
  type Tie,
} from '../../core/tracking/station.ts';
import { quantity, tabulate, text, type ColumnSource } from '../../presentation/table.ts';
import {
  aHeight,
  aLatitude,
  aLongitude,
  aNumber,
  anyText,
  choice,
  editable,
  orEmpty,
  someText,
} from './editing.ts';
import type { View } from './view.ts';

const AXES = ['x', 'y', 'z'];
const METRES = { decimals: 4 };

/** They are rounded to about a micrometre, which hides the noise of the way through x, y and z. */
const GEODETIC_PARTS = [
  { name: 'lat', label: 'Latitude', part: 'latitude', unit: '°', decimals: 7, kept: 11, parse: aLatitude },
  { name: 'lon', label: 'Longitude', part: 'longitude', unit: '°', decimals: 7, kept: 11, parse: aLongitude },
  { name: 'height', label: 'Height', part: 'height', unit: 'm', decimals: 3, kept: 6, parse: aHeight },
] as const;

function withComponent([x, y, z]: Vector3, axis: string, value: number): Vector3 {
  return [axis === 'x' ? value : x, axis === 'y' ? value : y, axis === 'z' ? value : z];
}

const STATION_COLUMNS: readonly ColumnSource<Station>[] = [
  editable(
    text<Station>('id', 'Code', ({ code }) => code),
    someText,
    (code, { firstDay }, others) => {
      if (
        others().some((other) => stationKey(other.code) === stationKey(code) && other.firstDay === firstDay)
      )
        throw new InputError(`there is already a station ${code}.`);
      return { code };
    },
  ),
  editable(
    text<Station>('name', 'Name', ({ name }) => name),
    anyText,
    (name) => ({ name }),
  ),
  ...GEODETIC_PARTS.map(({ name, label, part, unit, decimals, kept, parse }) => {
    const shown = (site: GeodeticPosition): number =>
      Number((site[part] / (unit === '°' ? DEGREE : 1)).toFixed(kept));
    return editable(
      quantity<Station>(name, label, unit, ({ position }) => shown(toGeodetic(position)), { decimals }),
      parse,
      (value, { position }) => ({ position: toCartesian({ ...toGeodetic(position), [part]: value }) }),
    );
  }),
  choice(
    'status',
    'Status',
    STATION_STATUSES,
    ({ status }: Station) => status,
    (status) => ({ status }),
  ),
  editable(
    quantity<Station>('sigma', 'σ', 'm', ({ sigma }) => sigma, METRES),
    orEmpty(aNumber),
    (sigma) => ({ sigma }),
  ),
  editable(
    quantity<Station>('antenna', 'Antenna', 'm', ({ antennaHeight }) => antennaHeight, { decimals: 3 }),
    aHeight,
    (antennaHeight) => ({ antennaHeight }),
  ),
  ...AXES.map((axis, index) =>
    editable(
      quantity<Station>(axis, axis, 'm', ({ position }) => position[index], METRES),
      aNumber,
      (value, { position }) => ({ position: withComponent(position, axis, value) }),
    ),
  ),
  ...AXES.map((axis, index) =>
    quantity<Station>(`v${axis}`, `v${axis}`, 'm/year', ({ velocity }) => velocity[index], METRES),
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
      METRES,
    ),
  ),
];

export const stationView: View<Station> = {
  noun: 'station',
  table: (stations) => tabulate<Station>('stations', 'Stations', stations, STATION_COLUMNS),
  map: { kind: 'stations', table: 'stations' },
  editing: {
    columns: STATION_COLUMNS,
    check: checkStation,
    blank(_, others) {
      const taken = new Set(others().map(({ code }) => stationKey(code)));
      let number = 1;
      while (taken.has(`NEW${number}`)) number++;
      return plainStation(`NEW${number}`, '', toCartesian({ latitude: 0, longitude: 0, height: 0 }));
    },
    needs: [['lat', 'lon', 'height'], AXES],
  },
};

const TIE_COLUMNS: readonly ColumnSource<Tie>[] = [
  ...(['from', 'to'] as const).map((end) =>
    editable(
      text<Tie>(end, end === 'from' ? 'From' : 'To', (tie) => tie[end]),
      someText,
      (code) => ({ [end]: code }),
    ),
  ),
  ...AXES.map((axis, index) =>
    editable(
      quantity<Tie>(`d${axis}`, `d${axis}`, 'm', ({ vector }) => vector[index], METRES),
      aNumber,
      (value, { vector }) => ({ vector: withComponent(vector, axis, value) }),
    ),
  ),
  editable(
    quantity<Tie>('sigma', 'σ', 'm', ({ sigma }) => sigma, METRES),
    aNumber,
    (sigma) => ({ sigma }),
  ),
];

export const tieView: View<Tie> = {
  noun: 'tie',
  table: (ties) => tabulate<Tie>('ties', 'Ties', ties, TIE_COLUMNS),
  editing: {
    columns: TIE_COLUMNS,
    check: checkTie,
    blank: () => ({ from: '', to: '', vector: ZERO, sigma: 0 }),
    needs: [TIE_COLUMNS.map(({ name }) => name)],
  },
};
