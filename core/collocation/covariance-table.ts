import { multiplyAdd } from '../numeric/dense.ts';
import {
  DISTANCE_TERMS,
  distanceCoordinate,
  firstPatchOf,
  LEVEL_TERMS,
  type DistanceScale,
} from '../numeric/kernels/covariance.ts';
import { chebyshevBasis } from '../numeric/polynomial.ts';
import { sharedDoubles } from '../numeric/shared.ts';
import { max } from '../numeric/statistics.ts';
import { part, rowOf, type Matrix, type Workspace } from '../numeric/workspace.ts';
import {
  levelOf,
  seriesParts,
  type CovarianceModel,
  type SeriesKind,
  type SeriesParts,
} from './covariance-model.ts';

/** What a table must cover. */
export interface TableRange {
  readonly chord: number;
  /** These bound the sum of two levels. */
  readonly lowest: number;
  readonly highest: number;
  /** For equations with little noise: two hundred times more accurate, at five times the cost. */
  readonly isFine: boolean;
}

export interface TableRequest {
  readonly model: CovarianceModel;
  readonly kind: SeriesKind;
  readonly range: TableRange;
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
const STEPS = DISTANCE_TERMS - 1;
// A block of Legendre functions this large stays in the cache.
const CELLS_AT_ONCE = 100;
const DEGREES_AT_ONCE = 64;

/** The squared chord at each node of some cells. A cell's first node is the last of the cell before it. */
function chordSquaresOf(scale: DistanceScale, firstCell: number, cells: number): Float64Array {
  const squares = new Float64Array(cells * STEPS + 1);
  for (let at = firstCell === 0 ? 1 : 0; at < squares.length; at++) {
    const coordinate = firstCell + Math.floor(at / STEPS) + (distanceRule.nodes[at % STEPS] + 1) / 2;
    let low = 0;
    let high = 2;
    for (let round = 0; round < 70; round++) {
      const middle = (low + high) / 2;
      if (distanceCoordinate(scale, middle * middle) < coordinate) low = middle;
      else high = middle;
    }
    squares[at] = low * low;
  }
  return squares;
}

/** The covariances with a row for each level and a column for each distance. The series are summed as one product. */
function sumSeries(
  workspace: Workspace,
  parts: readonly SeriesParts[],
  weights: Matrix,
  derivative: number,
  squares: Float64Array,
): Matrix {
  const values = workspace.matrix(parts.length, squares.length);
  const cosines = squares.map((square) => 1 - square / 2);
  const legendre = workspace.matrix(DEGREES_AT_ONCE, squares.length);
  const { data, columns } = legendre;
  // The recursion of `fillLegendre`, at all the distances side by side. Its rows go round.
  const startOf = (degree: number): number => ((degree + DEGREES_AT_ONCE) % DEGREES_AT_ONCE) * columns;
  for (let n = derivative; n < weights.columns; n++) {
    const [own, last, before] = [startOf(n), startOf(n - 1), startOf(n - 2)];
    const [rise, fall] = [(2 * n - 1) / (n - derivative), (n + derivative - 1) / (n - derivative)];
    if (n === derivative) rowOf(legendre, n).fill(derivative === 2 ? 3 : 1);
    else
      for (let at = 0; at < columns; at++)
        data[own + at] = rise * cosines[at] * data[last + at] - fall * data[before + at];
    const count = (n % DEGREES_AT_ONCE) + 1;
    if (count < DEGREES_AT_ONCE && n + 1 < weights.columns) continue;
    const first = n + 1 - count;
    const isOpen = (own: SeriesParts): boolean => own.weights.length > first;
    const top = parts.findIndex(isOpen);
    const levels = parts.findLastIndex(isOpen) + 1 - top;
    multiplyAdd(
      workspace,
      part(values, top, 0, levels, columns),
      part(weights, top, first, levels, count),
      legendre,
    );
  }
  parts.forEach(({ closed }, level) => {
    const row = rowOf(values, level);
    for (let at = 0; at < columns; at++) row[at] += closed(squares[at]);
  });
  return values;
}

/** Turns the values at the nodes of a band's cells into their polynomials. */
function fitPatches({ columns, stride, data }: Matrix, patches: Float64Array): void {
  for (let first = 0, patch = 0; first + 1 < columns; first += STEPS, patch += PATCH_LENGTH) {
    for (let node = 0; node < DISTANCE_TERMS; node++) {
      for (let power = 0; power < LEVEL_TERMS; power++) {
        let term = 0;
        for (let level = 0; level < LEVEL_TERMS; level++)
          term += levelRule.basis[level][power] * data[level * stride + first + node];
        for (let other = 0; other < DISTANCE_TERMS; other++)
          patches[patch + other * LEVEL_TERMS + power] += term * distanceRule.basis[node][other];
      }
    }
  }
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

/** A table of one covariance as polynomial patches in distance and level, laid out for the kernel `addCovariances`. */
export function emptyTable({ model, range }: TableRequest): Float64Array {
  const { scale, cells, edges } = layOut(model, range);
  const bands = edges.length - 1;
  const table = sharedDoubles(firstPatchOf(bands) + bands * cells * PATCH_LENGTH);
  table.set([scale.softness, scale.nearRate, scale.farRate, cells, bands, ...edges]);
  return table;
}

/** Fills the patches of one of so many equal shares of a table's cells. */
export function fillTable(
  workspace: Workspace,
  {
    model,
    kind,
    range,
    table,
    share,
    shares,
  }: TableRequest & { readonly table: Float64Array; readonly share: number; readonly shares: number },
): void {
  const { scale, cells, edges } = layOut(model, range);
  const bands = edges.length - 1;
  const parts = edges
    .slice(1)
    .flatMap((top, band) =>
      levelRule.nodes.map((node) => edges[band] + ((node + 1) / 2) * (top - edges[band])),
    )
    .map((level) => seriesParts(model, kind, level));
  const [begin, end] = [share, share + 1].map((edge) => Math.floor((edge * cells) / shares));
  workspace.scope(() => {
    const weights = workspace.matrix(
      parts.length,
      max(parts, (own) => own.weights.length),
    );
    parts.forEach((own, level) => rowOf(weights, level).set(own.weights));
    for (let first = begin; first < end; first += CELLS_AT_ONCE) {
      workspace.scope(() => {
        const squares = chordSquaresOf(scale, first, Math.min(CELLS_AT_ONCE, end - first));
        const values = sumSeries(workspace, parts, weights, kind.derivative, squares);
        for (let band = 0; band < bands; band++) {
          const patches = table.subarray(firstPatchOf(bands) + (band * cells + first) * PATCH_LENGTH);
          fitPatches(part(values, band * LEVEL_TERMS, 0, LEVEL_TERMS, squares.length), patches);
        }
      });
    }
  });
}
