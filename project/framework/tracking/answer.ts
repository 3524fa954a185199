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

/** A transformation needs three stations. */
export function compareStations({ name, datasets }: Outcome): Perhaps<NextStep> {
  const sets = datasets.filter(({ kind, count }) => kind === 'stations' && count >= 3);
  return (
    sets.some((set) => set.name === name) &&
    sets.length > 1 && { label: 'Compare the stations', method: 'helmert', settings: { to: name } }
  );
}

export const mapModel = (outcome: Outcome): Perhaps<NextStep> =>
  hasProduct(outcome, 'model') && {
    label: 'Map its geoid',
    method: 'synthesis',
    settings: { model: outcome.name, terrain: 'none', grid: '-90,90,-180,180,2' },
  };
