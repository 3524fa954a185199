import { localAxes, toGeodetic } from '../earth/ellipsoid.ts';
import { addNormalProduct } from '../numeric/dense.ts';
import { add, apply, dot, vectorAt, type Matrix3, type Vector3 } from '../numeric/vector.ts';
import { rowOf, type Matrix, type Workspace } from '../numeric/workspace.ts';
import type { StationMark } from '../tracking/observation-type.ts';
import type { GlobalAdjustment } from './adjust.ts';
import { errorEllipse, type ErrorEllipse } from './ellipse.ts';

/** As in `Station.covariance`, for stations whose unknowns begin at these columns. All have the covariance `scale` XᵀX. */
function stationCovariances(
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
function localErrors(block: Float64Array, axes: Matrix3): { localSigmas: number[]; ellipse: ErrorEllipse } {
  const between = (first: Vector3, second: Vector3): number =>
    dot(first, apply([vectorAt(block, 0), vectorAt(block, 3), vectorAt(block, 6)], second));
  const variances = axes.map((axis) => Math.max(0, between(axis, axis)));
  return {
    localSigmas: variances.map(Math.sqrt),
    ellipse: errorEllipse(variances[0], variances[1], between(axes[0], axes[1])),
  };
}

export interface StationEstimate extends ReturnType<typeof localErrors> {
  readonly position: Vector3;
  /** Adjusted minus starting position: east, north and up, which are the rows of `axes`. */
  readonly correction: Vector3;
  readonly axes: Matrix3;
  /** The errors along the terrestrial axes. */
  readonly sigmas: readonly number[];
  /** As in `Station.covariance`. */
  readonly covariance: Float64Array;
}

/** A station that is fixed, or on which no observation bears, has none. */
export function stationEstimates<Mark extends StationMark>(
  workspace: Workspace,
  stations: readonly Mark[],
  { offsets, root, varianceScale, resting }: GlobalAdjustment,
): Map<Mark, StationEstimate> {
  const adjusted = stations.filter(({ column }) => column !== null && !resting.includes(column));
  const columns = adjusted.map(({ column }) => column!);
  return new Map(
    stationCovariances(workspace, root, columns, varianceScale).map((covariance, place) => {
      const { position } = adjusted[place];
      const axes = localAxes(toGeodetic(position));
      const [shift, own] = [vectorAt(offsets, columns[place]), covariance.subarray(-9)];
      const estimate = {
        position: add(position, shift),
        correction: apply(axes, shift),
        axes,
        ...localErrors(own, axes),
        sigmas: [0, 4, 8].map((diagonal) => Math.sqrt(own[diagonal])),
        covariance,
      };
      return [adjusted[place], estimate];
    }),
  );
}
