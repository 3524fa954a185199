import { stampOf } from '../../../core/earth/time.ts';
import { InputError, listSome } from '../../../core/input-error.ts';
import { satelliteKey } from '../../../core/orbit/satellites.ts';
import { keysOfSet, type ElementSet } from '../../../core/orbit/two-line.ts';
import type { Candidate } from '../../../core/tracking/identification.ts';
import type { Inputs } from '../inputs.ts';

export interface ListedCandidate extends Candidate {
  readonly dataset: string;
}

const linesOf = ({ firstLine, secondLine }: ElementSet): string => firstLine + secondLine;

function distinct<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[] {
  return [...Map.groupBy(items, keyOf).values()].map(([first]) => first);
}

/** Sets of different epochs are one satellite's history. Different sets of one epoch are rivals, so each starts a history. */
function historiesOf(sets: readonly ElementSet[]): ElementSet[][] {
  const epochs = [...Map.groupBy(distinct(sets, linesOf), ({ epoch }) => stampOf(epoch)).values()];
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
    return [...Map.groupBy(sets, ({ catalogueNumber }) => catalogueNumber).values()]
      .flatMap(historiesOf)
      .map((history) => ({ sets: history, dataset: dataset.name }));
  });
  const absent = names.filter(
    (name) => !candidates.some(({ sets }) => sets.some((set) => keysOfSet(set).includes(satelliteKey(name)))),
  );
  if (absent.length > 0) throw new InputError(`The project has no two-line elements of ${listSome(absent)}.`);
  return distinct(candidates, ({ sets }) => sets.map(linesOf).join());
}
