import type { Workspace } from '../../numeric/workspace.ts';
import { zeroDerivatives, type Derivatives } from '../derivatives.ts';
import { COMPONENT_COUNTS, componentAdder, parallelAt } from '../parallels.ts';
import type { PointSynthesis } from '../synthesis.ts';
import type { BandGrid } from './design.ts';
import { BandInterpolator } from './interpolator.ts';
import { BandRows } from './rows.ts';
import { WINDOW_COLUMNS, WINDOW_ROWS } from './windows.ts';

export interface BandSynthesis extends PointSynthesis {
  readonly grid: BandGrid;
}

/**
 * The nodes along one axis that lie in any site's window, and where each site's window starts among them.
 * `places` are in steps from node zero, and not negative.
 */
function nodesAbout(places: Float64Array, width: number): { nodes: Int32Array; starts: Int32Array } {
  const last = Math.floor(places.reduce((most, place) => Math.max(most, place), 0));
  const startOf = new Int32Array(last + 1).fill(-1);
  for (let site = 0; site < places.length; site++) startOf[Math.floor(places[site])] = 0;
  const nodes: number[] = [];
  startOf.forEach((start, cell) => {
    if (start < 0) return;
    const next = Math.max(cell - width / 2, nodes.at(-1) ?? -Infinity) + 1;
    for (let node = next; node <= cell + width / 2; node++) nodes.push(node);
    startOf[cell] = nodes.length - width;
  });
  const starts = new Int32Array(places.length).map((_, site) => startOf[Math.floor(places[site])]);
  return { nodes: Int32Array.from(nodes), starts };
}

/** `sites` by rising key, and otherwise in their order. */
function sortedBy(keys: Int32Array, keyCount: number, sites: Int32Array): Int32Array {
  const next = new Int32Array(keyCount + 1);
  for (let site = 0; site < keys.length; site++) next[keys[site] + 1]++;
  for (let key = 0; key < keyCount; key++) next[key + 1] += next[key];
  const sorted = new Int32Array(sites.length);
  for (let index = 0; index < sites.length; index++) sorted[next[keys[sites[index]]]++] = sites[index];
  return sorted;
}

/** As `synthesisePoints`, by interpolation in a grid that was designed for these sites. */
export function synthesiseBand(workspace: Workspace, synthesis: BandSynthesis): Derivatives {
  const { ellipsoid, order, frame, grid } = synthesis;
  const { latitude, longitude, height } = synthesis.sites;
  const parallelOf = (site: number): ReturnType<typeof parallelAt> =>
    parallelAt(ellipsoid, latitude[site], height[site], frame);
  const rowPlaces = latitude.map((_, site) => {
    const { sine, cosine } = parallelOf(site);
    return Math.atan2(Math.abs(cosine), -sine) / grid.rowStep;
  });
  const columnPlaces = longitude.map((angle) => {
    const turns = angle / (2 * Math.PI);
    return (turns - Math.floor(turns)) * grid.columns;
  });
  const [rows, columns] = [nodesAbout(rowPlaces, WINDOW_ROWS), nodesAbout(columnPlaces, WINDOW_COLUMNS)];
  const wrapped = columns.nodes.map((node) => (node + grid.columns) % grid.columns);
  const all = new Int32Array(latitude.length).map((_, site) => site);
  // From south to north, so that one window's rows are all that is kept. Neighbours follow each other for the cache.
  const inTurn = sortedBy(rows.starts, rows.nodes.length, sortedBy(columns.starts, wrapped.length, all));

  const result = zeroDerivatives(latitude.length, order);
  workspace.scope(() => {
    const latitudes = Array.from(rows.nodes, (node) => node * grid.rowStep - Math.PI / 2);
    const source = new BandRows(workspace, synthesis, grid, latitudes);
    const interpolator = new BandInterpolator(workspace, synthesis, grid);
    const stride = wrapped.length * grid.layers;
    const ring = workspace.vector(WINDOW_ROWS * stride);
    const record = new Float64Array(COMPONENT_COUNTS[order]);
    for (let index = 0, row = 0; index < inTurn.length; index++) {
      const site = inTurn[index];
      for (; row < rows.starts[site] + WINDOW_ROWS; row++)
        source.evaluate(row, wrapped, ring.subarray((row % WINDOW_ROWS) * stride));
      const parallel = parallelOf(site);
      interpolator.interpolate(
        record,
        parallel,
        rowPlaces[site] - Math.floor(rowPlaces[site]) - 0.5,
        columnPlaces[site] - Math.floor(columnPlaces[site]) - 0.5,
        ring.byteOffset + 8 * columns.starts[site] * grid.layers,
        stride,
        row % WINDOW_ROWS,
      );
      componentAdder(result, order, parallel)(site, 1, record, 0);
    }
  });
  return result;
}
