import { gaussLegendre } from '../numeric/quadrature.ts';
import type { Sites } from './derivatives.ts';
import type { GridLayout } from './geographic-grid.ts';
import { meanSurfaceHeight, surfaceHeight, type TerrainGrid } from './terrain/heights.ts';

/** One node of each block. The nodes form a grid if the blocks' centres do, and none passes a pole. */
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
  evaluate(nodes: Nodes): Promise<Float64Array[]>;
}

const MOST_NODES = 24;

/**
 * The nodes along each side of a block, by a heuristic. Gravity needs few for the terrain, since its height
 * gradient restores most of what they miss. Nothing does that for heights, deflections or gradients.
 */
function nodeCount(size: number, { degree, grids, isGravity }: BlockIntegrand): number {
  const cells = grids ? size / grids[0].latitudeStep : 0;
  const forTerrain = isGravity ? Math.min(4, Math.floor(cells / 8)) : Math.floor(cells / 2);
  return Math.min(MOST_NODES, Math.round((size * degree) / 3) + 2 + forTerrain);
}

function shifted(
  { sites, layout }: Nodes,
  north: number,
  east: number,
  grids: BlockIntegrand['grids'],
): Nodes {
  const latitude = sites.latitude.map((own) => Math.max(-Math.PI / 2, Math.min(Math.PI / 2, own + north)));
  const longitude = sites.longitude.map((own) => own + east);
  const height = sites.height.map((own, index) => {
    const surface = grids ? surfaceHeight(grids, latitude[index], longitude[index]) : NaN;
    return Number.isNaN(surface) ? own : surface;
  });
  const isInside = layout && sites.latitude.every((own) => Math.abs(own + north) <= Math.PI / 2);
  return {
    sites: { latitude, longitude, height },
    layout: isInside ? { ...layout, south: layout.south + north, west: layout.west + east } : null,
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
  const zeros = (): Float64Array => new Float64Array(centres.sites.height.length);
  const [areas, heights, sums] = [zeros(), zeros(), heightGradients.map(zeros)];
  for (const [row, up] of nodes.entries()) {
    for (const [column, across] of nodes.entries()) {
      const moved = shifted(centres, (up * size) / 2, (across * size) / 2, grids);
      const fields = await integrand.evaluate(moved);
      moved.sites.latitude.forEach((latitude, index) => {
        const weight = weights[row] * weights[column] * Math.cos(latitude);
        areas[index] += weight;
        heights[index] += weight * moved.sites.height[index];
        fields.forEach((values, field) => (sums[field][index] += weight * values[index]));
      });
    }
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
