import { addSeconds, epochOfStamp, stampOf, type Epoch } from '../../../core/earth/time.ts';
import { min } from '../../../core/numeric/statistics.ts';
import type { Manoeuvre } from '../../../core/orbit/manoeuvres.ts';
import type { StoredPass } from './repeated-passes.ts';
import type { Tracked } from './selection.ts';

/** A pass, or one observed position, with its span as time stamps. */
export interface Item {
  readonly first: number;
  readonly last: number;
  readonly epoch: Epoch;
  readonly pass?: StoredPass;
  readonly position?: number;
}

function itemsOf({ passes, positions }: Tracked): Item[] {
  const ofPasses = passes.map((pass): Item => {
    // Whole minutes of TAI on both sides, so that the exported orbit spans the pass.
    const first =
      60 *
      Math.floor((stampOf(pass.start) + min(pass.times, (time, index) => time - pass.intervals[index])) / 60);
    return {
      first,
      last: 60 * Math.ceil((stampOf(pass.start) + pass.times[pass.times.length - 1]) / 60),
      epoch: epochOfStamp(first),
      pass,
    };
  });
  const ofPositions = Array.from(positions?.times ?? [], (time, position): Item => {
    const epoch = addSeconds(positions!.start, time);
    return { first: stampOf(epoch), last: stampOf(epoch), epoch, position };
  });
  return [...ofPasses, ...ofPositions].sort((a, b) => a.first - b.first);
}

/** Each arc begins with the first observation that the last one left. A short stub joins the arc before it. */
function cutByLength(items: readonly Item[], length: number): Item[][] {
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
export function cutIntoArcs<Known extends Manoeuvre>(
  tracked: Tracked,
  length: number,
  manoeuvres: readonly Known[],
): { arcs: Item[][]; during: Item[]; met: Known[] } {
  const items = itemsOf(tracked);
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
