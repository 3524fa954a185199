import { range } from 'd3-array';
import { addVectorProduct } from '../../numeric/dense.ts';
import { sharedDoubles } from '../../numeric/shared.ts';
import { SinglesBuffer } from '../../numeric/singles.ts';
import { max, sum } from '../../numeric/statistics.ts';
import { Workspace, type Matrix } from '../../numeric/workspace.ts';
import { gather, type Progress } from '../../progress.ts';
import { placesOfSignals, signalCount, type Signals } from '../signals.ts';
import { dealEvenly, sharedIntegers, type System } from './blocks.ts';
import type { PairsTask } from './products.ts';
import type { Skeleton } from './skeleton.ts';
import type { FastExecutor } from './tasks.ts';
import { buildTree, distanceBetween, leavesOf, membersOf, type Tree, type TreeBox } from './tree.ts';

type Range = readonly [first: number, end: number];

/** `slots` are a skeleton's own, and `sources` those of its candidates. */
type Compressed = Skeleton & { readonly slots: Range; readonly sources: Int32Array };

interface Node {
  readonly box: TreeBox;
  readonly children: readonly Node[];
  /** Its skeleton holds for whatever lies further from its centre. */
  readonly guard: number;
  /** 0 for a leaf. */
  readonly height: number;
  compressed?: Compressed;
}

export interface HierarchyOptions {
  /** Every signal that will be asked for, a set for each functional. */
  readonly kinds: readonly Signals[];
  /** No two of them are further apart. */
  readonly chord: number;
  readonly tolerance: number;
  /** For keeping covariances from one product to the next. Those that do not fit are evaluated each time. */
  readonly spareBytes: number;
}

const LEAF_SIZE = 112;
/** In radii of a box. */
const GUARD = 1.7;
/** Beyond this many candidates a box gets no skeleton, and its children act in its place. */
const MOST_CANDIDATES = 2400;
/** Fixed, so that sums come in the same order for any number of threads. */
export const TASK_COUNT: number = 16;
const BOXES_A_TASK = 64;
const TARGETS_A_TILE = 64;

function nodeOf(box: TreeBox): Node {
  const children = box.children.map(nodeOf);
  // A child's skeleton must hold wherever its parent's does.
  const needs = children.map((child) => child.guard + distanceBetween(child.box.centre, box.centre));
  const height = children.length === 0 ? 0 : 1 + children[0].height;
  return { box, children, guard: Math.max(GUARD * box.radius, ...needs), height };
}

function allNodes(node: Node): Node[] {
  return [...node.children.flatMap(allNodes), node];
}

/** The slots by which a node can act on all of a box: its skeleton, or a leaf's own signals. Null if it must be opened. */
function slotsFor({ box, guard, compressed, children }: Node, other: TreeBox): Range | null {
  if (compressed && distanceBetween(box.centre, other.centre) - other.radius >= guard)
    return compressed.slots;
  return children.length === 0 ? [box.first, box.end] : null;
}

function pairsBetween(one: Node, other: Node, pairs: number[][]): number[][] {
  const [rows, columns] = [slotsFor(one, other.box), slotsFor(other, one.box)];
  if (rows && columns) {
    if (rows[1] > rows[0] && columns[1] > columns[0]) pairs.push([...rows, ...columns]);
  } else if (one === other) {
    one.children.forEach((child, index) =>
      one.children.slice(index).forEach((next) => pairsBetween(child, next, pairs)),
    );
  } else if (other.children.length === 0 || (one.children.length > 0 && one.box.radius >= other.box.radius)) {
    for (const child of one.children) pairsBetween(child, other, pairs);
  } else for (const child of other.children) pairsBetween(one, child, pairs);
  return pairs;
}

/** Products with a covariance matrix in linear time: near boxes act directly, and far ones through their skeletons. */
export class Hierarchy {
  readonly tree: Tree;
  /** The covariances that one product takes. */
  pairCount: number = 0;
  readonly #executor: FastExecutor;
  readonly #system: System;
  readonly #workspace = new Workspace();
  readonly #root: Node;
  /** Children before their parents. */
  readonly #nodes: readonly Node[];
  #members: Int32Array = new Int32Array();
  #tasks: PairsTask[] = [];
  #isFirst: boolean = true;
  #vectors: Float64Array[] = [];

  /** It holds the signals with these indices. Call `compress` before any product. */
  constructor(executor: FastExecutor, system: System, indices: Int32Array) {
    this.#executor = executor;
    this.#system = system;
    this.tree = buildTree(placesOfSignals(system.signals), indices, LEAF_SIZE);
    this.#root = nodeOf(this.tree.root);
    this.#nodes = allNodes(this.#root);
  }

  async compress(
    { kinds, chord, tolerance, spareBytes }: HierarchyOptions,
    progress?: Progress,
  ): Promise<void> {
    const members = leavesOf(this.tree.root).flatMap((leaf) => Array.from(membersOf(this.tree, leaf)));
    const sourcesOf = ({ box, children }: Node): number[] =>
      children.length === 0
        ? range(box.first, box.end)
        : children
            .flatMap(({ compressed }) => range(...compressed!.slots))
            .sort((one, other) => members[one] - members[other]);
    for (let height = 0; height <= this.#root.height; height++) {
      const wanted = this.#nodes
        .filter(
          (node) =>
            node.height === height &&
            node.guard < chord - node.box.radius &&
            node.children.every(({ compressed }) => compressed),
        )
        .map((node) => ({ node, sources: Int32Array.from(sourcesOf(node)) }))
        .filter(({ sources }) => sources.length <= MOST_CANDIDATES);
      const batches = dealEvenly(wanted, Math.max(TASK_COUNT, wanted.length / BOXES_A_TASK), () => 1);
      const found = await gather(
        batches.map((batch) =>
          this.#executor.findSkeletons({
            ...this.#system,
            kinds,
            tolerance,
            boxes: batch.map(({ node: { box, guard }, sources }) => ({
              candidates: sources.map((slot) => members[slot]),
              centre: box.centre,
              guard,
              farthest: chord - box.radius,
              seed: box.first + height,
            })),
          }),
        ),
        // Each level costs about half as much as the one below it.
        (fraction) => progress?.(1 - (2 - fraction) / 2 ** (height + 1)),
      );
      found.flat().forEach((skeleton, index) => {
        const { node, sources } = wanted[index];
        node.compressed = {
          ...skeleton,
          sources,
          slots: [members.length, members.length + skeleton.kept.length],
        };
        for (const position of skeleton.kept) members.push(members[sources[position]]);
      });
    }
    this.#members = sharedIntegers(members);
    const pairs = pairsBetween(this.#root, this.#root, []);
    const sizeOf = ([top, bottom, left, right]: number[]): number => (bottom - top) * (right - left);
    this.pairCount = sum(pairs, sizeOf);
    this.#tasks = dealEvenly(pairs, TASK_COUNT, sizeOf).map((run, task) => ({
      pairs: sharedIntegers(run.flat()),
      kept:
        (4 * this.pairCount * (task + 1)) / TASK_COUNT <= spareBytes
          ? new Float32Array(new SharedArrayBuffer(4 * sum(run, sizeOf)))
          : null,
      sums: [],
    }));
  }

  /** Visits each skeleton with its shares, and with room for a value of each kept and each dropped signal. */
  #forSkeletons(
    nodes: readonly Node[],
    visit: (skeleton: Compressed, shares: Matrix, own: Float64Array, rest: Float64Array) => void,
  ): void {
    const workspace = this.#workspace;
    const skeletons = nodes.flatMap(({ compressed }) => compressed ?? []);
    workspace.scope(() => {
      const buffer = new SinglesBuffer(workspace, max(skeletons, ({ shares }) => shares.length) || 0);
      const [own, rest] = [workspace.vector(MOST_CANDIDATES), workspace.vector(MOST_CANDIDATES)];
      for (const skeleton of skeletons)
        visit(
          skeleton,
          buffer.load(skeleton.shares, skeleton.kept.length, skeleton.dropped.length),
          own,
          rest,
        );
    });
  }

  /** Fills the slots from weights by signal, and hands each box's weights to its skeleton. */
  #spread(weights: readonly Float64Array[]): Float64Array[] {
    const vectors = weights.map((vector, index) => {
      const slots = (this.#vectors[index] ??= sharedDoubles(this.#members.length));
      for (let slot = 0; slot < this.tree.order.length; slot++)
        slots[slot] = vector[this.#members[slot]] ?? 0;
      return slots;
    });
    this.#forSkeletons(this.#nodes, ({ kept, dropped, sources, slots: [first] }, shares, own, rest) => {
      for (const slots of vectors) {
        for (let row = 0; row < kept.length; row++) own[row] = slots[sources[kept[row]]];
        for (let other = 0; other < dropped.length; other++) rest[other] = slots[sources[dropped[other]]];
        addVectorProduct(this.#workspace, own, shares, rest);
        for (let row = 0; row < kept.length; row++) slots[first + row] = own[row];
      }
    });
    return vectors;
  }

  /** The transpose of `#spread`. */
  #collect(vectors: readonly Float64Array[], length: number): Float64Array[] {
    this.#forSkeletons(
      this.#nodes.toReversed(),
      ({ kept, dropped, sources, slots: [first] }, shares, own, rest) => {
        for (const slots of vectors) {
          for (let row = 0; row < kept.length; row++)
            slots[sources[kept[row]]] += own[row] = slots[first + row];
          addVectorProduct(this.#workspace, rest.fill(0, 0, dropped.length), shares, own, true);
          for (let other = 0; other < dropped.length; other++) slots[sources[dropped[other]]] += rest[other];
        }
      },
    );
    return vectors.map((slots) => {
      const result = new Float64Array(length);
      for (let slot = 0; slot < this.tree.order.length; slot++) result[this.#members[slot]] = slots[slot];
      return result;
    });
  }

  /** C times each vector. Signals that are not in the tree neither give nor get anything. */
  async multiply(weights: readonly Float64Array[]): Promise<Float64Array[]> {
    const [members, vectors, isFirst] = [this.#members, this.#spread(weights), this.#isFirst];
    this.#isFirst = false;
    await Promise.all(
      this.#tasks.map(({ pairs, kept, sums }) =>
        this.#executor.multiplyPairs({
          ...this.#system,
          members,
          vectors,
          pairs,
          kept,
          isFirst,
          sums: vectors.map((_, index) => (sums[index] ??= sharedDoubles(members.length))),
        }),
      ),
    );
    const totals = weights.map((_, index) => sumOfVectors(this.#tasks.map(({ sums }) => sums[index])));
    return this.#collect(totals, weights[0].length);
  }

  /** The covariances of other signals with the tree's, times each vector. A sum that `isDirect` uses no skeleton. */
  async sumAt(
    targets: Signals,
    weights: readonly Float64Array[],
    progress?: Progress,
    isDirect: boolean = false,
  ): Promise<Float64Array[]> {
    const count = signalCount(targets);
    // Sparse targets make wide tiles, which are near to too many signals.
    const size = isDirect
      ? TARGETS_A_TILE
      : Math.min(TARGETS_A_TILE, Math.floor((4 * LEAF_SIZE * count) / this.tree.order.length));
    const tree = buildTree(placesOfSignals([targets]), Int32Array.from(range(count)), Math.max(2, size));
    const rangesFor = (node: Node, box: TreeBox): readonly number[] =>
      slotsFor(isDirect ? { ...node, compressed: undefined } : node, box) ??
      node.children.flatMap((child) => rangesFor(child, box));
    const tiles = leavesOf(tree.root).map((box) => ({
      indices: membersOf(tree, box),
      ranges: Int32Array.from(rangesFor(this.#root, box)),
    }));
    const shared = {
      ...this.#system,
      members: this.#members,
      vectors: this.#spread(weights),
      targets,
      sums: weights.map(() => sharedDoubles(count)),
    };
    const batches = dealEvenly(tiles, Math.max(TASK_COUNT, count / 4000), () => 1);
    await gather(
      batches.map((batch) => this.#executor.sumAtTargets({ ...shared, tiles: batch })),
      progress,
    );
    return shared.sums;
  }
}

export function sumOfVectors(parts: readonly Float64Array[]): Float64Array {
  const total = new Float64Array(parts[0].length);
  for (const part of parts) for (let at = 0; at < total.length; at++) total[at] += part[at];
  return total;
}
