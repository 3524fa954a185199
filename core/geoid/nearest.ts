import type { Sites } from '../field/derivatives.ts';
import type { GridLayout } from '../field/geographic-grid.ts';
import { boxOfSites } from '../field/terrain/box.ts';
import { angleOf, directionOf, SpatialIndex } from '../numeric/spatial-index.ts';
import { median } from '../numeric/statistics.ts';
import { placeIn } from './lattice.ts';

export interface Nearest {
  readonly site: Int32Array;
  /** As an arc. */
  readonly distance: Float64Array;
}

const PROBES = 300;
/** Boxes that tell the surveyed area from what lies around it are to hold about this many sites. */
const SITES_A_BOX = 12;

/** Finds the site nearest to each node. */
export function nearestSites(layout: GridLayout, sites: Sites): Nearest {
  const { south, west, latitudeStep, longitudeStep, rows, columns } = layout;
  const index = SpatialIndex.ofPositions(sites);
  const [site, distance] = [new Int32Array(rows * columns), new Float64Array(rows * columns)];
  for (let row = 0, node = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++, node++) {
      const nearest = index.nearest(directionOf(south + row * latitudeStep, west + column * longitudeStep));
      site[node] = nearest.index;
      distance[node] = angleOf(nearest.chordSquared);
    }
  }
  return { site, distance };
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
