import { stampOf } from '../earth/time.ts';
import type { Burn } from './manoeuvres.ts';

/** Observations that an arc takes whole or not at all. The ends are time stamps. */
export interface TimedItem {
  readonly first: number;
  readonly last: number;
}

/** Each arc begins with the first observation that the last one left. A stub joins the arc before it if that grows by less than a quarter. */
function cutByLength<Item extends TimedItem>(items: readonly Item[], length: number): Item[][] {
  const arcs: Item[][] = [];
  for (const item of items) {
    if (arcs.length === 0 || item.first - arcs[arcs.length - 1][0].first >= length - 1e-3) arcs.push([]);
    arcs[arcs.length - 1].push(item);
  }
  return arcs.reduce<Item[][]>((kept, arc) => {
    const before = kept.at(-1);
    if (before && arc[arc.length - 1].last - before[0].first < 1.25 * length)
      kept[kept.length - 1] = before.concat(arc);
    else kept.push(arc);
    return kept;
  }, []);
}

/** Arcs of about `length` seconds that cross no manoeuvre, and what was observed during one. */
export function cutIntoArcs<Item extends TimedItem, Known extends Burn>(
  unsorted: readonly Item[],
  length: number,
  manoeuvres: readonly Known[],
): { arcs: Item[][]; during: Item[]; met: Known[] } {
  const items = unsorted.toSorted((a, b) => a.first - b.first);
  const met = manoeuvres.filter(
    ({ start, end }) => stampOf(end) >= items[0].first && stampOf(start) <= items[items.length - 1].last,
  );
  const stretches = Map.groupBy(items, ({ first, last }) =>
    met.some(({ start, end }) => stampOf(start) <= last && stampOf(end) >= first)
      ? 'during'
      : met.filter(({ end }) => stampOf(end) < first).length,
  );
  return {
    arcs: [...stretches].flatMap(([stretch, own]) => (stretch === 'during' ? [] : cutByLength(own, length))),
    during: stretches.get('during') ?? [],
    met,
  };
}
