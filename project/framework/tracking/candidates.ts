import { stampOf } from '../../../core/earth/time.ts';
import { InputError, listSome } from '../../../core/input-error.ts';
import { gatherElements } from '../../../core/orbit/element-histories.ts';
import { isProvisional, plainNumber, satelliteKey } from '../../../core/orbit/satellites.ts';
import { fingerprintOf, keysOfSet, type ElementSet } from '../../../core/orbit/two-line.ts';
import type { CandidateSatellite } from '../../../core/tracking/identification.ts';
import type { Inputs } from '../inputs.ts';

export interface ListedCandidate extends CandidateSatellite {
  /** Its catalogue number, or if other candidates have that too, its name. */
  readonly label: string;
  readonly dataset: string;
}

function distinct<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[] {
  return [...Map.groupBy(items, keyOf).values()].map(([first]) => first);
}

/** Sets of different epochs are one satellite's history. Different sets of one epoch are rivals, so each starts a history. */
function historiesOf(sets: readonly ElementSet[]): ElementSet[][] {
  const epochs = [...Map.groupBy(distinct(sets, fingerprintOf), ({ epoch }) => stampOf(epoch)).values()];
  const length = epochs.reduce((most, rivals) => Math.max(most, rivals.length), 0);
  return Array.from({ length }, (_, rival) => epochs.map((rivals) => rivals[rival] ?? rivals[0]));
}

/** One for each satellite of each data set. `wanted` names satellites or data sets; without any, all are taken. */
export function readCandidates(inputs: Inputs, wanted: readonly string[]): ListedCandidate[] {
  const datasets = wanted.flatMap((name) => inputs.find(['elements'], name) ?? []);
  const names = wanted.filter((name) => !inputs.find(['elements'], name));
  const keys = new Set(names.map(satelliteKey));
  const candidates = inputs.list('elements').flatMap((dataset) => {
    const isWhole = wanted.length === 0 || datasets.includes(dataset);
    const sets = inputs.read(
      'elements',
      [dataset],
      (set) => isWhole || keysOfSet(set).some((key) => keys.has(key)),
    );
    return gatherElements(sets).flatMap(({ name, elements }) =>
      historiesOf(elements).map((history) => ({ name, sets: history, dataset: dataset.name })),
    );
  });
  const absent = names.filter(
    (name) => !candidates.some(({ sets }) => sets.some((set) => keysOfSet(set).includes(satelliteKey(name)))),
  );
  if (absent.length > 0) throw new InputError(`The project has no two-line elements of ${listSome(absent)}.`);
  const all = distinct(candidates, ({ sets }) => sets.map(fingerprintOf).join());
  const byNumber = Map.groupBy(all, ({ sets }) => satelliteKey(sets[0].catalogueNumber));
  return all.map(({ name, sets, dataset }) => {
    const number = plainNumber(sets[0].catalogueNumber);
    const rivals = byNumber.get(satelliteKey(number))!;
    const isShared = rivals.some(
      (rival) => (isProvisional(number) || rival.dataset === dataset) && rival.name !== name,
    );
    return { label: isShared ? name : number, sets, dataset };
  });
}
