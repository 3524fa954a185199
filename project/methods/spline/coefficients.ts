import type { CovarianceModel } from '../../../core/collocation/covariance-model.ts';
import { levelAt } from '../../../core/collocation/signals.ts';
import { MEAN_RADIUS } from '../../../core/earth/constants.ts';
import { quantity, tabulate, text, type Table } from '../../../presentation/table.ts';
import { rowsOf } from '../collocation/check-results.ts';
import type { Checked } from '../collocation/checks.ts';
import { pointColumns } from '../field/columns.ts';

/** An entry of (C + D)⁻¹(x - AX). The misfit is the noise's variance times it, and so is a leave-one-out residual with its own. */
function weightOf({ noise, misfit, leftOut, leftOutSigma }: Checked, row: number): number {
  if (noise[row] > 0) return misfit[row] / noise[row];
  // An observation that alone determines a parameter has no such residual, and no weight.
  return leftOut[row] / leftOutSigma[row] ** 2 || 0;
}

/**
 * What multiplies each observation's kernel, s / L or s (1 - s²) / L³, in the potential. SI.
 * There is no table for an interpolation without leave-one-out residuals.
 */
export function coefficientTables(model: CovarianceModel, all: readonly Checked[]): Table[] {
  const isUnchecked = all.every(({ leftOut }) => leftOut.every(Number.isNaN));
  if (isUnchecked && all.some(({ noise }) => noise.includes(0))) return [];
  const factor = (model.form === 'singularity' ? 2 : 1) * model.scale * (MEAN_RADIUS - model.depth) ** 2;
  const rows = rowsOf(all).filter(({ item, row }) => item.status[row] !== 'rejected');
  type Row = (typeof rows)[number];
  return [
    tabulate<Row>('coefficients', 'Coefficients of the spline', rows, [
      text('set', 'Data set', ({ item }) => item.series.places.name),
      // A block mean's kernel stands above its block.
      ...pointColumns(({ item, row }: Row) => ({
        ...item.series.places.points[row],
        height: Number((MEAN_RADIUS * Math.expm1(levelAt(item.signals, row))).toFixed(6)),
      })),
      text('quantity', 'Quantity', ({ item }) => item.series.component),
      quantity('coefficient', 'Coefficient', 'SI', ({ item, row }) => factor * weightOf(item, row)),
    ]),
  ];
}
