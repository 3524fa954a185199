import { addNormalProduct } from '../numeric/dense.ts';
import { rowOf, type Matrix, type Workspace } from '../numeric/workspace.ts';
import { globalCofactors } from './cofactors.ts';
import type { Constraint } from './problem.ts';

// Short constraints are taken term by term, and long ones go through the kernels.

export interface WeightedConstraint extends Constraint {
  readonly weight: number;
}

const ROWS_AT_ONCE = 512;

const isLong = ({ columns }: Constraint): boolean => columns.length > 32;

export function applyConstraint({ columns, factors }: Constraint, values: Float64Array): number {
  let total = 0;
  for (let term = 0; term < columns.length; term++) total += factors[term] * values[columns[term]];
  return total;
}

/** Hands over the weighted rows of the long constraints, some at a time, with their places. */
function inBlocks(
  workspace: Workspace,
  constraints: readonly WeightedConstraint[],
  size: number,
  take: (rows: Matrix, places: readonly number[]) => void,
): void {
  const long = constraints.flatMap((constraint, place) => (isLong(constraint) ? [place] : []));
  for (let first = 0; first < long.length; first += ROWS_AT_ONCE) {
    const places = long.slice(first, first + ROWS_AT_ONCE);
    workspace.scope(() => {
      const rows = workspace.matrix(places.length, size);
      places.forEach((place, row) => {
        const { columns, factors, weight } = constraints[place];
        const [target, scale] = [rowOf(rows, row), Math.sqrt(weight)];
        for (let term = 0; term < columns.length; term++) target[columns[term]] += scale * factors[term];
      });
      take(rows, places);
    });
  }
}

/** Adds to the upper triangle of `normal` and to `right`, which are linearised at `offsets`. */
export function addConstraints(
  workspace: Workspace,
  constraints: readonly WeightedConstraint[],
  offsets: Float64Array,
  normal: Matrix,
  right: Float64Array,
): void {
  for (const constraint of constraints) {
    const { columns, factors, value, weight } = constraint;
    const misclosure = value - applyConstraint(constraint, offsets);
    columns.forEach((row, first) => {
      const weighted = weight * factors[first];
      right[row] += weighted * misclosure;
      if (isLong(constraint)) return;
      for (let second = 0; second < columns.length; second++) {
        if (columns[second] >= row)
          normal.data[row * normal.stride + columns[second]] += weighted * factors[second];
      }
    });
  }
  inBlocks(workspace, constraints, normal.rows, (rows) => addNormalProduct(workspace, normal, rows));
}

/** One less each constraint's redundancy number. */
export function constraintLeverages(
  workspace: Workspace,
  constraints: readonly WeightedConstraint[],
  root: Matrix,
): Float64Array {
  const leverages = new Float64Array(constraints.length);
  for (let row = 0; row < root.rows; row++) {
    const values = rowOf(root, row);
    constraints.forEach((constraint, place) => {
      if (!isLong(constraint))
        leverages[place] += constraint.weight * applyConstraint(constraint, values) ** 2;
    });
  }
  inBlocks(workspace, constraints, root.rows, (rows, places) =>
    globalCofactors(workspace, rows, root).forEach((leverage, row) => (leverages[places[row]] = leverage)),
  );
  return leverages;
}
