import { UNITS } from '../../../core/field/field-points.ts';
import type { GridLayout } from '../../../core/field/geographic-grid.ts';
import { mapGrid, mapOf, type MappedChapter } from '../../framework/cells/results.ts';
import type { RunContext } from '../../framework/method.ts';
import { iterationChapter, maskSentence } from './results.ts';
import { automaticCap, continuationSeconds, solveContinuation, USUAL_LIMITS, withoutEdges } from './solve.ts';

export { coarserStep, conditioningSentence } from './stability.ts';

/** Anomalies or disturbances, less what is known of them. SI. */
export interface SurfaceCells {
  readonly layout: GridLayout;
  /** A cell below sea level counts as on it. */
  readonly heights: Float64Array;
  /** NaN in a gap. */
  readonly residual: Float64Array;
}

/** On one core. */
export function stepSeconds(layout: GridLayout, heights: Float64Array): number {
  return continuationSeconds({ layout, heights, cap: automaticCap(layout, heights) });
}

/**
 * Downward continuation as a step of another method. Every cell that had a value keeps one, at the edges too. `level`
 * names the surface from which the heights count.
 */
export async function continueToSeaLevel(
  { layout, heights, residual }: SurfaceCells,
  context: RunContext,
  level: string = 'sea level',
): Promise<{ residual: Float64Array; chapter: MappedChapter }> {
  const cap = automaticCap(layout, heights);
  const continued = await solveContinuation({ layout, heights, cap }, residual, USUAL_LIMITS, context);
  const correction = mapGrid(
    'continuation',
    'Correction: continued less given',
    UNITS.anomaly,
    layout,
    withoutEdges(
      continued,
      continued.values.map((value, cell) => value - residual[cell]),
    ),
  );
  const { section, parts } = iterationChapter(continued);
  return {
    residual: continued.values,
    chapter: {
      section: {
        ...section,
        title: 'Continuation',
        text: `The residuals were continued from the terrain down to ${level}. ${section.text}${maskSentence(continued)}`,
        figures: [
          ...(correction.values.some((value) => value !== null) ? [mapOf(correction)] : []),
          ...section.figures,
        ],
      },
      parts: [...parts, correction],
    },
  };
}
