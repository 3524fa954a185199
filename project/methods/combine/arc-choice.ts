import { range } from 'd3-array';
import type { StoredNormals } from '../../../core/tracking/stored-normals.ts';
import { formatEpoch, stampOf } from '../../../core/earth/time.ts';
import { counted, InputError, listSome, mention } from '../../../core/input-error.ts';
import { listEntries } from '../../../presentation/lists.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { DECIMAL_COMMA_HELP, numberIn, UsageError } from '../../framework/settings.ts';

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
    throw new InputError(
      `No run named ${name} has normals. These have: ${listSome(
        kept.map((own) => own.name),
        20,
      )}. ${hint}`,
    );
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

function warnOfOverlaps(inputs: Inputs, arcs: readonly ListedArc[]): void {
  const used = arcs.filter(({ weight }) => weight > 0);
  const twice = [...Map.groupBy(used, ({ satellite }) => satellite).values()].flatMap((own) =>
    own.filter((arc, place) =>
      own.slice(0, place).some((other) => {
        const [start, otherStart] = [stampOf(arc.start), stampOf(other.start)];
        const shared =
          Math.min(start + arc.duration, otherStart + other.duration) - Math.max(start, otherStart);
        // Neighbouring arcs share their margins.
        return other.run !== arc.run && shared > 0.25 * Math.min(arc.duration, other.duration);
      }),
    ),
  );
  if (twice.length > 0)
    inputs.warn(
      `Another run covers the same time as ${counted(twice.length, 'arc')}, first that of ${twice[0].satellite} from ${formatEpoch(twice[0].start)} in ${twice[0].run}. Observations that are in both count twice, and make the errors too small.`,
    );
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
  const arcs = all.map((arc, place) => ({ ...arc, weight: weights[place] }));
  warnOfOverlaps(inputs, arcs);
  return arcs;
}
