import { columnSquares } from '../numeric/dense.ts';
import { rowOf, type Matrix, type Workspace } from '../numeric/workspace.ts';

/** Equations with the same normals as an arc's reduced ones, in as few rows as carry information. */
export interface CompactRoot {
  /** The global unknowns that the equations involve. */
  readonly columns: readonly number[];
  /** Row by row: a factor for each of `columns`, then the misclosure. Single precision loses less than the tolerance does. */
  readonly rows: Float32Array;
  /** The weighted squares that no value of the unknowns can remove. */
  readonly restSquares: number;
}

/** What is left out of any diagonal element of the normals, as a share of it. */
const TOLERANCE = 1e-12;

/** Cholesky's method with pivoting, on normals that are formed one row at a time. The last column of `equations` is the misclosure. */
export function compactRoot(workspace: Workspace, equations: Matrix): CompactRoot {
  const width = equations.columns;
  const diagonal = columnSquares(equations);
  const columns = [...diagonal.subarray(0, -1).keys()].filter((column) => diagonal[column] > 0);
  const left = diagonal.slice();
  return workspace.scope(() => {
    const root = workspace.matrix(Math.min(equations.rows, columns.length), width);
    const factors = workspace.vector(equations.rows);
    const addProducts = (
      target: Float64Array,
      source: Matrix,
      count: number,
      pivot: number,
      sign: number,
    ): void => {
      for (let row = 0; row < count; row++) factors[row] = sign * source.data[row * source.stride + pivot];
      const { data, stride } = source;
      workspace.kernels.addRows(target.byteOffset, width, data.byteOffset, stride, count, factors.byteOffset);
    };
    let rank = 0;
    for (; rank < root.rows; rank++) {
      let [pivot, largest] = [-1, TOLERANCE];
      for (const column of columns)
        if (left[column] > largest * diagonal[column])
          [pivot, largest] = [column, left[column] / diagonal[column]];
      if (pivot < 0) break;
      const target = rowOf(root, rank);
      addProducts(target, equations, equations.rows, pivot, 1);
      addProducts(target, root, rank, pivot, -1);
      const scale = 1 / Math.sqrt(left[pivot]);
      for (let column = 0; column < width; column++) left[column] -= (target[column] *= scale) ** 2;
      left[pivot] = 0;
    }
    const kept = [...columns, width - 1];
    const rows = new Float32Array(rank * kept.length);
    for (let row = 0; row < rank; row++)
      kept.forEach((column, place) => (rows[row * kept.length + place] = root.data[row * width + column]));
    return { columns, rows, restSquares: Math.max(0, left[width - 1]) };
  });
}
