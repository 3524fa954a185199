import { sharedDoubles } from '../numeric/shared.ts';

/** `north` multiplies a kernel by the cosine of the azimuth towards the data, and `east` by its sine. */
export type KernelDirection = 'none' | 'north' | 'east';

/** A function of spherical distance, tabulated so that it can pass between threads. It is zero beyond `reach`. */
export interface Kernel {
  readonly reach: number;
  readonly direction: KernelDirection;
  readonly rate: number;
  readonly values: Float64Array;
}

// Nodes are even in a mix of the distance and its logarithm. These steps interpolate to about 1e-6.
const NODES_AN_E_FOLD = 50;
const NODES_A_DETAIL = 12;
/** In radians: under a tenth of a millimetre. */
const NEAREST = 1e-11;
/** A cap's rim is softened over this many cells, so that a grid can follow it. */
const RIM_CELLS = 3;

const coordinateOf = (distance: number, rate: number): number =>
  NODES_AN_E_FOLD * Math.log(distance / NEAREST) + rate * distance;

/** `detail` is the shortest distance over which the function changes away from its centre: one over its degree, or a cell. */
export function tabulateKernel(
  radial: (distance: number) => number,
  { reach, detail, direction = 'none' }: { reach: number; detail: number; direction?: KernelDirection },
): Kernel {
  const rate = NODES_A_DETAIL / detail;
  const values = sharedDoubles(Math.ceil(coordinateOf(reach, rate)) + 3);
  let distance = NEAREST;
  for (let node = 0; node < values.length; node++) {
    for (let round = 0; round < 5; round++)
      distance += (node - coordinateOf(distance, rate)) / (NODES_AN_E_FOLD / distance + rate);
    values[node] = radial(distance);
  }
  return { reach, direction, rate, values };
}

export function kernelAt({ reach, rate, values }: Kernel, distance: number): number {
  if (distance > reach) return 0;
  const coordinate = Math.max(1, coordinateOf(distance, rate));
  const node = Math.floor(coordinate);
  const t = coordinate - node;
  return (
    ((t - 1) * (t - 2) * (3 * (t + 1) * values[node] - t * values[node - 1]) +
      t * (t + 1) * ((t - 1) * values[node + 2] - 3 * (t - 2) * values[node + 1])) /
    6
  );
}

/** The factor that ends a kernel at a cap. */
export interface Rim {
  readonly reach: number;
  readonly share: (distance: number) => number;
  readonly slope: (distance: number) => number;
}

/** Falls from 1 to 0 across `cap`, over a few cells of this size. The whole sphere has no rim. */
export function capRim(cap: number, cell: number): Rim {
  const width = Math.min(RIM_CELLS * cell, cap, 2 * (Math.PI - cap));
  if (!(width > 0))
    return { reach: cap, share: (distance) => Number(cap >= Math.PI || distance <= cap), slope: () => 0 };
  const phase = (distance: number): number => Math.max(0, Math.min(1, 0.5 + (distance - cap) / width));
  return {
    reach: cap + width / 2,
    share: (distance) => 1 - phase(distance) + Math.sin(2 * Math.PI * phase(distance)) / (2 * Math.PI),
    slope: (distance) => (Math.cos(2 * Math.PI * phase(distance)) - 1) / width,
  };
}
