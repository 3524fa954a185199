import { DEGREE, MEAN_RADIUS, MILLIGAL } from '../../earth/constants.ts';
import type { GridLayout } from '../../field/geographic-grid.ts';
import { gridSites } from '../../field/grid-synthesis.ts';
import { zeroIfGap } from '../../numeric/arrays.ts';
import { deviation, mean, withoutGaps } from '../../numeric/statistics.ts';
import { roomsAround } from '../cap-room.ts';
import { shareBeyondEdge, usualCap } from './cap.ts';
import { cellSides, conditioningOf } from './conditioning.ts';
import { continueDownward, type Descent, type Limits } from './iteration.ts';
import { poissonOperator, type ContinuationPool, type PoissonSurface } from './operator.ts';

export interface Continued extends Descent {
  readonly surface: PoissonSurface;
  /** 1 where the cap leaves the grid, or gaps weigh too much. Such a cell has a value all the same. */
  readonly isExposed: Uint8Array;
  /** About how much the data that a cell's cap lacks could change its value. */
  readonly unseen: Float64Array;
}

export const USUAL_LIMITS: Limits = { tolerance: 0.01 * MILLIGAL, iterations: 200 };
/** Gaps may hold this share of a cell's integral. About as much lies beyond the usual cap. */
export const MOST_GAP_SHARE: number = 0.02;
const FEWEST_CAP_STEPS = 3;

/** A cap that leaves the middle half of a grid, each way, outside the edge zone. */
export function quarterOfGrid(layout: GridLayout): number {
  const { north, east } = cellSides(layout, (layout.rows - 1) / 2);
  return Math.min(north * layout.rows, east * layout.columns) / (4 * MEAN_RADIUS);
}

/** The usual cap for the highest cell as far as the grid has room for it, rounded to two digits in degrees. */
export function automaticCap(layout: GridLayout, heights: Float64Array): number {
  const { north, east } = cellSides(layout, (layout.rows - 1) / 2);
  const least = (FEWEST_CAP_STEPS * Math.max(north, east)) / MEAN_RADIUS;
  const cap = Math.min(usualCap(conditioningOf(layout, heights).highest), quarterOfGrid(layout));
  return Number((Math.max(cap, least) / DEGREE).toPrecision(2)) * DEGREE;
}

/** Down from the surface to sea level within `limits`, or up to it, without iterations, if they are null. */
export async function continueCells(
  pool: ContinuationPool,
  { layout, cap, heights: upper }: PoissonSurface,
  given: Float64Array,
  limits: Limits | null,
  report: (fraction: number) => Promise<void>,
): Promise<Continued> {
  const heights = given.map((value, cell) => (Number.isNaN(value) ? NaN : zeroIfGap(upper[cell])));
  const surface = { layout, heights, cap };
  const operator = await poissonOperator(surface, pool);
  const rooms = roomsAround(layout, gridSites(layout, 0));
  const gapShares = await operator.gapShares();
  // A cell at sea level needs nothing from its cap.
  const isExposed = Uint8Array.from(gapShares, (share, cell) =>
    Number(Math.abs(heights[cell]) > 0 && (share > MOST_GAP_SHARE || rooms[cell] < cap)),
  );
  // The operator puts a cell's own value in the place of those that its cap lacks.
  const [level, spread] = [mean, deviation].map((of) => of(withoutGaps(given)));
  const unseen = gapShares.map(
    (share, cell) =>
      (spread + Math.abs(given[cell] - level)) *
      (share + shareBeyondEdge(Math.abs(heights[cell]), rooms[cell], cap)),
  );
  const solved: Descent = limits
    ? await continueDownward(operator, given, limits, report)
    : { values: await operator.upward(given), history: [], outcome: 'converged' };
  return { ...solved, surface, isExposed, unseen };
}
