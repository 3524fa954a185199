/** The least that can be observed twice: a point, a tie, or one sample of a pass. */
export interface RecordPart {
  /** The place of its record in the list that it came from. */
  readonly record: number;
}

type Cell = number | string;

/** How records of one kind are known again. */
export interface Likeness<Item, Own extends RecordPart = RecordPart> {
  partsOf(records: readonly Item[]): Own[];
  /** The cells in which its twin may lie. The first is its own. */
  cellsOf(part: Own): Cell[];
  isSame(first: Own, second: Own): boolean;
  /** Knows a record again whose value has been corrected. */
  readonly corrected?: Likeness<Item>;
  /** For records of several parts: these parts of `given`, together with all of `known`. */
  join?(known: Item | null, given: Item, parts: readonly Own[]): Item;
}

/** What a list of records has in common with one earlier list. */
export interface Shared {
  parts: number;
  /** From the place of a record to that of its twin in the earlier list. */
  readonly twins: Map<number, number>;
}

export interface Matching<Owner> {
  readonly shared: ReadonlyMap<Owner, Shared>;
  /** The parts that no earlier list has. */
  readonly fresh: readonly RecordPart[];
}

interface Shelf<Owner> {
  readonly owner: Owner;
  readonly parts: readonly RecordPart[];
  /** For each part, and then for the head of each chain: the next part in the same cell, or `END`. */
  readonly links: Int32Array;
}

/** One list's parts in one cell. */
interface Chain<Owner> {
  readonly shelf: Shelf<Owner>;
  readonly head: number;
  /** That of an earlier list, in the same cell. */
  readonly earlier: Chain<Owner> | undefined;
}

const END = -1;

/**
 * Finds the records that earlier lists already have, in linear time. A list is a multiset: its own repeats are
 * measurements in their own right, and each has at most one twin in another list.
 */
export class Register<Item, Owner> {
  readonly likeness: Likeness<Item>;
  readonly #cells = new Map<Cell, Chain<Owner>>();

  constructor(likeness: Likeness<Item>) {
    this.likeness = likeness;
  }

  add(owner: Owner, parts: readonly RecordPart[]): void {
    const links = new Int32Array(2 * parts.length).fill(END);
    const shelf = { owner, parts, links };
    for (let index = parts.length - 1; index >= 0; index--) {
      const [cell] = this.likeness.cellsOf(parts[index]);
      let chain = this.#cells.get(cell);
      if (chain?.shelf !== shelf) {
        chain = { shelf, head: parts.length + index, earlier: chain };
        this.#cells.set(cell, chain);
      }
      links[index] = links[chain.head];
      links[chain.head] = index;
    }
  }

  /** Takes the first twin out of its chain, so that many equal parts are not passed again and again. */
  #take(part: RecordPart, { shelf, head }: Chain<Owner>, links: Int32Array): RecordPart | undefined {
    for (let before = head, index = links[head]; index !== END; before = index, index = links[index]) {
      if (!this.likeness.isSame(part, shelf.parts[index])) continue;
      links[before] = links[index];
      return shelf.parts[index];
    }
    return undefined;
  }

  match(parts: readonly RecordPart[]): Matching<Owner> {
    const visits = new Map<Shelf<Owner>, Shared & { links: Int32Array; last?: RecordPart }>();
    const fresh = parts.filter((part) => {
      let isFresh = true;
      for (const cell of this.likeness.cellsOf(part))
        for (let chain = this.#cells.get(cell); chain; chain = chain.earlier) {
          const { shelf } = chain;
          if (!visits.has(shelf))
            visits.set(shelf, { parts: 0, twins: new Map(), links: shelf.links.slice() });
          const visit = visits.get(shelf)!;
          const twin = visit.last !== part && this.#take(part, chain, visit.links);
          if (!twin) continue;
          visit.last = part;
          visit.parts++;
          if (!visit.twins.has(part.record)) visit.twins.set(part.record, twin.record);
          isFresh = false;
        }
      return isFresh;
    });
    const met = [...visits].filter(([, visit]) => visit.parts > 0);
    return { shared: new Map(met.map(([{ owner }, visit]) => [owner, visit])), fresh };
  }
}
