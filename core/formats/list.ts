/** The part of an array that a long list can offer without holding each of its items as an object. */
export interface List<Item> {
  readonly length: number;
  at(index: number): Item | undefined;
  slice(start?: number, end?: number): readonly Item[];
}

/** A list whose items are made when they are asked for. */
export function lazyList<Item>(length: number, itemAt: (index: number) => Item): List<Item> {
  const placeOf = (index: number): number =>
    index < 0 ? Math.max(0, length + index) : Math.min(index, length);
  return {
    length,
    at: (index) => (index >= length || index < -length ? undefined : itemAt(placeOf(index))),
    slice(start = 0, end = length) {
      const items: Item[] = [];
      for (let index = placeOf(start), last = placeOf(end); index < last; index++) items.push(itemAt(index));
      return items;
    },
  };
}

/** At least one page, even of an empty list. */
export function* pagesOf<Item>(list: List<Item>, size: number): Generator<readonly Item[]> {
  for (let start = 0; start === 0 || start < list.length; start += size)
    yield list.slice(start, start + size);
}

/** The places in a list of this length at which `isWanted` holds. */
export function indicesWhere(length: number, isWanted: (index: number) => boolean): number[] {
  const indices: number[] = [];
  for (let index = 0; index < length; index++) if (isWanted(index)) indices.push(index);
  return indices;
}

/** The first item and others at even steps: `count` at most. */
export function sampleOf<Item>(
  { length }: { length: number },
  count: number,
  itemAt: (index: number) => Item,
): Item[] {
  const stride = Math.ceil(length / count);
  return Array.from({ length: Math.ceil(length / stride) || 0 }, (_, place) => itemAt(place * stride));
}
