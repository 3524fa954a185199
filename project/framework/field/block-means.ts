import { groups } from 'd3-array';
import type { GeographicGrid } from '../../../core/field/geographic-grid.ts';
import { plateAttraction } from '../../../core/field/terrain/bouguer.ts';
import { meanSurfaceHeight, terrainHeight } from '../../../core/field/terrain/heights.ts';
import { gaussLegendre } from '../../../core/numeric/quadrature.ts';
import type { Known } from './known-field.ts';
import { pickPlaces, placesOf, type Places } from './places.ts';
import { COMPONENTS, componentsOf, type Component, type Quantity } from './quantities.ts';

interface Ground {
  /** Of the reference model. */
  readonly degree: number;
  /** Null unless the terrain's effects are applied. */
  readonly grids: readonly GeographicGrid[] | null;
  readonly density: number;
}

type Evaluate = (places: Places) => Promise<Known[]>;

const MOST_NODES = 24;
/** Of normal gravity, in s⁻². */
const FREE_AIR_GRADIENT = -3.086e-6;

/**
 * The nodes that the terrain adds along each side of a block, so many of its cells across. Gravity needs few, since
 * `heightGradient` restores most of what they miss. Nothing does that for heights, deflections or gradients.
 */
function nodesForTerrain(quantity: Quantity, cells: number): number {
  const isGravity = COMPONENTS[componentsOf(quantity)[0]].unit === COMPONENTS.anomaly.unit;
  return isGravity ? Math.min(4, Math.floor(cells / 8)) : Math.floor(cells / 2);
}

/** How a component changes, to first order, with the height of the ground on which it is taken. */
function heightGradient(component: Component, density: number): { model: number; terrain: number } {
  const feelsPlate = ['anomaly', 'disturbance', 'gravity'].includes(component);
  return {
    model: component === 'gravity' ? FREE_AIR_GRADIENT : 0,
    terrain: feelsPlate ? plateAttraction(1, density) : 0,
  };
}

function shifted(places: Places, north: number, east: number, grids: Ground['grids']): Places {
  const { name, kind, points, layout } = places;
  const moved = points.map((point) => {
    const latitude = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, point.latitude + north));
    const longitude = point.longitude + east;
    const ground = grids ? terrainHeight(grids, latitude, longitude) : NaN;
    return {
      ...point,
      latitude,
      longitude,
      height: Number.isNaN(ground) ? point.height : Math.max(0, ground),
    };
  });
  const isInside = layout && points.every(({ latitude }) => Math.abs(latitude + north) <= Math.PI / 2);
  return placesOf(
    name,
    kind,
    moved,
    isInside ? { ...layout, south: layout.south + north, west: layout.west + east } : null,
  );
}

/** Gauss cubature on the terrain, carried from the nodes' mean height to the block's. */
async function meansOfSize(
  quantity: Quantity,
  places: Places,
  size: number,
  evaluate: Evaluate,
  ground: Ground,
): Promise<Known[]> {
  const { degree, grids, density } = ground;
  const forTerrain = grids ? nodesForTerrain(quantity, size / grids[0].latitudeStep) : 0;
  const { nodes, weights } = gaussLegendre(
    Math.min(MOST_NODES, Math.round((size * degree) / 3) + 2 + forTerrain),
  );
  const zeros = (): Float64Array => new Float64Array(places.points.length);
  const [areas, heights] = [zeros(), zeros()];
  let sums: Known[] | undefined;
  for (const [row, up] of nodes.entries()) {
    for (const [column, across] of nodes.entries()) {
      const moved = shifted(places, (up * size) / 2, (across * size) / 2, grids);
      const known = await evaluate(moved);
      const totals = (sums ??= known.map(({ component }) => ({
        component,
        model: zeros(),
        terrain: zeros(),
      })));
      moved.sites.latitude.forEach((latitude, index) => {
        const weight = weights[row] * weights[column] * Math.cos(latitude);
        areas[index] += weight;
        heights[index] += weight * moved.sites.height[index];
        known.forEach(({ model, terrain }, part) => {
          totals[part].model[index] += weight * model[index];
          totals[part].terrain[index] += weight * terrain[index];
        });
      });
    }
  }
  const block = { latitudeStep: size, longitudeStep: size };
  const missed = Float64Array.from(places.points, ({ latitude, longitude }, index) =>
    grids ? meanSurfaceHeight(grids, latitude, longitude, block) - heights[index] / areas[index] || 0 : 0,
  );
  return sums!.map(({ component, model, terrain }) => {
    const gradient = heightGradient(component, density);
    return {
      component,
      model: model.map((sum, index) => sum / areas[index] + gradient.model * missed[index]),
      terrain: terrain.map((sum, index) => sum / areas[index] + gradient.terrain * missed[index]),
    };
  });
}

/** What `evaluate` gives at points, averaged over the block of each point that has one. */
export async function blockMeans(
  quantity: Quantity,
  places: Places,
  evaluate: Evaluate,
  ground: Ground,
): Promise<Known[]> {
  const count = places.points.length;
  let whole: Known[] | undefined;
  for (const [size, rows] of groups(places.points.keys(), (row) => places.points[row].blockSize)) {
    const some = rows.length === count ? places : pickPlaces(places, rows);
    const known = await (size === null
      ? evaluate(some)
      : meansOfSize(quantity, some, size, evaluate, ground));
    const parts = (whole ??= known.map(({ component }) => ({
      component,
      model: new Float64Array(count),
      terrain: new Float64Array(count),
    })));
    known.forEach(({ model, terrain }, part) =>
      rows.forEach((row, index) => {
        parts[part].model[row] = model[index];
        parts[part].terrain[row] = terrain[index];
      }),
    );
  }
  return whole!;
}
