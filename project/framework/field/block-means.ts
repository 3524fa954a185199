import { groups } from 'd3-array';
import { blockCubature, type BlockIntegrand } from '../../../core/field/block-cubature.ts';
import { FREE_AIR_GRADIENT } from '../../../core/field/gravity-corrections.ts';
import { plateAttraction } from '../../../core/field/terrain/bouguer.ts';
import type { Known } from './known-field.ts';
import { pickPlaces, type Places } from './places.ts';
import { COMPONENTS, componentsOf, type Component, type Quantity } from './quantities.ts';

const FEEL_THE_PLATE: readonly Component[] = ['anomaly', 'disturbance', 'gravity'];

/** What `evaluate` gives at sites, averaged over the block of each point that has one. */
export async function blockMeans(
  quantity: Quantity,
  places: Places,
  evaluate: (places: Places) => Promise<Known[]>,
  { degree, grids, density }: Pick<BlockIntegrand, 'degree' | 'grids'> & { density: number },
): Promise<Known[]> {
  const count = places.points.length;
  const components = componentsOf(quantity);
  const fieldsOf = (known: Known[]): Float64Array[] =>
    known.flatMap(({ model, terrain }) => [model, terrain]);
  const whole = components.map((component) => ({
    component,
    model: new Float64Array(count),
    terrain: new Float64Array(count),
  }));
  for (const [size, rows] of groups(places.points.keys(), (row) => places.points[row].blockSize)) {
    const some = rows.length === count ? places : pickPlaces(places, rows);
    const integrand: BlockIntegrand = {
      degree,
      grids,
      isGravity: COMPONENTS[components[0]].unit === COMPONENTS.anomaly.unit,
      heightGradients: components.flatMap((component) => [
        component === 'gravity' ? FREE_AIR_GRADIENT : 0,
        FEEL_THE_PLATE.includes(component) ? plateAttraction(1, density) : 0,
      ]),
      async evaluate(nodes) {
        const sets = new Array<Places['points']>(nodes.sites.height.length / rows.length).fill(some.points);
        return fieldsOf(
          await evaluate({ ...some, ...nodes, points: ([] as Places['points']).concat(...sets) }),
        );
      },
    };
    const means = await (size === null ? integrand.evaluate(some) : blockCubature(some, size, integrand));
    fieldsOf(whole).forEach((values, field) =>
      rows.forEach((row, index) => (values[row] = means[field][index])),
    );
  }
  return whole;
}
