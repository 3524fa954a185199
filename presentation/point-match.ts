import { rowsWhere } from './sample.ts';
import { columnOf, findColumn, type Table } from './table.ts';

/** In degrees: more than a datum shift moves a point. */
const REACH = 0.05;
const METRE_IN_DEGREES = 9e-6;
const PLACE = ['id', 'lat', 'lon', 'height'];

/** Whether each row of a run's table stands for a point of the data set that it names. */
export function listsObservations(table: Table): boolean {
  return ['set', ...PLACE].every((name) => findColumn(table, name));
}

export interface RowPlace {
  readonly id: string;
  readonly lat: number;
  readonly lon: number;
  readonly height: number;
}

export function placeOf(table: Table, row: number): RowPlace {
  const [id, lat, lon, height] = PLACE.map((name) => columnOf(table, name).values[row]);
  return { id: String(id), lat: Number(lat), lon: Number(lon), height: Number(height) };
}

/**
 * Finds the rows of a data set's own table that a row of a run's table came from. Names may repeat, so the nearest
 * place decides. Several rows come back if they share a name and a place.
 */
export function matchingRows(points: Table, wanted: RowPlace): number[] {
  const near = rowsWhere(columnOf(points, 'id').values, (id) => id === wanted.id)
    .map((row) => {
      const { lat, lon, height } = placeOf(points, row);
      const turn = lon - wanted.lon - 360 * Math.round((lon - wanted.lon) / 360);
      const apart = Math.hypot(lat - wanted.lat, turn * Math.cos((wanted.lat * Math.PI) / 180));
      return { row, apart, distance: Math.hypot(apart, (height - wanted.height) * METRE_IN_DEGREES) };
    })
    .filter(({ apart }) => apart < REACH)
    .sort((a, b) => a.distance - b.distance);
  return near.filter(({ distance }) => distance === near[0].distance).map(({ row }) => row);
}
