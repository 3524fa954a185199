import type { CovarianceModel } from '../../../core/collocation/covariance-model.ts';
import { levelAt } from '../../../core/collocation/signals.ts';
import { MEAN_RADIUS } from '../../../core/earth/constants.ts';
import { quantity, tabulate, text, type Table } from '../../../presentation/table.ts';
import { rowsOf } from '../collocation/check-results.ts';
import type { Checked } from '../collocation/checks.ts';
import { pointColumns } from '../../framework/field/columns.ts';

/** What multiplies each observation's kernel, s / L or s (1 - s²) / L³, in the potential. SI. */
export function coefficientTable(
  model: CovarianceModel,
  all: readonly Checked[],
  weights: Float64Array,
): Table {
  const factor = (model.form === 'singularity' ? 2 : 1) * model.scale * (MEAN_RADIUS - model.depth) ** 2;
  const rows = rowsOf(all)
    .map((row, index) => ({ ...row, weight: weights[index] }))
    .filter(({ item, row }) => item.status[row] !== 'rejected');
  type Row = (typeof rows)[number];
  return tabulate<Row>('coefficients', 'Coefficients of the spline', rows, [
    text('set', 'Data set', ({ item }) => item.series.places.name),
    // A block mean's kernel stands above its block.
    ...pointColumns(({ item, row }: Row) => ({
      ...item.series.places.points[row],
      height: Number((MEAN_RADIUS * Math.expm1(levelAt(item.signals, row))).toFixed(6)),
    })),
    text('quantity', 'Quantity', ({ item }) => item.series.component),
    quantity('coefficient', 'Coefficient', 'SI', ({ weight }) => factor * weight),
  ]);
}
