import type { GlobalAdjustment } from '../../../core/adjustment/adjust.ts';
import { GRAVITY_GROUP } from '../../../core/adjustment/constraints.ts';
import { MILLIGAL } from '../../../core/earth/constants.ts';
import { rootMeanSquare } from '../../../core/numeric/statistics.ts';
import { formatNumber, tabulate, text, whole } from '../../../presentation/table.ts';
import { degrees, milligals, unitless } from '../results/columns.ts';
import { blockMap, histogram } from '../results/figures.ts';
import { fact, type Findings } from '../results/findings.ts';
import type { GravityMean } from './gravity-means.ts';

/** The `equations` of the means are the last of the adjustment's constraints. */
export function gravityFindings(
  means: readonly GravityMean[],
  equations: readonly { readonly known: number }[],
  { constraints, constraintSigmas }: GlobalAdjustment,
): Findings {
  if (means.length === 0) return {};
  const rows = constraints.slice(-means.length).map(({ residual, redundancy }, row) => ({
    ...means[row],
    reference: equations[row].known,
    residual,
    redundancy,
  }));
  const signal = rootMeanSquare(rows, ({ value, reference }) => value - reference);
  const rms = rootMeanSquare(rows, ({ residual }) => residual);
  const factor = constraintSigmas.get(GRAVITY_GROUP) ?? 1;
  const shown = (value: number): string => `${formatNumber(value / MILLIGAL, 3)} mGal`;
  const table = tabulate('gravity', 'Gravity means', rows, [
    whole('mean', 'Mean', (_, index) => index + 1),
    text('set', 'Data set', ({ dataset }) => dataset),
    text('id', 'Name', ({ name }) => name),
    degrees('south', 'South', ({ block }) => block.south),
    degrees('north', 'North', ({ block }) => block.north),
    degrees('west', 'West', ({ block }) => block.west),
    degrees('east', 'East', ({ block }) => block.east),
    milligals('value', 'Observed', ({ value }) => value),
    milligals('sigma', 'Stated σ', ({ sigma }) => sigma),
    milligals('reference', 'Reference field', ({ reference }) => reference),
    milligals('layer', 'Layer', ({ value, reference, residual }) => value - reference - residual),
    milligals('residual', 'Residual', ({ residual }) => residual),
    unitless('redundancy', 'Redundancy', ({ redundancy }) => redundancy, 3),
  ]);
  return {
    summary: { gravityMeans: rows.length, gravitySignal: signal, gravityRms: rms, gravityFactor: factor },
    headline: [fact('Gravity means RMS', shown(rms))],
    conventions: {
      'Gravity means':
        "Free-air anomalies on GRS80 in the spherical approximation, with the difference in GM. The layer's share is taken just outside it.",
    },
    sections: [
      {
        title: 'Gravity means',
        text: `The means differ from the reference field by ${shown(signal)} RMS, and from that plus the layer by ${shown(rms)}. Their stated errors were multiplied by ${formatNumber(factor, 3)}, which includes what blocks of constant density cannot follow.`,
        figures: [
          blockMap('Observed means', table, 'value'),
          blockMap('Residuals of the means', table, 'residual'),
          histogram('Spread of the residuals of the means', table, 'residual'),
        ],
        longTables: [table],
      },
    ],
  };
}
