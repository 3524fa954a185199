import { InputError, mention } from '../../../core/input-error.ts';
import { satelliteKey, UNIDENTIFIED } from '../../../core/orbit/satellites.ts';
import type { ElementSet } from '../../../core/orbit/two-line.ts';
import { rankCandidates } from '../../../core/tracking/identification.ts';
import type { Station } from '../../../core/tracking/station.ts';
import { formatNumber } from '../../../presentation/table.ts';
import type { Inputs } from '../inputs.ts';
import { readCandidates } from './candidates.ts';
import type { StoredPass } from './repeated-passes.ts';
import { isCurve, recordingsOf, groupIntoSignals } from './signals.ts';

interface NamedPasses {
  readonly passes: readonly StoredPass[];
  /** The element sets that were chosen here, by the key of their satellite. */
  readonly matched: ReadonlyMap<string, readonly ElementSet[]>;
}

export const isUnidentified = ({ satellite }: StoredPass): boolean =>
  satelliteKey(satellite) === satelliteKey(UNIDENTIFIED);

/** Gives unidentified curves the candidate that fits them best, and its number. If candidates are `wanted`, named curves get one too. */
export function nameUnidentified(
  inputs: Inputs,
  passes: readonly StoredPass[],
  stations: readonly Station[],
  wanted: string | undefined,
): NamedPasses {
  const curves = passes.filter((pass) => isCurve(pass) && !pass.excluded && (wanted ?? isUnidentified(pass)));
  const matched = new Map<string, readonly ElementSet[]>();
  if (curves.length === 0) {
    if (wanted)
      inputs.warn('No pass has a frequency that the satellite sent, so the candidates were not used.');
    return { passes, matched };
  }
  const candidates = readCandidates(inputs, inputs.namesIn(wanted));
  const names = new Map<StoredPass, string>();
  const signals = groupIntoSignals(recordingsOf(inputs, curves, stations));
  for (const { band, recordings } of signals) {
    const [best] = rankCandidates(recordings, candidates, 1).matches;
    if (!best && wanted)
      throw new InputError(
        `${wanted} was not in view during the curves at ${band} (${mention('candidates')}).`,
      );
    if (!best) continue;
    const { label, sets, dataset } = best.candidate;
    const [{ pass: first }] = recordings;
    const name = isUnidentified(first) ? label + (signals.length > 1 ? ` at ${band}` : '') : first.satellite;
    matched.set(satelliteKey(name), sets);
    for (const { pass } of recordings) names.set(pass, name);
    if (!wanted || candidates.length > 1)
      inputs.warn(
        `The curves at ${band} were taken for ${label} of ${dataset}, which fits them best (${formatNumber(best.rms, 3)} Hz). Run identify to see its rivals.`,
      );
  }
  return {
    passes: passes.map((pass) => ({ ...pass, satellite: names.get(pass) ?? pass.satellite })),
    matched,
  };
}
