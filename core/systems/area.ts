import { DEGREE } from '../earth/constants.ts';
import { GRS80 } from '../earth/ellipsoid.ts';
import type { Area } from './records.ts';

/** Geodetic, in radians. Both are NaN where a system has no place. */
export interface Spot {
  readonly latitude: number;
  readonly longitude: number;
}

/** Roughly, in metres. */
export const DEGREE_LENGTH: number = GRS80.semimajorAxis * DEGREE;

/** In metres. Closer to an area than this, nothing is said. */
export const NEAR: number = 20e3;

/** In degrees. */
export const widthOf = ([, , , west, east]: Area): number => east - west + (east < west ? 360 : 0);

/** How far a place lies outside an area, roughly and in metres. */
export function distanceFrom(area: Area, { latitude, longitude }: Spot): number {
  const [, south, north, west] = area;
  const across = (((longitude / DEGREE - west) % 360) + 360) % 360;
  const aside = Math.max(0, Math.min(across - widthOf(area), 360 - across)) * Math.cos(latitude);
  const above = Math.max(0, south - latitude / DEGREE, latitude / DEGREE - north);
  return Math.sqrt(aside * aside + above * above) * DEGREE_LENGTH;
}

/** How far beyond its area a system is still used, in metres. Norway stretches a zone of UTM by 500 km. */
export function marginOf(area: Area): number {
  const [, south, north] = area;
  const side = Math.max(north - south, widthOf(area) * Math.cos(((south + north) / 2) * DEGREE));
  return Math.min(1e6, Math.max(1e5, (side * DEGREE_LENGTH) / 2));
}

export function distanceBetween(first: Spot, second: Spot): number {
  const across = 2 * Math.sin((first.longitude - second.longitude) / 2) * Math.cos(first.latitude);
  return Math.hypot(first.latitude - second.latitude, across) * GRS80.semimajorAxis;
}

/** "35.20° N, 106.10° W". */
export function describeSpot({ latitude, longitude }: Spot): string {
  const angle = (value: number, letters: string): string =>
    `${Math.abs(value / DEGREE).toFixed(2)}° ${letters[value < 0 ? 1 : 0]}`;
  return `${angle(latitude, 'NS')}, ${angle(longitude, 'EW')}`;
}

export function describeDistance(metres: number): string {
  const rounded = Number(metres.toPrecision(2));
  return rounded < 1000 ? `${rounded < 0.01 ? rounded.toFixed(3) : rounded} m` : `${rounded / 1000} km`;
}

/** Keeps one place in each tenth of a degree, which shows where any number of them lie. */
export class SpotSample {
  readonly #spots = new Map<number, Spot>();

  add(spot: Spot): void {
    const cell = 0.1 * DEGREE;
    this.#spots.set(8000 * Math.round(spot.latitude / cell) + Math.round(spot.longitude / cell), spot);
  }

  get all(): Spot[] {
    return [...this.#spots.values()];
  }
}
