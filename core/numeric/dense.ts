import { part, pointerTo, rowOf, type Matrix, type Workspace } from './workspace.ts';

/** The rows of a triangle that the kernels take at once. */
const PANEL = 96;
/** A deeper product gains nothing. */
const DEEPEST = 256;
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

/** target += weight × source, where the target lies in the workspace. */
export function addMultiple(
  workspace: Workspace,
  target: Float64Array,
  source: Float64Array,
  weight: number,
): void {
  workspace.scope(() =>
    workspace.kernels.addScaled(target.byteOffset, target.length, workspace.pointerOf(source), weight),
  );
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

/** A large triangle is taken by halves, so that most of the work is in deep products. */
const upperPart = (size: number): number => Math.min(DEEPEST, 8 * Math.ceil(size / 16));

/** Solves Rᵀ X = B in place for one panel of rows, from which those above it have been taken. */
function solvePanel({ kernels }: Workspace, factor: Matrix, first: number, rows: Matrix): void {
  const corner = pointerTo(factor, first, first);
  kernels.solveTriangle(corner, factor.stride, rows.rows, rows.data.byteOffset, rows.stride, rows.columns);
}

/**
 * Replaces the upper triangle of a symmetric matrix N by R, where RᵀR = N. With `leastPivots`, a row whose pivot
 * falls short is no error: it is zeroed and its pivot made infinite, so that its unknown comes out as zero.
 */
export function factorCholesky(workspace: Workspace, matrix: Matrix, leastPivots?: Float64Array): void {
  const { rows: size, stride, data } = matrix;
  workspace.scope(() => {
    const least = workspace.vector(size);
    for (let row = 0; row < size; row++)
      least[row] = leastPivots?.[row] ?? PIVOT_LIMIT * data[row * stride + row];
    const factorRows = (first: number, count: number): void => {
      if (count <= PANEL) {
        const [corner, mayDrop] = [pointerTo(matrix, first, first), Number(leastPivots !== undefined)];
        const failed = workspace.kernels.factorTriangle(
          corner,
          stride,
          count,
          least.byteOffset + 8 * first,
          mayDrop,
        );
        if (failed >= 0) throw new SingularMatrixError(first + failed);
        return;
      }
      const upper = upperPart(count);
      const [middle, lower] = [first + upper, count - upper];
      const right = part(matrix, first, middle, upper, lower);
      factorRows(first, upper);
      solveTransposedColumns(workspace, part(matrix, first, first, upper, upper), right);
      addNormalProduct(workspace, part(matrix, middle, middle, lower, lower), right, -1);
      factorRows(middle, lower);
    };
    factorRows(0, size);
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
  if (factor.rows <= PANEL)
    return solvePanel(workspace, factor, 0, part(target, 0, 0, factor.rows, target.columns));
  const upper = upperPart(factor.rows);
  const lower = factor.rows - upper;
  const [top, bottom] = [
    part(target, 0, 0, upper, target.columns),
    part(target, upper, 0, lower, target.columns),
  ];
  solveTransposedColumns(workspace, part(factor, 0, 0, upper, upper), top);
  multiplyAdd(workspace, bottom, part(factor, 0, upper, upper, lower), top, { alpha: -1, transposeA: true });
  solveTransposedColumns(workspace, part(factor, upper, upper, lower, lower), bottom);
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
  for (let first = 0; first < size; first += PANEL) {
    const end = Math.min(size, first + PANEL);
    const rows = part(root, first, 0, end - first, end);
    for (let row = first; row < end; row++) root.data[row * size + row] = 1;
    solvePanel(workspace, factor, first, rows);
    multiplyAdd(
      workspace,
      part(root, end, 0, size - end, end),
      part(factor, first, end, end - first, size - end),
      rows,
      { alpha: -1, transposeA: true },
    );
  }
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
