import { range } from 'd3-array';
import type { Executor } from '../collocation/tasks.ts';
import type { GridLayout } from '../field/geographic-grid.ts';
import { sharedCopy } from '../numeric/shared.ts';
import { gather, type Progress } from '../progress.ts';
import type { convolveRows, Integrand } from './convolution.ts';
import type { Kernel } from './kernel-table.ts';

export type Integrator = Executor<{ convolveRows: typeof convolveRows }>;

const ROWS_A_TASK = 32;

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
