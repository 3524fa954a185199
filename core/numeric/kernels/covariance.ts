import type { Pointer } from './contract.ts';

/** A signal's record: its unit vector, the direction of a horizontal derivative, its level and its weight. */
export const SIGNAL_LENGTH: number = 8;
/** A patch is a polynomial with this many terms in level, for each of its terms in distance. */
export const LEVEL_TERMS: number = 8;
export const DISTANCE_TERMS: number = 6;

/** What multiplies a table's value, with t the cosine of the distance. They add as flags. */
export const SLOPE_AT_ROW: number = 1;
export const SLOPE_AT_COLUMN: number = 2;
export const SLOPE_AT_BOTH: number = 4;

/** How distances map to a table's cells: finely near zero, and evenly far away up to the antipode. */
export interface DistanceScale {
  readonly softness: number;
  readonly nearRate: number;
  readonly farRate: number;
}

export function distanceCoordinate(
  { softness, nearRate, farRate }: DistanceScale,
  chordSquared: number,
): number {
  const soft = Math.sqrt(chordSquared + softness * softness);
  return (
    nearRate * (Math.sqrt(soft) - Math.sqrt(softness)) +
    farRate * (soft - softness + 2 - Math.sqrt(Math.max(0, 4 - chordSquared)))
  );
}

/** Patches start on a line of the cache. */
export const firstPatchOf = (bands: number): number => 8 * Math.ceil((6 + bands) / 8);

export interface CovarianceKernels {
  /**
   * Adds a tabulated covariance between each row's and each column's signal to a matrix.
   * `table` holds the three numbers of a `DistanceScale`, the counts of cells and of bands, the edges of the bands
   * of level, and from `firstPatchOf` on each band's patches, cell by cell.
   */
  addCovariances(
    target: Pointer,
    stride: number,
    rows: Pointer,
    rowCount: number,
    columns: Pointer,
    columnCount: number,
    table: Pointer,
    slopes: number,
    scratch: Pointer,
  ): void;
}
