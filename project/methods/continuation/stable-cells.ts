import { planCells, type CellOptions, type CellsPlan } from '../../framework/cells/plan.ts';
import type { CellSettings } from '../../framework/cells/settings.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { coarserStep, inSetting } from './stability.ts';

/** NaN in the gaps, and nowhere below sea level. */
export function surfaceHeights({ cells, gaps }: CellsPlan): Float64Array {
  return cells.sites.height.map((height, cell) => (gaps[cell] ? NaN : Math.max(0, height)));
}

/** Cells whose size is left to the program are made large enough to be continued through `dropsOf` them. */
export function planStableCells(
  inputs: Inputs,
  settings: CellSettings,
  options: CellOptions,
  dropsOf: (plan: CellsPlan) => Float64Array = surfaceHeights,
): CellsPlan {
  const plan = planCells(inputs, settings, options);
  const isFree = plan.gridding !== 'given' && (options.layout ?? settings.cell) === undefined;
  const step = isFree ? coarserStep(plan.layout, dropsOf(plan)) : null;
  return step === null ? plan : planCells(inputs, { ...settings, cell: inSetting(step) }, options);
}
