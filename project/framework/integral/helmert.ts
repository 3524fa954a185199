import { condensationLoss, condenseCells, type CondensedLayer } from '../../../core/geoid/condensation.ts';
import type { Cells } from '../cells/fill.ts';
import type { Known } from '../field/known-field.ts';
import { atHeights, type Places } from '../field/places.ts';
import { progressOf } from '../method.ts';

/** The residual terrain of the cells as a layer at sea level. */
export async function condense(cells: Cells): Promise<CondensedLayer> {
  const { field, centres, terrain, context } = cells;
  const masses = {
    ...terrain,
    smooth: await field.smoothHeights(centres.sites),
    normalGravity: field.normalGravity(centres.sites),
  };
  return condenseCells(context.pool, cells, masses, progressOf(context, 'Condensing the terrain'));
}

/**
 * Geoid heights that add up to those of the model and the residual terrain: the model's co-geoid, that of the whole
 * condensed layer, beyond the cells too, and the indirect effect.
 */
export async function condensedGeoid(
  { field, reference, terrain }: Cells,
  places: Places,
): Promise<Omit<Known, 'component'> & { indirect: Float64Array }> {
  const sunk = atHeights(places, () => 0);
  const whole = await field.derivatives(sunk, 0, true);
  const condensed = await field.condensedPotential(sunk);
  const gravity = field.normalGravity(sunk.sites);
  const loss = (await field.smoothHeights(sunk.sites)).map((height) =>
    condensationLoss(height, terrain.density),
  );
  const asHeight = (potential: (row: number) => number): Float64Array =>
    gravity.map((value, row) => potential(row) / value);
  return {
    model: asHeight((row) => whole.model.potential[row] - reference.potentialExcess - loss[row]),
    terrain: asHeight((row) => condensed[row]),
    indirect: asHeight((row) => whole.terrain.potential[row] - condensed[row] - loss[row]),
  };
}
