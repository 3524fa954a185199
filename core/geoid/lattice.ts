import { range } from 'd3-array';
import type { Sites } from '../field/derivatives.ts';
import type { GeographicGrid, GridLayout } from '../field/geographic-grid.ts';
import { boxOfSites, longitudeNear } from '../field/terrain/box.ts';
import { zeroIfGap } from '../numeric/arrays.ts';
import { evenWeights } from '../numeric/interpolation.ts';
import { mean, median, rootMeanSquare, withoutGaps } from '../numeric/statistics.ts';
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

/** The nodes `distance` steps to either side of a node, along its meridian and its parallel. Beyond the grid they index nothing. */
function pairsAbout({ columns }: GridLayout, node: number, distance: number): [number, number][] {
  const isInner = node % columns >= distance && node % columns < columns - distance;
  return [
    [node - distance * columns, node + distance * columns],
    isInner ? [node - distance, node + distance] : [NaN, NaN],
  ];
}

/** The gaps that have a value on both sides. */
export function pinholesOf(layout: GridLayout, gaps: Uint8Array): number[] {
  const isBetween = (node: number): boolean =>
    pairsAbout(layout, node, 1).some(([one, other]) => gaps[one] + gaps[other] === 0);
  return range(gaps.length).filter((node) => gaps[node] === 1 && isBetween(node));
}

/** What cubics or lines through the nodes on both sides give for a node, and the RMS by which they miss its neighbours. */
export function fromBothSides(
  layout: GridLayout,
  values: Float64Array,
  node: number,
): { value: number; miss: number } {
  const between = (at: number): number => {
    const [near, far] = [1, 2].map((distance) =>
      pairsAbout(layout, at, distance).map(([one, other]) => (values[one] + values[other]) / 2),
    );
    return mean(withoutGaps(near, (own, axis) => own + zeroIfGap(own - far[axis]) / 3));
  };
  const misses = withoutGaps(pairsAbout(layout, node, 1).flat(), (at) => values[at] - between(at));
  return { value: between(node), miss: zeroIfGap(rootMeanSquare(misses)) };
}

/** From the means of cells to the values at their centres, to second order. Gaps stay. */
export function centreValues(layout: GridLayout, means: Float64Array): Float64Array {
  const { columns } = layout;
  return means.map((own, node) => {
    const column = node % columns;
    const beside = (step: number): number => {
      const other = wrapColumn(layout, column + step);
      return other < 0 ? NaN : means[node - column + other];
    };
    const across = zeroIfGap(beside(-1) + beside(1) - 2 * own);
    const up = zeroIfGap(means[node - columns] + means[node + columns] - 2 * own);
    return own - (across + up) / 24;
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
