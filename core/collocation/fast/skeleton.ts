import { range } from 'd3-array';
import { addVectorProduct, columnSquares, sumOfSquares } from '../../numeric/dense.ts';
import { SIGNAL_LENGTH } from '../../numeric/kernels/covariance.ts';
import { seededRandom, type Random } from '../../numeric/random.ts';
import { addScaled, cross, norm, scale, type Vector3 } from '../../numeric/vector.ts';
import { pointerTo, rowOf, type Matrix, type Workspace } from '../../numeric/workspace.ts';
import { residentTables, signalVariances, type CovarianceTables } from '../assembly.ts';
import { isHorizontal, signalCount, type Signals } from '../signals.ts';
import { covarianceBlock, gatherSignals, type System } from './blocks.ts';

// Seen from afar, a box's signals are combinations of a few of them, its skeleton (Martinsson and Rokhlin 2005). These are
// found from covariances with proxies, made-up signals around the box. So any kernel, functional and height will do.

export interface SkeletonRequest {
  /** Rising indices: a leaf's signals, or the skeletons of a box's children. */
  readonly candidates: Int32Array;
  readonly centre: Vector3;
  /** The skeleton holds for signals at least this far from the centre, up to `farthest`. */
  readonly guard: number;
  readonly farthest: number;
  readonly seed: number;
}

export interface Skeleton {
  /** Positions among the candidates, each list rising. */
  readonly kept: Int32Array;
  readonly dropped: Int32Array;
  /** For each kept signal, its share in each dropped one. */
  readonly shares: Float32Array;
}

/** The rank must stay under this share of the proxies, or more are drawn. */
const TRUSTED_SHARE = 0.4;
const FEWEST_PROXIES = 320;

/** Real signals, moved to places around the box: mostly near its guard, where the field has most to say. */
function drawProxies(
  workspace: Workspace,
  kinds: readonly Signals[],
  { centre, guard, farthest }: SkeletonRequest,
  count: number,
  random: Random,
): Signals[] {
  const length = norm(centre);
  const up = scale(centre, 1 / length);
  const side = cross(up, Math.abs(up[2]) < 0.9 ? [0, 0, 1] : [1, 0, 0]);
  const [east, north] = [side, cross(up, side)].map((axis) => scale(axis, 1 / norm(side)));
  const angleAt = (chord: number): number =>
    Math.acos(Math.max(-1, Math.min(1, (1 + length ** 2 - chord ** 2) / (2 * length))));
  const nearest = Math.max(1e-7, angleAt(guard));
  const spread = Math.log(Math.max(angleAt(farthest) / nearest, 1));
  const each = Math.ceil(count / kinds.length);
  return kinds.map((kind) => {
    const records = workspace.vector(SIGNAL_LENGTH * each);
    const turn = random.uniform();
    for (let proxy = 0; proxy < each; proxy++) {
      const angle = nearest * Math.exp(spread * Math.max(0, (1.25 * proxy) / each - 0.25) ** 3);
      // Golden angles leave no gap in any ring.
      const azimuth = 2 * Math.PI * (turn + proxy * 0.6180339887498949);
      const outward = addScaled(scale(east, Math.sin(azimuth)), north, Math.cos(azimuth));
      const place = addScaled(scale(up, Math.cos(angle)), outward, Math.sin(angle));
      const [along, bearing] = [cross(up, outward), 2 * Math.PI * random.uniform()];
      const direction = addScaled(scale(along, Math.cos(bearing)), cross(place, along), Math.sin(bearing));
      const from = SIGNAL_LENGTH * Math.floor(random.uniform() * signalCount(kind));
      records.set(kind.records.subarray(from, from + SIGNAL_LENGTH), SIGNAL_LENGTH * proxy);
      records.set(isHorizontal(kind.functional) ? [...place, ...direction] : place, SIGNAL_LENGTH * proxy);
    }
    return { functional: kind.functional, records };
  });
}

/** Gram and Schmidt with pivoting on the columns, until each is within `limit` of those chosen. Null beyond `mostRank`. */
function chooseColumns(
  workspace: Workspace,
  matrix: Matrix,
  limit: number,
  mostRank: number,
): { pivots: number[]; upper: Matrix } | null {
  const { rows, columns, data } = matrix;
  const { kernels } = workspace;
  const [basis, upper] = [workspace.matrix(mostRank, rows), workspace.matrix(mostRank, columns)];
  const weights = workspace.vector(mostRank);
  const squares = columnSquares(matrix);
  const pivots: number[] = [];
  for (;;) {
    let pivot = 0;
    for (let column = 1; column < columns; column++) if (squares[column] > squares[pivot]) pivot = column;
    const rank = pivots.length;
    if (!(squares[pivot] > limit * limit)) return { pivots, upper };
    if (rank === mostRank) return null;
    const vector = rowOf(basis, rank);
    for (let row = 0; row < rows; row++) vector[row] = data[row * columns + pivot];
    // Twice, since the first pass cancels nearly all of it.
    for (let pass = 0; pass < 2; pass++) {
      if (pass === 0)
        for (let earlier = 0; earlier < rank; earlier++)
          weights[earlier] = upper.data[earlier * columns + pivot];
      else addVectorProduct(workspace, weights.fill(0), { ...basis, rows: rank }, vector);
      for (let earlier = 0; earlier < rank; earlier++) weights[earlier] *= -1;
      kernels.addRows(vector.byteOffset, rows, basis.data.byteOffset, rows, rank, weights.byteOffset);
    }
    const length = Math.sqrt(sumOfSquares(vector));
    squares[pivot] = -Infinity;
    if (length <= limit / 2) continue;
    for (let row = 0; row < rows; row++) vector[row] /= length;
    kernels.addRows(pointerTo(upper, rank), columns, data.byteOffset, columns, rows, vector.byteOffset);
    const parts = rowOf(upper, rank);
    for (let column = 0; column < columns; column++) squares[column] -= parts[column] * parts[column];
    pivots.push(pivot);
  }
}

function skeletonOf(
  workspace: Workspace,
  tables: CovarianceTables,
  own: readonly Signals[],
  proxies: readonly Signals[],
  tolerance: number,
): Skeleton | null {
  const matrix = covarianceBlock(workspace, tables, proxies, own);
  const { rows, columns, data } = matrix;
  const [far, sizes] = [proxies, own].map((sets) =>
    sets.flatMap((set) => Array.from(signalVariances(workspace, tables, set), Math.sqrt)),
  );
  const scales = new Float64Array(sizes).map((size) => 1 / size);
  for (let row = 0, at = 0; row < rows; row++) {
    const scale = 1 / far[row];
    for (let column = 0; column < columns; column++) data[at++] *= scale * scales[column];
  }
  const chosen = chooseColumns(
    workspace,
    matrix,
    tolerance * Math.sqrt(rows),
    Math.min(columns, Math.floor(TRUSTED_SHARE * rows)),
  );
  if (!chosen) return null;
  const { pivots, upper } = chosen;
  // Back-substitution turns the rows of R into each chosen column's shares.
  const weights = workspace.vector(pivots.length);
  for (let row = pivots.length - 1; row >= 0; row--) {
    const values = rowOf(upper, row);
    const diagonal = values[pivots[row]];
    for (let later = row + 1; later < pivots.length; later++)
      weights[later - row - 1] = -values[pivots[later]];
    workspace.kernels.addRows(
      values.byteOffset,
      columns,
      pointerTo(upper, row + 1),
      columns,
      pivots.length - row - 1,
      weights.byteOffset,
    );
    for (let column = 0; column < columns; column++) values[column] /= diagonal;
  }
  const ranks = new Map(pivots.map((pivot, rank) => [pivot, rank]));
  const kept = Int32Array.from(pivots).sort();
  const dropped = Int32Array.from(range(columns).filter((column) => !ranks.has(column)));
  const shares = new Float32Array(kept.length * dropped.length);
  kept.forEach((pivot, row) => {
    const values = rowOf(upper, ranks.get(pivot)!);
    for (let other = 0; other < dropped.length; other++)
      shares[row * dropped.length + other] = (values[dropped[other]] * sizes[dropped[other]]) / sizes[pivot];
  });
  return { kept, dropped, shares };
}

/** `kinds` holds the signals that skeletons must serve, a set for each functional. `tolerance` is a share of their covariances. */
export function findSkeletons(
  workspace: Workspace,
  input: System & {
    readonly kinds: readonly Signals[];
    readonly tolerance: number;
    readonly boxes: readonly SkeletonRequest[];
  },
): Skeleton[] {
  return workspace.scope(() => {
    const tables = residentTables(workspace, input.tables);
    return input.boxes.map((box) => {
      const random = seededRandom(box.seed);
      for (let count = FEWEST_PROXIES; ; count *= 2) {
        const skeleton = workspace.scope(() =>
          skeletonOf(
            workspace,
            tables,
            gatherSignals(workspace, input.signals, box.candidates),
            drawProxies(workspace, input.kinds, box, count, random),
            input.tolerance,
          ),
        );
        if (skeleton) return skeleton;
      }
    });
  });
}
