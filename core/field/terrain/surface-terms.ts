import { MEAN_RADIUS } from '../../earth/constants.ts';
import { zeroIfGap } from '../../numeric/arrays.ts';
import {
  EAST,
  EAST_EAST,
  EAST_UP,
  NORTH,
  NORTH_EAST,
  NORTH_NORTH,
  NORTH_UP,
  POTENTIAL,
  UP,
  UP_UP,
} from '../../numeric/kernels/terrain.ts';
import type { GeographicGrid } from '../geographic-grid.ts';
import { sampleCubic, type Offsets } from './cubic.ts';
import type { TerrainStation } from './station.ts';

/** Half the base over which a surface's slope is taken (m). */
const SLOPE_BASE = 10;

/** Gives heights at offsets from the site. */
type Surface = (offsets: Offsets, count: number, heights: Float64Array) => void;
type Direction = readonly [north: number, east: number, up: number];

const ARC = SLOPE_BASE / MEAN_RADIUS;
/** The site itself, and then south, north, west and east of it. */
const CROSS = { north: Float64Array.of(0, -ARC, ARC, 0, 0), east: new Float64Array(5) };
const heights = new Float64Array(5);

function heightOf(surface: Surface): number {
  surface(CROSS, 1, heights);
  return heights[0];
}

function upwardNormal(station: TerrainStation, surface: Surface): Direction {
  CROSS.east[3] = -(CROSS.east[4] = ARC / station.cosine);
  surface(CROSS, 5, heights);
  const north = zeroIfGap((heights[1] - heights[2]) / (2 * SLOPE_BASE));
  const east = zeroIfGap((heights[3] - heights[4]) / (2 * SLOPE_BASE));
  const length = Math.sqrt(north ** 2 + east ** 2 + 1);
  return [north / length, east / length, 1 / length];
}

function addGradientAlong(sum: Float64Array, [north, east, up]: Direction, gradient: number): void {
  sum[NORTH_NORTH] += gradient * north * north;
  sum[EAST_EAST] += gradient * east * east;
  sum[UP_UP] += gradient * up * up;
  sum[NORTH_EAST] += gradient * north * east;
  sum[NORTH_UP] += gradient * north * up;
  sum[EAST_UP] += gradient * east * up;
}

/**
 * The harmonic correction (Forsberg 1984). Under a surface where the density grows downwards by ρ, the outer
 * potential's continuation exceeds the true one by 2πGρd², with d the distance from the surface's tangent plane.
 */
function continueBelow(sum: Float64Array, station: TerrainStation, surface: Surface, strength: number): void {
  const depth = heightOf(surface) - station.height;
  if (!(depth > 0)) return;
  const normal = upwardNormal(station, surface);
  const [north, east, up] = normal;
  const distance = depth * up;
  const gradient = 4 * Math.PI * strength;
  sum[POTENTIAL] += (gradient * distance ** 2) / 2;
  sum[NORTH] -= gradient * distance * north;
  sum[EAST] -= gradient * distance * east;
  sum[UP] -= gradient * distance * up;
  addGradientAlong(sum, normal, gradient);
}

/** However small it is, the face that a site stands on adds a gradient of 2πGρ along its normal. A prism's is level. */
function tiltGround(sum: Float64Array, station: TerrainStation, ground: Surface, strength: number): void {
  const normal = upwardNormal(station, ground);
  addGradientAlong(sum, normal, 2 * Math.PI * strength);
  sum[UP_UP] -= 2 * Math.PI * strength;
}

/** Makes the masses' true field at a site that of the space outside them. `strength` is G times their density. */
export function addSurfaceTerms(
  sum: Float64Array,
  station: TerrainStation,
  reference: GeographicGrid,
  strength: number,
): void {
  const floor: Surface = (offsets, count, samples) =>
    sampleCubic(reference, station.latitude, station.longitude, offsets, count, samples);
  const ground: Surface = (offsets, count, samples) => station.surface(offsets, count, samples);
  if (Number.isNaN(station.ground - heightOf(floor))) return;
  continueBelow(sum, station, floor, -strength);
  continueBelow(sum, station, ground, strength);
  if (station.ground === station.height) tiltGround(sum, station, ground, strength);
}
