import type { Sites } from '../field/derivatives.ts';
import type { GeographicGrid, GridLayout } from '../field/geographic-grid.ts';
import { boxOfSites, longitudeNear } from '../field/terrain/box.ts';
import { zeroIfGap } from '../numeric/arrays.ts';
import { evenWeights } from '../numeric/interpolation.ts';
import { median } from '../numeric/statistics.ts';
import { wrapColumn } from './cell-weights.ts';

/** A site may lie this share of a step off its node, since coordinates are rounded in files. */
const TOLERANCE = 0.03;
const LEAST_FILL = 0.2;
const INTERPOLATION_NODES = 6;

function evenAxis(values: Float64Array): { first: number; step: number; count: number } | null {
  const sorted = values.toSorted();
  const distinct = sorted.filter((value, index) => index === 0 || value - sorted[index - 1] > 1e-9);
  if (distinct.length < 3) return null;
  const gaps = distinct.subarray(1).map((value, index) => value - distinct[index]);
  const usual = median(gaps);
  const steps = gaps.reduce((count, gap) => count + Math.round(gap / usual), 0);
  const [first, step] = [distinct[0], (distinct[distinct.length - 1] - distinct[0]) / steps];
  const isOnNode = (value: number): boolean =>
    Math.abs((value - first) / step - Math.round((value - first) / step)) < TOLERANCE;
  return distinct.every(isOnNode) ? { first, step, count: steps + 1 } : null;
}

/** A place's row and column, as real numbers. */
export function placeIn(layout: GridLayout, latitude: number, longitude: number): [number, number] {
  const { south, west, latitudeStep, longitudeStep, columns } = layout;
  const near = longitudeNear(longitude, west + ((columns - 1) * longitudeStep) / 2);
  return [(latitude - south) / latitudeStep, (near - west) / longitudeStep];
}

/** The node whose cell holds a place, or -1. */
export function nodeAt(layout: GridLayout, latitude: number, longitude: number): number {
  const [row, place] = placeIn(layout, latitude, longitude).map(Math.round);
  const column = wrapColumn(layout, place);
  return row >= 0 && row < layout.rows && column >= 0 ? row * layout.columns + column : -1;
}

/** The node whose cell holds each site, or -1. */
export function nodesOf(layout: GridLayout, { latitude, longitude }: Sites): Int32Array {
  return Int32Array.from(latitude, (value, site) => nodeAt(layout, value, longitude[site]));
}

/** The grid whose nodes the sites are, perhaps with holes; or null if they are scattered. */
export function recogniseLattice(sites: Sites): GridLayout | null {
  const { west, east } = boxOfSites(sites);
  const up = evenAxis(sites.latitude);
  const across = up && evenAxis(sites.longitude.map((value) => longitudeNear(value, (west + east) / 2)));
  if (!up || !across) return null;
  const layout = {
    south: up.first,
    west: across.first,
    latitudeStep: up.step,
    longitudeStep: across.step,
    rows: up.count,
    columns: across.count,
  };
  const nodes = layout.rows * layout.columns;
  if (sites.latitude.length < LEAST_FILL * nodes) return null;
  const taken = gapsOf(layout, sites).reduce((count, gap) => count - gap, nodes);
  // Only a meridian that a global grid holds at both ends may come twice.
  const isOnce = sites.latitude.length - taken <= (wrapColumn(layout, -1) >= 0 ? layout.rows : 0);
  return isOnce && taken >= LEAST_FILL * nodes ? layout : null;
}

/** 1 for each node that is none of the sites, which all lie on the grid. */
export function gapsOf(layout: GridLayout, { latitude, longitude }: Sites): Uint8Array {
  const gaps = new Uint8Array(layout.rows * layout.columns).fill(1);
  latitude.forEach((value, index) => (gaps[nodeAt(layout, value, longitude[index])] = 0));
  return gaps;
}

/** The gaps that have a value on both sides, along their parallel or their meridian. */
export function countPinholes({ columns }: GridLayout, gaps: Uint8Array): number {
  const isBetween = (node: number, step: number): boolean => gaps[node - step] + gaps[node + step] === 0;
  const isInner = (column: number): boolean => column > 0 && column < columns - 1;
  return gaps.filter(
    (gap, node) => gap === 1 && (isBetween(node, columns) || (isInner(node % columns) && isBetween(node, 1))),
  ).length;
}

/** From the means of cells to the values at their centres, to second order. Gaps stay. */
export function centreValues(layout: GridLayout, means: Float64Array): Float64Array {
  const { columns } = layout;
  return means.map((mean, node) => {
    const column = node % columns;
    const beside = (step: number): number => {
      const other = wrapColumn(layout, column + step);
      return other < 0 ? NaN : means[node - column + other];
    };
    const across = zeroIfGap(beside(-1) + beside(1) - 2 * mean);
    const up = zeroIfGap(means[node - columns] + means[node + columns] - 2 * mean);
    return mean - (across + up) / 24;
  });
}

/** By polynomials through 6 by 6 nodes, or fewer beside gaps. NaN off the grid's cells, and in a gap. */
export function interpolateSmoothly(grid: GeographicGrid, latitude: number, longitude: number): number {
  const { rows, columns, values } = grid;
  const own = nodeAt(grid, latitude, longitude);
  if (own < 0) return NaN;
  const [y, x] = placeIn(grid, latitude, longitude);
  const isRound = wrapColumn(grid, -1) >= 0;
  for (let count = INTERPOLATION_NODES; count >= 2; count -= 2) {
    if (count > Math.min(rows, columns)) continue;
    const first = (place: number): number => Math.floor(place) + 1 - count / 2;
    const bottom = Math.max(0, Math.min(rows - count, first(y)));
    const left = isRound ? first(x) : Math.max(0, Math.min(columns - count, first(x)));
    const up = evenWeights(y - bottom, new Float64Array(count));
    const across = evenWeights(x - left, new Float64Array(count));
    let sum = 0;
    for (let line = 0; line < count; line++) {
      for (let place = 0; place < count; place++)
        sum += up[line] * across[place] * values[(bottom + line) * columns + wrapColumn(grid, left + place)];
    }
    if (!Number.isNaN(sum)) return sum;
  }
  return values[own];
}
