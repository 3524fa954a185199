import { say, sentence, type NextStep, type Outcome } from '../../framework/answer.ts';

export function identityAnswer({ summary, shown, headline }: Outcome): string | undefined {
  const bands = headline.filter(({ label }) => label.startsWith('Best at '));
  if (bands.length > 0)
    return `The curves come from several transmitters, and the best match is ${bands.map(({ label, value }) => `${value} ${label.slice(5)}`).join('; ')}.`;
  return sentence(
    say`Satellite ${shown('Best match')} matches the ${summary.curves === 1 ? 'curve' : 'curves'} best, to ${shown('RMS')} RMS at ${shown('Transmitter')}`,
    say`; the next best is ${shown('Next best')}`,
  );
}

export function identitySteps({ summary, asked, column }: Outcome): NextStep[] {
  const satellite = String(summary.satellite);
  return [
    {
      label: 'Predict its passes',
      method: 'propagate',
      settings: {
        orbit: column('matches', 'source')?.values[0]?.toString(),
        satellites: satellite,
        stations: [...new Set<unknown>(column('passes', 'station')?.values)].join(',') || undefined,
        frequency: Math.round(Number(summary.frequency)),
      },
    },
    {
      label: 'Fit its orbit',
      method: 'orbit',
      // With several transmitters, each starts from its own best match.
      settings: { data: asked.data, candidates: summary.signals === 1 ? satellite : asked.candidates },
      shown: ['candidates'],
    },
  ];
}
