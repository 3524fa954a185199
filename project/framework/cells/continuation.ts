import { MEAN_RADIUS } from '../../../core/earth/constants.ts';
import type { GridLayout } from '../../../core/field/geographic-grid.ts';
import {
  automaticCap,
  continueCells,
  USUAL_LIMITS,
  type Continued,
} from '../../../core/geoid/continuation/cells.ts';
import { cellSides, conditioningOf, highestOfRow } from '../../../core/geoid/continuation/conditioning.ts';
import type { Limits } from '../../../core/geoid/continuation/iteration.ts';
import { REACH_IN_CAPS, type PoissonSurface } from '../../../core/geoid/continuation/operator.ts';
import { NEAR_HEIGHTS } from '../../../core/geoid/continuation/sums.ts';
import { InputError } from '../../../core/input-error.ts';
import { difference } from '../../../core/numeric/arrays.ts';
import type { RunContext } from '../method.ts';
import type { Findings } from '../results/findings.ts';
import {
  conditioningSentence,
  correctionMap,
  describeFailure,
  iterationChapter,
} from './continuation-results.ts';
import type { Cells } from './fill.ts';
import type { Work } from '../field/estimate.ts';

// Rough costs, for one core of a laptop.
const NEAR_SECONDS = 4e-9;
const TRANSFORM_SECONDS = 5e-8;

/** One pass of Poisson's integral. The operator takes about three to build and apply. */
function passSeconds({ layout, heights, cap }: PoissonSurface): number {
  const { rows, columns, latitudeStep } = layout;
  const reach = REACH_IN_CAPS * cap;
  let seconds = rows * columns * Math.min(rows, (2 * reach) / latitudeStep) * TRANSFORM_SECONDS;
  for (let row = 0; row < rows; row++) {
    const { north, east } = cellSides(layout, row);
    const near = Math.min(NEAR_HEIGHTS * highestOfRow(layout, heights, row), reach * MEAN_RADIUS);
    seconds += columns * Math.min(rows * columns, (Math.PI * near ** 2) / (north * east)) * NEAR_SECONDS;
  }
  return seconds;
}

export function ascentWork(surface: PoissonSurface): Work {
  return { seconds: 3 * passSeconds(surface), size: 'Upward continuation is always stable.' };
}

export function descentWork(layout: GridLayout, heights: Float64Array, given?: number): Work {
  const cap = given ?? automaticCap(layout, heights);
  const iterations = Math.min(USUAL_LIMITS.iterations, 3 + 2 * conditioningOf(layout, heights).gain);
  const seconds = (3 + iterations) * passSeconds({ layout, heights, cap });
  return { seconds, size: conditioningSentence(layout, heights) };
}

/** As `continueCells`, but a descent that does not converge is refused. */
export async function solveContinuation(
  surface: PoissonSurface,
  given: Float64Array,
  limits: Limits | null,
  context: RunContext,
): Promise<Continued> {
  const stage = limits ? 'Downward continuation' : 'Upward continuation';
  context.progress(stage, 0);
  const continued = await continueCells(context.pool, surface, given, limits, async (fraction) => {
    await context.obeyCancellation();
    context.progress(stage, fraction);
  });
  if (limits && continued.outcome !== 'converged') throw new InputError(describeFailure(continued, limits));
  return continued;
}

/** Downward continuation through `drops` to the surface that `level` names, as a step of another method. */
export async function continueToLevel(
  cells: Cells,
  drops: Float64Array,
  level: string,
): Promise<Findings & { values: Float64Array }> {
  const { layout, residual, context } = cells;
  const cap = automaticCap(layout, drops);
  const continued = await solveContinuation({ layout, heights: drops, cap }, residual, USUAL_LIMITS, context);
  const { values } = continued;
  const correction = difference(values, residual);
  const { text, figures = [], tables } = iterationChapter(continued);
  const section = {
    title: 'Continuation',
    text: [`The residuals were continued from the terrain down to ${level}.`, ...text],
    figures: [correctionMap('continuation', layout, correction), ...figures],
    tables,
  };
  return { values, sections: [section] };
}
