import { harmonicCount } from '../../../core/field/harmonics.ts';
import { sum } from '../../../core/numeric/statistics.ts';
import type { Places } from './places.ts';

// Rough costs, for one core of a laptop.
export const BASE_BYTES: number = 3e8;
export const TARGET_BYTES: number = 900;
export const FIT_SECONDS: number = 5;
const TERM_SECONDS = 1.5e-9;
const TERRAIN_SECONDS = 5e-4;
const NODE_SECONDS = 1.5e-5;
/** A parallel of a grid costs about as much as this many points. */
const POINTS_A_PARALLEL = 12;

export function knownFieldSeconds(sets: readonly Places[], degree: number, hasTerrain: boolean): number {
  return sum(
    sets.map(
      ({ points, layout }) =>
        (layout ? POINTS_A_PARALLEL * layout.rows : points.length) * harmonicCount(degree) * TERM_SECONDS +
        points.length * (NODE_SECONDS + (hasTerrain ? TERRAIN_SECONDS : 0)),
    ),
  );
}
