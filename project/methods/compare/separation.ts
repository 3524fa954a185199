import { DEGREE } from '../../../core/earth/constants.ts';
import { matchPoints } from '../../../core/field/common-places.ts';
import { findColumn, type Table } from '../../../presentation/table.ts';
import { COMPONENTS } from '../../framework/field/quantities.ts';
import type { Inputs } from '../../framework/inputs.ts';
import type { Run } from '../../store/runs.ts';
import { holdsGeoid } from './compatibility.ts';
import type { Operand, ValuedPoint } from './operands.ts';

/** N − ζ, as a run found it at its control points. Metres. */
export interface Separations {
  readonly run: Run;
  readonly points: readonly ValuedPoint[];
}

export function holdsOtherHeight(surface: Operand, control: Operand): boolean {
  return holdsGeoid(surface) && holdsGeoid(control) && surface.label !== control.label;
}

function separationsOf(inputs: Inputs, run: Run): ValuedPoint[] {
  const table = inputs.part(run, 'control') as Table | undefined;
  const [values, ids, latitudes, longitudes] = ['separation', 'id', 'lat', 'lon'].map(
    (name) => (table && findColumn(table, name)?.values) ?? [],
  );
  return values
    .map((value, row) => ({
      name: String(ids[row]),
      latitude: Number(latitudes[row]) * DEGREE,
      longitude: Number(longitudes[row]) * DEGREE,
      height: NaN,
      value: Number(value ?? NaN),
      sigma: NaN,
    }))
    .filter(({ value }) => !Number.isNaN(value));
}

/** From the surface's own run, or else from the last run that was checked at the control's points. */
export function findSeparations(inputs: Inputs, surface: Operand, control: Operand): Separations | undefined {
  for (const run of [...(surface.run ? [surface.run] : []), ...inputs.runs().toReversed()]) {
    const points = separationsOf(inputs, run);
    if (points.length > 0 && matchPoints(points, control.points!).filter(Boolean).length > 1)
      return { run, points };
  }
  return undefined;
}

/** What turns a surface's values into the other kind of height. NaN at a point that has no separation. */
export function changesOfKind(
  { points }: Separations,
  surface: Operand,
  wanted: readonly ValuedPoint[],
): number[] {
  const sign = surface.label === COMPONENTS['geoid-height'].label ? -1 : 1;
  return matchPoints(points, wanted).map((point) => sign * (point?.value ?? NaN));
}
