import type { Ring } from '../../../core/collocation/spherical/rings.ts';
import { gather } from '../../../core/progress.ts';
import { KnownField } from '../../framework/field/known-field.ts';
import { gridNodes, placesOf, type Places } from '../../framework/field/places.ts';
import type { Reference } from '../../framework/field/reference.ts';
import type { TerrainPlan } from '../../framework/field/terrain.ts';
import type { RunContext } from '../../framework/method.ts';
import type { RingSet } from './data-sets.ts';

const NO_TERRAIN: TerrainPlan = { model: () => null, hasEffects: false, density: 2670, reach: 0 };
/** In radians: 0.6 mm. */
const SLACK = 1e-10;

/** Runs of rings that are the rows of one grid, and can share its synthesis. */
function bandsOf(rings: readonly Ring[]): Ring[][] {
  const bands: Ring[][] = [];
  for (const ring of rings) {
    const band = bands.at(-1) ?? [];
    const [first, second = ring] = band;
    const continues =
      first?.count === ring.count &&
      first.firstLongitude === ring.firstLongitude &&
      Math.abs(first.latitude + band.length * (second.latitude - first.latitude) - ring.latitude) < SLACK;
    if (continues) band.push(ring);
    else bands.push([ring]);
  }
  return bands;
}

function placesOfBand(name: string, band: readonly Ring[]): Places {
  const [{ latitude, firstLongitude, count }] = band;
  const layout = {
    south: latitude,
    west: firstLongitude,
    latitudeStep: (band.at(-1)!.latitude - latitude) / Math.max(1, band.length - 1),
    longitudeStep: (2 * Math.PI) / count,
    rows: band.length,
    columns: count,
  };
  const points = gridNodes(layout).map((node, index) => {
    const { height, blockSize } = band[Math.floor(index / count)];
    return { ...node, height, blockSize: blockSize || null };
  });
  return placesOf(name, 'points', points, layout);
}

/** A data set with its values less those of a model. */
export async function lessModel(
  set: RingSet,
  reference: Reference,
  stage: string,
  context: RunContext,
): Promise<RingSet> {
  const bands = bandsOf(set.rings);
  const subtract = async (band: readonly Ring[]): Promise<Ring[]> => {
    const places = placesOfBand(set.name, band);
    const field = new KnownField(reference, NO_TERRAIN, places.sites, {
      ...context,
      progress: (_, fraction) => (bands.length === 1 ? context.progress(stage, fraction) : undefined),
    });
    const [{ model }] = await field.evaluate(set.component, places);
    return band.map((ring, row) => ({
      ...ring,
      values: ring.values!.map((value, column) => value - model[row * ring.count + column]),
    }));
  };
  const rings = await gather(bands.map(subtract), (fraction) => context.progress(stage, fraction));
  return { ...set, rings: rings.flat() };
}
