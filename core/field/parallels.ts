import { toCartesian, type Ellipsoid } from '../earth/ellipsoid.ts';
import type { DerivativeOrder, Derivatives } from './derivatives.ts';

/** Whether "up" is the radius or the ellipsoid's normal. At a pole, north and east follow the site's longitude. */
export type Frame = 'geocentric' | 'geodetic';

/** A circle of one latitude and height, along which a harmonic series is a Fourier series. */
export interface Parallel {
  readonly radius: number;
  /** The latitude is geocentric. Its cosine is 6e-17 at a pole, since no double is a right angle. */
  readonly sine: number;
  readonly cosine: number;
  /** The angle by which the wanted frame's "up" lies north of the radius. */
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
  const [fromAxis, , z] = toCartesian({ latitude, longitude: 0, height }, ellipsoid);
  const radius = Math.hypot(fromAxis, z);
  const tilt = frame === 'geodetic' ? latitude - Math.atan2(z, fromAxis) : 0;
  return { radius, sine: z / radius, cosine: fromAxis / radius, tilt };
}

/** Makes a function that turns a record of components into the parallel's frame, and adds a share of it to a site. */
export function componentAdder(
  target: Derivatives,
  order: DerivativeOrder,
  { tilt }: Parallel,
): (site: number, weight: number, values: Float64Array, record: number) => void {
  const [cosine, sine] = [Math.cos(tilt), Math.sin(tilt)];
  const { tensor } = target;
  return (site, weight, values, record) => {
    const share = (component: number): number => weight * values[record + component];
    target.potential[site] += share(POTENTIAL);
    if (order === 0) return;
    target.north[site] += cosine * share(NORTH) - sine * share(UP);
    target.east[site] += share(EAST);
    target.up[site] += sine * share(NORTH) + cosine * share(UP);
    if (!tensor) return;
    const northNorth = -share(EAST_EAST) - share(UP_UP);
    const excess = northNorth - share(UP_UP);
    const moved = sine * (sine * excess + 2 * cosine * share(NORTH_UP));
    tensor.northNorth[site] += northNorth - moved;
    tensor.eastEast[site] += share(EAST_EAST);
    tensor.upUp[site] += share(UP_UP) + moved;
    tensor.northEast[site] += cosine * share(NORTH_EAST) - sine * share(EAST_UP);
    tensor.northUp[site] += sine * cosine * excess + (1 - 2 * sine * sine) * share(NORTH_UP);
    tensor.eastUp[site] += sine * share(NORTH_EAST) + cosine * share(EAST_UP);
  };
}
