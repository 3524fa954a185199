import { DEGREE } from '../../../core/earth/constants.ts';
import type { Unit } from '../../../core/field/field-points.ts';
import { thinnedGrid, type GridLayout } from '../../../core/field/geographic-grid.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import type { Grid } from '../../../presentation/table.ts';
import { gridMap } from './figures.ts';
import type { Drawing } from './findings.ts';

/** A map that only illustrates a step is stored with at most about this many nodes. */
const MOST_MAPPED = 100_000;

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

/** The map of values that only illustrate a step, thinned if they are many. */
export function stepMap(
  name: string,
  title: string,
  unit: Unit,
  layout: GridLayout,
  values: Float64Array,
): Drawing {
  const kept = thinnedGrid({ ...layout, values }, Math.ceil(Math.sqrt(values.length / MOST_MAPPED)));
  return gridMap(gridPart(name, title, unit, kept, kept.values));
}
