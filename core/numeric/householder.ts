import { SingularMatrixError, sumOfSquares } from './dense.ts';
import { pointerTo, type Matrix, type Workspace } from './workspace.ts';

/**
 * Reflects the rows of [leading | rest] until `leading`, given by columns, is upper triangular, and returns that triangle.
 * The first rows of `rest` then serve back-substitution, and the others no longer involve the leading unknowns.
 * This gives the reduced normals of Witte 1971, (10-5), without the cancellation of subtracting normal matrices.
 */
export function eliminateColumns(
  workspace: Workspace,
  leading: readonly Float64Array[],
  rest: Matrix,
): Matrix {
  const size = leading.length;
  const triangle: Matrix = { rows: size, columns: size, stride: size, data: new Float64Array(size * size) };
  const lengths = leading.map((column) => Math.sqrt(sumOfSquares(column)));
  workspace.scope(() => {
    const { kernels } = workspace;
    const reflector = workspace.vector(rest.rows);
    const projection = workspace.vector(rest.columns);
    for (let step = 0; step < size; step++) {
      const below = leading[step].subarray(step);
      const length = Math.sqrt(sumOfSquares(below));
      if (!(length > 1e-12 * lengths[step])) throw new SingularMatrixError(step);
      const pivot = below[0] > 0 ? -length : length;
      reflector.set(below);
      reflector[0] -= pivot;
      const scale = 1 / (pivot * reflector[0]);
      triangle.data[step * size + step] = pivot;
      for (let later = step + 1; later < size; later++) {
        const column = leading[later].subarray(step);
        let sum = 0;
        for (let row = 0; row < column.length; row++) sum += reflector[row] * column[row];
        for (let row = 0; row < column.length; row++) column[row] += scale * sum * reflector[row];
        triangle.data[step * size + later] = column[0];
      }
      projection.fill(0);
      kernels.addRows(
        projection.byteOffset,
        rest.columns,
        pointerTo(rest, step),
        rest.stride,
        below.length,
        reflector.byteOffset,
      );
      for (let row = 0; row < below.length; row++) {
        kernels.addScaled(
          pointerTo(rest, step + row),
          rest.columns,
          projection.byteOffset,
          scale * reflector[row],
        );
      }
    }
  });
  return triangle;
}
