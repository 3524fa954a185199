import { DEGREE } from '../earth/constants.ts';
import type { GeodeticPosition } from '../earth/ellipsoid.ts';
import type { Random } from '../numeric/random.ts';
import type { Sites } from './derivatives.ts';
import { applyFunctional, type Functional } from './functionals.ts';
import type { GeographicGrid } from './geographic-grid.ts';
import type { NormalField } from './normal-field.ts';
import {
  pointMassField,
  randomPlace,
  simulateMasses,
  simulateTerrain,
  withMargin,
  type PointMass,
} from './simulated-region.ts';
import { separationFactors } from './terrain/bouguer.ts';
import { terrainHeight } from './terrain/heights.ts';

export interface SimulatedGround {
  readonly terrain: GeographicGrid;
  readonly masses: readonly PointMass[];
  /** Random places on the terrain, in the middle `share` of the region's side. */
  readonly scatter: (count: number, share: number) => GeodeticPosition[];
}

/** Terrain and masses go on this far beyond the region, so that its edge is like its middle. */
const MARGIN = 0.7 * DEGREE;

/** A region about a centre. Its `side` is an angle of latitude. */
export function simulateGround(
  { latitude, longitude }: Omit<GeodeticPosition, 'height'>,
  side: number,
  random: Random,
): SimulatedGround {
  const centre = { south: latitude, north: latitude, west: longitude, east: longitude };
  const whole = withMargin(centre, side / 2 + MARGIN);
  const terrain = simulateTerrain(whole, random);
  return {
    terrain,
    masses: simulateMasses(whole, random),
    scatter: (count, share) =>
      Array.from({ length: count }, () => {
        const place = randomPlace(withMargin(centre, (share * side) / 2), random);
        return { ...place, height: terrainHeight([terrain], place.latitude, place.longitude) };
      }),
  };
}

/** What buried masses add to an observation. With `isGeoid`, their share in its separation from the quasigeoid too. */
export function buriedSignal(
  masses: readonly PointMass[],
  functional: Functional,
  sites: Sites,
  normal: NormalField,
  isGeoid: boolean,
): Float64Array {
  const field = pointMassField(masses, sites);
  const signal = applyFunctional(functional, field, sites, normal, 'geodetic');
  if (!isGeoid) return signal;
  const [anomalies, factors] = [
    applyFunctional('anomaly', field, sites, normal, 'geodetic'),
    separationFactors(normal, sites),
  ];
  return signal.map((value, index) => value + factors[index] * anomalies[index]);
}
