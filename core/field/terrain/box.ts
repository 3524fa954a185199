import { MEAN_RADIUS } from '../../earth/constants.ts';
import type { Sites } from '../derivatives.ts';
import type { GridLayout } from '../geographic-grid.ts';

export const TURN: number = 2 * Math.PI;

/** Between two parallels and two meridians. East is never less than west, so it may pass 180°. */
export interface Box {
  readonly south: number;
  readonly north: number;
  readonly west: number;
  readonly east: number;
}

/** The same meridian, within half a turn of `centre`. */
export function longitudeNear(longitude: number, centre: number): number {
  return longitude - TURN * Math.round((longitude - centre) / TURN);
}

/** The smallest that holds the sites: it leaves out the widest span of longitude without one. */
export function boxOfSites({ latitude, longitude }: Sites): Box {
  const sorted = longitude.map((value) => longitudeNear(value, 0)).sort();
  let [west, east] = [sorted[0], sorted[sorted.length - 1]];
  for (let index = 1; index < sorted.length; index++) {
    if (sorted[index - 1] + TURN - sorted[index] < east - west)
      [west, east] = [sorted[index], sorted[index - 1] + TURN];
  }
  return {
    south: latitude.reduce((least, value) => Math.min(least, value), Infinity),
    north: latitude.reduce((most, value) => Math.max(most, value), -Infinity),
    west,
    east,
  };
}

/** Holds all within `distance` (m) of the box, and spans at most one turn. */
export function widened({ south, north, west, east }: Box, distance: number): Box {
  const angle = distance / MEAN_RADIUS;
  const poleward = Math.max(-south, north);
  const margin = poleward + angle < Math.PI / 2 ? Math.asin(Math.sin(angle) / Math.cos(poleward)) : Math.PI;
  const half = Math.min(Math.PI, (east - west) / 2 + margin);
  return {
    south: Math.max(-Math.PI / 2, south - angle),
    north: Math.min(Math.PI / 2, north + angle),
    west: (west + east) / 2 - half,
    east: (west + east) / 2 + half,
  };
}

/** The parts of a box that a grid's cells cover, in the box's longitudes. */
export function coveredParts(box: Box, grid: GridLayout): Box[] {
  const south = grid.south - grid.latitudeStep / 2;
  const west = longitudeNear(grid.west - grid.longitudeStep / 2, box.west);
  return [west - TURN, west, west + TURN]
    .map((edge) => ({
      south: Math.max(box.south, south),
      north: Math.min(box.north, south + grid.rows * grid.latitudeStep),
      west: Math.max(box.west, edge),
      east: Math.min(box.east, edge + grid.columns * grid.longitudeStep),
    }))
    .filter((part) => part.south < part.north && part.west < part.east);
}
