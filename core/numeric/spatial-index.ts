/** Every search for neighbours goes through this k-d tree. Places are unit vectors, so poles and the date line need no care. */
import { BoxTree, middleOf } from './box-tree.ts';
import { vectorAt, type Vector3 } from './vector.ts';

/** A range of the index's order, and the box about its places. */
export interface Branch {
  /** The root is 1, and the halves of branch n are 2n and 2n + 1. */
  readonly node: number;
  readonly first: number;
  readonly end: number;
  readonly least: Vector3;
  readonly most: Vector3;
}

export interface Neighbour {
  /** -1 if there is none. */
  index: number;
  chordSquared: number;
}

const LEAF_SIZE = 16;
/** Up to here five terms of the arcsine's series are exact, and several times quicker. */
const SHORT_CHORD = 0.07;

/** The arc in radians that a chord of the unit sphere spans. */
export function angleOf(chordSquared: number): number {
  const chord = Math.sqrt(chordSquared);
  if (chordSquared > SHORT_CHORD ** 2) return 2 * Math.asin(Math.min(1, chord / 2));
  return (
    chord *
    (1 +
      chordSquared *
        (1 / 24 + chordSquared * (3 / 640 + chordSquared * (5 / 7168 + chordSquared * (35 / 294912)))))
  );
}

export function directionOf(latitude: number, longitude: number): Vector3 {
  const across = Math.cos(latitude);
  return [across * Math.cos(longitude), across * Math.sin(longitude), Math.sin(latitude)];
}

/** Puts `square` in the place of the greatest in a heap. */
function replaceGreatest(heap: Float64Array, count: number, square: number): void {
  let at = 0;
  for (let child = 1; child < count; child = 2 * at + 1) {
    if (child + 1 < count && heap[child + 1] > heap[child]) child++;
    if (heap[child] <= square) break;
    heap[at] = heap[child];
    at = child;
  }
  heap[at] = square;
}

/** Distances are chords. A branch is halved only when a search first enters it, so a few searches cost little. */
export class SpatialIndex {
  /** Three coordinates for each place, by its own index. */
  readonly places: Float64Array;
  readonly #tree: BoxTree;
  /** The state of a search: its place, the squared distance that still counts, and the positions met within that. */
  readonly #place = new Float64Array(3);
  #heap = new Float64Array(1);
  #count = 1;
  #floor = -1;
  #met = 0;
  #positions = new Int32Array(64);

  /** It holds the places with these `indices`, or else all. */
  constructor(places: Float64Array, indices?: ArrayLike<number>, leafSize: number = LEAF_SIZE) {
    this.places = places;
    this.#tree = new BoxTree(places, indices, leafSize);
  }

  static ofPositions({ latitude, longitude }: Record<'latitude' | 'longitude', Float64Array>): SpatialIndex {
    const places = new Float64Array(3 * latitude.length);
    for (let index = 0; index < latitude.length; index++) {
      const direction = directionOf(latitude[index], longitude[index]);
      for (let axis = 0; axis < 3; axis++) places[3 * index + axis] = direction[axis];
    }
    return new SpatialIndex(places);
  }

  #branch(node: number, first: number, end: number): Branch {
    const { boxes } = this.#tree;
    return { node, first, end, least: vectorAt(boxes, 6 * node), most: vectorAt(boxes, 6 * node + 3) };
  }

  get root(): Branch {
    return this.#branch(1, 0, this.#tree.order.length);
  }

  /** Cuts a branch across its longest side. A leaf has no halves. */
  halvesOf({ node, first, end }: Branch): readonly Branch[] {
    if (!this.#tree.halve(node, first, end)) return [];
    const middle = middleOf(first, end);
    return [this.#branch(2 * node, first, middle), this.#branch(2 * node + 1, middle, end)];
  }

  /** Lists the indices so that halving the list, again and again, gives the branches. */
  order(): Int32Array {
    const sort = (node: number, first: number, end: number): void => {
      if (!this.#tree.halve(node, first, end)) return;
      sort(2 * node, first, middleOf(first, end));
      sort(2 * node + 1, middleOf(first, end), end);
    };
    sort(1, 0, this.#tree.order.length);
    return this.#tree.order;
  }

  /** Gives that order down to single places. */
  static fullOrder(places: Float64Array, indices?: ArrayLike<number>): Int32Array {
    return new SpatialIndex(places, indices, 1).order();
  }

  squareTo(index: number, place: Vector3): number {
    const { places } = this;
    const at = 3 * index;
    return (places[at] - place[0]) ** 2 + (places[at + 1] - place[1]) ** 2 + (places[at + 2] - place[2]) ** 2;
  }

  /** Meets the places above `floor` and within `reach`, which shrinks to hold the nearest `count` unless that is 0. */
  #search(place: Vector3, count: number, reach: number, floor: number = -1): void {
    for (let axis = 0; axis < 3; axis++) this.#place[axis] = place[axis];
    if (this.#heap.length < count) this.#heap = new Float64Array(count);
    for (let at = 0; at === 0 || at < count; at++) this.#heap[at] = reach;
    this.#count = count;
    this.#floor = floor;
    this.#met = 0;
    this.#visit(1, 0, this.#tree.order.length);
  }

  #visit(node: number, first: number, end: number): void {
    const tree = this.#tree;
    const heap = this.#heap;
    const place = this.#place;
    if (tree.halve(node, first, end)) {
      const middle = middleOf(first, end);
      const left = tree.squareToBox(2 * node, place);
      const right = tree.squareToBox(2 * node + 1, place);
      const isRightFirst = this.#count > 0 && right < left;
      if (isRightFirst && right <= heap[0]) this.#visit(2 * node + 1, middle, end);
      if (left <= heap[0]) this.#visit(2 * node, first, middle);
      if (!isRightFirst && right <= heap[0]) this.#visit(2 * node + 1, middle, end);
      return;
    }
    if (this.#positions.length < this.#met + end - first) {
      const longer = new Int32Array(2 * (this.#met + end - first));
      longer.set(this.#positions);
      this.#positions = longer;
    }
    for (let position = first; position < end; position++) {
      const square = tree.squareTo(position, place);
      if (!(square <= heap[0] && square > this.#floor)) continue;
      this.#positions[this.#met++] = position;
      if (this.#count > 0) replaceGreatest(heap, this.#count, square);
    }
  }

  /** With `isElsewhere`, what lies at the place itself does not count. Of several as near, it gives the lowest index. */
  nearest(place: Vector3, isElsewhere: boolean = false): Neighbour {
    this.#search(place, 1, Infinity, isElsewhere ? 0 : -1);
    const tree = this.#tree;
    const chordSquared = this.#heap[0];
    let index = -1;
    for (
      let at = this.#met - 1;
      at >= 0 && tree.squareTo(this.#positions[at], this.#place) === chordSquared;
      at--
    ) {
      const own = tree.order[this.#positions[at]];
      if (index < 0 || own < index) index = own;
    }
    return { index, chordSquared };
  }

  /** Lists the indices that lie no further away than the root of `chordSquared`, in the order of the branches. */
  within(place: Vector3, chordSquared: number): number[] {
    this.#search(place, 0, chordSquared);
    const found: number[] = [];
    for (let at = 0; at < this.#met; at++) found.push(this.#tree.order[this.#positions[at]]);
    return found;
  }

  /** Lists the `count` nearest indices, and any that tie with the last of them, in ascending order. */
  nearestFew(place: Vector3, count: number): Int32Array {
    this.#search(place, count, Infinity);
    const tree = this.#tree;
    const found = this.#positions;
    let length = 0;
    for (let at = 0; at < this.#met; at++)
      if (tree.squareTo(found[at], this.#place) <= this.#heap[0]) found[length++] = tree.order[found[at]];
    return found.slice(0, length).sort();
  }

  /** Visits once each pair of indices that are no further apart than the root of `reachSquared`. */
  forEachPair(
    reachSquared: number,
    visit: (first: number, second: number, chordSquared: number) => void,
  ): void {
    const tree = this.#tree;
    const order = this.order();
    const place = new Float64Array(3);
    const meet = (
      one: number,
      top: number,
      bottom: number,
      other: number,
      left: number,
      right: number,
    ): void => {
      if (tree.squareBetween(one, other) > reachSquared) return;
      if (tree.halve(one, top, bottom)) {
        const middle = middleOf(top, bottom);
        if (one !== other) {
          meet(other, left, right, 2 * one, top, middle);
          return meet(other, left, right, 2 * one + 1, middle, bottom);
        }
        meet(2 * one, top, middle, 2 * one, top, middle);
        meet(2 * one + 1, middle, bottom, 2 * one + 1, middle, bottom);
        return meet(2 * one, top, middle, 2 * one + 1, middle, bottom);
      }
      if (tree.halve(other, left, right)) return meet(other, left, right, one, top, bottom);
      for (let first = top; first < bottom; first++) {
        for (let axis = 0; axis < 3; axis++) place[axis] = this.places[3 * order[first] + axis];
        for (let second = one === other ? first + 1 : left; second < right; second++) {
          const square = tree.squareTo(second, place);
          if (square <= reachSquared) visit(order[first], order[second], square);
        }
      }
    };
    meet(1, 0, order.length, 1, 0, order.length);
  }
}
