/** The middles of `most` equal shares of the indices below `count`; all of them if there are no more. */
export function spreadIndices(count: number, most: number): number[] {
  const length = Math.min(count, most);
  return Array.from({ length }, (_, index) => Math.floor(((index + 0.5) * count) / length));
}

export function spread<Item>(items: readonly Item[], most: number): Item[] {
  return spreadIndices(items.length, most).map((index) => items[index]);
}
