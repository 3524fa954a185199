import { text } from '../../../presentation/table.ts';
import type { Inputs } from '../../framework/inputs.ts';
import type { Findings } from '../../framework/results/findings.ts';
import { passFindings, type PassOutcome } from '../../framework/tracking/pass-results.ts';
import type { SkippedPass } from '../../framework/tracking/repeated-passes.ts';
import type { ChosenPass } from './passes.ts';
import type { FoundStation } from './station-results.ts';

function orbitName({ orbit }: ChosenPass): string {
  if (!orbit) return 'own states';
  return 'elements' in orbit.given ? 'elements' : 'ephemeris';
}

export function residualResults(
  inputs: Inputs,
  found: readonly FoundStation[],
  skipped: readonly SkippedPass[],
): Findings {
  const fitted = found.flatMap(({ passes, fix }) =>
    passes.map((chosen, place) => {
      const edited = fix.groups[place];
      const bias = { value: fix.sharesBias ? fix.values[3] : edited.localValues[0], sigma: NaN };
      const result = { ...edited, details: fix.details[place], local: { bias } };
      return { pass: chosen.pass, orbit: orbitName(chosen), result };
    }),
  );
  return passFindings<PassOutcome & { readonly orbit?: string }>(
    inputs,
    [...fitted, ...skipped],
    text('orbit', 'Orbit', ({ orbit }) => orbit ?? null),
  );
}
