import type { Sites } from '../field/derivatives.ts';
import type { GridLayout } from '../field/geographic-grid.ts';
import { boxOfSites } from '../field/terrain/box.ts';
import { angleOf, directionOf, SpatialIndex, type Neighbour } from '../numeric/spatial-index.ts';
import { median } from '../numeric/statistics.ts';
import { nodeAt, placeIn } from './lattice.ts';

export interface Nearest {
  readonly site: Int32Array;
  /** As an arc. */
  readonly distance: Float64Array;
}

const PROBES = 300;
/** Boxes that tell the surveyed area from what lies around it are to hold about this many sites. */
const SITES_A_BOX = 12;

function nearestTo(index: SpatialIndex, layout: GridLayout, node: number): Neighbour {
  const { south, west, latitudeStep, longitudeStep, columns } = layout;
  const [row, column] = [Math.floor(node / columns), node % columns];
  return index.nearest(directionOf(south + row * latitudeStep, west + column * longitudeStep));
}

/** Finds the site nearest to each node. */
export function nearestSites(layout: GridLayout, sites: Sites): Nearest {
  const index = SpatialIndex.ofPositions(sites);
  const site = new Int32Array(layout.rows * layout.columns);
  const distance = new Float64Array(site.length);
  for (let node = 0; node < site.length; node++) {
    const nearest = nearestTo(index, layout, node);
    site[node] = nearest.index;
    distance[node] = angleOf(nearest.chordSquared);
  }
  return { site, distance };
}

/** Does the same for sites that lie on the nodes, where only the gaps need a search. */
export function sitesOfNodes(layout: GridLayout, sites: Sites): Int32Array {
  const index = SpatialIndex.ofPositions(sites);
  const own = new Int32Array(layout.rows * layout.columns).fill(-1);
  sites.latitude.forEach((latitude, site) => (own[nodeAt(layout, latitude, sites.longitude[site])] = site));
  return own.map((site, node) => (site < 0 ? nearestTo(index, layout, node).index : site));
}

/**
 * Twice the median distance from a place in the surveyed area to the nearest site, as an arc. For sites spread at random
 * that is the root of the area of each. Unlike the distance between neighbours, it is not misled by roads and tracks.
 */
export function arealSpacing(sites: Sites): number {
  const { south, north, west, east } = boxOfSites(sites);
  const cosine = Math.max(0.05, Math.cos((south + north) / 2));
  const step = Math.max(north - south, (east - west) * cosine, 1e-6) / PROBES;
  const layout = {
    south,
    west,
    latitudeStep: step,
    longitudeStep: step / cosine,
    rows: Math.round((north - south) / step) + 1,
    columns: Math.round(((east - west) * cosine) / step) + 1,
  };
  const { distance } = nearestSites(layout, sites);
  const side = Math.max(PROBES / 20, PROBES * Math.sqrt(SITES_A_BOX / sites.latitude.length));
  const boxOf = (y: number, x: number): number =>
    Math.floor(Math.abs(y) / side) * PROBES + Math.floor(Math.abs(x) / side);
  const surveyed = new Set(
    sites.latitude.map((value, index) => boxOf(...placeIn(layout, value, sites.longitude[index]))),
  );
  const inside = distance.filter((_, node) =>
    surveyed.has(boxOf(Math.floor(node / layout.columns), node % layout.columns)),
  );
  return 2 * median(inside);
}
