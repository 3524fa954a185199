import { quickselect } from 'd3-array';
import { SIGNAL_LENGTH } from '../../numeric/kernels/covariance.ts';
import { addScaled, norm, type Vector3 } from '../../numeric/vector.ts';
import { signalCount, type Signals } from '../signals.ts';

/** A ball about a range of the tree's order. Lengths are chords of the unit sphere. */
export interface Box {
  readonly first: number;
  readonly end: number;
  readonly centre: Vector3;
  readonly radius: number;
  readonly children: readonly Box[];
}

export interface Tree {
  /** Three coordinates for each signal, by its own index. */
  readonly places: Float64Array;
  /** Indices of signals. Halving any box's range, again and again, cuts it across its longest side. */
  readonly order: Int32Array;
  readonly root: Box;
}

export function placesOfSignals(sets: readonly Signals[]): Float64Array {
  const places = new Float64Array(3 * sets.reduce((count, set) => count + signalCount(set), 0));
  let at = 0;
  for (const { records } of sets) {
    for (let first = 0; first < records.length; first += SIGNAL_LENGTH)
      for (let axis = 0; axis < 3; axis++) places[at++] = records[first + axis];
  }
  return places;
}

export const middleOf = (first: number, end: number): number => (first + end) >> 1;

export const distanceBetween = (one: Vector3, other: Vector3): number => norm(addScaled(one, other, -1));

function squareTo(places: Float64Array, index: number, place: Vector3): number {
  const at = 3 * index;
  return (places[at] - place[0]) ** 2 + (places[at + 1] - place[1]) ** 2 + (places[at + 2] - place[2]) ** 2;
}

function boundsOf(places: Float64Array, order: Int32Array, first: number, end: number): [number[], number[]] {
  const [least, most] = [Infinity, -Infinity].map((start) => [start, start, start]);
  for (let position = first; position < end; position++) {
    for (let axis = 0; axis < 3; axis++) {
      const value = places[3 * order[position] + axis];
      if (value < least[axis]) least[axis] = value;
      if (value > most[axis]) most[axis] = value;
    }
  }
  return [least, most];
}

/** Orders `order` in place, down to ranges of `smallest`. */
export function sortSpatially(places: Float64Array, order: Int32Array, smallest: number): Int32Array {
  const split = (first: number, end: number): void => {
    if (end - first <= smallest) return;
    const [least, most] = boundsOf(places, order, first, end);
    const sides = most.map((value, axis) => value - least[axis]);
    const axis = sides.indexOf(Math.max(...sides));
    const middle = middleOf(first, end);
    quickselect(
      order,
      middle,
      first,
      end - 1,
      (one, other) => places[3 * (one as number) + axis] - places[3 * (other as number) + axis],
    );
    split(first, middle);
    split(middle, end);
  };
  split(0, order.length);
  return order;
}

/** A box has up to four children, and a leaf between half of `leafSize` and all of it. */
export function buildTree(places: Float64Array, indices: Int32Array, leafSize: number): Tree {
  const order = sortSpatially(places, indices.slice(), Math.floor(leafSize / 2));
  const halves = (first: number, end: number, times: number): number[] =>
    times === 0
      ? [first]
      : [...halves(first, middleOf(first, end), times - 1), ...halves(middleOf(first, end), end, times - 1)];
  const boxOf = (first: number, end: number, depth: number): Box => {
    const [least, most] = boundsOf(places, order, first, end);
    const centre = [0, 1, 2].map((axis) => (least[axis] + most[axis]) / 2) as unknown as Vector3;
    let farthest = 0;
    for (let position = first; position < end; position++)
      farthest = Math.max(farthest, squareTo(places, order[position], centre));
    const times = 2 - (depth % 2);
    const starts = depth === 0 ? [] : halves(first, end, times);
    const children = starts.map((start, child) => boxOf(start, starts[child + 1] ?? end, depth - times));
    return { first, end, centre, radius: Math.sqrt(farthest), children };
  };
  return {
    places,
    order,
    root: boxOf(0, order.length, Math.max(0, Math.ceil(Math.log2(order.length / leafSize)))),
  };
}

export function leavesOf(box: Box): Box[] {
  return box.children.length === 0 ? [box] : box.children.flatMap(leavesOf);
}

export function membersOf({ order }: Tree, { first, end }: Box): Int32Array {
  return order.slice(first, end).sort();
}

/** Nearness is judged from at most so many of a box's own signals. */
const PROBES = 100;

/** Up to `count` of the tree's signals that are accepted and lie nearest to `own`, which `box` holds. */
export function neighboursOf(
  { places, order, root }: Tree,
  box: Box,
  own: Int32Array,
  count: number,
  accepts: (index: number) => boolean,
): Int32Array {
  const probes = Float64Array.from(
    Array.from(own.filter((_, rank) => rank % Math.ceil(own.length / PROBES) === 0)).flatMap((index) => [
      ...places.subarray(3 * index, 3 * index + 3),
    ]),
  );
  let found: number[] = [];
  for (let reach = 1.5 * box.radius + 1e-6; found.length < 1.3 * count && reach < 3; reach *= 1.4) {
    found = [];
    const visit = ({ centre, radius, children, first, end }: Box): void => {
      if (distanceBetween(centre, box.centre) > reach + radius) return;
      children.forEach(visit);
      for (let position = first; position < end && children.length === 0; position++) {
        const index = order[position];
        if (squareTo(places, index, box.centre) <= reach * reach && accepts(index)) found.push(index);
      }
    };
    visit(root);
    if (reach > distanceBetween(root.centre, box.centre) + root.radius) break;
  }
  const squares = found.map((index) => {
    const [x, y, z] = [places[3 * index], places[3 * index + 1], places[3 * index + 2]];
    let least = Infinity;
    for (let at = 0; at < probes.length; at += 3) {
      const square = (probes[at] - x) ** 2 + (probes[at + 1] - y) ** 2 + (probes[at + 2] - z) ** 2;
      if (square < least) least = square;
    }
    return least;
  });
  const ranks = found.map((_, rank) => rank);
  if (found.length > count)
    quickselect(
      ranks,
      count,
      0,
      ranks.length - 1,
      (one, other) => squares[one as number] - squares[other as number],
    );
  return Int32Array.from(ranks.slice(0, count), (rank) => found[rank]).sort();
}
