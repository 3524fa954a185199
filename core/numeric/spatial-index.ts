/** Every search for neighbours goes through this k-d tree. Places are unit vectors, so poles and the date line need no care. */
import { quickselect } from 'd3-array';
import { maxIndex } from './statistics.ts';
import { subtract, vectorAt, type Vector3 } from './vector.ts';

/** A range of the index's order, and the box about its places. */
export interface Branch {
  readonly first: number;
  readonly end: number;
  readonly least: Vector3;
  readonly most: Vector3;
  halves: readonly Branch[] | null;
}

export interface Neighbour {
  /** -1 if there is none. */
  index: number;
  chordSquared: number;
}

const LEAF_SIZE = 16;

export const middleOf = (first: number, end: number): number => (first + end) >> 1;

/** The arc in radians that a chord of the unit sphere spans. */
export const angleOf = (chordSquared: number): number =>
  2 * Math.asin(Math.min(1, Math.sqrt(chordSquared) / 2));

export function directionOf(latitude: number, longitude: number): Vector3 {
  const across = Math.cos(latitude);
  return [across * Math.cos(longitude), across * Math.sin(longitude), Math.sin(latitude)];
}

/** The squared distance between two boxes, either of which may be a point. */
function squareBetween({ least, most }: Branch, low: Vector3, high: Vector3): number {
  let square = 0;
  for (let axis = 0; axis < 3; axis++) {
    if (least[axis] > high[axis]) square += (least[axis] - high[axis]) ** 2;
    else if (low[axis] > most[axis]) square += (low[axis] - most[axis]) ** 2;
  }
  return square;
}

/** Distances are chords. A branch is halved only when a search first enters it, so a few searches cost little. */
export class SpatialIndex {
  /** Three coordinates for each place, by its own index. */
  readonly places: Float64Array;
  readonly root: Branch;
  readonly #order: Int32Array;
  readonly #leafSize: number;

  /** It holds the places with these `indices`, or else all. */
  constructor(places: Float64Array, indices?: ArrayLike<number>, leafSize: number = LEAF_SIZE) {
    this.places = places;
    this.#order = indices ? Int32Array.from(indices) : new Int32Array(places.length / 3).map((_, at) => at);
    this.#leafSize = leafSize;
    this.root = this.#branch(0, this.#order.length);
  }

  static ofPositions({ latitude, longitude }: Record<'latitude' | 'longitude', Float64Array>): SpatialIndex {
    const places = new Float64Array(3 * latitude.length);
    latitude.forEach((own, index) => places.set(directionOf(own, longitude[index]), 3 * index));
    return new SpatialIndex(places);
  }

  #branch(first: number, end: number): Branch {
    const [places, order] = [this.places, this.#order];
    const least: [number, number, number] = [Infinity, Infinity, Infinity];
    const most: [number, number, number] = [-Infinity, -Infinity, -Infinity];
    for (let position = first; position < end; position++) {
      for (let axis = 0; axis < 3; axis++) {
        const value = places[3 * order[position] + axis];
        if (value < least[axis]) least[axis] = value;
        if (value > most[axis]) most[axis] = value;
      }
    }
    return { first, end, least, most, halves: null };
  }

  #halve({ first, end, least, most }: Branch): Branch[] {
    if (end - first <= this.#leafSize) return [];
    const [places, axis, middle] = [this.places, maxIndex(subtract(most, least)), middleOf(first, end)];
    const compare = (one: unknown, other: unknown): number =>
      places[3 * (one as number) + axis] - places[3 * (other as number) + axis];
    quickselect(this.#order, middle, first, end - 1, compare);
    return [this.#branch(first, middle), this.#branch(middle, end)];
  }

  /** Cuts a branch across its longest side. A leaf has no halves. */
  halvesOf(branch: Branch): readonly Branch[] {
    return (branch.halves ??= this.#halve(branch));
  }

  /** Lists the indices so that halving the list, again and again, gives the branches. */
  order(): Int32Array {
    const sort = (branch: Branch): void => this.halvesOf(branch).forEach(sort);
    sort(this.root);
    return this.#order;
  }

  /** Gives that order down to single places, without the memory that so many branches would take. */
  static fullOrder(places: Float64Array, indices?: ArrayLike<number>): Int32Array {
    const index = new SpatialIndex(places, indices, 1);
    const sort = (branch: Branch): void => index.#halve(branch).forEach(sort);
    sort(index.root);
    return index.#order;
  }

  squareTo(index: number, place: Vector3): number {
    const { places } = this;
    const at = 3 * index;
    return (places[at] - place[0]) ** 2 + (places[at + 1] - place[1]) ** 2 + (places[at + 2] - place[2]) ** 2;
  }

  /** With `isElsewhere`, what lies at the place itself does not count. */
  nearest(place: Vector3, isElsewhere: boolean = false): Neighbour {
    const best = { index: -1, chordSquared: Infinity };
    this.#approach(this.root, place, isElsewhere ? 0 : -1, best);
    return best;
  }

  #approach(branch: Branch, place: Vector3, floor: number, best: Neighbour): void {
    const halves = this.halvesOf(branch);
    if (halves.length > 0) {
      const left = squareBetween(halves[0], place, place);
      const right = squareBetween(halves[1], place, place);
      const nearer = left <= right ? 0 : 1;
      if (Math.min(left, right) < best.chordSquared) this.#approach(halves[nearer], place, floor, best);
      if (Math.max(left, right) < best.chordSquared) this.#approach(halves[1 - nearer], place, floor, best);
      return;
    }
    for (let position = branch.first; position < branch.end; position++) {
      const square = this.squareTo(this.#order[position], place);
      if (square <= floor || square >= best.chordSquared) continue;
      best.index = this.#order[position];
      best.chordSquared = square;
    }
  }

  /** Lists the indices that lie no further away than the root of `chordSquared`, in the order of the branches. */
  within(place: Vector3, chordSquared: number): number[] {
    const found: number[] = [];
    const visit = (branch: Branch): void => {
      if (squareBetween(branch, place, place) > chordSquared) return;
      const halves = this.halvesOf(branch);
      if (halves.length > 0) return halves.forEach(visit);
      for (let position = branch.first; position < branch.end; position++)
        if (this.squareTo(this.#order[position], place) <= chordSquared) found.push(this.#order[position]);
    };
    visit(this.root);
    return found;
  }

  /** Lists the `count` nearest indices, and any that tie with the last of them, in ascending order. */
  nearestFew(place: Vector3, count: number): Int32Array {
    const limitAmong = (indices: ArrayLike<number>): number =>
      Float64Array.from(indices, (index) => this.squareTo(index, place)).sort()[count - 1] ?? Infinity;
    // Any branch that holds enough places bounds the search.
    let branch = this.root;
    while (branch.end - branch.first >= 2 * count && this.halvesOf(branch).length > 0) {
      const [left, right] = this.halvesOf(branch);
      branch = squareBetween(left, place, place) <= squareBetween(right, place, place) ? left : right;
    }
    const candidates = this.within(place, limitAmong(this.#order.subarray(branch.first, branch.end)));
    return Int32Array.from(this.within(place, limitAmong(candidates))).sort();
  }

  /** Visits once each pair of indices that are no further apart than the root of `reachSquared`. */
  forEachPair(
    reachSquared: number,
    visit: (first: number, second: number, chordSquared: number) => void,
  ): void {
    const order = this.#order;
    const meet = (one: Branch, other: Branch): void => {
      if (squareBetween(one, other.least, other.most) > reachSquared) return;
      const [ones, others] = [this.halvesOf(one), this.halvesOf(other)];
      if (one === other && ones.length > 0) {
        for (const half of ones) meet(half, half);
        return meet(ones[0], ones[1]);
      }
      if (ones.length > 0) return ones.forEach((half) => meet(other, half));
      if (others.length > 0) return others.forEach((half) => meet(one, half));
      for (let first = one.first; first < one.end; first++) {
        const place = vectorAt(this.places, 3 * order[first]);
        for (let second = one === other ? first + 1 : other.first; second < other.end; second++) {
          const square = this.squareTo(order[second], place);
          if (square <= reachSquared) visit(order[first], order[second], square);
        }
      }
    };
    meet(this.root, this.root);
  }
}
