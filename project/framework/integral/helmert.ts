import {
  condensationLoss,
  condenseCells,
  flattenedTerrain,
  type CondensedLayer,
} from '../../../core/geoid/condensation.ts';
import type { Cells } from '../cells/fill.ts';
import { KnownField } from '../field/known-field.ts';
import { placesOf, type Places } from '../field/places.ts';
import type { RunContext } from '../method.ts';

/** The residual terrain of the cells as a layer at sea level. */
export function condense(cells: Cells, { pool, progress }: RunContext): Promise<CondensedLayer> {
  const { field, plan } = cells;
  const { density, reach } = plan.terrain;
  const [smooth, normalGravity] = [
    field.smoothHeights(plan.cells.sites),
    field.normalGravity(plan.cells.sites),
  ];
  return condenseCells(pool, cells, { smooth, normalGravity, density, reach }, (fraction) =>
    progress('Condensing the terrain', fraction),
  );
}

/**
 * Geoid heights that add up to those of the model and the residual terrain: the model's co-geoid, that of the whole
 * condensed layer, beyond the cells too, and the indirect effect.
 */
export async function condensedGeoid(
  { field, plan: { reference, terrain } }: Cells,
  { name, kind, points, layout }: Places,
  context: RunContext,
): Promise<Record<'model' | 'terrain' | 'indirect', Float64Array>> {
  const atSeaLevel = points.map((point) => ({ ...point, height: 0, blockSize: null }));
  const sunk = placesOf(name, kind, atSeaLevel, layout);
  const { grids, density } = flattenedTerrain(terrain.model()!.grids, terrain.density);
  const flattened = { ...terrain, density, model: () => ({ name, grids }) };
  const layer = new KnownField({ ...reference, disturbing: null }, flattened, field.region, context);
  const whole = await field.derivatives(sunk, 0, true);
  const condensed = (await layer.derivatives(sunk, 0, true)).terrain.potential;
  const gravity = field.normalGravity(sunk.sites);
  const loss = field.smoothHeights(sunk.sites).map((height) => condensationLoss(height, terrain.density));
  const asHeight = (potential: (row: number) => number): Float64Array =>
    gravity.map((value, row) => potential(row) / value);
  return {
    model: asHeight((row) => whole.model.potential[row] - reference.potentialExcess - loss[row]),
    terrain: asHeight((row) => condensed[row]),
    indirect: asHeight((row) => whole.terrain.potential[row] - condensed[row] - loss[row]),
  };
}
