import { counted, listSome } from '../../core/input-error.ts';
import { Register, type Likeness } from '../../core/repeats/register.ts';
import type { Inputs } from './inputs.ts';

export interface NamedRecords<Item> {
  readonly name: string;
  readonly records: readonly Item[];
  /** It keeps what it shares with other sets, as a control must. */
  readonly isWithheld?: boolean;
}

export interface Counting<Item> {
  readonly likeness: Likeness<Item>;
  readonly noun: string;
  /** Records of one group are of use only together, so they stay unless all are repeats. */
  readonly groupOf?: (record: Item) => unknown;
}

/**
 * Each set's records, less those that another set has too. The larger set keeps them, since that is the survey which has
 * grown. A record that is excluded in any set is excluded where it stays.
 */
export function countOnce<Item extends object & { readonly excluded?: boolean }>(
  inputs: Inputs,
  sets: readonly NamedRecords<Item>[],
  { likeness, noun, groupOf }: Counting<Item>,
): (readonly Item[])[] {
  if (sets.length < 2) return sets.map(({ records }) => records);
  const states = sets.map((set) => ({ ...set, records: [...set.records], repeats: new Set<number>() }));
  const register = new Register<Item, (typeof states)[number]>(likeness);
  const ranked = states.toSorted(
    (a, b) => Number(b.isWithheld ?? 0) - Number(a.isWithheld ?? 0) || b.records.length - a.records.length,
  );
  for (const state of ranked) {
    const { name, records, repeats } = state;
    const parts = likeness.partsOf(records);
    const { shared, fresh } = register.match(parts);
    if (state !== ranked.at(-1)) register.add(state, parts);
    const needed = new Set(groupOf && fresh.map(({ record }) => groupOf(records[record])));
    for (const [other, { twins }] of shared)
      for (const [own, twin] of twins) {
        if (groupOf && needed.has(groupOf(records[own]))) continue;
        repeats.add(own);
        if (records[own].excluded) other.records[twin] = { ...other.records[twin], excluded: true };
      }
    if (repeats.size > 0)
      inputs.warn(
        `Left out ${repeats.size < records.length ? `${counted(repeats.size, noun)} of ${name}` : `all of ${name}`}, as already in ${listSome(Array.from(shared.keys(), (other) => other.name))}. No observation counts twice.`,
      );
  }
  return states.map(({ records, repeats }) => records.filter((_, place) => !repeats.has(place)));
}
