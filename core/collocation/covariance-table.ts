import {
  DISTANCE_TERMS,
  distanceCoordinate,
  firstPatchOf,
  LEVEL_TERMS,
  type DistanceScale,
} from '../numeric/kernels/covariance.ts';
import { chebyshevBasis } from '../numeric/polynomial.ts';
import { sharedDoubles } from '../numeric/shared.ts';
import { covarianceSeries, levelOf, type CovarianceModel, type SeriesKind } from './covariance-model.ts';

/** What a table must cover. */
export interface TableRange {
  readonly chord: number;
  /** These bound the sum of two levels. */
  readonly lowest: number;
  readonly highest: number;
  /** For equations with little noise: two hundred times more accurate, at five times the cost. */
  readonly isFine: boolean;
}

// These three set the interpolation error, which is about 1e-7 of the variances.
const CELLS_AT_PEAK = 16;
const CELLS_A_DEGREE = 1.3;
const BAND_RATIO = 1.35;
const FINE = 2.5;
const FEWEST_DEGREES = 30;

const distanceRule = chebyshevBasis(DISTANCE_TERMS);
const levelRule = chebyshevBasis(LEVEL_TERMS);
const PATCH_LENGTH = DISTANCE_TERMS * LEVEL_TERMS;

function chordSquaredAt(scale: DistanceScale, coordinate: number): number {
  let [low, high] = [0, 2];
  for (let round = 0; round < 70; round++) {
    const middle = (low + high) / 2;
    if (distanceCoordinate(scale, middle * middle) < coordinate) low = middle;
    else high = middle;
  }
  return low * low;
}

function layOut(
  model: CovarianceModel,
  range: TableRange,
): { scale: DistanceScale; cells: number; edges: number[] } {
  const sunk = -2 * levelOf(-model.depth);
  // The peak at zero distance is as wide as the points are high above the Bjerhammar sphere.
  const softness = Math.min(0.1, range.lowest + sunk);
  const fineness = range.isFine ? FINE : 1;
  const rough: DistanceScale = {
    softness,
    nearRate: (fineness * CELLS_AT_PEAK) / Math.sqrt(softness),
    farRate: fineness * CELLS_A_DEGREE * Math.max(FEWEST_DEGREES, model.lowDegrees.length),
  };
  // Stretched to end on a cell's edge, since nothing lies beyond the antipode.
  const reach = distanceCoordinate(rough, Math.max(range.chord, softness) ** 2);
  const cells = Math.ceil(reach);
  const scale = {
    softness,
    nearRate: (rough.nearRate * cells) / reach,
    farRate: (rough.farRate * cells) / reach,
  };
  const ratio = Math.max(1.01, (range.highest + sunk) / (range.lowest + sunk));
  // The kernels of splines fall faster with height than the numbered forms.
  const density = (range.isFine ? 2 : 1) * (typeof model.form === 'string' ? 1.75 : 1);
  const bands = Math.ceil((density * Math.log(ratio)) / Math.log(BAND_RATIO));
  const edges = Array.from(
    { length: bands + 1 },
    (_, edge) => (range.lowest + sunk) * ratio ** (edge / bands) - sunk,
  );
  return { scale, cells, edges };
}

/** One covariance as polynomial patches in distance and level, laid out for the kernel `addCovariances`. */
export function tabulateSeries(model: CovarianceModel, kind: SeriesKind, range: TableRange): Float64Array {
  const { scale, cells, edges } = layOut(model, range);
  const bands = edges.length - 1;
  const head = [scale.softness, scale.nearRate, scale.farRate, cells, bands, ...edges];
  const table = sharedDoubles(firstPatchOf(bands) + bands * cells * PATCH_LENGTH);
  table.set(head);
  const levels = edges
    .slice(1)
    .flatMap((top, band) =>
      levelRule.nodes.map((node) => edges[band] + ((node + 1) / 2) * (top - edges[band])),
    );
  const series = covarianceSeries(model, kind, levels);
  let values = series(0);
  for (let cell = 0; cell < cells; cell++) {
    distanceRule.nodes.forEach((node, index) => {
      // A cell's first node is the last of the cell before it.
      if (index > 0) values = series(chordSquaredAt(scale, cell + (node + 1) / 2));
      for (let band = 0; band < bands; band++) {
        const patch = firstPatchOf(bands) + (band * cells + cell) * PATCH_LENGTH;
        for (let power = 0; power < LEVEL_TERMS; power++) {
          let term = 0;
          for (let level = 0; level < LEVEL_TERMS; level++)
            term += levelRule.basis[level][power] * values[band * LEVEL_TERMS + level];
          for (let other = 0; other < DISTANCE_TERMS; other++)
            table[patch + other * LEVEL_TERMS + power] += term * distanceRule.basis[index][other];
        }
      }
    });
  }
  return table;
}
