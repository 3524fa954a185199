import {
  condensationLoss,
  condenseCells,
  flattenedTerrain,
  type CondensedLayer,
} from '../../../core/geoid/condensation.ts';
import type { Cells } from '../cells/fill.ts';
import { KnownField, type Known } from '../field/known-field.ts';
import { atHeights, type Places } from '../field/places.ts';
import { progressOf } from '../method.ts';

/** The residual terrain of the cells as a layer at sea level. */
export function condense(cells: Cells): Promise<CondensedLayer> {
  const { field, centres, terrain, context } = cells;
  const masses = {
    ...terrain,
    smooth: field.smoothHeights(centres.sites),
    normalGravity: field.normalGravity(centres.sites),
  };
  return condenseCells(context.pool, cells, masses, progressOf(context, 'Condensing the terrain'));
}

/**
 * Geoid heights that add up to those of the model and the residual terrain: the model's co-geoid, that of the whole
 * condensed layer, beyond the cells too, and the indirect effect.
 */
export async function condensedGeoid(
  { field, reference, terrain, context }: Cells,
  places: Places,
): Promise<Omit<Known, 'component'> & { indirect: Float64Array }> {
  const sunk = atHeights(places, () => 0);
  const { grids, density } = flattenedTerrain(terrain.model()!.grids, terrain.density);
  const flattened = { ...terrain, density, model: () => ({ ...terrain.model()!, grids }) };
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
