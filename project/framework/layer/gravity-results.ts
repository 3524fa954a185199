import type { GlobalAdjustment } from '../../../core/adjustment/adjust.ts';
import type { AdjustedConstraint } from '../../../core/adjustment/global-solution.ts';
import { DEGREE, MILLIGAL } from '../../../core/earth/constants.ts';
import { rootMeanSquare } from '../../../core/numeric/statistics.ts';
import {
  formatNumber,
  quantity,
  tabulate,
  text,
  whole,
  type ColumnSource,
} from '../../../presentation/table.ts';
import type { MethodResult } from '../method.ts';
import { GRAVITY_GROUP, type GravityEquation } from './gravity-means.ts';

type Row = GravityEquation & Pick<AdjustedConstraint, 'residual' | 'redundancy'>;

const TABLE = 'gravity';
const EDGES = { south: 'South', north: 'North', west: 'West', east: 'East' };

function milligals(name: string, label: string, read: (row: Row) => number): ColumnSource<Row> {
  return quantity(name, label, 'mGal', (row) => read(row) / MILLIGAL, { decimals: 2 });
}

/** The `equations` are the last of the adjustment's constraints. */
export function gravityResults(
  equations: readonly GravityEquation[],
  { constraints, constraintSigmas }: GlobalAdjustment,
): Omit<MethodResult, 'products'> {
  if (equations.length === 0) return { summary: {}, headline: [], conventions: [], sections: [], parts: [] };
  const rows = constraints
    .slice(-equations.length)
    .map(({ residual, redundancy }, row): Row => ({ ...equations[row], residual, redundancy }));
  const signal = rootMeanSquare(rows.map(({ value, reference }) => value - reference));
  const rms = rootMeanSquare(rows.map(({ residual }) => residual));
  const factor = constraintSigmas.get(GRAVITY_GROUP) ?? 1;
  const shown = (value: number): string => `${formatNumber(value / MILLIGAL, 3)} mGal`;
  const table = tabulate(TABLE, 'Gravity means', rows, [
    whole('mean', 'Mean', (_, index) => index + 1),
    text('set', 'Data set', ({ dataset }) => dataset),
    text('id', 'Name', ({ name }) => name),
    ...Object.entries(EDGES).map(([edge, label]) =>
      quantity<Row>(edge, label, '°', ({ block }) => block[edge as keyof typeof EDGES] / DEGREE, {
        decimals: 2,
      }),
    ),
    milligals('value', 'Observed', ({ value }) => value),
    milligals('sigma', 'Stated σ', ({ sigma }) => sigma),
    milligals('reference', 'Reference field', ({ reference }) => reference),
    milligals('layer', 'Layer', ({ value, reference, residual }) => value - reference - residual),
    milligals('residual', 'Residual', ({ residual }) => residual),
    quantity('redundancy', 'Redundancy', '', ({ redundancy }) => redundancy, { decimals: 3 }),
  ]);
  return {
    summary: { gravityMeans: rows.length, gravitySignal: signal, gravityRms: rms, gravityFactor: factor },
    headline: [{ label: 'Gravity means RMS', value: shown(rms) }],
    conventions: [
      {
        label: 'Gravity means',
        value:
          "Free-air anomalies on GRS80 in the spherical approximation, with the difference in GM. The layer's share is taken just outside it.",
      },
    ],
    sections: [
      {
        title: 'Gravity means',
        text: `The means differ from the reference field by ${shown(signal)} RMS, and from that plus the layer by ${shown(rms)}. Their stated errors were multiplied by ${formatNumber(factor, 3)}, which includes what blocks of constant density cannot follow.`,
        figures: [
          {
            kind: 'map',
            title: 'Observed means',
            layers: [{ kind: 'blocks', table: TABLE, value: 'value' }],
          },
          {
            kind: 'map',
            title: 'Residuals of the means',
            layers: [{ kind: 'blocks', table: TABLE, value: 'residual' }],
          },
          { kind: 'histogram', title: 'Spread of the residuals of the means', table: TABLE, x: 'residual' },
        ],
        tables: [],
        longTables: [TABLE],
      },
    ],
    parts: [table],
  };
}
