import { SIGNAL_LENGTH } from '../../numeric/kernels/covariance.ts';
import { sum } from '../../numeric/statistics.ts';
import type { Matrix, Workspace } from '../../numeric/workspace.ts';
import { addCovariances, type CovarianceTables } from '../assembly.ts';
import { signalCount, type Signals } from '../signals.ts';

/** All the observations' signals, on shared memory. An index runs through them end to end. */
export interface System {
  readonly tables: CovarianceTables;
  readonly signals: readonly Signals[];
}

/** Copies the signals with these indices, which rise, to the workspace. */
export function gatherSignals(
  workspace: Workspace,
  sets: readonly Signals[],
  indices: Int32Array,
): Signals[] {
  const picked: Signals[] = [];
  let [start, position] = [0, 0];
  for (const set of sets) {
    const first = position;
    while (position < indices.length && indices[position] < start + signalCount(set)) position++;
    const pick = ({ functional, records, plus }: Signals): Signals => {
      const own = workspace.vector(SIGNAL_LENGTH * (position - first));
      for (let row = first, to = 0; row < position; row++) {
        const from = SIGNAL_LENGTH * (indices[row] - start);
        for (let field = 0; field < SIGNAL_LENGTH; field++) own[to++] = records[from + field];
      }
      return { functional, records: own, plus: plus && pick(plus) };
    };
    if (position > first) picked.push(pick(set));
    start += signalCount(set);
  }
  return picked;
}

export function countOf(sets: readonly Signals[]): number {
  return sum(sets, signalCount);
}

export function covarianceBlock(
  workspace: Workspace,
  tables: CovarianceTables,
  rows: readonly Signals[],
  columns: readonly Signals[],
): Matrix {
  const block = workspace.matrix(countOf(rows), countOf(columns));
  addCovariances(workspace, tables, block, rows, columns);
  return block;
}

export function sharedIntegers(values: ArrayLike<number>): Int32Array {
  const copy = new Int32Array(new SharedArrayBuffer(4 * values.length));
  copy.set(values);
  return copy;
}

/** Deals items into about `count` runs of neighbours with equal costs. */
export function dealEvenly<Item>(
  items: readonly Item[],
  count: number,
  cost: (item: Item) => number,
): Item[][] {
  const share = sum(items, cost) / count;
  const runs: Item[][] = [];
  let done = 0;
  for (const item of items) {
    if (done >= runs.length * share) runs.push([]);
    runs[runs.length - 1].push(item);
    done += cost(item);
  }
  return runs;
}
