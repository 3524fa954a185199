import { range } from 'd3-array';
import { addVectorProduct } from '../../numeric/dense.ts';
import { SinglesBuffer } from '../../numeric/singles.ts';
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
  let largest = 0;
  for (let at = 0; at < pairs.length; at += 4)
    largest = Math.max(largest, (pairs[at + 1] - pairs[at]) * (pairs[at + 3] - pairs[at + 2]));
  workspace.scope(() => {
    const tables = isKnown ? input.tables : residentTables(workspace, input.tables);
    const buffer = new SinglesBuffer(workspace, largest);
    const weights = vectors.map((vector) => workspace.copy(vector));
    const totals = sums.map(({ length }) => workspace.vector(length));
    const signalsOf = (first: number, end: number): Signals[] =>
      gatherSignals(workspace, signals, members.subarray(first, end));
    for (let at = 0, start = 0; at < pairs.length; at += 4) {
      const [top, bottom, left, right] = [pairs[at], pairs[at + 1], pairs[at + 2], pairs[at + 3]];
      const store = kept?.subarray(start, (start += (bottom - top) * (right - left)));
      // Rounded even if they are not kept, so that memory does not change the result.
      const block = isKnown
        ? buffer.load(store!, bottom - top, right - left)
        : workspace.scope(() =>
            buffer.round(
              covarianceBlock(workspace, tables, signalsOf(top, bottom), signalsOf(left, right)),
              store,
            ),
          );
      weights.forEach((vector, index) => {
        addVectorProduct(workspace, totals[index].subarray(left), block, vector.subarray(top), true);
        if (top !== left)
          addVectorProduct(workspace, totals[index].subarray(top), block, vector.subarray(left));
      });
    }
    totals.forEach((total, index) => sums[index].set(total));
  });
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
    // Neighbouring tiles share most of their ranges, so each is gathered once.
    const gathered = new Map<number, { sources: Signals[]; weights: Float64Array[] }>();
    for (const { indices, ranges } of input.tiles) {
      const acting = range(0, ranges.length, 2)
        .filter((at) => ranges[at + 1] > ranges[at])
        .map((at) => {
          const [first, end] = [ranges[at], ranges[at + 1]];
          const own = gathered.get(first) ?? {
            sources: gatherSignals(workspace, signals, members.subarray(first, end)),
            weights: vectors.map((vector) => workspace.copy(vector.subarray(first, end))),
          };
          gathered.set(first, own);
          return own;
        });
      workspace.scope(() => {
        const own = gatherSignals(workspace, [targets], indices);
        const totals = vectors.map(() => workspace.vector(indices.length));
        for (const { sources, weights } of acting) {
          workspace.scope(() => {
            const block = covarianceBlock(workspace, tables, own, sources);
            weights.forEach((vector, index) => addVectorProduct(workspace, totals[index], block, vector));
          });
        }
        totals.forEach((total, index) =>
          indices.forEach((target, row) => (sums[index][target] = total[row])),
        );
      });
    }
  });
}
