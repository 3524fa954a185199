import { MEAN_RADIUS } from '../../earth/constants.ts';
import { zeroIfGap } from '../../numeric/arrays.ts';
import type { FieldSum } from './field-sum.ts';
import type { TerrainStation } from './station.ts';

/** Half the base over which a surface's slope is taken (m). */
const SLOPE_BASE = 10;

/** A height at offsets in latitude and longitude from the site. */
type Surface = (north: number, east: number) => number;
type Direction = readonly [north: number, east: number, up: number];

function upwardNormal(station: TerrainStation, surface: Surface): Direction {
  const arc = SLOPE_BASE / MEAN_RADIUS;
  const fall = (north: number, east: number): number =>
    zeroIfGap((surface(-north, -east) - surface(north, east)) / (2 * SLOPE_BASE));
  const [north, east] = [fall(arc, 0), fall(0, arc / station.cosine)];
  const length = Math.hypot(north, east, 1);
  return [north / length, east / length, 1 / length];
}

function addGradientAlong(sum: FieldSum, [north, east, up]: Direction, gradient: number): void {
  sum.northNorth += gradient * north * north;
  sum.eastEast += gradient * east * east;
  sum.upUp += gradient * up * up;
  sum.northEast += gradient * north * east;
  sum.northUp += gradient * north * up;
  sum.eastUp += gradient * east * up;
}

/**
 * The harmonic correction (Forsberg 1984). Under a surface where the density grows downwards by ρ, the outer
 * potential's continuation exceeds the true one by 2πGρd², with d the distance from the surface's tangent plane.
 */
export function continueBelow(
  sum: FieldSum,
  station: TerrainStation,
  surface: Surface,
  strength: number,
): void {
  const depth = surface(0, 0) - station.height;
  if (!(depth > 0)) return;
  const normal = upwardNormal(station, surface);
  const [north, east, up] = normal;
  const distance = depth * up;
  const gradient = 4 * Math.PI * strength;
  sum.potential += (gradient * distance ** 2) / 2;
  sum.north -= gradient * distance * north;
  sum.east -= gradient * distance * east;
  sum.up -= gradient * distance * up;
  addGradientAlong(sum, normal, gradient);
}

/** However small it is, the face that a site stands on adds a gradient of 2πGρ along its normal. A prism's is level. */
export function tiltGround(sum: FieldSum, station: TerrainStation, strength: number): void {
  const normal = upwardNormal(station, (north, east) => station.surface(north, east));
  addGradientAlong(sum, normal, 2 * Math.PI * strength);
  sum.upUp -= 2 * Math.PI * strength;
}
