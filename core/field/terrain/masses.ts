import { GRAVITATIONAL_CONSTANT, MEAN_RADIUS } from '../../earth/constants.ts';
import { FIELD_LENGTH } from '../../numeric/kernels/terrain.ts';
import type { Workspace } from '../../numeric/workspace.ts';
import type { DerivativeOrder } from '../derivatives.ts';
import { floorLevels } from './floors.ts';
import { DISTANCE_IN_BROKEN_CELLS, distanceInCells } from './frames.ts';
import { copyCells, emptyLevel, type Level } from './levels.ts';
import { NearZone, type Fade } from './near-zone.ts';
import { rockLevels } from './rock.ts';
import type { Scene } from './scenes.ts';
import type { TerrainStation } from './station.ts';

export interface MassOptions {
  /** Without it, the floor is level. */
  readonly hasReference: boolean;
  /** Nothing counts beyond this (m). */
  readonly reach: number;
  readonly fade: Fade;
}

/** The masses between a floor and a scene's terrain, in a workspace. */
export class Masses {
  /** By depth. */
  readonly heights: readonly Level[];
  /** G times the density. */
  readonly strength: number;
  readonly #workspace: Workspace;
  readonly #reach: number;
  readonly #capacity: number;
  readonly #field: Float64Array;
  readonly #records: Float64Array;
  readonly #lists: Float64Array;
  readonly #nearCells: Int32Array;
  readonly #nearZone: NearZone;

  constructor(workspace: Workspace, scene: Scene, { hasReference, reach, fade }: MassOptions) {
    const { rock, reference, parts, mostCells } = scene;
    const allocate = (length: number): Float32Array => workspace.singles(length);
    const partsOf = (levels: readonly Level[]): Level[] =>
      levels.map((level, index) => copyCells(level, emptyLevel(parts[index], allocate)));
    const fine = rockLevels(scene.fine, rock, allocate);
    const floors = hasReference
      ? [...floorLevels(reference, fine, allocate), ...partsOf(scene.floors)]
      : null;
    const pointersOf = (level?: Level): number[] =>
      level ? [level.values.byteOffset, level.depth > 0 ? level.shapes.byteOffset : 0] : [0, 0];
    this.heights = [...fine, ...partsOf(scene.heights)];
    this.strength = (GRAVITATIONAL_CONSTANT * rock.density) / rock.flattening;
    this.#workspace = workspace;
    this.#reach = reach;
    this.#capacity = mostCells;
    this.#field = workspace.vector(FIELD_LENGTH);
    this.#records = workspace.copy(
      this.heights.flatMap((level, depth) => {
        const { south, west, latitudeStep, longitudeStep, rows, columns, row, column } = level;
        const width = Math.max(fade.width, fade.widthInCells * MEAN_RADIUS * latitudeStep);
        const frame = [south, west, latitudeStep, longitudeStep, rows, columns, row, column];
        const distances = [distanceInCells(level, scene.deepest), DISTANCE_IN_BROKEN_CELLS];
        return [
          ...frame,
          ...pointersOf(level),
          ...pointersOf(floors?.[depth]),
          fade.middle,
          width,
          ...distances,
        ];
      }),
    );
    this.#lists = workspace.vector(
      4 * mostCells + 5 * Math.max(...this.heights.map(({ rows, columns }) => rows + columns)),
    );
    const { buffer, byteOffset } = workspace.singles(3 * mostCells);
    this.#nearCells = new Int32Array(buffer, byteOffset, 3 * mostCells);
    this.#nearZone = new NearZone(
      workspace,
      this.#field,
      hasReference ? reference : null,
      this.strength,
      fade,
    );
  }

  /** As `FIELD_LENGTH` lists it. It holds until the next call. `floor` is the height of one that is level. */
  fieldAt(station: TerrainStation, order: DerivativeOrder, floor: number = NaN): Float64Array {
    const { latitude, longitude, height, sine, cosine, innerArc } = station;
    const count = this.#workspace.kernels.addTerrainCells(
      this.#field.fill(0).byteOffset,
      order,
      this.#records.byteOffset,
      this.heights.length,
      latitude,
      longitude,
      height,
      sine,
      cosine,
      innerArc,
      floor,
      this.strength,
      this.#reach,
      MEAN_RADIUS,
      this.#lists.byteOffset,
      this.#capacity,
      this.#nearCells.byteOffset,
      this.#workspace.scratch,
    );
    this.#nearZone.add(station, floor, this.heights, this.#nearCells, count);
    return this.#field;
  }
}
