import type { Sites } from '../field/derivatives.ts';
import type { GridLayout } from '../field/geographic-grid.ts';
import { boxOfSites } from '../field/terrain/box.ts';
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

/** The site nearest to each node, or very nearly so: each node hands its own to its neighbours (Danielsson 1980). */
export function nearestSites(layout: GridLayout, { latitude, longitude }: Sites): Nearest {
  const { south, latitudeStep, longitudeStep, rows, columns } = layout;
  const [ys, xs] = [0, 1].map(() => new Float64Array(latitude.length));
  latitude.forEach((value, index) => ([ys[index], xs[index]] = placeIn(layout, value, longitude[index])));
  const widths = Float64Array.from(
    { length: rows },
    (_, row) => longitudeStep * Math.cos(south + row * latitudeStep),
  );
  const site = new Int32Array(rows * columns).fill(-1);
  const squares = new Float64Array(rows * columns).fill(Infinity);
  const offer = (row: number, column: number, candidate: number): void => {
    if (!(candidate >= 0)) return;
    const square =
      ((ys[candidate] - row) * latitudeStep) ** 2 + ((xs[candidate] - column) * widths[row]) ** 2;
    const node = row * columns + column;
    if (square < squares[node]) [squares[node], site[node]] = [square, candidate];
  };
  const within = (place: number, count: number): number => Math.max(0, Math.min(count - 1, place));
  ys.forEach((y, index) => {
    for (let corner = 0; corner < 4; corner++)
      offer(
        within(Math.floor(y) + (corner >> 1), rows),
        within(Math.floor(xs[index]) + (corner & 1), columns),
        index,
      );
  });
  for (const step of [1, -1]) {
    for (let line = 0; line < rows; line++) {
      const row = step > 0 ? line : rows - 1 - line;
      for (let column = 0; column < columns; column++) {
        for (const side of [-1, 0, 1]) offer(row, column, site[(row - step) * columns + column + side]);
        offer(row, column, site[row * columns + column - 1]);
      }
      for (let column = columns - 2; column >= 0; column--)
        offer(row, column, site[row * columns + column + 1]);
    }
  }
  return { site, distance: squares.map(Math.sqrt) };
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
