import type { FieldPoint } from '../../../core/field/field-points.ts';
import type { BySource } from '../../../core/geoid/accuracy/budget.ts';
import { countGaps } from '../../../core/numeric/statistics.ts';
import { valueStatistics } from '../../../core/numeric/value-statistics.ts';
import { tabulate, text } from '../../../presentation/table.ts';
import { POINT_COLUMNS } from '../../framework/field/columns.ts';
import { COMPONENTS } from '../../framework/field/quantities.ts';
import type { Integrated } from '../../framework/integral/solve.ts';
import { metres, statisticsColumns, unitColumn, type UnitColumn } from '../../framework/results/columns.ts';
import { valueMap } from '../../framework/results/figures.ts';
import { fact, present, type Chapter, type Findings } from '../../framework/results/findings.ts';
import { gridPart } from '../../framework/results/grids.ts';
import type { AccuracyPlan } from './plan.ts';

type Variances = BySource<number>;

export const totalError = ({ model, cells }: Variances): number => Math.sqrt(model + cells);

/** The error and its two parts, by the names of their columns. */
export const ERROR_PARTS = [
  { name: 'sigma', label: 'Standard error', of: totalError },
  { name: 'model', label: "Model's part", of: ({ model }: Variances) => Math.sqrt(model) },
  { name: 'cells', label: "Cells' part", of: ({ cells }: Variances) => Math.sqrt(cells) },
];
const GRID_NAMES = ['errors', 'model-errors', 'cell-errors'];

export const errorColumn: UnitColumn = unitColumn('m', { decimals: 4 });

export function formatError(value: number): string {
  return `${value.toFixed(value < 0.1 ? 4 : 3)} m`;
}

export function heightFindings(
  { targets, settings }: AccuracyPlan,
  { model, cells }: BySource,
  geoid: Integrated | null,
): Findings {
  const { layout, points } = targets;
  const { label, unit } = COMPONENTS[settings.quantity];
  const parts = ERROR_PARTS.map(({ of, ...part }) => {
    const values = model.map((variance, row) => of({ model: variance, cells: cells[row] }));
    return { ...part, values, ...valueStatistics(values.filter(Number.isFinite)) };
  });
  const inStokes = settings.cellError === undefined && geoid?.sigma;
  const table = tabulate<FieldPoint>('predictions', 'Errors of the heights', points, [
    ...POINT_COLUMNS,
    metres('value', label, (_, row) => geoid?.value[row], { detail: !geoid }),
    ...parts.map((part) => errorColumn(part.name, part.label, (_, row) => part.values[row])),
    inStokes && errorColumn('stokes-sigma', 'Error in stokes', (_, row) => inStokes[row]),
  ]);
  const grids = parts.map(
    (part, index) => layout && gridPart(GRID_NAMES[index], part.label, unit, layout, part.values),
  );
  const whole = inStokes && {
    label: 'In stokes: with gaps, omission and any fitted factor',
    ...valueStatistics(inStokes.filter(Number.isFinite)),
  };
  const budget = tabulate('budget', 'The error budget', present([...parts, whole]), [
    text('part', 'Error', (row) => row.label),
    ...statisticsColumns(errorColumn, 'mean', 'min', 'max'),
  ]);
  const section: Chapter = {
    title: 'Heights',
    text: [
      `The error of the ${label.toLowerCase()} is the root of the sum of the squares of its two parts. The model's coefficients, the cells, and the two parts are all taken as independent. Errors that are correlated, such as the bias of a survey, add up to more.`,
      countGaps(cells) > 0 && 'The edge zone is left empty.',
    ],
    figures: parts.map((part, index) => valueMap(part.label, grids[index], table, part.name)),
    tables: [budget, !layout && table],
    longTables: [layout && table],
  };
  const [meanSigma, modelSigma, cellSigma] = parts.map(({ mean }) => mean);
  return {
    parts: [table, ...grids],
    sections: [section],
    headline: parts.map((part, index) =>
      fact(index === 0 ? 'Mean standard error' : part.label, formatError(part.mean)),
    ),
    summary: { points: points.length, meanSigma, modelSigma, cellSigma, maxSigma: parts[0].max },
  };
}
