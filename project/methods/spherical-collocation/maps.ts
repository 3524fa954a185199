import { DEGREE } from '../../../core/earth/constants.ts';
import { applyFunctional } from '../../../core/field/functionals.ts';
import { gridSites } from '../../../core/field/grid-synthesis.ts';
import type { Harmonics } from '../../../core/field/harmonics.ts';
import type { NormalField } from '../../../core/field/normal-field.ts';
import type { Grid } from '../../../presentation/table.ts';
import { COMPONENTS } from '../../framework/field/quantities.ts';
import type { RunContext } from '../../framework/method.ts';

/** Height anomalies and gravity anomalies on the ellipsoid. */
export async function fieldMaps(
  harmonics: Harmonics,
  normal: NormalField,
  { pool, progress }: RunContext,
): Promise<Grid[]> {
  progress('Maps', 0);
  const step = harmonics.degree > 45 ? 1 : 2;
  const frame = { south: -90, west: -180, step, columns: 360 / step + 1 };
  const layout = {
    south: frame.south * DEGREE,
    west: frame.west * DEGREE,
    latitudeStep: step * DEGREE,
    longitudeStep: step * DEGREE,
    rows: 180 / step + 1,
    columns: frame.columns,
  };
  const derivatives = await pool.synthesiseGrid({
    harmonics,
    ellipsoid: normal,
    layout,
    heights: 0,
    order: 1,
    frame: 'geocentric',
  });
  const sites = gridSites(layout, 0);
  return (['height-anomaly', 'anomaly'] as const).map((name) => {
    const { label, unit } = COMPONENTS[name];
    const values = applyFunctional(name, derivatives, sites, normal, 'geocentric');
    return {
      name,
      title: label,
      unit: unit.symbol,
      ...frame,
      values: Array.from(values, (value) => value / unit.size),
    };
  });
}
