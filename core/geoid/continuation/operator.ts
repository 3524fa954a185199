import { range } from 'd3-array';
import { MEAN_RADIUS } from '../../earth/constants.ts';
import type { GridLayout } from '../../field/geographic-grid.ts';
import { zeroIfGap } from '../../numeric/arrays.ts';
import { sharedCopy } from '../../numeric/shared.ts';
import { sum } from '../../numeric/statistics.ts';
import type { Workspace } from '../../numeric/workspace.ts';
import { wrapColumn } from '../cell-weights.ts';
import { capIntegral } from './cap.ts';
import { curvatureWeights } from './curvature.ts';
import { poissonSums, type PoissonSum, type RowBand } from './sums.ts';

export const CONTINUATION_TASKS = {
  poissonSums: (_: Workspace, sum: PoissonSum): Float64Array => poissonSums(sum),
  curvatureWeights: (_: Workspace, band: RowBand): Float64Array => curvatureWeights(band),
};

export interface ContinuationPool {
  poissonSums(sum: PoissonSum): Promise<Float64Array>;
  curvatureWeights(band: RowBand): Promise<Float64Array>;
}

export interface PoissonSurface {
  readonly layout: GridLayout;
  /** NaN marks a gap. */
  readonly heights: Float64Array;
  readonly cap: number;
}

export interface PoissonOperator {
  /** Anomalies or disturbances on the surface from those at sea level. A gap stays NaN. */
  upward(values: Float64Array): Promise<Float64Array>;
  /** The share of each cell's integral that falls on gaps within the grid. */
  gapShares(): Promise<Float64Array>;
}

const CELLS_A_TASK = 12_000;

/** Data are used to so many caps, where there are any. That leaves a fifth of the cap's truncation error. */
export const REACH_IN_CAPS: number = 2;

/**
 * Poisson's integral of r Δg, which is harmonic (Martinec 1996, (41) to (43)). Where a cap has no data, the field is
 * taken to be as at its centre. Further out it is then taken to be the mean of all cells.
 */
export async function poissonOperator(
  { layout, heights: given, cap }: PoissonSurface,
  pool: ContinuationPool,
): Promise<PoissonOperator> {
  const { rows, columns } = layout;
  const heights = sharedCopy(given.map((height) => Math.abs(zeroIfGap(height))));
  const present = given.map((height) => Number(!Number.isNaN(height)));
  const count = sum(present);
  const inBands = async (
    width: number,
    task: (band: RowBand) => Promise<Float64Array>,
  ): Promise<Float64Array> => {
    const [whole, size] = [new Float64Array(width * heights.length), Math.ceil(CELLS_A_TASK / columns)];
    await Promise.all(
      range(0, rows, size).map(async (first) =>
        whole.set(
          await task({ layout, heights, first, end: Math.min(rows, first + size) }),
          width * first * columns,
        ),
      ),
    );
    return whole;
  };
  const sums = (field: Float64Array, radius: number = cap): Promise<Float64Array> => {
    const values = sharedCopy(field);
    return inBands(1, (band) => pool.poissonSums({ ...band, cap: radius, values }));
  };
  const beside = (cell: number, step: number): number => {
    const column = wrapColumn(layout, (cell % columns) + step);
    return column < 0 ? -1 : cell - (cell % columns) + column;
  };
  const others = await sums(present);
  const withinCap = heights.map((height) => capIntegral(height, cap));
  const curvature = await inBands(2, (band) => pool.curvatureWeights(band));

  return {
    async upward(field) {
      const mean = field.reduce((total, value, cell) => total + (present[cell] ? value : 0), 0) / count;
      const values = field.map((value, cell) => (present[cell] ? value - mean : 0));
      const difference = (cell: number, before: number, after: number): number =>
        present[before] && present[after] ? values[before] + values[after] - 2 * values[cell] : 0;
      return (await sums(values, Math.min(Math.PI, REACH_IN_CAPS * cap))).map((sum, cell) => {
        if (!present[cell]) return NaN;
        if (heights[cell] === 0) return field[cell];
        const ratio = MEAN_RADIUS / (MEAN_RADIUS + heights[cell]);
        const plain = sum + (withinCap[cell] - others[cell]) * values[cell];
        const eastern = curvature[2 * cell] * difference(cell, beside(cell, -1), beside(cell, 1));
        const northern = curvature[2 * cell + 1] * difference(cell, cell - columns, cell + columns);
        const above = ratio * (plain + eastern + northern + ratio * mean);
        // Dry land lies at most 430 m below sea level, where the field changes as it does above, to first order.
        return given[cell] < 0 ? 2 * field[cell] - above : above;
      });
    },
    async gapShares() {
      return count === present.length ? new Float64Array(count) : sums(present.map((one) => 1 - one));
    },
  };
}
