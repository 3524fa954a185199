import { z } from 'zod';
import type { GridLayout } from '../../../core/field/geographic-grid.ts';
import { plateAttraction } from '../../../core/field/terrain/bouguer.ts';
import { meanSurfaceHeight, surfaceHeight } from '../../../core/field/terrain/heights.ts';
import { nodesOf, recogniseLattice } from '../../../core/geoid/lattice.ts';
import { followsMeanHeights } from '../../../core/geoid/node-meaning.ts';
import { InputError, mention } from '../../../core/input-error.ts';
import { scattered } from '../../../core/numeric/arrays.ts';
import type { Inputs } from '../inputs.ts';
import { isNone, setting } from '../settings.ts';
import { placesOf, type Places } from './places.ts';
import type { TerrainPlan, TerrainSettings } from './terrain.ts';

export const nodesSetting = setting(z.enum(['points', 'means']).optional(), {
  label: 'A grid of gravity holds',
  help: 'points: the values at its nodes. means: those of the blocks about them.',
  automatic: "points, unless the data state a size or follow the terrain's block means",
  group: 'Corrections to the data',
});

export type NodeSettings = Pick<TerrainSettings, 'terrain' | 'density'> & {
  readonly nodes?: z.output<typeof nodesSetting>;
};

/** Finer terrain cells than this share of a grid's are needed to tell its points from its means. */
const FINE_SHARE = 0.6;

export function holdsMeans({ points }: Places): boolean {
  return points[0].blockSize !== null;
}

const isSquare = (layout: GridLayout): boolean =>
  Math.abs(layout.latitudeStep / layout.longitudeStep - 1) < 1e-3;

function seemsMeans(
  { points, sites }: Places,
  layout: GridLayout,
  { terrain, density }: NodeSettings,
  source: TerrainPlan['model'],
): boolean {
  const grids = isNone(terrain) || !isSquare(layout) ? undefined : source()?.grids;
  if (!grids || grids[0].latitudeStep > FINE_SHARE * layout.latitudeStep) return false;
  const nodes = nodesOf(layout, sites);
  const [values, heights] = [Float64Array.from(points, ({ value }) => value!), sites.height].map((own) =>
    scattered(own, nodes, layout.rows * layout.columns),
  );
  return followsMeanHeights({ ...layout, values, heights }, grids, plateAttraction(1, density));
}

/** Makes each node of a grid the mean of its cell. One that lay on the terrain gets the terrain's mean height. */
function asBlockMeans(
  { name, kind, points }: Places,
  layout: GridLayout,
  source: TerrainPlan['model'],
): Places {
  if (!isSquare(layout))
    throw new InputError(
      `The steps of ${name} differ in latitude and longitude, and block means need equal ones. Take its values as points (${mention('nodes', 'points')}).`,
    );
  const grids = source()?.grids;
  const blocks = points.map((point) => {
    const { latitude, longitude, height } = point;
    const isOnGround = grids && height === surfaceHeight(grids, latitude, longitude);
    const mean = isOnGround ? meanSurfaceHeight(grids, latitude, longitude, layout) : NaN;
    return { ...point, blockSize: layout.latitudeStep, height: Number.isNaN(mean) ? height : mean };
  });
  return placesOf(name, kind, blocks);
}

/** The observations, with block means for the grids of gravity that are said or seen to hold them. */
export function withNodesRead(
  inputs: Inputs,
  observed: readonly Places[],
  settings: NodeSettings,
  source: TerrainPlan['model'],
): readonly Places[] {
  const { nodes } = settings;
  if (nodes === 'points') return observed;
  const read = observed.map((places) => {
    const { kind, points, sites } = places;
    const isOpen =
      ['anomaly', 'disturbance'].includes(kind) && points.every(({ blockSize }) => blockSize === null);
    const layout = isOpen ? recogniseLattice(sites) : null;
    const areMeans = layout && (nodes === 'means' || seemsMeans(places, layout, settings, source));
    return areMeans ? asBlockMeans(places, layout, source) : places;
  });
  const means = read.filter(holdsMeans).map(({ name }) => name);
  if (nodes === 'means' && means.length === 0)
    throw new InputError(
      `None of the observations are a grid, so their nodes cannot be block means (${mention('nodes')}).`,
    );
  inputs.decide('nodes', means.length > 0 ? `means in ${means.join(', ')}` : 'points');
  return read;
}
