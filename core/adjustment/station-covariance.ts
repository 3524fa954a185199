import { addNormalProduct } from '../numeric/dense.ts';
import { apply, dot, vectorAt, type Matrix3, type Vector3 } from '../numeric/vector.ts';
import { rowOf, type Matrix, type Workspace } from '../numeric/workspace.ts';
import { errorEllipse, type ErrorEllipse } from './ellipse.ts';

/** As in `Station.covariance`, for stations whose unknowns begin at these columns. All have the covariance `scale` XᵀX. */
export function stationCovariances(
  workspace: Workspace,
  root: Matrix,
  columns: readonly number[],
  scale: number,
): Float64Array[] {
  const size = 3 * columns.length;
  const [picked, product] = [workspace.matrix(root.rows, size), workspace.matrix(size, size)];
  for (let row = 0; row < root.rows; row++)
    rowOf(picked, row).set(columns.flatMap((column) => vectorAt(rowOf(root, row), column)));
  addNormalProduct(workspace, product, picked, scale);
  return columns.map((_, station) =>
    Float64Array.from({ length: 9 * (station + 1) }, (_, place) => {
      const row = 3 * station + (Math.floor(place / 3) % 3);
      const column = 3 * Math.floor(place / 9) + (place % 3);
      return product.data[Math.min(row, column) * size + Math.max(row, column)];
    }),
  );
}

/** From a station's own 3 by 3 block and its axes east, north and up. */
export function localErrors(
  block: Float64Array,
  axes: Matrix3,
): { localSigmas: number[]; ellipse: ErrorEllipse } {
  const between = (first: Vector3, second: Vector3): number =>
    dot(first, apply([vectorAt(block, 0), vectorAt(block, 3), vectorAt(block, 6)], second));
  const variances = axes.map((axis) => Math.max(0, between(axis, axis)));
  return {
    localSigmas: variances.map(Math.sqrt),
    ellipse: errorEllipse(variances[0], variances[1], between(axes[0], axes[1])),
  };
}
