import {
  addNormalProduct,
  columnSquares,
  inverseRow,
  multiplyAdd,
  solveTransposed,
  sumOfSquares,
} from '../numeric/dense.ts';
import { seededRandom } from '../numeric/random.ts';
import { part, rowOf, type Matrix, type Workspace } from '../numeric/workspace.ts';
import type { Eliminated, GroupSystem, ReducedArc } from './arc-system.ts';
import { localColumns } from './editing.ts';

// A root X gives the cofactors of the global unknowns as XᵀX. A square one is lower triangular.

const PANEL = 192;
const PROBES = 64;

/** The diagonal of F XᵀX Fᵀ. Both lie in the workspace. */
export function globalCofactors(workspace: Workspace, functions: Matrix, root: Matrix): Float64Array {
  const cofactors = new Float64Array(functions.rows);
  for (let first = 0; first < root.rows; first += PANEL) {
    const rows = Math.min(PANEL, root.rows - first);
    const columns = root.rows === root.columns ? first + rows : root.columns;
    workspace.scope(() => {
      const product = workspace.matrix(rows, functions.rows);
      const left = part(functions, 0, 0, functions.rows, columns);
      multiplyAdd(workspace, product, part(root, first, 0, rows, columns), left, { transposeB: true });
      columnSquares(product).forEach((square, row) => (cofactors[row] += square));
    });
  }
  return cofactors;
}

/** The upper triangle of XᵀX, in the workspace's current scope. */
export function cofactorMatrix(workspace: Workspace, root: Matrix): Matrix {
  const cofactors = workspace.matrix(root.rows, root.rows);
  for (let first = 0; first < root.rows; first += PANEL) {
    const end = Math.min(root.rows, first + PANEL);
    workspace.scope(() => {
      const panel = workspace.matrix(end - first, end);
      for (let row = first; row < end; row++)
        rowOf(panel, row - first).set(rowOf(root, row).subarray(0, end));
      addNormalProduct(workspace, part(cofactors, 0, 0, end, end), panel);
    });
  }
  return cofactors;
}

/** A root of few rows, which gives sums of many cofactors nearly as the whole does: Hutchinson's estimator of a trace. */
export function probeRoot(root: Float64Array, size: number): Matrix {
  if (size <= PROBES) return { rows: size, columns: size, stride: size, data: root.slice() };
  const random = seededRandom(1);
  const data = new Float64Array(PROBES * size);
  for (let row = 0; row < size; row++) {
    for (let probe = 0; probe < PROBES; probe++) {
      const factor = (random.uniform() < 0.5 ? -1 : 1) / Math.sqrt(PROBES);
      for (let column = 0; column <= row; column++)
        data[probe * size + column] += factor * root[row * size + column];
    }
  }
  return { rows: PROBES, columns: size, stride: size, data };
}

/**
 * Substitutes eliminated unknowns into linear functions, which take them by `factors` and the later unknowns by `later`.
 * `later` is changed in place. The rows returned are roots of the cofactors that the eliminated unknowns add.
 */
function substitute(
  workspace: Workspace,
  { triangle, rows }: Eliminated,
  factors: (row: number) => Float64Array,
  later: Matrix,
): Matrix {
  const roots = workspace.matrix(later.rows, triangle.rows);
  if (triangle.rows === 0) return roots;
  for (let row = 0; row < later.rows; row++) rowOf(roots, row).set(solveTransposed(triangle, factors(row)));
  multiplyAdd(workspace, later, roots, part(rows, 0, 0, rows.rows, later.columns), { alpha: -1 });
  return roots;
}

function addRowSquares(sums: Float64Array, roots: Matrix): void {
  for (let row = 0; row < roots.rows; row++) sums[row] += sumOfSquares(rowOf(roots, row));
}

/** Each weighted row's leverage, which is one less its redundancy number, by where it comes from. */
export interface Leverages {
  /** From the unknowns of its group and its arc. */
  readonly own: Float64Array;
  readonly global: Float64Array;
}

/** `design` is a copy of the arc's equations from before their reduction, and is used up. */
export function rowLeverages(
  workspace: Workspace,
  design: Matrix,
  systems: readonly GroupSystem[],
  { arc, groups }: ReducedArc,
  root: Matrix,
): Leverages {
  const own = new Float64Array(design.rows);
  systems.forEach(({ linearised, edited, firstRow }, index) => {
    const eliminated = groups[index];
    if (!eliminated) return;
    const columns = localColumns(linearised, edited.rows, edited.sigmas);
    const block = part(design, firstRow, 0, edited.rows.length + columns.length, design.columns - 1);
    const factors = (row: number): Float64Array => new Float64Array(columns.map((column) => column[row]));
    addRowSquares(own.subarray(firstRow), substitute(workspace, eliminated, factors, block));
  });
  const count = arc.triangle.rows;
  const global = part(design, 0, count, design.rows, root.columns);
  addRowSquares(
    own,
    substitute(workspace, arc, (row) => rowOf(design, row).slice(0, count), global),
  );
  return { own, global: globalCofactors(workspace, global, root) };
}

/** The cofactors of each used group's unknowns, with all that they inherit from later ones. */
export function localCofactors(
  workspace: Workspace,
  { arc, groups }: ReducedArc,
  root: Matrix,
): Float64Array {
  const used = groups.filter((group) => group !== null);
  const own = arc.triangle.rows;
  const cofactors = new Float64Array(used.reduce((sum, { triangle }) => sum + triangle.rows, 0));
  const functions = workspace.matrix(cofactors.length, own + root.columns);
  let next = 0;
  for (const group of used) {
    const size = group.triangle.rows;
    const unit = (row: number): Float64Array => new Float64Array(size).fill(1, row, row + 1);
    const block = part(functions, next, 0, size, functions.columns);
    addRowSquares(cofactors.subarray(next), substitute(workspace, group, unit, block));
    next += size;
  }
  const global = part(functions, 0, own, functions.rows, root.columns);
  addRowSquares(
    cofactors,
    substitute(workspace, arc, (row) => rowOf(functions, row).slice(0, own), global),
  );
  return globalCofactors(workspace, global, root).map((inherited, row) => inherited + cofactors[row]);
}

/** The cofactor matrix of an arc's own unknowns, with what they inherit from the global ones. */
export function arcCofactors(workspace: Workspace, { triangle, rows }: Eliminated, root: Matrix): Matrix {
  const own = triangle.rows;
  const inverse = workspace.matrix(own, own);
  for (let row = 0; row < own; row++) rowOf(inverse, row).set(inverseRow(triangle, row));
  const functions = workspace.matrix(own, root.columns);
  multiplyAdd(workspace, functions, inverse, part(rows, 0, 0, own, root.columns));
  const inherited = workspace.matrix(root.rows, own);
  multiplyAdd(workspace, inherited, root, functions, { transposeB: true });
  const cofactors = workspace.matrix(own, own);
  multiplyAdd(workspace, cofactors, inverse, inverse, { transposeB: true });
  multiplyAdd(workspace, cofactors, inherited, inherited, { transposeA: true });
  return cofactors;
}
