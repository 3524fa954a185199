import { GRAVITATIONAL_CONSTANT } from '../../earth/constants.ts';
import type { Workspace } from '../../numeric/workspace.ts';
import { zeroDerivatives, type DerivativeOrder, type Derivatives, type Sites } from '../derivatives.ts';
import { BOUGUER_REACH, capAttraction, plateAttraction } from './bouguer.ts';
import { interpolateCubic } from './cubic.ts';
import { addCells, type CellMasses } from './far-zone.ts';
import { FieldSum } from './field-sum.ts';
import type { Terrain } from './model.ts';
import { addInnerZone } from './near-zone.ts';
import { TerrainStation } from './station.ts';
import { continueBelow, tiltGround } from './surface-terms.ts';

const FIRST = ['north', 'east', 'up'] as const;
const SECOND = ['northNorth', 'eastEast', 'upUp', 'northEast', 'northUp', 'eastUp'] as const;

function fieldOf(masses: CellMasses, order: DerivativeOrder): FieldSum {
  const sum = new FieldSum(order);
  addInnerZone(sum, masses);
  addCells(sum, masses);
  return sum;
}

/** From 0 to 1 as its argument goes from 0 to 1, with no kink at either end. */
function ease(position: number): number {
  const share = Math.max(0, Math.min(1, position));
  return share * share * (3 - 2 * share);
}

/**
 * The harmonic field of the masses between reference surface and terrain (Forsberg 1984). Heights are above sea level.
 * With `isBuried` it is their true field at sites inside them, with no harmonic correction.
 */
export function residualTerrainEffects(
  _workspace: Workspace,
  {
    terrain,
    sites,
    order,
    isBuried,
  }: { terrain: Terrain; sites: Sites; order: DerivativeOrder; isBuried?: boolean },
): Derivatives {
  const { heights, floors, reference, reach } = terrain;
  const strength = GRAVITATIONAL_CONSTANT * terrain.density;
  const share = (distance: number): number => ease(2 - (2 * distance) / reach);
  const effects = zeroDerivatives(sites.height.length, order);
  for (let index = 0; index < sites.height.length; index++) {
    const station = new TerrainStation(terrain, sites, index, isBuried);
    const floor = (north: number, east: number): number =>
      interpolateCubic(reference, station.latitude + north, station.longitude + east);
    const sum = fieldOf({ station, heights, floors, floor, strength, reach, share }, order);
    if (!isBuried && !Number.isNaN(station.ground - floor(0, 0))) {
      continueBelow(sum, station, floor, -strength);
      continueBelow(sum, station, (north, east) => station.surface(north, east), strength);
      if (station.ground === station.height) tiltGround(sum, station, strength);
    }
    effects.potential[index] = sum.potential;
    if (order > 0) for (const name of FIRST) effects[name][index] = sum[name];
    if (effects.tensor) for (const name of SECOND) effects.tensor[name][index] = sum[name];
  }
  return effects;
}

/**
 * The downward attraction of the land above sea level and of the deficit below it, to 166.7 km, for complete Bouguer anomalies.
 * Where the grids have no height, the ground is taken as level with that at the site; failing that too, with the site itself.
 */
export function topographicAttraction(
  _workspace: Workspace,
  { terrain, sites }: { terrain: Terrain; sites: Sites },
): Float64Array {
  const { heights, density } = terrain;
  const strength = GRAVITATIONAL_CONSTANT * density;
  const share = (distance: number, size: number): number =>
    ease(0.5 + (BOUGUER_REACH - distance) / (2 * size));
  return Float64Array.from(sites.height, (height, index) => {
    const station = new TerrainStation(terrain, sites, index);
    const level = Number.isNaN(station.ground) ? height : station.ground;
    const masses = {
      station,
      heights,
      floors: null,
      floor: () => level,
      strength,
      reach: BOUGUER_REACH,
      share,
    };
    // Below sea level, normal gravity is continued as if through air, but the rock that the deficit counts from takes 4πGρ from each metre.
    const buried = 2 * plateAttraction(Math.min(0, height), density);
    return capAttraction(level, height, density) - fieldOf(masses, 1).up + buried;
  });
}
