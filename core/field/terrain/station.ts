import { DEGREE, MEAN_RADIUS } from '../../earth/constants.ts';
import { InputError } from '../../input-error.ts';
import type { Sites } from '../derivatives.ts';
import { cellValue, columnAt, interpolateCubic } from './cubic.ts';
import type { Level } from './levels.ts';
import type { Terrain } from './model.ts';

/**
 * A site over land is on the ground if it is within this (m) of the model, plus the relief of the nine cells about it.
 * Aircraft seldom fly lower.
 */
const GROUND_TOLERANCE = 150;
/** Half the side of the inner zone, in cells. */
const INNER_CELLS = 1.5;
/** A station says little about the ground farther away (m), and a wider bend would put noise into the potential. */
const WIDEST_BEND = 2000;
/** Nearer to a pole than either of these, cells are wedges that no prism can stand for. */
const POLAR_CELLS = 6;
const POLAR_ANGLE = DEGREE;

function levelAt(heights: readonly Level[], latitude: number, longitude: number): Level {
  return heights.find((level) => cellValue(level, latitude, longitude) !== undefined) ?? heights[0];
}

function reliefAt(level: Level, latitude: number, longitude: number): number {
  const heights = [-1, 0, 1]
    .flatMap((north) => [-1, 0, 1].map((east) => cellValue(level, latitude, longitude, north, east) ?? NaN))
    .filter(Number.isFinite);
  return Math.max(...heights) - Math.min(...heights);
}

function isDry(level: Level, isWet: Uint8Array | null, latitude: number, longitude: number): boolean {
  const row = Math.round((latitude - level.south) / level.latitudeStep);
  return !isWet?.[row * level.columns + Math.round(columnAt(level, longitude))];
}

/** A site, and the terrain as it is taken there: bent to meet a station on the ground, as in Forsberg's TC. */
export class TerrainStation {
  readonly latitude: number;
  readonly longitude: number;
  readonly height: number;
  readonly sine: number;
  readonly cosine: number;
  /** The terrain's height at the site. NaN where there is none. */
  readonly ground: number;
  /** Half the side of the square about the site in which the terrain is interpolated, as an arc. */
  readonly innerArc: number;
  readonly #heights: readonly Level[];
  readonly #bend: number;

  /** A site that `isBuried` is never taken to stand on the ground. */
  constructor(
    { heights, waters }: Pick<Terrain, 'heights' | 'waters'>,
    sites: Sites,
    index: number,
    isBuried: boolean = false,
  ) {
    const latitude = (this.latitude = sites.latitude[index]);
    const longitude = (this.longitude = sites.longitude[index]);
    this.height = sites.height[index];
    this.sine = Math.sin(latitude);
    this.cosine = Math.cos(latitude);
    this.#heights = heights;
    const level = levelAt(heights, latitude, longitude);
    const limit = Math.PI / 2 - Math.max(POLAR_ANGLE, POLAR_CELLS * level.latitudeStep);
    if (Math.abs(latitude) > limit + 1e-12) {
      throw new InputError(
        `The point at latitude ${(latitude / DEGREE).toFixed(4)}°, longitude ${(longitude / DEGREE).toFixed(4)}° is too near the pole for terrain effects: beyond ${(limit / DEGREE).toFixed(1)}° the terrain model's cells are wedges, not prisms. Leave out such points, or the terrain.`,
      );
    }
    this.innerArc = INNER_CELLS * Math.max(level.latitudeStep, level.longitudeStep * this.cosine);
    const model = interpolateCubic(level, latitude, longitude);
    const isOnGround =
      !isBuried &&
      (model >= 0 || isDry(level, waters[heights.indexOf(level)], latitude, longitude)) &&
      Math.abs(this.height - model) <= GROUND_TOLERANCE + reliefAt(level, latitude, longitude);
    this.ground = isOnGround ? this.height : model;
    this.#bend = isOnGround ? this.height - model : 0;
  }

  /** The terrain's height at offsets in latitude and longitude from the site. */
  surface(north: number, east: number): number {
    if (north === 0 && east === 0) return this.ground;
    const latitude = this.latitude + north;
    const longitude = this.longitude + east;
    const bendArc = Math.min(this.innerArc, WIDEST_BEND / MEAN_RADIUS);
    const nearness = Math.max(0, 1 - (north ** 2 + (east * this.cosine) ** 2) / bendArc ** 2);
    const level = levelAt(this.#heights, latitude, longitude);
    return interpolateCubic(level, latitude, longitude) + this.#bend * nearness ** 2;
  }
}
