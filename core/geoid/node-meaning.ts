import { range } from 'd3-array';
import type { GeographicGrid } from '../field/geographic-grid.ts';
import { meanSurfaceHeight, surfaceHeight, type TerrainGrid } from '../field/terrain/heights.ts';
import { difference } from '../numeric/arrays.ts';
import { greatest, rootMeanSquare, sum, withoutGaps } from '../numeric/statistics.ts';

// A file seldom says whether its grid of gravity holds the values at its nodes or the means of its cells. The terrain
// tells: from node to node, the former follow the ground's height there, and the latter only the cell's mean height.

/** The nodes along each side of the patch that is examined. */
const PATCH = 32;
const SIGNIFICANT = 3;
/** The stated heights of gravity on the ground are at most this many times further from it than its cell means are. */
const NEAR_THE_GROUND = 2;

/** Each value less the mean of its four neighbours, in the inner nodes of a patch that is `width` wide. */
function roughness(values: Float64Array, width: number): Float64Array {
  return values.map((value, at) =>
    at % width === 0 || at % width === width - 1
      ? NaN
      : value - (values[at - 1] + values[at + 1] + values[at - width] + values[at + width]) / 4,
  );
}

/** The nodes of the patch in which the values change most from node to node. */
function roughestPatch({ rows, columns, values }: GeographicGrid): { nodes: number[]; width: number } {
  const [height, width] = [Math.min(PATCH, rows), Math.min(PATCH, columns)];
  const rough = roughness(values, columns);
  const patches = range(0, rows - height + 1, height).flatMap((row) =>
    range(0, columns - width + 1, width).map((column) =>
      range(height * width).map((at) => (row + Math.floor(at / width)) * columns + column + (at % width)),
    ),
  );
  const power = (nodes: number[]): number => sum(withoutGaps(nodes, (node) => Math.abs(rough[node])));
  return { nodes: greatest(patches, power)!, width };
}

/** True only if the gravity clearly follows the terrain's mean heights, and not its detail. `plate` is 2πGρ. */
export function followsMeanHeights(
  gravity: GeographicGrid & { readonly heights: Float64Array },
  terrain: readonly TerrainGrid[],
  plate: number,
): boolean {
  const { south, west, latitudeStep, longitudeStep, columns } = gravity;
  const { nodes, width } = roughestPatch(gravity);
  const at = (read: (latitude: number, longitude: number, node: number) => number): Float64Array =>
    Float64Array.from(nodes, (node) =>
      read(south + latitudeStep * Math.floor(node / columns), west + longitudeStep * (node % columns), node),
    );
  const means = at((latitude, longitude) => meanSurfaceHeight(terrain, latitude, longitude, gravity));
  const details = difference(
    at((latitude, longitude) => surfaceHeight(terrain, latitude, longitude)),
    means,
  );
  const lifts = difference(
    at((_, __, node) => gravity.heights[node]),
    means,
  );
  const [lift, detail] = [lifts, details].map((some) => rootMeanSquare(withoutGaps(some)));
  if (!(lift <= NEAR_THE_GROUND * detail)) return false;

  const series = [at((_, __, node) => gravity.values[node]), means, details].map((all) =>
    roughness(all, width),
  );
  const rows = range(nodes.length).filter((row) => series.every((all) => !Number.isNaN(all[row])));
  const product = (first: number, second: number): number =>
    sum(rows, (row) => series[first][row] * series[second][row]);
  const determinant = product(1, 1) * product(2, 2) - product(1, 2) ** 2;
  const perMean = (product(0, 1) * product(2, 2) - product(0, 2) * product(1, 2)) / determinant;
  const perDetail = (product(0, 2) * product(1, 1) - product(0, 1) * product(1, 2)) / determinant;
  const variance = (product(0, 0) - perMean * product(0, 1) - perDetail * product(0, 2)) / (rows.length - 2);
  const sigma = Math.sqrt((Math.max(0, variance) * product(1, 1)) / determinant);
  return perMean > plate / 2 && perDetail + SIGNIFICANT * sigma < perMean / 2;
}
