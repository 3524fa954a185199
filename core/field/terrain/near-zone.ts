import { MEAN_RADIUS } from '../../earth/constants.ts';
import { PRISM_LENGTH } from '../../numeric/kernels/terrain.ts';
import type { Workspace } from '../../numeric/workspace.ts';
import type { GeographicGrid } from '../geographic-grid.ts';
import { longitudeNear } from './box.ts';
import { sampleCubic } from './cubic.ts';
import type { Level } from './levels.ts';
import type { TerrainStation } from './station.ts';

/** Rings shrink until the prism under the site is at most twice this wide (m). */
const CORE = 20;
/** Patches that wait to become prisms. */
const BATCH = 256;
/** The most patches that one step adds. */
const RING = 32;

/** Masses fade out about a distance, over a width (both m) or over so many of their own lengths, whichever is more. */
export interface Fade {
  readonly middle: number;
  readonly width: number;
  readonly widthInCells: number;
}

/** From 0 to 1 as its argument goes from 0 to 1, with no kink at either end. */
function ease(position: number): number {
  const share = Math.max(0, Math.min(1, position));
  return share * share * (3 - 2 * share);
}

/** The masses about a site, as exact prisms. Bounds in this file are offsets in latitude and longitude from the site. */
export class NearZone {
  readonly #workspace: Workspace;
  readonly #field: Float64Array;
  readonly #reference: GeographicGrid | null;
  readonly #strength: number;
  readonly #fade: Fade;
  readonly #prisms: Float64Array;
  readonly #centres = { north: new Float64Array(BATCH), east: new Float64Array(BATCH) };
  readonly #lengths = new Float64Array(BATCH);
  readonly #widths = new Float64Array(BATCH);
  readonly #tops = new Float64Array(BATCH);
  readonly #bottoms = new Float64Array(BATCH);
  #count = 0;

  /** `strength` is G times the density. */
  constructor(
    workspace: Workspace,
    field: Float64Array,
    reference: GeographicGrid | null,
    strength: number,
    fade: Fade,
  ) {
    this.#workspace = workspace;
    this.#field = field;
    this.#reference = reference;
    this.#strength = strength;
    this.#fade = fade;
    this.#prisms = workspace.vector((BATCH + 1) * PRISM_LENGTH);
  }

  /** `cells` are those that `addTerrainCells` leaves. `floor` serves if there is no reference surface. */
  add(
    station: TerrainStation,
    floor: number,
    levels: readonly Level[],
    cells: Int32Array,
    count: number,
  ): void {
    if (!this.#reference) this.#bottoms.fill(floor);
    this.#addInnerZone(station);
    for (let at = 0; at < 3 * count; at += 3) {
      this.#makeRoom(station);
      this.#addCell(station, levels[cells[at]], cells[at + 1], cells[at + 2]);
    }
    this.#addPrisms(station);
  }

  #makeRoom(station: TerrainStation): void {
    if (this.#count + RING >= BATCH) this.#addPrisms(station);
  }

  /** A prism for each patch, lowered by the Earth's curvature. */
  #addPrisms(station: TerrainStation): void {
    const { latitude, longitude, height, sine } = station;
    const { middle, width, widthInCells } = this.#fade;
    const { north, east } = this.#centres;
    const prisms = this.#prisms;
    station.surface(this.#centres, this.#count, this.#tops);
    if (this.#reference)
      sampleCubic(this.#reference, latitude, longitude, this.#centres, this.#count, this.#bottoms);
    let at = 0;
    for (let patch = 0, cosine = NaN; patch < this.#count; patch++) {
      if (patch === 0 || north[patch] !== north[patch - 1]) cosine = Math.cos(latitude + north[patch]);
      const top = this.#tops[patch];
      const bottom = this.#bottoms[patch];
      if (top === bottom || Number.isNaN(top - bottom)) continue;
      const radius = MEAN_RADIUS + (top + bottom) / 2;
      const x = radius * cosine * east[patch];
      const y = radius * north[patch] + (x * east[patch] * sine) / 2;
      const halfWidth = (radius * cosine * this.#widths[patch]) / 2;
      const halfLength = (radius * this.#lengths[patch]) / 2;
      const distanceSquared = x * x + y * y;
      const level = height + distanceSquared / (2 * radius);
      const fadeWidth = Math.max(width, 2 * widthInCells * halfLength);
      prisms[at++] = x - halfWidth;
      prisms[at++] = x + halfWidth;
      prisms[at++] = y - halfLength;
      prisms[at++] = y + halfLength;
      prisms[at++] = bottom - level;
      prisms[at++] = top - level;
      prisms[at++] = this.#strength * ease(0.5 + (middle - Math.sqrt(distanceSquared)) / fadeWidth);
    }
    // The kernel takes pairs, so an odd one gets a partner without mass.
    prisms.fill(0, at, at + PRISM_LENGTH);
    this.#workspace.kernels.addPrisms(
      this.#field.byteOffset,
      prisms.byteOffset,
      Math.ceil(at / PRISM_LENGTH / 2),
    );
    this.#count = 0;
  }

  #addPatch(south: number, north: number, west: number, east: number): void {
    const patch = this.#count;
    this.#centres.north[patch] = (south + north) / 2;
    this.#centres.east[patch] = (west + east) / 2;
    this.#lengths[patch] = north - south;
    this.#widths[patch] = east - west;
    if (south < north && west < east) this.#count++;
  }

  /** The square about the site: rings of 32 prisms, each a third the size of the last, so that no step lies at its feet. */
  #addInnerZone(station: TerrainStation): void {
    const { innerArc, cosine } = station;
    let length = innerArc;
    do {
      this.#makeRoom(station);
      length /= 3;
      const width = length / cosine;
      for (let row = -3; row < 3; row++) {
        for (let column = -3; column < 3; column++) {
          if (Math.abs(row + 0.5) < 1 && Math.abs(column + 0.5) < 1) continue;
          this.#addPatch(row * length, (row + 1) * length, column * width, (column + 1) * width);
        }
      }
    } while (length * MEAN_RADIUS > CORE);
    this.#addPatch(-length, length, -length / cosine, length / cosine);
  }

  /** The part of a cell that lies outside the inner zone. */
  #addCell(station: TerrainStation, level: Level, row: number, column: number): void {
    const { latitudeStep, longitudeStep } = level;
    const south = level.south + (row - level.row - 0.5) * latitudeStep - station.latitude;
    const centre = level.west + (column - level.column) * longitudeStep - station.longitude;
    const west = longitudeNear(centre, 0) - longitudeStep / 2;
    const north = south + latitudeStep;
    const east = west + longitudeStep;
    const length = station.innerArc;
    const width = length / station.cosine;
    if (west >= width || east <= -width || south >= length || north <= -length)
      return this.#addPatch(south, north, west, east);
    const lower = Math.max(south, -length);
    const upper = Math.min(north, length);
    this.#addPatch(south, lower, west, east);
    this.#addPatch(upper, north, west, east);
    this.#addPatch(lower, upper, west, -width);
    this.#addPatch(lower, upper, width, east);
  }
}
