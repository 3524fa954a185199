import { quickselect } from 'd3-array';
import { SpatialIndex, type Branch } from '../../numeric/spatial-index.ts';
import { max } from '../../numeric/statistics.ts';
import { add, norm, scale, subtract, type Vector3 } from '../../numeric/vector.ts';

/** A ball about a range of the tree's order. Lengths are chords of the unit sphere. */
export interface TreeBox {
  readonly first: number;
  readonly end: number;
  readonly centre: Vector3;
  readonly radius: number;
  readonly children: readonly TreeBox[];
}

export interface Tree {
  readonly index: SpatialIndex;
  /** Indices of signals. Halving any box's range, again and again, cuts it across its longest side. */
  readonly order: Int32Array;
  readonly root: TreeBox;
}

export const distanceBetween = (one: Vector3, other: Vector3): number => norm(subtract(one, other));

/** A box has up to four children, and a leaf between half of `leafSize` and all of it. */
export function buildTree(places: Float64Array, indices: Int32Array, leafSize: number): Tree {
  const index = new SpatialIndex(places, indices, Math.floor(leafSize / 2));
  const order = index.order();
  const boxOf = (branch: Branch, depth: number): TreeBox => {
    const { first, end } = branch;
    const centre = scale(add(branch.least, branch.most), 0.5);
    const farthest = max(order.subarray(first, end), (member) => index.squareTo(member, centre));
    const halves = depth === 0 ? [] : index.halvesOf(branch);
    const children =
      depth % 2 === 1
        ? halves.map((half) => boxOf(half, depth - 1))
        : halves.flatMap((half) => index.halvesOf(half)).map((quarter) => boxOf(quarter, depth - 2));
    return { first, end, centre, radius: first < end ? Math.sqrt(farthest) : 0, children };
  };
  const depth = Math.max(0, Math.ceil(Math.log2(order.length / leafSize)));
  return { index, order, root: boxOf(index.root, depth) };
}

export function leavesOf(box: TreeBox): TreeBox[] {
  return box.children.length === 0 ? [box] : box.children.flatMap(leavesOf);
}

export function membersOf({ order }: Tree, { first, end }: TreeBox): Int32Array {
  return order.slice(first, end).sort();
}

/** Nearness is judged from at most so many of a box's own signals. */
const PROBES = 100;

function squareToNearest(probes: Float64Array, places: Float64Array, member: number): number {
  const x = places[3 * member];
  const y = places[3 * member + 1];
  const z = places[3 * member + 2];
  let least = Infinity;
  for (let at = 0; at < probes.length; at += 3) {
    const square = (probes[at] - x) ** 2 + (probes[at + 1] - y) ** 2 + (probes[at + 2] - z) ** 2;
    if (square < least) least = square;
  }
  return least;
}

/** Up to `count` of the tree's signals that are accepted and lie nearest to `own`, which `box` holds. */
export function neighboursOf(
  { index, root }: Tree,
  box: TreeBox,
  own: Int32Array,
  count: number,
  accepts: (index: number) => boolean,
): Int32Array {
  const { places } = index;
  const every = Math.ceil(own.length / PROBES);
  const probes = new Float64Array(3 * Math.ceil(own.length / every));
  for (let at = 0; at < probes.length; at++)
    probes[at] = places[3 * own[every * Math.floor(at / 3)] + (at % 3)];
  let found: number[] = [];
  for (let reach = 1.5 * box.radius + 1e-6; found.length < 1.3 * count && reach < 3; reach *= 1.4) {
    found = index.within(box.centre, reach * reach).filter(accepts);
    if (reach > distanceBetween(root.centre, box.centre) + root.radius) break;
  }
  const squares = found.map((member) => squareToNearest(probes, places, member));
  const ranks = found.map((_, rank) => rank);
  if (found.length > count)
    quickselect(
      ranks,
      count,
      0,
      ranks.length - 1,
      (one, other) => squares[one as number] - squares[other as number],
    );
  return new Int32Array(ranks.slice(0, count).map((rank) => found[rank])).sort();
}
