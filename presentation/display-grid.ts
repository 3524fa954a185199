import { range } from 'd3-array';
import type { Grid } from './table.ts';

/** More than a screen can show, and few enough to send to the window at once. */
const MOST_NODES = 400_000;

/** The grid itself if it is small, and otherwise one in so many of its rows and columns. */
export function displayGrid(
  layout: Omit<Grid, 'values'>,
  count: number,
  valueAt: (index: number) => number | null,
): Grid {
  const { step, latitudeStep = step, columns } = layout;
  const stride = Math.ceil(Math.sqrt(count / MOST_NODES));
  const kept = range(0, columns, stride);
  return {
    ...layout,
    ...(stride > 1 && {
      stride,
      step: stride * step,
      latitudeStep: stride * latitudeStep,
      columns: kept.length,
    }),
    values: range(0, count, stride * columns).flatMap((start) =>
      kept.map((column) => valueAt(start + column)),
    ),
  };
}
