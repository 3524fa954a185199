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

/** `pairs` has four numbers for each pair of ranges of slots, the first and the end of each. A pair acts both ways. */
export function multiplyPairs(
  workspace: Workspace,
  input: Slots & { readonly pairs: Int32Array; readonly sums: readonly Float64Array[] },
): void {
  const { signals, members, vectors, pairs, sums } = input;
  for (const sum of sums) sum.fill(0);
  workspace.scope(() => {
    const tables = residentTables(workspace, input.tables);
    for (let at = 0; at < pairs.length; at += 4) {
      const [top, bottom, left, right] = pairs.subarray(at, at + 4);
      workspace.scope(() => {
        const [rows, columns] = [members.subarray(top, bottom), members.subarray(left, right)].map(
          (indices) => gatherSignals(workspace, signals, indices),
        );
        const { data } = covarianceBlock(workspace, tables, rows, columns);
        const width = right - left;
        const [own, other, across] = [bottom - top, width, width].map((length) => workspace.vector(length));
        vectors.forEach((vector, index) => {
          const sum = sums[index];
          own.set(vector.subarray(top, bottom));
          workspace.kernels.addRows(
            across.fill(0).byteOffset,
            width,
            data.byteOffset,
            width,
            own.length,
            own.byteOffset,
          );
          for (let column = 0; column < width; column++) sum[left + column] += across[column];
          if (top === left) return;
          other.set(vector.subarray(left, right));
          for (let row = 0; row < own.length; row++) sum[top + row] += dot(data, row * width, other);
        });
      });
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
