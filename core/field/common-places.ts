import { range } from 'd3-array';
import { MEAN_RADIUS } from '../earth/constants.ts';
import { zeroIfGap } from '../numeric/arrays.ts';
import { directionOf, SpatialIndex } from '../numeric/spatial-index.ts';
import { least } from '../numeric/statistics.ts';
import type { Sites } from './derivatives.ts';
import { cellSize, goesRound, spansLatitude, spansLongitude, type GridLayout } from './geographic-grid.ts';

// Where two sets of values, on grids or at points, can be compared.

export interface NamedPlace {
  readonly name: string;
  readonly latitude: number;
  readonly longitude: number;
  /** NaN if it is not known. */
  readonly height: number;
}

const TURN = 2 * Math.PI;
/** In metres: points this close are one, as after a file has rounded their coordinates. */
export const SAME_PLACE: number = 2;
/** A heuristic: with fewer nodes of the coarser grid in common, the finer one's are taken. */
const FEWEST_NODES = 25;

export function positionsOf(
  places: readonly Pick<NamedPlace, 'latitude' | 'longitude'>[],
): Pick<Sites, 'latitude' | 'longitude'> {
  return {
    latitude: Float64Array.from(places, ({ latitude }) => latitude),
    longitude: Float64Array.from(places, ({ longitude }) => longitude),
  };
}

/** For each of `wanted`, the point at its place. Among several there, its height decides, and then its name. */
export function matchPoints<Point extends NamedPlace>(
  points: readonly Point[],
  wanted: readonly NamedPlace[],
): (Point | undefined)[] {
  const index = SpatialIndex.ofPositions(positionsOf(points));
  return wanted.map(({ name, latitude, longitude, height }) => {
    const place = directionOf(latitude, longitude);
    const near = index.within(place, (SAME_PLACE / MEAN_RADIUS) ** 2).sort((first, second) => first - second);
    const cost = (row: number): number =>
      MEAN_RADIUS * Math.sqrt(index.squareTo(row, place)) +
      zeroIfGap(Math.abs(points[row].height - height)) +
      (points[row].name === name ? 0 : SAME_PLACE);
    return near.length > 0 ? points[least(near, cost)!] : undefined;
  });
}

/** The rows and columns of `grid` that lie within `other`. */
function overlapOf(grid: GridLayout, other: GridLayout): GridLayout {
  const { south, west, latitudeStep, longitudeStep } = grid;
  const rows = range(grid.rows).filter((row) => spansLatitude(other, south + row * latitudeStep));
  // A grid that goes round may repeat its first column.
  const isRound = goesRound(grid);
  const count = isRound ? Math.round(TURN / longitudeStep) : grid.columns;
  const isInside = range(count).map((column) => spansLongitude(other, west + column * longitudeStep));
  const start = isRound
    ? Math.max(
        0,
        isInside.findIndex((inside, column) => inside && !isInside.at(column - 1)),
      )
    : isInside.indexOf(true);
  const columns = isRound
    ? isInside.filter(Boolean).length
    : start < 0
      ? 0
      : isInside.lastIndexOf(true) - start + 1;
  return {
    south: south + (rows[0] ?? 0) * latitudeStep,
    west: west + start * longitudeStep,
    latitudeStep,
    longitudeStep,
    rows: rows.length,
    columns,
  };
}

/**
 * The nodes of one grid that lie within the other, and which of the two gives them: `side` if it is given, and
 * otherwise as a rule the coarser. A single grid gives its own.
 */
export function commonNodes(
  grids: readonly GridLayout[],
  side?: number,
): { side: number; layout: GridLayout } {
  const overlaps = grids.map((grid, index) => overlapOf(grid, grids.at(index - 1)!));
  const sizes = overlaps.map(({ rows, columns }) => rows * columns);
  const coarser = cellSize(grids.at(-1)!) > 1.001 * cellSize(grids[0]) ? 1 : 0;
  const isSparse = sizes[coarser] < Math.min(FEWEST_NODES, sizes.at(coarser - 1));
  const chosen = side ?? (isSparse ? 1 - coarser : coarser);
  const overlap = overlaps[chosen];
  // Longitudes are counted as the smaller grid counts them.
  const own = grids.find((grid) => !goesRound(grid)) ?? overlap;
  const middle = ({ west, columns, longitudeStep }: GridLayout): number =>
    west + ((columns - 1) * longitudeStep) / 2;
  const turns = Math.round((middle(own) - middle(overlap)) / TURN);
  return { side: chosen, layout: { ...overlap, west: overlap.west + TURN * turns } };
}
