import { MEAN_RADIUS } from '../earth/constants.ts';
import { Workspace } from '../numeric/workspace.ts';
import type { Sites } from './derivatives.ts';
import type { Harmonics } from './harmonics.ts';
import { normalGravity, type NormalField } from './normal-field.ts';
import { synthesisePoints } from './synthesis.ts';

/** The sites in a cell share one synthesis. Over a sixteenth of the shortest wave, its gradient is good to millimetres. */
const CELLS_IN_WAVE = 16;
/** In metres. */
const CELL_HEIGHT = 1000;

/** The height anomaly at each site, whose height is ellipsoidal: Bruns's formula, ζ = T/γ. */
export function heightAnomalies(harmonics: Harmonics, normal: NormalField, sites: Sites): Float64Array {
  const { latitude, longitude, height } = sites;
  const step = (2 * Math.PI) / (CELLS_IN_WAVE * Math.max(harmonics.degree, 360));
  const cells = new Map<string, number>();
  const firsts: number[] = [];
  const cellOf = Array.from(latitude, (_, site) => {
    const key = `${Math.floor(latitude[site] / step)} ${Math.floor(longitude[site] / step)} ${Math.floor(height[site] / CELL_HEIGHT)}`;
    if (!cells.has(key)) cells.set(key, firsts.push(site) - 1);
    return cells.get(key)!;
  });
  const pick = (values: Float64Array): Float64Array => Float64Array.from(firsts, (site) => values[site]);
  const { potential, north, east, up } = synthesisePoints(new Workspace(), {
    harmonics,
    ellipsoid: normal,
    sites: { latitude: pick(latitude), longitude: pick(longitude), height: pick(height) },
    order: 1,
    frame: 'geodetic',
  });
  return latitude.map((own, site) => {
    const [cell, first] = [cellOf[site], firsts[cellOf[site]]];
    const along =
      north[cell] * (own - latitude[first]) +
      east[cell] * (longitude[site] - longitude[first]) * Math.cos(own);
    const disturbing = potential[cell] + MEAN_RADIUS * along + up[cell] * (height[site] - height[first]);
    return disturbing / normalGravity(normal, own, height[site]);
  });
}
