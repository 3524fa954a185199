import { toCartesian } from '../earth/ellipsoid.ts';
import { norm } from '../numeric/vector.ts';
import type { DerivativeOrder, Derivatives, Sites } from './derivatives.ts';
import { normalGravity, type NormalField } from './normal-field.ts';
import type { Frame } from './parallels.ts';

export const FUNCTIONALS = [
  'potential',
  'height-anomaly',
  'anomaly',
  'disturbance',
  'gradient',
  'xi',
  'eta',
] as const;

export type Functional = (typeof FUNCTIONALS)[number];

export function derivativeOrder(functional: Functional): DerivativeOrder {
  if (functional === 'potential' || functional === 'height-anomaly') return 0;
  return functional === 'gradient' ? 2 : 1;
}

/** In metres. A central difference of normal gravity over this step is good to 1e-10. */
const HEIGHT_STEP = 30;

/**
 * A quantity of the disturbing potential at each site, in SI and radians. The anomaly is the spherical approximation
 * in the geocentric frame, and the fundamental equation along the ellipsoid's normal in the geodetic one.
 */
export function applyFunctional(
  functional: Functional,
  { potential, north, east, up, tensor }: Derivatives,
  { latitude, height }: Sites,
  field: NormalField,
  frame: Frame,
): Float64Array {
  const gravity = (site: number, rise: number = 0): number =>
    normalGravity(field, latitude[site], height[site] + rise);
  const relativeGradient = (site: number): number =>
    frame === 'geodetic'
      ? (gravity(site, HEIGHT_STEP) - gravity(site, -HEIGHT_STEP)) / (2 * HEIGHT_STEP * gravity(site))
      : -2 / norm(toCartesian({ latitude: latitude[site], longitude: 0, height: height[site] }, field));
  switch (functional) {
    case 'potential':
      return potential.slice();
    case 'height-anomaly':
      return potential.map((value, site) => value / gravity(site));
    case 'anomaly':
      return potential.map((value, site) => relativeGradient(site) * value - up[site]);
    case 'disturbance':
      return up.map((value) => -value);
    case 'gradient':
      if (!tensor) throw new Error('A gradient needs derivatives of the second order.');
      return tensor.upUp.slice();
    case 'xi':
      return north.map((value, site) => -value / gravity(site));
    case 'eta':
      return east.map((value, site) => -value / gravity(site));
  }
}
