import { DEGREE } from '../../../core/earth/constants.ts';
import type { Unit } from '../../../core/field/field-points.ts';
import type { GridLayout } from '../../../core/field/geographic-grid.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import type { Grid } from '../../../presentation/table.ts';

/** SI values at the nodes of a layout, as a part of a run. */
export function gridPart(
  name: string,
  title: string,
  unit: Unit,
  layout: GridLayout,
  values: Float64Array,
): Grid {
  return {
    name,
    title,
    unit: unit.symbol,
    south: inDegrees(layout.south),
    west: inDegrees(layout.west),
    step: layout.longitudeStep / DEGREE,
    ...(layout.latitudeStep !== layout.longitudeStep && { latitudeStep: layout.latitudeStep / DEGREE }),
    columns: layout.columns,
    values: Array.from(values, (value) => (Number.isFinite(value) ? value / unit.size : null)),
  };
}
