import type { Sites } from '../field/derivatives.ts';
import { goesRound, type GridLayout } from '../field/geographic-grid.ts';

const TURN = 2 * Math.PI;

/** East of the grid's western edge, by the shorter way round from its middle. */
export function eastOfEdge({ west, columns, longitudeStep }: GridLayout, longitude: number): number {
  const middle = ((columns - 1) * longitudeStep) / 2;
  const offset = longitude - west - middle;
  return middle + offset - TURN * Math.round(offset / TURN);
}

/** The radius of the largest cap about a place that the grid's cells hold. Negative outside them. */
export function roomAround(layout: GridLayout, latitude: number, longitude: number): number {
  const { south, latitudeStep, longitudeStep, rows, columns } = layout;
  const isRound = goesRound(layout);
  const edges = [south - latitudeStep / 2, south + (rows - 0.5) * latitudeStep];
  const [southward, northward] = [latitude - edges[0], edges[1] - latitude].map((room, side) =>
    isRound && Math.abs(edges[side]) > Math.PI / 2 - 1e-9 ? Math.PI : room,
  );
  const east = eastOfEdge(layout, longitude);
  const angle = Math.min(east + longitudeStep / 2, (columns - 0.5) * longitudeStep - east, Math.PI / 2);
  const sideways = isRound ? Math.PI : angle < 0 ? angle : Math.asin(Math.cos(latitude) * Math.sin(angle));
  return Math.min(southward, northward, sideways);
}

export function roomsAround(layout: GridLayout, { latitude, longitude }: Sites): Float64Array {
  return latitude.map((value, site) => roomAround(layout, value, longitude[site]));
}
