import { columnSquares, multiplyAdd } from '../numeric/dense.ts';
import { factorNextPanel, sizeOf, substituteColumns, type CholeskyPanel } from '../numeric/tiled-cholesky.ts';
import { rowOf, type Workspace } from '../numeric/workspace.ts';
import { addCovariances, type CovarianceTables } from './assembly.ts';
import type { Products } from './equations.ts';
import { signalCount, sliceSignals, type Signals } from './signals.ts';

// The pieces of a collocation that worker threads take on.

interface System {
  readonly tables: CovarianceTables;
  readonly signals: readonly Signals[];
  readonly panels: readonly CholeskyPanel[];
}

/** Assembles and factors one more panel of C + D. */
export function factorCovariances(
  workspace: Workspace,
  { tables, signals, panels, noise }: System & { readonly noise: Float64Array },
): void {
  factorNextPanel(workspace, panels, (columns, { first, width }) => {
    const end = first + width;
    addCovariances(
      workspace,
      tables,
      columns,
      sliceSignals(signals, 0, end),
      sliceSignals(signals, first, end),
    );
    for (let row = first; row < end; row++) columns.data[row * width + row - first] += noise[row];
  });
}

function predictBlock(
  workspace: Workspace,
  input: System & {
    readonly targets: Signals;
    readonly weights: readonly Float64Array[];
    readonly withErrors: boolean;
  },
): Products {
  const { tables, signals, panels, targets } = input;
  return workspace.scope(() => {
    const covariances = workspace.matrix(sizeOf(panels), signalCount(targets));
    addCovariances(workspace, tables, covariances, signals, [targets]);
    const weights = workspace.matrix(input.weights.length, covariances.rows);
    input.weights.forEach((vector, row) => rowOf(weights, row).set(vector));
    const products = workspace.matrix(weights.rows, covariances.columns);
    multiplyAdd(workspace, products, weights, covariances);
    const sums = input.weights.map((_, row) => rowOf(products, row).slice());
    if (!input.withErrors) return { sums, explained: null };
    substituteColumns(workspace, panels, covariances);
    return { sums, explained: columnSquares(covariances) };
  });
}

/** The diagonal of (C + D)⁻¹ over the first of `panels`, which run on to the last of the factor. */
function inverseDiagonal(workspace: Workspace, panels: readonly CholeskyPanel[]): Float64Array {
  const [{ first, width }] = panels;
  return workspace.scope(() => {
    const columns = workspace.matrix(sizeOf(panels) - first, width);
    for (let row = 0; row < width; row++) columns.data[row * (width + 1)] = 1;
    substituteColumns(workspace, panels, columns);
    return columnSquares(columns);
  });
}

export const COLLOCATION_TASKS = { factorCovariances, predictBlock, inverseDiagonal };

/** Whatever runs a set of tasks: a pool of threads, or the calling one. */
export type Executor<Tasks extends Record<string, (workspace: Workspace, input: never) => unknown>> = {
  readonly [Name in keyof Tasks]: (input: Parameters<Tasks[Name]>[1]) => Promise<ReturnType<Tasks[Name]>>;
};
