import { DEGREE } from '../../../core/earth/constants.ts';
import { OBSERVED_KINDS, UNITS, type Unit } from '../../../core/field/field-points.ts';
import { thinnedGrid, type GridLayout } from '../../../core/field/geographic-grid.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import type { Grid } from '../../../presentation/table.ts';
import { quantityLabel } from '../field/quantities.ts';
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

/** The title of a grid whose file did not say what it holds. */
export const UNKNOWN_TITLE: string = 'Value';
const TERRAIN_TITLE = 'Height';

/** A data set names what it holds by a quantity or in its own words. A run's grid does so by this title. */
export function titleOfContent(holds: string = ''): string {
  const kind = OBSERVED_KINDS.find((candidate) => candidate === holds);
  return kind ? quantityLabel(kind) : holds === 'terrain' ? TERRAIN_TITLE : holds;
}

/** The inverse of `titleOfContent`. */
export function contentOfGrid({ title, unit }: Grid): string | undefined {
  if (title === UNKNOWN_TITLE) return undefined;
  const kind = OBSERVED_KINDS.find((one) => quantityLabel(one) === title && UNITS[one].symbol === unit);
  return kind ?? (title === TERRAIN_TITLE ? 'terrain' : title);
}
