import { formatCell } from '../../../presentation/table.ts';
import { countOf, say, sentence, type Outcome } from '../../framework/answer.ts';

export function predictionAnswer({ summary, used, shown, column }: Outcome): string | undefined {
  const satellites = summary.satellites === 1 ? used.satellites : countOf(summary.satellites, 'satellite');
  const difference = shown('Difference RMS, 3D');
  if (difference)
    return sentence(
      say`The orbit of ${satellites} differs from ${used.compare} by ${difference} RMS, and by ${shown('Largest difference')} at most`,
    );
  if (summary.passes === 0) return sentence(say`There is no pass of ${satellites} in this span`);
  const first = (name: string): string | undefined => {
    const cells = column('passes', name);
    return cells && formatCell(cells, cells.values[0]);
  };
  return sentence(
    say`The span holds ${countOf(summary.passes, 'pass')} of ${satellites}` ??
      say`The ephemeris has ${countOf(summary.positions, 'position')} of ${satellites}`,
    say`; the first is over station ${first('station')} from ${first('rise')} UTC, and reaches ${first('elevation')}°`,
  );
}
