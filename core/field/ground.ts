import { angleOf, directionOf, SpatialIndex } from '../numeric/spatial-index.ts';
import { extent, max, rootMeanSquare, sum } from '../numeric/statistics.ts';
import type { Sites } from './derivatives.ts';
import { geoidSeparation, plateAttraction } from './terrain/bouguer.ts';
import { surfaceHeight, type TerrainGrid } from './terrain/heights.ts';

/** What is known of the ground's height at a place, in metres. */
export interface GroundHeight {
  readonly height: number;
  readonly sigma: number;
  /** The range of the heights about the place. */
  readonly lowest: number;
  readonly highest: number;
}

const NEIGHBOURS = 8;
const AROUND = [-1, 0, 1].flatMap((north) => [-1, 0, 1].map((east) => [north, east]));
/** In m/s². It is good enough for an error. */
const GRAVITY = 9.8;

/** Null outside the grids. A heuristic gives the error: half of what the height changes from cell to cell. */
export function groundOfTerrain(
  grids: readonly TerrainGrid[],
  latitude: number,
  longitude: number,
): GroundHeight | null {
  const height = surfaceHeight(grids, latitude, longitude);
  if (Number.isNaN(height)) return null;
  const { latitudeStep, longitudeStep } = grids.find(
    (grid) => !Number.isNaN(surfaceHeight([grid], latitude, longitude)),
  )!;
  const near = AROUND.map(([north, east]) =>
    surfaceHeight(grids, latitude + north * latitudeStep, longitude + east * longitudeStep),
  ).filter(Number.isFinite);
  const [lowest, highest] = extent(near);
  return { height, sigma: rootMeanSquare(near, (other) => other - height) / 2, lowest, highest };
}

/**
 * Interpolates the heights of stations by inverse distances that fade to zero at the furthest neighbour, so that the
 * surface has no steps (Franke and Nielson 1980). The error is the neighbours' scatter, under the same weights.
 */
export function groundOfStations(stations: Sites): (latitude: number, longitude: number) => GroundHeight {
  const index = SpatialIndex.ofPositions(stations);
  return (latitude, longitude) => {
    const place = directionOf(latitude, longitude);
    const near = Array.from(index.nearestFew(place, NEIGHBOURS), (station) => ({
      height: stations.height[station],
      distance: Math.max(1e-9, angleOf(index.squareTo(station, place))),
    }));
    const radius = 1.001 * max(near, ({ distance }) => distance);
    const weights = near.map(({ distance }) => (radius / distance - 1) ** 2);
    const average = (read: (height: number) => number): number =>
      sum(near, ({ height }, row) => weights[row] * read(height)) / sum(weights);
    const height = average((own) => own);
    const [lowest, highest] = extent(near, (station) => station.height);
    return { height, sigma: Math.sqrt(average((own) => (own - height) ** 2)), lowest, highest };
  };
}

/** What an error in the ground's height does to a geoid height, through the term 2πGρH²/γ of the separation. */
export function geoidErrorOfGround(height: number, sigma: number, density: number): number {
  return 2 * geoidSeparation(plateAttraction(sigma, density), Math.abs(height), GRAVITY);
}
