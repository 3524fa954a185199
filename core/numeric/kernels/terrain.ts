import type { Pointer } from './contract.ts';

/** A prism's record: its west, east, south, north, bottom and top, in metres from the site, and G times its density. */
export const PRISM_LENGTH: number = 7;
/** A field's record: a potential and its derivatives, in the order of `arraysOf`. */
export const [POTENTIAL, NORTH, EAST, UP, NORTH_NORTH, EAST_EAST, UP_UP] = [0, 1, 2, 3, 4, 5, 6] as const;
export const [NORTH_EAST, NORTH_UP, EAST_UP, FIELD_LENGTH] = [7, 8, 9, 10] as const;

export interface TerrainKernels {
  /** Adds the field of `pairs` pairs of prisms to `field`. A top below the bottom makes the mass negative. */
  addPrisms(field: Pointer, prisms: Pointer, pairs: number): void;
  /**
   * Adds the field of a terrain's cells to `field`, up to the derivatives of `order`. It descends from the last of
   * `levels` wherever a cell is too near for its size. Those that are too near and have no children, and lie partly
   * outside the square of `innerArc` about the site, go to `near` as three integers: depth, row and column.
   * Returns their count. `lists` has four doubles for each of `capacity` cells, the most that one level yields, and
   * five for each row and column of the largest level.
   * `floor` stands in for a level's own, `strength` is G times the density, and `sphere` is the radius of sea level.
   *
   * A level's record has its south, west, two steps, rows, columns, first row and first column; pointers to the heights
   * and shapes of its top and of its floor (0 where it has none); the middle and width of the fade, in metres;
   * and from how many times its size away a cell is summed unopened, if it is whole and if it is partly empty.
   */
  addTerrainCells(
    field: Pointer,
    order: number,
    levels: Pointer,
    levelCount: number,
    latitude: number,
    longitude: number,
    height: number,
    sine: number,
    cosine: number,
    innerArc: number,
    floor: number,
    strength: number,
    reach: number,
    sphere: number,
    lists: Pointer,
    capacity: number,
    near: Pointer,
    scratch: Pointer,
  ): number;
}
