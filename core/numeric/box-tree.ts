export const middleOf = (first: number, end: number): number => (first + end) >> 1;

/** The gap from `low` up to `high`, or 0. It is written without a branch, which the processor could not foresee. */
const gapUp = (low: number, high: number): number => (high - low + Math.abs(high - low)) / 2;

/** The storage of a `SpatialIndex`, in flat arrays. A node is a range of positions, and has the halves 2n and 2n + 1. */
export class BoxTree {
  /** The index of the place at each position. */
  readonly order: Int32Array;
  /** For each node, the least of its three coordinates and then the greatest. */
  readonly boxes: Float64Array;
  /** The coordinates by position, so that neighbours lie together in memory. */
  readonly #sorted: Float64Array;
  readonly #isHalved: Uint8Array;
  readonly #leafSize: number;

  constructor(places: Float64Array, indices: ArrayLike<number> | undefined, leafSize: number) {
    const count = indices?.length ?? places.length / 3;
    const nodes = 2 << Math.ceil(Math.log2(Math.max(1, count / leafSize)));
    this.order = new Int32Array(count);
    this.boxes = new Float64Array(6 * nodes);
    this.#sorted = new Float64Array(3 * count);
    this.#isHalved = new Uint8Array(nodes);
    this.#leafSize = leafSize;
    for (let position = 0; position < count; position++) {
      const index = (this.order[position] = indices ? indices[position] : position);
      for (let axis = 0; axis < 3; axis++) this.#sorted[3 * position + axis] = places[3 * index + axis];
    }
    this.#enclose(1, 0, count);
  }

  #enclose(node: number, first: number, end: number): void {
    const sorted = this.#sorted;
    for (let axis = 0; axis < 3; axis++) {
      let least = Infinity;
      let most = -Infinity;
      for (let at = 3 * first + axis; at < 3 * end; at += 3) {
        if (sorted[at] < least) least = sorted[at];
        if (sorted[at] > most) most = sorted[at];
      }
      this.boxes[6 * node + axis] = least;
      this.boxes[6 * node + 3 + axis] = most;
    }
  }

  #swap(one: number, other: number): void {
    const { order } = this;
    const sorted = this.#sorted;
    const index = order[one];
    order[one] = order[other];
    order[other] = index;
    for (let axis = 0; axis < 3; axis++) {
      const value = sorted[3 * one + axis];
      sorted[3 * one + axis] = sorted[3 * other + axis];
      sorted[3 * other + axis] = value;
    }
  }

  /** Parts a range at its middle along the box's longest side, by Hoare's (1961) selection. */
  #part(node: number, first: number, end: number): void {
    const sorted = this.#sorted;
    const sideOf = (axis: number): number => this.boxes[6 * node + 3 + axis] - this.boxes[6 * node + axis];
    let axis = sideOf(1) > sideOf(0) ? 1 : 0;
    if (sideOf(2) > sideOf(axis)) axis = 2;
    const middle = middleOf(first, end);
    for (let low = first, high = end - 1; low < high;) {
      // The pivot is taken at the golden section, with which no grid and no flight line falls into step.
      const pivot = sorted[3 * (low + Math.floor(0.618 * (high - low))) + axis];
      let up = low;
      let down = high;
      while (up <= down) {
        while (sorted[3 * up + axis] < pivot) up++;
        while (sorted[3 * down + axis] > pivot) down--;
        if (up <= down) this.#swap(up++, down--);
      }
      if (down < middle) low = up;
      if (up > middle) high = down;
    }
    this.#enclose(2 * node, first, middle);
    this.#enclose(2 * node + 1, middle, end);
    this.#isHalved[node] = 1;
  }

  /** Makes a node's halves, unless it has them. False for a leaf. */
  halve(node: number, first: number, end: number): boolean {
    if (end - first <= this.#leafSize) return false;
    if (this.#isHalved[node] === 0) this.#part(node, first, end);
    return true;
  }

  squareTo(position: number, place: Float64Array): number {
    const sorted = this.#sorted;
    const at = 3 * position;
    return (sorted[at] - place[0]) ** 2 + (sorted[at + 1] - place[1]) ** 2 + (sorted[at + 2] - place[2]) ** 2;
  }

  squareToBox(node: number, place: Float64Array): number {
    const { boxes } = this;
    let square = 0;
    for (let axis = 0, at = 6 * node; axis < 3; axis++, at++)
      square += (gapUp(place[axis], boxes[at]) + gapUp(boxes[at + 3], place[axis])) ** 2;
    return square;
  }

  squareBetween(one: number, other: number): number {
    const { boxes } = this;
    let square = 0;
    for (let own = 6 * one, at = 6 * other; own < 6 * one + 3; own++, at++)
      square += (gapUp(boxes[own + 3], boxes[at]) + gapUp(boxes[at + 3], boxes[own])) ** 2;
    return square;
  }
}
