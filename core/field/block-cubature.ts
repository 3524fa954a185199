import { gaussLegendre } from '../numeric/quadrature.ts';
import type { Sites } from './derivatives.ts';
import type { GridLayout } from './geographic-grid.ts';
import { meanSurfaceHeight, surfaceHeight, type TerrainGrid } from './terrain/heights.ts';

/** One node of each block forms a grid if the blocks' centres do, and none passes a pole. */
interface Nodes {
  readonly sites: Sites;
  readonly layout: GridLayout | null;
}

/** Some fields that are to be averaged together. */
export interface BlockIntegrand {
  /** The highest degree of their harmonics. */
  readonly degree: number;
  /** The terrain, on which the nodes then lie. Null unless its effects are among the fields. */
  readonly grids: readonly TerrainGrid[] | null;
  readonly isGravity: boolean;
  /** How each field changes, to first order, with the height of the ground on which it is taken. */
  readonly heightGradients: readonly number[];
  /** It may be given several nodes of each block, one set after the other. */
  evaluate(nodes: Nodes): Promise<Float64Array[]>;
}

const MOST_NODES = 24;
/** Nodes that are evaluated together share the grids in which a model is interpolated. */
const NODES_AT_ONCE = 1e6;

/**
 * The nodes along each side of a block, by a heuristic. Gravity needs few for the terrain, since its height
 * gradient restores most of what they miss. Nothing does that for heights, deflections or gradients.
 */
function nodeCount(size: number, { degree, grids, isGravity }: BlockIntegrand): number {
  const cells = grids ? size / grids[0].latitudeStep : 0;
  const forTerrain = isGravity ? Math.min(4, Math.floor(cells / 8)) : Math.floor(cells / 2);
  return Math.min(MOST_NODES, Math.round((size * degree) / 3) + 2 + forTerrain);
}

/** The centres, moved by each offset in turn. */
function shifted(
  { sites, layout }: Nodes,
  offsets: readonly { north: number; east: number }[],
  grids: BlockIntegrand['grids'],
): Nodes {
  const count = sites.height.length;
  const [latitude, longitude, height] = [0, 1, 2].map(() => new Float64Array(offsets.length * count));
  offsets.forEach(({ north, east }, set) => {
    for (let index = 0, node = set * count; index < count; index++, node++) {
      latitude[node] = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, sites.latitude[index] + north));
      longitude[node] = sites.longitude[index] + east;
      const surface = grids ? surfaceHeight(grids, latitude[node], longitude[node]) : NaN;
      height[node] = Number.isNaN(surface) ? sites.height[index] : surface;
    }
  });
  const [{ north, east }] = offsets;
  const isGrid =
    layout && offsets.length === 1 && sites.latitude.every((own) => Math.abs(own + north) <= Math.PI / 2);
  return {
    sites: { latitude, longitude, height },
    layout: isGrid ? { ...layout, south: layout.south + north, west: layout.west + east } : null,
  };
}

/** Averages each field over blocks of one size by Gauss cubature, and carries it from the nodes' mean height to the block's. */
export async function blockCubature(
  centres: Nodes,
  size: number,
  integrand: BlockIntegrand,
): Promise<Float64Array[]> {
  const { grids, heightGradients } = integrand;
  const { nodes, weights } = gaussLegendre(nodeCount(size, integrand));
  const count = centres.sites.height.length;
  const zeros = (): Float64Array => new Float64Array(count);
  const [areas, heights, sums] = [zeros(), zeros(), heightGradients.map(zeros)];
  const rule = nodes.flatMap((up, row) =>
    nodes.map((across, column) => ({
      north: (up * size) / 2,
      east: (across * size) / 2,
      share: weights[row] * weights[column],
    })),
  );
  // Off the terrain, a grid is quickest by its own rows.
  const atOnce = centres.layout && !grids ? 1 : Math.ceil(NODES_AT_ONCE / count);
  for (let first = 0; first < rule.length; first += atOnce) {
    const some = rule.slice(first, first + atOnce);
    const moved = shifted(centres, some, grids);
    const fields = await integrand.evaluate(moved);
    moved.sites.latitude.forEach((latitude, node) => {
      const index = node % count;
      const weight = some[(node - index) / count].share * Math.cos(latitude);
      areas[index] += weight;
      heights[index] += weight * moved.sites.height[node];
      fields.forEach((values, field) => (sums[field][index] += weight * values[node]));
    });
  }
  const block = { latitudeStep: size, longitudeStep: size };
  const missed = centres.sites.latitude.map((latitude, index) => {
    const surface = grids ? meanSurfaceHeight(grids, latitude, centres.sites.longitude[index], block) : NaN;
    return Number.isNaN(surface) ? 0 : surface - heights[index] / areas[index];
  });
  return sums.map((totals, field) =>
    totals.map((total, index) => total / areas[index] + heightGradients[field] * missed[index]),
  );
}
