import type { GridLayout } from '../../../core/field/geographic-grid.ts';
import type { RunContext } from '../method.ts';
import { gravityGrid, iterationChapter, mapsOf, maskSentence, type MappedChapter } from './results.ts';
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

/** Downward continuation as a step of another method. Every cell that had a value keeps one, at the edges too. */
export async function continueToSeaLevel(
  { layout, heights, residual }: SurfaceCells,
  context: RunContext,
): Promise<{ residual: Float64Array; chapter: MappedChapter }> {
  const cap = automaticCap(layout, heights);
  const continued = await solveContinuation({ layout, heights, cap }, residual, USUAL_LIMITS, context);
  const correction = gravityGrid(
    'continuation',
    'Sea level less surface',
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
        text: `The residuals were continued from the terrain down to sea level. ${section.text}${maskSentence(continued)}`,
        figures: [...mapsOf(correction), ...section.figures],
      },
      parts: [...parts, correction],
    },
  };
}
