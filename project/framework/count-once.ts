import { isDeepStrictEqual } from 'node:util';
import { counted, listSome } from '../../core/input-error.ts';
import { Register, type Likeness } from '../../core/repeats/register.ts';
import type { Dataset } from '../store/datasets.ts';
import type { Inputs } from './inputs.ts';

type Countable = object & { readonly id?: number; readonly excluded?: boolean };

export interface RecordSet<Item> {
  readonly dataset: Dataset;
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
 * Each set's records, with the edits that the user has made to their twins in other sets. Otherwise a value that was
 * mended in one copy would count beside its old form. Where edits conflict, those of the later set hold.
 */
function withSharedEdits<Item extends Countable>(
  inputs: Inputs,
  sets: readonly RecordSet<Item>[],
  { likeness, noun }: Counting<Item>,
): Item[][] {
  const states = sets.map(({ dataset, records }) => {
    const forms = inputs.importedForms(dataset);
    const imported = records.map((record) => (forms.get(record.id!) as Item | undefined) ?? record);
    return { name: dataset.name, records, imported, merged: [...records] };
  });
  for (const source of states) {
    const edited = [...source.records.keys()].filter(
      (place) => source.imported[place] !== source.records[place],
    );
    if (edited.length === 0) continue;
    const register = new Register<Item, null>(likeness);
    register.add(null, likeness.partsOf(edited.map((place) => source.imported[place])));
    const edits = edited.map((place) =>
      Object.fromEntries(
        Object.entries(source.records[place]).filter(
          ([name, value]) =>
            name !== 'id' &&
            name !== 'excluded' &&
            !isDeepStrictEqual(value, source.imported[place][name as keyof Item]),
        ),
      ),
    );
    for (const state of states) {
      const twins =
        state === source
          ? edited.map((place, twin) => [place, twin])
          : register.match(likeness.partsOf(state.imported)).shared.get(null)?.twins;
      const shared = [...(twins ?? [])].filter(([, twin]) => Object.keys(edits[twin]).length > 0);
      if (state !== source && shared.length > 0)
        inputs.warn(
          `Your edits of ${counted(shared.length, noun)} in ${source.name} apply to ${state.name} too.`,
        );
      for (const [place, twin] of shared) state.merged[place] = { ...state.merged[place], ...edits[twin] };
    }
  }
  return states.map(({ merged }) => merged);
}

/**
 * Each set's records, less those that another set has too. The larger set keeps them, since that is the survey which has
 * grown. A record that is excluded in any set is excluded where it stays.
 */
export function countOnce<Item extends Countable>(
  inputs: Inputs,
  sets: readonly RecordSet<Item>[],
  { likeness, noun, groupOf }: Counting<Item>,
): (readonly Item[])[] {
  if (sets.length < 2) return sets.map(({ records }) => records);
  const states = withSharedEdits(inputs, sets, { likeness, noun }).map((records, place) => ({
    name: sets[place].dataset.name,
    isWithheld: sets[place].isWithheld,
    records,
    repeats: new Set<number>(),
  }));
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
