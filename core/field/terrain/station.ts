import { MEAN_RADIUS } from '../../earth/constants.ts';
import { cellValue, interpolateCubic, sampleCubic, type Offsets } from './cubic.ts';
import { holdsPlace } from './frames.ts';
import type { Level } from './levels.ts';
import type { Scene } from './scenes.ts';

/**
 * A site over land is on the ground if it is within this (m) of the model, plus the relief of the nine cells about it.
 * Aircraft seldom fly lower.
 */
const GROUND_TOLERANCE = 150;
/** Half the side of the inner zone, in cells. */
const INNER_CELLS = 1.5;
/** A station says little about the ground farther away (m), and a wider bend would put noise into the potential. */
const WIDEST_BEND = 2000;

function reliefAt(level: Level, latitude: number, longitude: number): number {
  const heights = [-1, 0, 1]
    .flatMap((north) => [-1, 0, 1].map((east) => cellValue(level, latitude, longitude, north, east) ?? NaN))
    .filter(Number.isFinite);
  return Math.max(...heights) - Math.min(...heights);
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
    { sites, depths, dry, deepest }: Scene,
    heights: readonly Level[],
    index: number,
    isBuried: boolean = false,
  ) {
    const latitude = (this.latitude = sites.latitude[index]);
    const longitude = (this.longitude = sites.longitude[index]);
    this.height = sites.height[index];
    this.sine = Math.sin(latitude);
    this.cosine = Math.cos(latitude);
    this.#heights = heights.slice(0, deepest + 1);
    const level = heights[depths[index]];
    this.innerArc = INNER_CELLS * Math.max(level.latitudeStep, level.longitudeStep * this.cosine);
    const model = interpolateCubic(level, latitude, longitude);
    const excess = Math.abs(this.height - model) - GROUND_TOLERANCE;
    const isOnGround =
      !isBuried &&
      (model >= 0 || dry[index] === 1) &&
      (excess <= 0 || excess <= reliefAt(level, latitude, longitude));
    this.ground = isOnGround ? this.height : model;
    this.#bend = isOnGround ? this.height - model : 0;
  }

  /** The terrain's heights at offsets from the site, each from the finest level that has the place. */
  surface(offsets: Offsets, count: number, samples: Float64Array): void {
    const { latitude, longitude, cosine } = this;
    const { north, east } = offsets;
    const [finest] = this.#heights;
    const bendArc = Math.min(this.innerArc, WIDEST_BEND / MEAN_RADIUS);
    sampleCubic(finest, latitude, longitude, offsets, count, samples);
    for (let place = 0; place < count; place++) {
      if (Number.isNaN(samples[place])) samples[place] = this.#coarser(north[place], east[place]);
      const arcSquared = north[place] ** 2 + (east[place] * cosine) ** 2;
      const nearness = Math.max(0, 1 - arcSquared / bendArc ** 2);
      samples[place] = arcSquared === 0 ? this.ground : samples[place] + this.#bend * nearness ** 2;
    }
  }

  #coarser(north: number, east: number): number {
    const [latitude, longitude] = [this.latitude + north, this.longitude + east];
    const level = this.#heights.find((frame) => holdsPlace(frame, latitude, longitude));
    return level ? interpolateCubic(level, latitude, longitude) : NaN;
  }
}
