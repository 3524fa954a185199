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

export function plainCovarianceKernels(from: (pointer: Pointer) => Float64Array): CovarianceKernels {
  const dot = (left: Float64Array, right: Float64Array): number =>
    left[0] * right[0] + left[1] * right[1] + left[2] * right[2];
  return {
    addCovariances(target, stride, rows, rowCount, columns, columnCount, table, slopes): void {
      const [softness, nearRate, farRate, cells, bands] = from(table);
      const edges = from(table).subarray(5, 6 + bands);
      const patches = from(table).subarray(firstPatchOf(bands));
      for (let row = 0; row < rowCount; row++) {
        for (let column = 0; column < columnCount; column++) {
          const [p, q] = [from(rows + 8 * SIGNAL_LENGTH * row), from(columns + 8 * SIGNAL_LENGTH * column)];
          const chord = Math.hypot(p[0] - q[0], p[1] - q[1], p[2] - q[2]);
          const place = distanceCoordinate({ softness, nearRate, farRate }, chord * chord);
          const cell = Math.max(0, Math.min(cells - 1, Math.floor(place)));
          const level = p[6] + q[6];
          const band = edges.subarray(1, bands).filter((edge) => edge < level).length;
          const x = 2 * (place - cell) - 1;
          const y = (2 * (level - edges[band])) / (edges[band + 1] - edges[band]) - 1;
          let value = 0;
          for (let term = 0; term < DISTANCE_TERMS * LEVEL_TERMS; term++) {
            value +=
              patches[(band * cells + cell) * DISTANCE_TERMS * LEVEL_TERMS + term] *
              x ** Math.floor(term / LEVEL_TERMS) *
              y ** (term % LEVEL_TERMS);
          }
          if (slopes & SLOPE_AT_ROW) value *= dot(p.subarray(3), q);
          if (slopes & SLOPE_AT_COLUMN) value *= dot(q.subarray(3), p);
          if (slopes & SLOPE_AT_BOTH) value *= dot(p.subarray(3), q.subarray(3));
          from(target)[row * stride + column] += p[7] * q[7] * value;
        }
      }
    },
  };
}
