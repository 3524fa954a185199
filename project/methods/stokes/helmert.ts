import { GRAVITATIONAL_CONSTANT, MEAN_RADIUS } from '../../../core/earth/constants.ts';
import { plateAttraction } from '../../../core/field/terrain/bouguer.ts';
import { rockEquivalent } from '../../../core/field/terrain/model.ts';
import { largestCellArc } from '../../../core/geoid/cell-weights.ts';
import { integrateGrid } from '../../../core/geoid/integration.ts';
import { capRim, tabulateKernel, type Direction } from '../../../core/geoid/kernel-table.ts';
import { centreValues } from '../../../core/geoid/lattice.ts';
import { integralFactors } from '../../../core/geoid/residual-field.ts';
import type { Cells } from '../../framework/cells/fill.ts';
import { KnownField } from '../../framework/field/known-field.ts';
import { placesOf, type Places } from '../../framework/field/places.ts';
import type { RunContext } from '../../framework/method.ts';
import type { IntegralPlan } from './plan.ts';

// Helmert's second condensation. The model holds the smooth terrain, so only the residual terrain is condensed cell by
// cell. Condensing the smooth terrain of height H lowers the model's potential by πGρH², and hardly changes its gravity.

export interface Condensation {
  /** The layer's gravity just above sea level, which makes Helmert's anomalies of the residual ones. */
  readonly gravity: Float64Array;
  /** The layer's own height anomaly or deflection at each node. */
  effect(direction: Direction): Promise<Float64Array>;
  atSeaLevel(places: Places): Promise<AtSeaLevel>;
}

/** Geoid heights that add up to those of the model and the residual terrain. */
export interface AtSeaLevel {
  /** The model's co-geoid. */
  readonly model: Float64Array;
  /** That of the whole layer, beyond the cells too. */
  readonly terrain: Float64Array;
  readonly indirect: Float64Array;
}

/** Terrain that is flattened by this factor, and made as much denser, is its own condensation. */
const FLATTENING = 1e-3;

async function atSeaLevel(
  { reference, terrain }: IntegralPlan,
  { field }: Cells,
  { name, kind, points, layout }: Places,
  context: RunContext,
): Promise<AtSeaLevel> {
  const { density } = terrain;
  const sunk = placesOf(
    name,
    kind,
    points.map((point) => ({ ...point, height: 0, blockSize: null })),
    layout,
  );
  const grids = terrain.model()!.grids.map((grid) => ({
    ...grid,
    values: grid.values.map((height) => FLATTENING * rockEquivalent(height, density)),
  }));
  const flattened = { ...terrain, density: density / FLATTENING, model: () => ({ name, grids }) };
  const layer = new KnownField({ ...reference, disturbing: null }, flattened, field.region, context);
  const whole = await field.derivatives(sunk, 0, true);
  const condensed = (await layer.derivatives(sunk, 0, true)).terrain.potential;
  const gravity = field.normalGravity(sunk.sites);
  const lowering = field
    .smoothHeights(sunk.sites)
    .map((height) => Math.PI * GRAVITATIONAL_CONSTANT * density * height ** 2 || 0);
  const asHeight = (potential: (row: number) => number): Float64Array =>
    gravity.map((value, row) => potential(row) / value);
  return {
    model: asHeight((row) => whole.model.potential[row] - reference.potentialExcess - lowering[row]),
    terrain: asHeight((row) => condensed[row]),
    indirect: asHeight((row) => whole.terrain.potential[row] - condensed[row] - lowering[row]),
  };
}

export async function condense(plan: IntegralPlan, cells: Cells, context: RunContext): Promise<Condensation> {
  const { layout, field, heights, residual, component } = cells;
  const { density, reach } = plan.terrain;
  const smooth = field.smoothHeights(plan.cells.sites);
  const thickness = heights.map((height, node) => Math.max(0, height) - smooth[node] || 0);
  const plate = (plan.areMeans ? centreValues(layout, thickness) : thickness).map((value, node) =>
    Number.isNaN(residual[node]) ? NaN : plateAttraction(value, density),
  );
  // It fades out as the residual terrain does.
  const rim = capRim((0.75 * reach) / MEAN_RADIUS, reach / MEAN_RADIUS / 6);
  const integrate = async (direction: Direction): Promise<Float64Array> => {
    const radial = (distance: number): number => {
      const inverse = 1 / Math.sin(distance / 2);
      return direction === 'none'
        ? inverse * rim.share(distance)
        : inverse * (rim.slope(distance) - (rim.share(distance) * inverse * Math.cos(distance / 2)) / 2);
    };
    const kernel = tabulateKernel(radial, {
      reach: rim.reach,
      detail: Math.max(largestCellArc(layout), rim.reach / 50),
      direction,
    });
    const [sums] = await integrateGrid(
      context.pool,
      layout,
      kernel,
      [{ values: plate, weighting: 'plain' }],
      (fraction) => context.progress('Condensing the terrain', fraction),
    );
    return integralFactors(layout, direction).map((factor, node) => factor * sums[node]);
  };
  const potential = await integrate('none');
  const gravity = field.normalGravity(plan.cells.sites);
  // Heiskanen and Moritz 1967, (1-17a) on a sphere: the layer attracts by 2πGσ + V/2R. An anomaly has 2V/R less.
  const curvature = (component === 'anomaly' ? -1.5 : 0.5) / MEAN_RADIUS;
  return {
    gravity: plate.map((value, node) => value + (curvature * gravity[node] * potential[node] || 0)),
    effect: async (direction) => (direction === 'none' ? potential : integrate(direction)),
    atSeaLevel: (places) => atSeaLevel(plan, cells, places, context),
  };
}
