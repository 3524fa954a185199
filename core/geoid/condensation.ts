import { GRAVITATIONAL_CONSTANT, MEAN_RADIUS } from '../earth/constants.ts';
import { plateAttraction } from '../field/terrain/bouguer.ts';
import { zeroIfGap } from '../numeric/arrays.ts';
import type { Progress } from '../progress.ts';
import { largestCellArc } from './cell-weights.ts';
import type { ResidualCells } from './cells.ts';
import { integrateGrid, type Integrator } from './integration.ts';
import { capRim, tabulateKernel, type KernelDirection } from './kernel-table.ts';
import { centreValues } from './lattice.ts';
import { integralFactors } from './residual-field.ts';

// Helmert's second condensation. The model holds the smooth terrain, so only the residual terrain is condensed cell by
// cell. Condensing the smooth terrain of height H lowers the model's potential by πGρH², and hardly changes its gravity.

export interface CondensedLayer {
  /** The layer's gravity just above sea level, which makes Helmert's anomalies of the residual ones. */
  readonly gravity: Float64Array;
  /** The layer's own height anomaly or deflection at each node. */
  effect(direction: KernelDirection): Promise<Float64Array>;
}

export interface ResidualMasses {
  /** The height of the model's own terrain at each node; NaN where it is not known. */
  readonly smooth: Float64Array;
  readonly normalGravity: Float64Array;
  readonly density: number;
  /** How far the residual terrain is summed, in metres. */
  readonly reach: number;
}

/** The potential that a plate loses by being condensed; zero where its height is not known. */
export function condensationLoss(height: number, density: number): number {
  return Math.PI * GRAVITATIONAL_CONSTANT * density * zeroIfGap(height) ** 2;
}

export async function condenseCells(
  integrator: Integrator,
  { layout, heights, residual, component, areMeans }: ResidualCells,
  { smooth, normalGravity, density, reach }: ResidualMasses,
  progress?: Progress,
): Promise<CondensedLayer> {
  const thickness = heights.map((height, node) => zeroIfGap(height - smooth[node]));
  const plate = (areMeans ? centreValues(layout, thickness) : thickness).map((value, node) =>
    Number.isNaN(residual[node]) ? NaN : plateAttraction(value, density),
  );
  // It fades out as the residual terrain does.
  const rim = capRim((0.75 * reach) / MEAN_RADIUS, reach / MEAN_RADIUS / 6);
  const integrate = async (direction: KernelDirection): Promise<Float64Array> => {
    const radial = (distance: number): number => {
      const inverse = 1 / Math.sin(distance / 2);
      return direction === 'none'
        ? inverse * rim.share(distance)
        : inverse * (rim.slope(distance) - (rim.share(distance) * inverse * Math.cos(distance / 2)) / 2);
    };
    const detail = Math.max(largestCellArc(layout), rim.reach / 50);
    const kernel = tabulateKernel(radial, { reach: rim.reach, detail, direction });
    const [sums] = await integrateGrid(
      integrator,
      layout,
      kernel,
      [{ values: plate, weighting: 'plain' }],
      progress,
    );
    return integralFactors(layout, direction).map((factor, node) => factor * sums[node]);
  };
  const potential = await integrate('none');
  // Heiskanen and Moritz 1967, (1-17a) on a sphere: the layer attracts by 2πGσ + V/2R. An anomaly has 2V/R less.
  const curvature = (component === 'anomaly' ? -1.5 : 0.5) / MEAN_RADIUS;
  return {
    gravity: plate.map((value, node) => value + zeroIfGap(curvature * normalGravity[node] * potential[node])),
    effect: async (direction) => (direction === 'none' ? potential : integrate(direction)),
  };
}
