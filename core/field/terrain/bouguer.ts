import { GRAVITATIONAL_CONSTANT, MEAN_RADIUS } from '../../earth/constants.ts';
import type { Sites } from '../derivatives.ts';
import { normalGravity, type NormalField } from '../normal-field.ts';
import { gaussLegendre } from '../../numeric/quadrature.ts';

/** The outer edge of Hayford's zone O, where Bouguer reductions end by convention (m). */
export const BOUGUER_REACH: number = 166735;

/** The plate is endless. Heiskanen and Moritz 1967, (3-15). */
export function plateAttraction(height: number, density: number): number {
  return 2 * Math.PI * GRAVITATIONAL_CONSTANT * density * height;
}

export const WATER_DENSITY: number = 1030;

/** The height that the ground would have if the water up to `surface` were condensed to rock on it. */
export function rockEquivalent(ground: number, surface: number, density: number): number {
  return ground + (Math.max(0, surface - ground) * WATER_DENSITY) / density;
}

/** What the simple Bouguer anomaly takes away at a site with `depth` of water under it. */
export function plateAndSea(height: number, depth: number, density: number): number {
  return plateAttraction(rockEquivalent(height - depth, height, density), density);
}

/** Downwards, at `height` on the axis of a spherical cap from sea level to `top`. A negative top is a deficit. */
export function capAttraction(top: number, height: number, density: number): number {
  const site = MEAN_RADIUS + height;
  const angle = BOUGUER_REACH / MEAN_RADIUS;
  const { nodes, weights } = gaussLegendre(4);
  let rim = 0;
  nodes.forEach((node, index) => {
    const radius = MEAN_RADIUS + (top * (node + 1)) / 2;
    const rise = radius - site * Math.cos(angle);
    rim += ((weights[index] * top) / 2) * radius ** 2 * (rise / Math.hypot(rise, site * Math.sin(angle)));
  });
  // Shells below the site pull down, and those above it up.
  const shellsTo = (level: number): number => {
    const radius = MEAN_RADIUS + level;
    return (-Math.abs(level - height) * (radius ** 2 + radius * site + site ** 2)) / 3;
  };
  return plateAttraction((rim + shellsTo(top) - shellsTo(0)) / site ** 2, density);
}

/** Geoid height less height anomaly, N − ζ. Heiskanen and Moritz 1967, (8-103). */
export function geoidSeparation(bouguerAnomaly: number, height: number, meanGravity: number): number {
  return (bouguerAnomaly * height) / meanGravity;
}

/** N - ζ at each site, for each unit of its Bouguer anomaly. */
export function separationFactors(field: NormalField, { latitude, height }: Sites): Float64Array {
  return height.map((value, index) =>
    geoidSeparation(1, value, normalGravity(field, latitude[index], value / 2)),
  );
}
