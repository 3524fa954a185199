import { countOf, say, sentence, type NextStep, type Outcome } from '../answer.ts';
import type { Perhaps } from '../results/findings.ts';

/** How well the `subject` of an adjustment fits its observations. */
export function fitAnswer(subject: string | undefined, { summary, shown }: Outcome): string | undefined {
  const [doppler, positions] = [shown('Doppler RMS'), shown('Position RMS, 3D')];
  const observations = countOf(summary.used, doppler ? 'Doppler observation' : 'position');
  return sentence(
    say`${subject} ${observations} to ${doppler ?? positions} RMS`,
    say`, where the two-line elements leave ${shown('RMS of the TLE')}`,
    summary.converged === false && ', but the adjustment has not converged',
  );
}

function hasProduct({ name, datasets }: Outcome, kind: string): boolean {
  return datasets.some((set) => set.runId !== null && set.name === name && set.kind === kind);
}

export const predictFrom = (outcome: Outcome): Perhaps<NextStep> =>
  hasProduct(outcome, 'orbit') && {
    label: 'Predict passes',
    method: 'propagate',
    settings: { orbit: outcome.name },
  };

/** With the last set that the run read. A transformation needs three stations. */
export function compareStations({ name, inputs, datasets }: Outcome): Perhaps<NextStep> {
  const isUsable = (wanted: string): boolean =>
    datasets.some((set) => set.name === wanted && set.kind === 'stations' && set.count >= 3);
  const from = inputs.findLast((input) => input.kind === 'stations' && isUsable(input.name))?.name;
  return (
    from &&
    isUsable(name) && { label: 'Compare the stations', method: 'helmert', settings: { from, to: name } }
  );
}

export const mapModel = (outcome: Outcome): Perhaps<NextStep> =>
  hasProduct(outcome, 'model') && {
    label: 'Map its geoid',
    method: 'synthesis',
    settings: { model: outcome.name, terrain: 'none', grid: '-90,90,-180,180,2' },
  };
