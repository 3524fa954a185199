import { HOUR } from '../../core/earth/constants.ts';
import { toGeodetic } from '../../core/earth/ellipsoid.ts';
import { stampOf } from '../../core/earth/time.ts';
import { vectorAt } from '../../core/numeric/vector.ts';
import type { Ephemeris } from '../../core/orbit/ephemeris.ts';
import { placeColumns } from '../../presentation/place-columns.ts';
import {
  instant,
  quantity,
  tabulate,
  text,
  type ColumnSource,
  type Table,
} from '../../presentation/table.ts';

/** Shared among the satellites, since more would fill the map. Each gets at least one low revolution. */
const TRACK_HOURS = 10;

/** Ground tracks of the first hours, for a map. */
export function trackTable(ephemerides: readonly Ephemeris[]): Table {
  const span = Math.max(1.8, TRACK_HOURS / ephemerides.length) * HOUR;
  const rows = ephemerides.flatMap(({ satellite, start, times, positions }) =>
    Array.from(
      times.filter((time) => time - times[0] <= span),
      (time, index) => ({
        satellite,
        time: stampOf(start) + time,
        site: toGeodetic(vectorAt(positions, 3 * index)),
      }),
    ),
  );
  return tabulate('tracks', 'Ground tracks of the first hours', rows, [
    text('satellite', 'Satellite', ({ satellite }) => satellite),
    instant('time', 'Time', ({ time }) => time),
    ...placeColumns(({ site }: (typeof rows)[number]) => site, 3),
    quantity('height', 'Height', 'm', ({ site }) => site.height, { decimals: 0 }),
  ]);
}

/** Every sample of orbits that have velocities. */
export function stateTable(ephemerides: readonly Ephemeris[]): Table {
  const rows = ephemerides.flatMap((orbit) => Array.from(orbit.times.keys(), (row) => ({ orbit, row })));
  const columns = (
    part: 'positions' | 'velocities',
    prefix: string,
    unit: string,
    decimals: number,
  ): ColumnSource<(typeof rows)[number]>[] =>
    ['x', 'y', 'z'].map((axis, place) =>
      quantity(prefix + axis, prefix + axis, unit, ({ orbit, row }) => orbit[part]![3 * row + place], {
        decimals,
      }),
    );
  return tabulate('ephemeris', 'Ephemeris', rows, [
    text('satellite', 'Satellite', ({ orbit }) => orbit.satellite),
    instant('time', 'Time', ({ orbit, row }) => stampOf(orbit.start) + orbit.times[row]),
    ...columns('positions', '', 'm', 3),
    ...columns('velocities', 'v', 'm/s', 6),
  ]);
}
