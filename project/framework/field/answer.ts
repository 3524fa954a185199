import { countOf, say, sentence, type NextStep, type Outcome } from '../answer.ts';
import type { Perhaps } from '../results/findings.ts';
import { COMPONENTS } from './quantities.ts';

/** For any method that computes a quantity of the field: its range, then the best evidence of its accuracy. */
export function fieldAnswer({ headline, summary, shown }: Outcome): string | undefined {
  const range = headline.find(({ label }) => Object.values(COMPONENTS).some((own) => own.label === label));
  const name = range?.label.replace(/^(?!Bouguer)./, (letter) => letter.toLowerCase());
  const control = countOf(summary.controlCount, 'control point');
  return sentence(
    say`The ${name} runs from ${range?.value} over ${shown('Computed at')}`,
    say`, with a mean standard error of ${shown('Mean standard error')}`,
    say`, and differs from ${control} by ${shown(/^Control at/)}` ??
      say`, and predicts a benchmark that is left out to ${shown('Hybrid, leave-one-out RMS')} RMS` ??
      say`, and differs from the observed values by ${shown('RMS of observed less computed')} RMS`,
  );
}

export const publishGrid = ({ has }: Outcome): Perhaps<NextStep> =>
  has('grid') && { label: 'Publish the grid…', part: 'grid', format: 'tif' };

/** For the solvers of the field frame. */
export function surfaceSteps(outcome: Outcome): Perhaps<NextStep>[] {
  const { method, used, asked, datasets, has } = outcome;
  if (used.quantity !== 'height-anomaly' && used.quantity !== 'geoid-height') return [publishGrid(outcome)];
  const own = datasets.filter(({ runId }) => runId === null);
  const receivers = own.findLast(({ kind }) => kind === 'points');
  // Levelling that checked the surface is independent of it, and so can correct it.
  const levelling = own.find(
    ({ kind, name }) => name === used.control && (kind === 'height-anomaly' || kind === 'geoid-height'),
  );
  // Left automatic, the quantity would follow the new data set, and the surface would be another.
  const same = { ...asked, quantity: used.quantity };
  return [
    has('heights')
      ? { label: 'Export the heights…', part: 'heights', format: 'csv' }
      : {
          label: 'Convert GNSS heights',
          method,
          settings: { ...same, convert: receivers?.name },
          shown: ['convert'],
        },
    levelling &&
      !has('hybrid') && {
        label: 'Fit to GNSS/levelling',
        method,
        settings: { ...same, hybrid: levelling.name, control: 'none' },
        shown: ['hybrid'],
      },
    publishGrid(outcome),
  ];
}
