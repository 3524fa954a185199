import { range } from 'd3-array';
import { DEGREE } from '../../../core/earth/constants.ts';
import { compareBand } from '../../../core/field/comparison.ts';
import { UNITS } from '../../../core/field/field-points.ts';
import { applyFunctional } from '../../../core/field/functionals.ts';
import { gridSites } from '../../../core/field/grid-synthesis.ts';
import { planSynthesis, synthesiseOnPool, type SynthesisPool } from '../../../core/field/synthesis-plan.ts';
import type { Harmonics } from '../../../core/field/harmonics.ts';
import type { NormalField } from '../../../core/field/normal-field.ts';
import { tabulate, whole, type ColumnSource, type Grid, type Table } from '../../../presentation/table.ts';
import { unitless, type UnitColumn } from './columns.ts';
import { gridPart } from './grids.ts';

// The tables and maps of a method that estimates harmonic coefficients.

/** `errors` holds the errors in the place of the coefficients. Without a `field`, they stand alone. */
export function coefficientTable(field: Harmonics | null, errors: Harmonics): Table {
  const pairs = range(errors.degree + 1).flatMap((degree) =>
    range(degree + 1).map((order) => [degree, order]),
  );
  return tabulate('coefficients', field ? 'Harmonic coefficients' : 'Errors of the coefficients', pairs, [
    whole('degree', 'Degree', ([degree]) => degree),
    whole('order', 'Order', ([, order]) => order),
    field && unitless('c', 'C', (_, index) => field.cosine[index]),
    field && unitless('s', 'S', (_, index) => field.sine[index]),
    unitless('c-sigma', 'σ C', (_, index) => errors.cosine[index]),
    unitless('s-sigma', 'σ S', (_, index) => errors.sine[index]),
  ]);
}

/** For a table whose rows are degrees: another model on the same constants, its difference and its correlation. */
export function comparisonColumns(
  column: UnitColumn,
  solution: Harmonics,
  other: Harmonics & { readonly name: string },
): ColumnSource<number>[] {
  const bands = range(Math.min(solution.degree, other.degree) + 1).map((degree) =>
    compareBand(solution, other, degree, degree),
  );
  return [
    column('model', other.name, (degree) => bands.at(degree)?.second),
    column('difference', `Difference from ${other.name}`, (degree) => bands.at(degree)?.difference),
    unitless('correlation', 'Correlation', (degree) => bands.at(degree)?.correlation, 6),
  ];
}

/** A disturbing field on the whole ellipsoid, at a `step` in degrees. Each map is its functional, name and title. */
export async function worldGrids(
  pool: SynthesisPool,
  harmonics: Harmonics,
  normal: NormalField,
  step: number,
  maps: readonly (readonly ['height-anomaly' | 'anomaly', string, string])[],
): Promise<Grid[]> {
  const layout = {
    south: -90 * DEGREE,
    west: -180 * DEGREE,
    latitudeStep: step * DEGREE,
    longitudeStep: step * DEGREE,
    rows: 180 / step + 1,
    columns: 360 / step + 1,
  };
  const frame = 'geocentric';
  const sites = gridSites(layout, 0);
  const plan = planSynthesis({ harmonics, ellipsoid: normal, order: 1, frame, sites }, layout);
  const derivatives = await synthesiseOnPool(pool, plan);
  return maps.map(([functional, name, title]) => {
    const values = applyFunctional(functional, derivatives, sites, normal, frame);
    return gridPart(name, title, UNITS[functional], layout, values);
  });
}

export const GEOID_AXIS = { yLabel: 'Geoid height', logarithmic: true };
