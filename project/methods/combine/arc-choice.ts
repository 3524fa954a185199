import { range } from 'd3-array';
import { sharedObservations } from '../../../core/adjustment/shared-observations.ts';
import { counted, InputError, listSome, mention, UsageError } from '../../../core/input-error.ts';
import type { StoredNormals } from '../../../core/tracking/stored-normals.ts';
import { listEntries } from '../../../presentation/lists.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { DECIMAL_COMMA_HELP, numberIn } from '../../framework/settings.ts';

export interface ListedArc extends StoredNormals {
  readonly run: string;
  /** Zero for an arc that is dropped. */
  readonly weight: number;
}

const WEIGHT_LIMIT = 1e6;

function readArcs(inputs: Inputs, runs: string | undefined): ListedArc[] {
  const kept = inputs.products('normals');
  const hint = `An orbit or layer run keeps them if it adjusts stations or a layer, and they are small or ${mention('orbit.keepNormals')} is set.`;
  if (kept.length === 0) throw new InputError(`No run has kept its normals. ${hint}`);
  const datasets = inputs.namesIn(runs).map((name) => {
    const dataset = name === 'last' ? kept.at(-1) : inputs.find(['normals'], name);
    if (dataset) return dataset;
    const names = kept.map((own) => own.name);
    throw new InputError(`No run named ${name} has normals. These have: ${listSome(names, 20)}. ${hint}`);
  });
  if (new Set(datasets).size < datasets.length)
    throw new UsageError(
      `A run is named twice, so its observations would count twice. To weight it up, use ${mention('weights')}.`,
    );
  return (datasets.length > 0 ? datasets : kept.slice(-1)).flatMap((dataset) =>
    inputs.read('normals', [dataset]).map((arc) => ({ ...arc, run: dataset.name, weight: 1 })),
  );
}

/** The places of the arcs that a number, a range, a run or a satellite stands for. */
function select(arcs: readonly ListedArc[], word: string, key: string): number[] {
  const [, first, last = first] = (/^(\d+)(?:-(\d+))?$/.exec(word) ?? []).filter(Boolean).map(Number);
  if (first >= 1 && first <= last && last <= arcs.length) return range(first - 1, last);
  const places = range(arcs.length).filter((place) =>
    [arcs[place].run, arcs[place].satellite].some((name) => name.toLowerCase() === word.toLowerCase()),
  );
  if (places.length > 0) return places;
  const names = [...new Set(arcs.flatMap(({ run, satellite }) => [run, satellite]))];
  throw new UsageError(
    `${mention(key)} cannot take ${JSON.stringify(word)}. Give arcs from 1 to ${arcs.length}, or one of ${listSome(names, 20)}.`,
  );
}

/** The arcs, without weight on those that repeat others. Arcs that share only some observations are refused. */
function countedOnce(inputs: Inputs, arcs: readonly ListedArc[]): ListedArc[] {
  const { repeats, clashes } = sharedObservations(arcs.filter(({ weight }) => weight > 0));
  const nameOf = (arc: ListedArc): string => `${arcs.indexOf(arc) + 1} (${arc.run})`;
  if (clashes.length > 0) {
    const [[first, second]] = clashes;
    const names = clashes.map(([arc]) => nameOf(arc));
    throw new InputError(
      `The arcs ${nameOf(first)} and ${nameOf(second)} share observations of ${first.satellite}, which would count twice, and neither can stand in for the other. Drop one arc of each such pair (${mention('drop')}), or repeat the runs on separate data. Arcs that share some: ${listSome(names, 20)}.`,
    );
  }
  if (repeats.length > 0)
    inputs.warn(
      `Left out ${counted(repeats.length, 'arc')} whose observations another run holds too: ${listSome(repeats.map(nameOf))}.`,
    );
  return arcs.map((arc) => (repeats.includes(arc) ? { ...arc, weight: 0 } : arc));
}

/** All arcs of the runs, in order, with the weights that the settings give them. */
export function chooseArcs(
  inputs: Inputs,
  settings: { runs?: string; drop?: string; weights?: string },
): ListedArc[] {
  const all = readArcs(inputs, settings.runs);
  const weights = all.map(() => 1);
  for (const entry of listEntries(settings.weights ?? '').filter((own) => own.trim() !== '')) {
    const split = entry.lastIndexOf('=');
    const weight = split > 0 ? numberIn(entry.slice(split + 1), `A weight (${mention('weights')})`) : NaN;
    if (!(weight === 0 || (weight >= 1 / WEIGHT_LIMIT && weight <= WEIGHT_LIMIT)))
      throw new UsageError(
        `${mention('weights')} cannot take ${JSON.stringify(entry)}. Write ARCS=WEIGHT, as in 3-5=0.5, with a weight of 0 or from 1e-6 to 1e6. ${DECIMAL_COMMA_HELP}`,
      );
    for (const place of select(all, entry.slice(0, split).trim(), 'weights')) weights[place] = weight;
  }
  for (const word of inputs.namesIn(settings.drop))
    for (const place of select(all, word, 'drop')) weights[place] = 0;
  if (!weights.some(Boolean)) throw new InputError('Every arc is dropped, so there is nothing to combine.');
  const weighted = all.map((arc, place) => ({ ...arc, weight: weights[place] }));
  return countedOnce(inputs, weighted);
}
