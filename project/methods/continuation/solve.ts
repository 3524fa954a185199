import { DEGREE, MEAN_RADIUS, MILLIGAL } from '../../../core/earth/constants.ts';
import type { GridLayout } from '../../../core/field/geographic-grid.ts';
import { gridSites } from '../../../core/field/grid-synthesis.ts';
import { roomAround } from '../../../core/geoid/cap-room.ts';
import { usualCap } from '../../../core/geoid/continuation/cap.ts';
import { cellSides, conditioningOf, highestOfRow } from '../../../core/geoid/continuation/conditioning.ts';
import {
  continueDownward,
  type Descent,
  type Increment,
  type Limits,
} from '../../../core/geoid/continuation/iteration.ts';
import { poissonOperator, REACH_IN_CAPS } from '../../../core/geoid/continuation/operator.ts';
import { NEAR_HEIGHTS } from '../../../core/geoid/continuation/sums.ts';
import { counted, InputError } from '../../../core/input-error.ts';
import type { RunContext } from '../../framework/method.ts';
import { coarserStep, formatFactor, proposalOf } from './stability.ts';

export const USUAL_LIMITS: Limits = { tolerance: 0.01 * MILLIGAL, iterations: 200 };
/** Gaps may hold this share of a cell's integral. About as much lies beyond the usual cap. */
export const MOST_GAP_SHARE: number = 0.02;
const FEWEST_CAP_STEPS = 3;

// Rough costs, for one core of a laptop.
const NEAR_SECONDS = 4e-9;
const TRANSFORM_SECONDS = 5e-8;

export interface Problem {
  readonly layout: GridLayout;
  /** Of the upper surface. NaN in a gap. */
  readonly heights: Float64Array;
  readonly cap: number;
}

export interface Continued extends Problem {
  /** Every cell that had a value has one. */
  readonly values: Float64Array;
  /** Empty on the way up. */
  readonly history: readonly Increment[];
  /** 1 where the cap leaves the grid, or gaps weigh too much. */
  readonly isMasked: Uint8Array;
}

/** A cap that leaves the middle half of a grid, each way, outside the edge zone. */
export function quarterOfGrid(layout: GridLayout): number {
  const { north, east } = cellSides(layout, (layout.rows - 1) / 2);
  return Math.min(north * layout.rows, east * layout.columns) / (4 * MEAN_RADIUS);
}

export function automaticCap(layout: GridLayout, heights: Float64Array): number {
  const { north, east } = cellSides(layout, (layout.rows - 1) / 2);
  const cap = Math.min(usualCap(conditioningOf(layout, heights).highest), quarterOfGrid(layout));
  return (
    Number(
      (Math.max(cap, (FEWEST_CAP_STEPS * Math.max(north, east)) / MEAN_RADIUS) / DEGREE).toPrecision(2),
    ) * DEGREE
  );
}

/** On one core. */
export function continuationSeconds({ layout, heights, cap }: Problem, isDownward: boolean = true): number {
  const { rows, columns, latitudeStep } = layout;
  let pass = rows * columns * Math.min(rows, (2 * REACH_IN_CAPS * cap) / latitudeStep) * TRANSFORM_SECONDS;
  for (let row = 0; row < rows; row++) {
    const { north, east } = cellSides(layout, row);
    const near = Math.min(
      NEAR_HEIGHTS * highestOfRow(layout, heights, row),
      REACH_IN_CAPS * cap * MEAN_RADIUS,
    );
    pass += columns * Math.min(rows * columns, (Math.PI * near ** 2) / (north * east)) * NEAR_SECONDS;
  }
  const iterations = Math.min(USUAL_LIMITS.iterations, 3 + 2 * conditioningOf(layout, heights).gain);
  return pass * (3 + (isDownward ? iterations : 0));
}

function failure(
  { layout, heights }: Problem,
  { history, outcome }: Descent,
  { tolerance, iterations }: Limits,
): InputError {
  const { largest, cell } = history.at(-1)!;
  const { latitude, longitude } = gridSites(layout, 0);
  const coarser = coarserStep(layout, heights);
  const place = `${(latitude[cell] / DEGREE).toFixed(3)}°, ${(longitude[cell] / DEGREE).toFixed(3)}°, at a height of ${Math.round(heights[cell])} m`;
  const state =
    outcome === 'diverged' ? 'diverges' : `does not converge within ${counted(iterations, 'iteration')}`;
  return new InputError(
    `The downward continuation ${state}. Iteration ${history.length} still changes the cell at ${place}, by ${formatFactor(largest / MILLIGAL)} mGal, and the tolerance is ${formatFactor(tolerance / MILLIGAL)} mGal. ` +
      (coarser
        ? `The grid is too fine for these heights: its shortest waves grow by a factor of up to ${formatFactor(conditioningOf(layout, heights).gain)}. ${proposalOf(coarser)}`
        : 'The grid is stable, so allow more iterations or a wider tolerance, and look for a blunder there.'),
  );
}

/** Down from the surface to sea level within `limits`, or up to it if they are null. */
export async function solveContinuation(
  problem: Problem,
  given: Float64Array,
  limits: Limits | null,
  context: RunContext,
): Promise<Continued> {
  const { layout, cap } = problem;
  const stage = limits ? 'Downward continuation' : 'Upward continuation';
  context.progress(stage, 0);
  const heights = given.map((value, cell) => (Number.isNaN(value) ? NaN : problem.heights[cell] || 0));
  const operator = await poissonOperator({ layout, heights, cap }, context.pool);
  const { latitude, longitude } = gridSites(layout, 0);
  // A cell at sea level needs nothing from its cap.
  const isMasked = Uint8Array.from(await operator.gapShares(), (share, cell) =>
    Number(
      heights[cell] > 0 &&
        (share > MOST_GAP_SHARE || roomAround(layout, latitude[cell], longitude[cell]) < cap),
    ),
  );
  const solved = { layout, heights, cap, isMasked };
  if (!limits) return { ...solved, values: await operator.upward(given), history: [] };
  const descent = await continueDownward(operator, given, limits, async (fraction) => {
    await context.obeyCancellation();
    context.progress(stage, fraction);
  });
  if (descent.outcome !== 'converged') throw failure(solved, descent, limits);
  return { ...solved, values: descent.values, history: descent.history };
}

export type Mask = Pick<Continued, 'cap' | 'isMasked'>;

export function withoutEdges({ isMasked }: Mask, values: Float64Array): Float64Array {
  return values.map((value, cell) => (isMasked[cell] ? NaN : value));
}
