import { addNormalProduct, factorCholesky, multiplyAdd, solveTransposedColumns } from './dense.ts';
import { sharedDoubles } from './shared.ts';
import { part, type Matrix, type Workspace } from './workspace.ts';

// RᵀR = N, with R kept as panels of columns in shared memory, so that neither a WebAssembly memory nor a single
// buffer limits its size. A panel needs only those to its left: threads work on successive panels at once, and more
// can be appended at any time. The arithmetic does not depend on the number of threads.

/** Columns `first` up to `first + width` of R, row by row down to the diagonal. */
export interface CholeskyPanel {
  readonly first: number;
  readonly width: number;
  readonly data: Float64Array;
  readonly state: Int32Array;
}

const [WAITING, TAKEN, FINISHED, FAILED] = [0, 1, 2, 3];

export const PANEL_WIDTH: number = 384;
const NARROWEST = 96;
/** Rows copied at a time: few enough to stay in the cache until the kernel packs them. */
const TILE_ROWS = 256;
/** A pivot below this share of its diagonal element marks a row that repeats earlier ones. */
const DEPENDENT = 1e-10;

export function panelBytes(size: number): number {
  return 4 * size * (size + PANEL_WIDTH);
}

export function sizeOf(panels: readonly CholeskyPanel[]): number {
  const last = panels.at(-1);
  return last ? last.first + last.width : 0;
}

/** Empty panels for `count` more rows and columns after the first `size`. The last are narrower, so that the threads end together. */
export function newPanels(size: number, count: number, widest: number = PANEL_WIDTH): CholeskyPanel[] {
  const panels: CholeskyPanel[] = [];
  for (let first = size; first < size + count; first = sizeOf(panels)) {
    const rest = size + count - first;
    const width = Math.min(rest, widest, Math.max(NARROWEST, 4 * Math.ceil(rest / 12)));
    const state = new Int32Array(new SharedArrayBuffer(4));
    panels.push({ first, width, data: sharedDoubles((first + width) * width), state });
  }
  return panels;
}

function awaitPanel({ state }: CholeskyPanel): void {
  while (Atomics.load(state, 0) === TAKEN) Atomics.wait(state, 0, TAKEN);
  if (Atomics.load(state, 0) !== FINISHED) throw new Error('An earlier panel of the factor is missing.');
}

/** Solves Rᵀ X = B in place. B's first row is that of the first panel given: any rows above it are zero. */
export function substituteColumns(
  workspace: Workspace,
  panels: readonly CholeskyPanel[],
  target: Matrix,
): void {
  const top = panels[0]?.first;
  for (const panel of panels) {
    awaitPanel(panel);
    const { first, width, data } = panel;
    workspace.scope(() => {
      const tile = workspace.matrix(Math.max(TILE_ROWS, width), width);
      const load = (row: number, count: number): Matrix => {
        tile.data.set(data.subarray(row * width, (row + count) * width));
        return part(tile, 0, 0, count, width);
      };
      const rows = part(target, first - top, 0, width, target.columns);
      for (let row = top; row < first; row += TILE_ROWS) {
        const count = Math.min(TILE_ROWS, first - row);
        multiplyAdd(workspace, rows, load(row, count), part(target, row - top, 0, count, target.columns), {
          alpha: -1,
          transposeA: true,
        });
      }
      solveTransposedColumns(workspace, load(first, width), rows);
    });
  }
}

/**
 * Takes the leftmost panel that no thread has, has `fill` put N's columns into it, and factors it.
 * A row that depends on earlier ones gets an infinite pivot, which drops it from every solution (Tscherning 1974, §5.2).
 */
export function factorNextPanel(
  workspace: Workspace,
  panels: readonly CholeskyPanel[],
  fill: (columns: Matrix, panel: CholeskyPanel) => void,
): void {
  const index = panels.findIndex(
    ({ state }) => Atomics.compareExchange(state, 0, WAITING, TAKEN) === WAITING,
  );
  const { first, width, data, state } = panels[index];
  let outcome = FAILED;
  try {
    workspace.scope(() => {
      const columns = workspace.matrix(first + width, width);
      fill(columns, panels[index]);
      const [above, corner] = [part(columns, 0, 0, first, width), part(columns, first, 0, width, width)];
      const leastPivots = Float64Array.from(
        { length: width },
        (_, row) => DEPENDENT * corner.data[row * (width + 1)],
      );
      substituteColumns(workspace, panels.slice(0, index), above);
      addNormalProduct(workspace, corner, above, -1);
      factorCholesky(workspace, corner, leastPivots);
      data.set(columns.data);
    });
    outcome = FINISHED;
  } finally {
    Atomics.store(state, 0, outcome);
    Atomics.notify(state, 0);
  }
}

/** The diagonal of R. It is infinite where a row was dropped. */
export function pivotsOf(panels: readonly CholeskyPanel[]): number[] {
  return panels.flatMap(({ first, width, data }) =>
    Array.from({ length: width }, (_, column) => data[(first + column) * width + column]),
  );
}

/** R⁻ᵀ b. */
export function substituteForward(panels: readonly CholeskyPanel[], values: Float64Array): Float64Array {
  const solution = values.slice();
  for (const { first, width, data } of panels) {
    for (let row = 0; row < first + width; row++) {
      if (row >= first) solution[row] /= data[row * width + row - first];
      const known = solution[row];
      for (let column = Math.max(0, row - first + 1); column < width; column++)
        solution[first + column] -= known * data[row * width + column];
    }
  }
  return solution;
}

/** R⁻¹ b. */
export function substituteBack(panels: readonly CholeskyPanel[], values: Float64Array): Float64Array {
  const solution = values.slice();
  for (const { first, width, data } of panels.toReversed()) {
    for (let row = first + width - 1; row >= 0; row--) {
      let sum = solution[row];
      for (let column = Math.max(0, row - first + 1); column < width; column++)
        sum -= data[row * width + column] * solution[first + column];
      solution[row] = row >= first ? sum / data[row * width + row - first] : sum;
    }
  }
  return solution;
}
