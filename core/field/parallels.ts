import { toCartesian, type Ellipsoid } from '../earth/ellipsoid.ts';
import { norm } from '../numeric/vector.ts';
import type { DerivativeOrder, Derivatives } from './derivatives.ts';

/** Whether "up" is the radius or the ellipsoid's normal. At a pole, north and east follow the site's longitude. */
export type Frame = 'geocentric' | 'geodetic';

/** A circle of one latitude and height, along which a harmonic series is a Fourier series. */
export interface Parallel {
  readonly radius: number;
  /** The latitude is geocentric. Its cosine is 6e-17 at a pole, since no double is a right angle. */
  readonly sine: number;
  readonly cosine: number;
  /** The sine of the angle by which the wanted frame's "up" lies north of the radius. */
  readonly tilt: number;
}

/** Places in a record of geocentric components. Laplace's equation gives the north-north one (Tscherning 1976, (34)). */
export const [
  POTENTIAL,
  NORTH,
  EAST,
  UP,
  EAST_EAST,
  UP_UP,
  NORTH_EAST,
  NORTH_UP,
  EAST_UP,
]: readonly number[] = [0, 1, 2, 3, 4, 5, 6, 7, 8];
export const COMPONENT_COUNTS: Readonly<Record<DerivativeOrder, number>> = { 0: 1, 1: 4, 2: 9 };

export function parallelAt(ellipsoid: Ellipsoid, latitude: number, height: number, frame: Frame): Parallel {
  const position = toCartesian({ latitude, longitude: 0, height }, ellipsoid);
  const radius = norm(position);
  const sine = position[2] / radius;
  const cosine = position[0] / radius;
  const tilt = frame === 'geodetic' ? Math.sin(latitude) * cosine - Math.cos(latitude) * sine : 0;
  return { radius, sine, cosine, tilt };
}

/** Turns a record of components into the parallel's frame, and adds a share of it to a site. */
export function addComponents(
  target: Derivatives,
  order: DerivativeOrder,
  { tilt: sine }: Parallel,
  site: number,
  weight: number,
  values: Float64Array,
  record: number,
): void {
  target.potential[site] += weight * values[record + POTENTIAL];
  if (order === 0) return;
  const cosine = Math.sqrt(1 - sine * sine);
  target.north[site] += weight * (cosine * values[record + NORTH] - sine * values[record + UP]);
  target.east[site] += weight * values[record + EAST];
  target.up[site] += weight * (sine * values[record + NORTH] + cosine * values[record + UP]);
  const { tensor } = target;
  if (!tensor) return;
  const eastEast = weight * values[record + EAST_EAST];
  const upUp = weight * values[record + UP_UP];
  const northEast = weight * values[record + NORTH_EAST];
  const northUp = weight * values[record + NORTH_UP];
  const eastUp = weight * values[record + EAST_UP];
  const northNorth = -eastEast - upUp;
  const excess = northNorth - upUp;
  const moved = sine * (sine * excess + 2 * cosine * northUp);
  tensor.northNorth[site] += northNorth - moved;
  tensor.eastEast[site] += eastEast;
  tensor.upUp[site] += upUp + moved;
  tensor.northEast[site] += cosine * northEast - sine * eastUp;
  tensor.northUp[site] += sine * cosine * excess + (1 - 2 * sine * sine) * northUp;
  tensor.eastUp[site] += sine * northEast + cosine * eastUp;
}
