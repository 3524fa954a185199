import { secondsBetween, type Epoch } from '../earth/time.ts';
import { InputError, listSome, mention } from '../input-error.ts';
import { min, withoutGaps } from '../numeric/statistics.ts';
import { satelliteKey } from './satellites.ts';

// Which records are of one satellite. SP3 codes and provisional numbers are given out again and again, so under them the orbits must agree.

/** Keys are those of `satelliteKey`. */
export interface Identity {
  readonly name: string;
  /** These name no other satellite. */
  readonly keys: readonly string[];
  /** Others may have these too. */
  readonly aliases: readonly string[];
}

/** Records that agree in a proper name may differ by this many times the usual allowance. */
export const TRUST: number = 20;

/** An item is tried against so many groups at most, which keeps a whole constellation under one number quick. */
const MOST_RIVALS = 100;

/** Each item joins the group whose latest member it fits best, if `misfit` is at most 1. The order of the items is kept. */
export function separate<Item>(
  items: readonly Item[],
  startOf: (item: Item) => Epoch,
  misfit: (earlier: Item, later: Item) => number,
): Item[][] {
  const latest: Item[] = [];
  const groupOf = new Map<Item, number>();
  for (const item of items.toSorted((a, b) => secondsBetween(startOf(b), startOf(a)))) {
    const first = Math.max(0, latest.length - MOST_RIVALS);
    const misfits = latest.slice(first).map((member) => misfit(member, item));
    const best = misfits.indexOf(min(withoutGaps(misfits)));
    const group = misfits[best] <= 1 ? first + best : latest.length;
    latest[group] = item;
    groupOf.set(item, group);
  }
  return [...Map.groupBy(items, (item) => groupOf.get(item)).values()];
}

export const differ = (first: string = '', second: string = ''): boolean =>
  first !== '' && second !== '' && first !== second;
export const keysOf = (...names: (string | undefined)[]): string[] => [
  ...new Set(names.flatMap((name) => (name ? satelliteKey(name) : []))),
];

/** The satellites that observations under these names are of. An alias counts only if no key fits, and then must fit just one. */
export function answeringTo<Satellite extends Identity>(
  names: readonly string[],
  satellites: readonly Satellite[],
): Satellite[] {
  const wanted = keysOf(...names);
  const [certain, possible] = (['keys', 'aliases'] as const).map((kind) =>
    satellites.filter((satellite) => satellite[kind].some((key) => wanted.includes(key))),
  );
  if (certain.length > 0) return certain;
  if (possible.length > 1)
    throw new InputError(
      `${names[0]} may be any of ${listSome(possible.map(({ name }) => name))}. Name the orbit or the elements for the run, or import the passes under one of these names (${mention('import.satellite')}).`,
    );
  return possible;
}
