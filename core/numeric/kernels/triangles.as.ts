// AssemblyScript. Triangles small enough for the cache, so nothing is packed. `contract.ts` describes each kernel.
import { at, fused } from './lanes.as';
import { multiplyTile, multiplyWideTile, wide } from './tiles.as';

/** The columns that are solved together. */
const STRIP = 32;

/** Takes from a row the `count` rows above it, weighted by a column of the factor, and multiplies it by `scale`. */
function finishRow(
  row: usize,
  stride: i32,
  columns: i32,
  weights: usize,
  factorStride: i32,
  count: i32,
  scale: f64,
): void {
  const scales = f64x2.splat(scale);
  const above = at(row, -count * stride);
  const end = at(weights, count * factorStride);
  const step = at(0, stride);
  const factorStep = at(0, factorStride);
  let column = 0;
  for (; column + 4 <= columns; column += 4) {
    let left = f64x2.splat(0);
    let right = left;
    for (let weight = weights, from = at(above, column); weight < end; weight += factorStep, from += step) {
      const factor = v128.load64_splat(weight);
      left = fused(factor, v128.load(from), left);
      right = fused(factor, v128.load(from, 16), right);
    }
    const target = at(row, column);
    left = f64x2.mul(scales, f64x2.sub(v128.load(target), left));
    right = f64x2.mul(scales, f64x2.sub(v128.load(target, 16), right));
    v128.store(target, left);
    v128.store(target, right, 16);
  }
  for (; column < columns; column++) {
    let sum: f64 = 0;
    for (let weight = weights, from = at(above, column); weight < end; weight += factorStep, from += step)
      sum += load<f64>(weight) * load<f64>(from);
    store<f64>(at(row, column), scale * (load<f64>(at(row, column)) - sum));
  }
}

/** Takes the rows above `first` from the four that begin there. `weights` are the factor's four columns. */
function subtractEarlier(
  target: usize,
  stride: i32,
  columns: i32,
  weights: usize,
  factorStride: i32,
  first: i32,
): void {
  if (first == 0) return;
  const rows = at(target, first * stride);
  let column = 0;
  for (; wide != 0 && column + 8 <= columns; column += 8) {
    const above = at(target, column);
    multiplyWideTile(weights, factorStride, above, above + 32, stride, first, -1, at(rows, column), stride);
  }
  for (; column + 4 <= columns; column += 4)
    multiplyTile(weights, factorStride, at(target, column), stride, first, -1, at(rows, column), stride);
  for (; column < columns; column++) {
    let left = f64x2.splat(0);
    let right = left;
    for (let row = 0; row < first; row++) {
      const value = v128.load64_splat(at(target, row * stride + column));
      left = fused(value, v128.load(at(weights, row * factorStride)), left);
      right = fused(value, v128.load(at(weights, row * factorStride), 16), right);
    }
    subtractLanes(at(rows, column), stride, left);
    subtractLanes(at(rows, 2 * stride + column), stride, right);
  }
}

function subtractLanes(target: usize, stride: i32, lanes: v128): void {
  store<f64>(target, load<f64>(target) - f64x2.extract_lane(lanes, 0));
  store<f64>(at(target, stride), load<f64>(at(target, stride)) - f64x2.extract_lane(lanes, 1));
}

export function solveTriangle(
  factor: usize,
  factorStride: i32,
  size: i32,
  target: usize,
  stride: i32,
  columns: i32,
): void {
  for (let column = 0; column < columns; column += STRIP) {
    const strip = at(target, column);
    const width = min(STRIP, columns - column);
    for (let row = 0; row < size; row++) {
      // The last rows, if they are not four, take all those above them one by one.
      const first = (row | 3) < size ? row & ~3 : 0;
      if (row == first) subtractEarlier(strip, stride, width, at(factor, first), factorStride, first);
      const scale = 1 / load<f64>(at(factor, row * factorStride + row));
      finishRow(
        at(strip, row * stride),
        stride,
        width,
        at(factor, first * factorStride + row),
        factorStride,
        row - first,
        scale,
      );
    }
  }
}

export function factorTriangle(matrix: usize, stride: i32, size: i32, leastPivots: usize, mayDrop: i32): i32 {
  for (let row = 0; row < size; row++) {
    const first = (row | 3) < size ? row & ~3 : 0;
    const diagonal = at(matrix, row * stride + row);
    if (row == first && row > 0) {
      // A tile is square, so what lies below the diagonal is put back.
      const second = load<f64>(at(diagonal, stride));
      const third = v128.load(at(diagonal, 2 * stride));
      const fourth = v128.load(at(diagonal, 3 * stride));
      const last = load<f64>(at(diagonal, 3 * stride + 2));
      subtractEarlier(at(matrix, row), stride, size - row, at(matrix, row), stride, row);
      store<f64>(at(diagonal, stride), second);
      v128.store(at(diagonal, 2 * stride), third);
      v128.store(at(diagonal, 3 * stride), fourth);
      store<f64>(at(diagonal, 3 * stride + 2), last);
    }
    const weights = at(matrix, first * stride + row);
    finishRow(diagonal, stride, 1, weights, stride, row - first, 1);
    const square = load<f64>(diagonal);
    const isSound = square > load<f64>(at(leastPivots, row));
    if (!isSound && (mayDrop == 0 || square != square)) return row;
    const pivot = isSound ? sqrt(square) : Infinity;
    store<f64>(diagonal, pivot);
    finishRow(diagonal + 8, stride, size - row - 1, weights, stride, row - first, 1 / pivot);
  }
  return -1;
}
