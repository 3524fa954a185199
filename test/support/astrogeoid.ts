import { ARCSECOND } from '../../core/earth/constants.ts';
import { surfaceAt } from '../../core/geoid/astrogeoid/estimator.ts';
import { fitSlopes } from '../../core/geoid/astrogeoid/slope-fit.ts';
import { workspace } from './collocation.ts';

export const polynomial = (north, east = north) => ({ kind: 'polynomial', degrees: [north, east] });
export const both = (sites) => ['xi', 'eta'].map((functional) => ({ functional, sites }));
export const heightsOf = (surface, sites) =>
  surfaceAt(workspace, { surface, samplings: [{ functional: 'height-anomaly', sites }] });
export function slopesOf(sites, values, variances = values.map(() => ARCSECOND ** 2)) {
  const count = sites.height.length;
  return {
    samplings: both(sites),
    values: Float64Array.from(values),
    variances: Float64Array.from(variances),
    partners: Int32Array.from(values, (_, row) => (row + count) % (2 * count)),
  };
}

export function fitted(area, basis, slopes, isSmoothed = false) {
  const fit = fitSlopes(workspace, { area, basis, slopes, isSmoothed, withLeftOut: true, withGain: true });
  return fit && { ...fit, area, bases: [basis] };
}
