import { part, pointerTo, rowOf, type Matrix, type Workspace } from './workspace.ts';

const PANEL = 64;
const NARROW_PANEL = 48;
/** A pivot below this share of its diagonal element is rounding noise. */
const PIVOT_LIMIT = 1e-12;

export class SingularMatrixError extends Error {
  /** The first unknown that depends on those before it. */
  readonly index: number;

  constructor(index: number) {
    super(`The matrix is singular at row ${index}.`);
    this.index = index;
  }
}

export interface ProductOptions {
  alpha?: number;
  transposeA?: boolean;
  transposeB?: boolean;
  upperOnly?: boolean;
}

/** C += alpha A B. */
export function multiplyAdd(
  workspace: Workspace,
  c: Matrix,
  a: Matrix,
  b: Matrix,
  options: ProductOptions = {},
): void {
  const { alpha = 1, transposeA = false, transposeB = false, upperOnly = false } = options;
  workspace.kernels.multiplyAdd(
    c.rows,
    c.columns,
    transposeA ? a.rows : a.columns,
    alpha,
    a.data.byteOffset,
    transposeA ? 1 : a.stride,
    transposeA ? a.stride : 1,
    b.data.byteOffset,
    transposeB ? 1 : b.stride,
    transposeB ? b.stride : 1,
    c.data.byteOffset,
    c.stride,
    Number(upperOnly),
    workspace.scratch,
  );
}

/** Adds AᵀA to the upper triangle of `normal`. */
export function addNormalProduct(
  workspace: Workspace,
  normal: Matrix,
  design: Matrix,
  alpha: number = 1,
): void {
  multiplyAdd(workspace, normal, design, design, { alpha, transposeA: true, upperOnly: true });
}

/** target += A x, or Aᵀ x. All three lie in the workspace. */
export function addVectorProduct(
  { kernels }: Workspace,
  target: Float64Array,
  { rows, columns, stride, data }: Matrix,
  vector: Float64Array,
  isTransposed: boolean = false,
): void {
  if (isTransposed)
    kernels.addRows(target.byteOffset, columns, data.byteOffset, stride, rows, vector.byteOffset);
  else kernels.addDots(target.byteOffset, rows, data.byteOffset, stride, columns, vector.byteOffset);
}

/** One row of forward substitution with Rᵀ, before its division: subtracts the rows from `first` up to it. */
function subtractEarlierRows(
  workspace: Workspace,
  factor: Matrix,
  target: Matrix,
  first: number,
  row: number,
  weights: Float64Array,
): void {
  for (let earlier = first; earlier < row; earlier++)
    weights[earlier - first] = -factor.data[earlier * factor.stride + row];
  workspace.kernels.addRows(
    pointerTo(target, row),
    target.columns,
    pointerTo(target, first),
    target.stride,
    row - first,
    weights.byteOffset,
  );
}

function divide(values: Float64Array, divisor: number): void {
  const scale = 1 / divisor;
  for (let index = 0; index < values.length; index++) values[index] *= scale;
}

/**
 * Replaces the upper triangle of a symmetric matrix N by R, where RᵀR = N. With `leastPivots`, a row whose pivot
 * falls short is no error: it is zeroed and its pivot made infinite, so that its unknown comes out as zero.
 */
export function factorCholesky(workspace: Workspace, matrix: Matrix, leastPivots?: Float64Array): void {
  const size = matrix.rows;
  workspace.scope(() => {
    const weights = workspace.vector(PANEL);
    const diagonal = Float64Array.from({ length: size }, (_, row) => matrix.data[row * matrix.stride + row]);
    for (let first = 0; first < size; first += PANEL) {
      const end = Math.min(size, first + PANEL);
      for (let row = first; row < end; row++) {
        const right = part(matrix, 0, row, size, size - row);
        subtractEarlierRows(workspace, matrix, right, first, row, weights);
        const values = rowOf(right, row);
        if (values[0] > (leastPivots?.[row] ?? PIVOT_LIMIT * diagonal[row]))
          divide(values, Math.sqrt(values[0]));
        else if (leastPivots && !Number.isNaN(values[0])) values.fill(0)[0] = Infinity;
        else throw new SingularMatrixError(row);
      }
      const rest = size - end;
      addNormalProduct(
        workspace,
        part(matrix, end, end, rest, rest),
        part(matrix, first, end, end - first, rest),
        -1,
      );
    }
  });
}

/** Solves R x = b in place, for upper triangular R. */
export function solveUpper(factor: Matrix, values: Float64Array): Float64Array {
  const { rows, stride, data } = factor;
  for (let row = rows - 1; row >= 0; row--) {
    let sum = values[row];
    for (let column = row + 1; column < rows; column++) sum -= data[row * stride + column] * values[column];
    values[row] = sum / data[row * stride + row];
  }
  return values;
}

/** Solves Rᵀ x = b in place. */
export function solveTransposed(factor: Matrix, values: Float64Array): Float64Array {
  const { rows, stride, data } = factor;
  for (let row = 0; row < rows; row++) {
    const value = (values[row] /= data[row * stride + row]);
    for (let column = row + 1; column < rows; column++) values[column] -= data[row * stride + column] * value;
  }
  return values;
}

/** Solves Rᵀ X = B in place, for many columns at once. */
export function solveTransposedColumns(workspace: Workspace, factor: Matrix, target: Matrix): void {
  workspace.scope(() => {
    const weights = workspace.vector(NARROW_PANEL);
    for (let first = 0; first < factor.rows; first += NARROW_PANEL) {
      const end = Math.min(factor.rows, first + NARROW_PANEL);
      multiplyAdd(
        workspace,
        part(target, first, 0, end - first, target.columns),
        part(factor, 0, first, first, end - first),
        part(target, 0, 0, first, target.columns),
        { alpha: -1, transposeA: true },
      );
      for (let row = first; row < end; row++) {
        subtractEarlierRows(workspace, factor, target, first, row, weights);
        divide(rowOf(target, row), factor.data[row * factor.stride + row]);
      }
    }
  });
}

/** Row `index` of R⁻¹. Its sum of squares is the variance of that unknown. */
export function inverseRow(factor: Matrix, index: number): Float64Array {
  const unit = new Float64Array(factor.rows);
  unit[index] = 1;
  return solveTransposed(factor, unit);
}

/** The lower triangular X = R⁻ᵀ. The inverse of RᵀR is XᵀX, so the variance of h·x is |X h|². */
export function covarianceRoot(workspace: Workspace, factor: Matrix): Matrix {
  const size = factor.rows;
  const root = workspace.matrix(size, size);
  workspace.scope(() => {
    const weights = workspace.vector(PANEL);
    for (let first = 0; first < size; first += PANEL) {
      const end = Math.min(size, first + PANEL);
      for (let row = first; row < end; row++) {
        const left = part(root, 0, 0, size, row + 1);
        root.data[row * size + row] = 1;
        subtractEarlierRows(workspace, factor, left, first, row, weights);
        divide(rowOf(left, row), factor.data[row * factor.stride + row]);
      }
      multiplyAdd(
        workspace,
        part(root, end, 0, size - end, end),
        part(factor, first, end, end - first, size - end),
        part(root, first, 0, end - first, end),
        { alpha: -1, transposeA: true },
      );
    }
  });
  return root;
}

export function sumOfSquares(values: ArrayLike<number>): number {
  return innerProduct(values, values);
}

/** The sum runs over the length of `left`. */
export function innerProduct(left: ArrayLike<number>, right: ArrayLike<number>): number {
  let sum = 0;
  for (let index = 0; index < left.length; index++) sum += left[index] * right[index];
  return sum;
}

/** The diagonal of XᵀX. */
export function columnSquares(matrix: Matrix): Float64Array {
  const sums = new Float64Array(matrix.columns);
  for (let row = 0; row < matrix.rows; row++) {
    const values = rowOf(matrix, row);
    for (let column = 0; column < values.length; column++) sums[column] += values[column] * values[column];
  }
  return sums;
}

/** The variance of each row's linear function of unknowns whose covariance is XᵀX. */
export function propagateVariances(workspace: Workspace, functions: Matrix, root: Matrix): Float64Array {
  return workspace.scope(() => {
    const product = workspace.matrix(root.rows, functions.rows);
    multiplyAdd(workspace, product, root, functions, { transposeB: true });
    return columnSquares(product);
  });
}
