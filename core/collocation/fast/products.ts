import type { Workspace } from '../../numeric/workspace.ts';
import { residentTables } from '../assembly.ts';
import type { Signals } from '../signals.ts';
import { covarianceBlock, gatherSignals, type System } from './blocks.ts';

// A product's vectors have a slot for each signal of each leaf, and one for each signal of each skeleton.

interface Slots extends System {
  /** The signal in each slot. */
  readonly members: Int32Array;
  readonly vectors: readonly Float64Array[];
}

/** Adds a block's product with a vector to `sum`, and that of its transpose unless it lies on the diagonal. */
function applyBlock(
  block: Float32Array,
  [top, bottom, left, right]: Int32Array,
  vector: Float64Array,
  sum: Float64Array,
): void {
  for (let row = top, at = 0; row < bottom; row += 2) {
    // Two rows at a time halve the traffic on `sum`. An odd last row is paired with itself, at no weight.
    const step = row + 1 < bottom ? right - left : 0;
    const [first, second] = [vector[row], step > 0 ? vector[row + 1] : 0];
    let [one, other] = [0, 0];
    for (let column = left; column < right; column++, at++) {
      const upper = block[at];
      const lower = block[at + step];
      const value = vector[column];
      one += upper * value;
      other += lower * value;
      sum[column] += upper * first + lower * second;
    }
    at += step;
    if (top === left) continue;
    sum[row] += one;
    if (step > 0) sum[row + 1] += other;
  }
}

export interface PairsTask {
  /** Four numbers for each pair of ranges of slots: the first and the end of each. A pair acts both ways. */
  readonly pairs: Int32Array;
  /** Room for all their covariances, if these are kept from one product to the next. */
  readonly kept: Float32Array | null;
  readonly sums: Float64Array[];
}

export function multiplyPairs(
  workspace: Workspace,
  input: Slots & PairsTask & { readonly isFirst: boolean },
): void {
  const { signals, members, vectors, pairs, kept, sums } = input;
  const isKnown = kept !== null && !input.isFirst;
  for (const sum of sums) sum.fill(0);
  workspace.scope(() => {
    const tables = isKnown ? input.tables : residentTables(workspace, input.tables);
    let spare = new Float32Array();
    for (let at = 0, start = 0; at < pairs.length; at += 4) {
      const pair = pairs.subarray(at, at + 4);
      const size = (pair[1] - pair[0]) * (pair[3] - pair[2]);
      if (!kept && spare.length < size) spare = new Float32Array(size);
      const block = kept ? kept.subarray(start, (start += size)) : spare;
      if (!isKnown)
        workspace.scope(() => {
          const [rows, columns] = [0, 2].map((side) =>
            gatherSignals(workspace, signals, members.subarray(pair[side], pair[side + 1])),
          );
          block.set(covarianceBlock(workspace, tables, rows, columns).data);
        });
      vectors.forEach((vector, index) => applyBlock(block, pair, vector, sums[index]));
    }
  });
}

/** In four sums, which do not wait for each other. */
export function dot(values: Float64Array | Float32Array, start: number, vector: Float64Array): number {
  let [first, second, third, fourth, at] = [0, 0, 0, 0, 0];
  for (; at + 3 < vector.length; at += 4) {
    first += values[start + at] * vector[at];
    second += values[start + at + 1] * vector[at + 1];
    third += values[start + at + 2] * vector[at + 2];
    fourth += values[start + at + 3] * vector[at + 3];
  }
  for (; at < vector.length; at++) first += values[start + at] * vector[at];
  return first + second + third + fourth;
}

export interface TargetTile {
  /** Rising indices of targets. */
  readonly indices: Int32Array;
  /** The first and the end of each range of slots that acts on them. */
  readonly ranges: Int32Array;
}

/** Writes each vector's sum at the tiles' targets to `sums`. */
export function sumAtTargets(
  workspace: Workspace,
  input: Slots & {
    readonly targets: Signals;
    readonly tiles: readonly TargetTile[];
    readonly sums: readonly Float64Array[];
  },
): void {
  const { signals, members, vectors, targets, sums } = input;
  workspace.scope(() => {
    const tables = residentTables(workspace, input.tables);
    for (const { indices, ranges } of input.tiles) {
      for (let at = 0; at < ranges.length; at += 2) {
        const [first, end] = ranges.subarray(at, at + 2);
        workspace.scope(() => {
          const sources = gatherSignals(workspace, signals, members.subarray(first, end));
          const { data } = covarianceBlock(
            workspace,
            tables,
            gatherSignals(workspace, [targets], indices),
            sources,
          );
          vectors.forEach((vector, index) => {
            const weights = vector.subarray(first, end);
            indices.forEach(
              (target, row) => (sums[index][target] += dot(data, row * weights.length, weights)),
            );
          });
        });
      }
    }
  });
}
