import { difference } from '../../../core/numeric/arrays.ts';
import { tabulate } from '../../../presentation/table.ts';
import { POINT_COLUMNS, valueColumn } from '../field/columns.ts';
import { placesOf, type Places } from '../field/places.ts';
import { COMPONENTS } from '../field/quantities.ts';
import type { Findings } from '../results/findings.ts';
import type { RestoredField } from './surface.ts';

/** The surface is found at the ellipsoidal heights first, and again at the heights above sea level that this gives. */
export async function convertHeights(
  surface: RestoredField,
  receivers: Places,
  withErrors: boolean,
): Promise<Findings> {
  const { name, points, sites } = receivers;
  const [rough] = await surface.predict(receivers, false);
  const lowered = points.map((point, row) =>
    Number.isNaN(rough.value[row]) ? point : { ...point, height: point.height! - rough.value[row] },
  );
  const [{ component, value, sigma }] = await surface.predict(placesOf(name, 'points', lowered), withErrors);
  surface.warnOfBlanks(receivers, value, 'not converted');
  const kind = component === 'geoid-height' ? 'Orthometric' : 'Normal';
  const table = tabulate('heights', `${kind} heights of ${name}`, points, [
    ...POINT_COLUMNS.slice(0, 3),
    valueColumn('ellipsoidal', 'Ellipsoidal height', component, sites.height),
    valueColumn('surface', COMPONENTS[component].label, component, value),
    valueColumn('height', `${kind} height`, component, difference(sites.height, value)),
    valueColumn('sigma', 'Error', component, sigma),
  ]);
  const text = 'Each GNSS height less the predicted surface. The error is that of the surface alone.';
  return { sections: [{ title: 'Heights', text, tables: [table] }] };
}
