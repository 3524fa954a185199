import { range } from 'd3-array';
import type { Executor } from '../collocation/tasks.ts';
import { MEAN_RADIUS } from '../earth/constants.ts';
import type { GridLayout } from '../field/geographic-grid.ts';
import { levelWeights } from '../field/height-levels.ts';
import { sharedCopy } from '../numeric/shared.ts';
import { extent, withoutGaps } from '../numeric/statistics.ts';
import { gather, type Progress } from '../progress.ts';
import { largestCellArc } from './cell-weights.ts';
import type { convolveRows, Integrand } from './convolution.ts';
import type { Kernel } from './kernel-table.ts';

export type Integrator = Executor<{ convolveRows: typeof convolveRows }>;

const ROWS_A_TASK = 32;
/** For each e-fold of a height plus a cell. They interpolate even the shortest waves to about 1e-4. */
const LEVELS_AN_E_FOLD = 4;

/** Each integrand at every node, shared among the threads. Rows that are not wanted may be left NaN. */
export async function integrateGrid(
  integrator: Integrator,
  layout: GridLayout,
  kernel: Kernel,
  given: readonly Integrand[],
  progress?: Progress,
  isWanted: (row: number) => boolean = () => true,
): Promise<Float64Array[]> {
  const { south, west, latitudeStep, longitudeStep, rows, columns } = layout;
  const integrands = given.map(({ values, weighting }) => ({ values: sharedCopy(values), weighting }));
  const bands = range(0, rows, ROWS_A_TASK)
    .map((first) => range(first, Math.min(rows, first + ROWS_A_TASK)).filter(isWanted))
    .filter((band) => band.length > 0);
  const pieces = await gather(
    bands.map((band) =>
      integrator.convolveRows({
        layout: { south, west, latitudeStep, longitudeStep, rows, columns },
        kernel,
        integrands,
        firstRow: band[0],
        endRow: band[band.length - 1] + 1,
      }),
    ),
    progress,
  );
  return integrands.map((_, index) => {
    const whole = new Float64Array(rows * columns).fill(NaN);
    pieces.forEach((piece, task) => whole.set(piece[index], bands[task][0] * columns));
    return whole;
  });
}

/** The integral with each node at its own height, which is not negative: interpolated between Chebyshev levels. */
export async function integrateAtHeights(
  integrator: Integrator,
  layout: GridLayout,
  kernelAtHeight: (height: number) => Kernel,
  values: Float64Array,
  heights: Float64Array,
  progress?: Progress,
): Promise<Float64Array> {
  const cell = MEAN_RADIUS * largestCellArc(layout);
  const stretched = heights.map((height) => Math.log1p(height / cell));
  const [lowest, highest] = extent(withoutGaps(stretched));
  const count = lowest === highest ? 1 : 3 + Math.ceil(LEVELS_AN_E_FOLD * (highest - lowest));
  const levels = range(count).map(
    (level) => lowest + ((highest - lowest) * (1 + Math.cos((Math.PI * (level + 0.5)) / count))) / 2,
  );
  const result = new Float64Array(heights.length);
  for (const [index, level] of levels.entries()) {
    const [sums] = await integrateGrid(
      integrator,
      layout,
      kernelAtHeight(cell * Math.expm1(level)),
      [{ values, weighting: 'plain' }],
      (fraction) => progress?.((index + fraction) / count),
    );
    const weightOf = levelWeights(levels, index);
    sums.forEach((sum, node) => (result[node] += weightOf(stretched[node]) * sum));
  }
  return result;
}
