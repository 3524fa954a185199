import { group, range } from 'd3-array';
import { columnOf, findColumn, rowCount, type Table } from './table.ts';

/** In degrees: more than a datum shift moves a point. */
const REACH = 0.05;
const METRE_IN_DEGREES = 9e-6;
const PLACE = ['id', 'lat', 'lon', 'height'];

/** Whether each row of a run's table stands for a point of the data set that it names. */
export function listsObservations(table: Table): boolean {
  return ['set', ...PLACE].every((name) => findColumn(table, name));
}

/**
 * Finds the rows of a data set's own table that a row of a run's table came from. Names may repeat, so the nearest
 * place decides. Several rows come back if they share a name and a place.
 */
export function pointMatcher(listed: Table, points: Table): (row: number) => number[] {
  const [wanted, known] = [listed, points].map((table) => {
    const [id, ...place] = PLACE.map((name) => columnOf(table, name).values);
    return { id, at: (row: number): number[] => place.map((values) => Number(values[row])) };
  });
  const byName = group(range(rowCount(points)), (row) => known.id[row]);
  return (row) => {
    const [latitude, longitude, height] = wanted.at(row);
    const near = (byName.get(wanted.id[row]) ?? [])
      .map((candidate) => {
        const [north, east, up] = known.at(candidate);
        const turn = east - longitude - 360 * Math.round((east - longitude) / 360);
        const apart = Math.hypot(north - latitude, turn * Math.cos((latitude * Math.PI) / 180));
        return { candidate, apart, distance: Math.hypot(apart, (up - height) * METRE_IN_DEGREES) };
      })
      .filter(({ apart }) => apart < REACH)
      .sort((a, b) => a.distance - b.distance);
    return near.filter(({ distance }) => distance === near[0].distance).map(({ candidate }) => candidate);
  };
}
