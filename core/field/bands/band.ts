import { indicesTo, sortedByKey } from '../../numeric/indices.ts';
import { WINDOW_COLUMNS, WINDOW_ROWS } from '../../numeric/kernels/contract.ts';
import type { Workspace } from '../../numeric/workspace.ts';
import { zeroDerivatives, type Derivatives } from '../derivatives.ts';
import { addComponents, COMPONENT_COUNTS, parallelAt, type Parallel } from '../parallels.ts';
import type { PointSynthesis } from '../synthesis.ts';
import type { BandGrid } from './design.ts';
import { windowInterpolator } from './interpolator.ts';
import { rowEvaluator } from './rows.ts';

export interface BandSynthesis extends PointSynthesis {
  readonly grid: BandGrid;
}

/**
 * The nodes along one axis that lie in any site's window, and where each site's window starts among them.
 * `places` are in steps from node zero, and not negative.
 */
function nodesAbout(places: Float64Array, width: number): { nodes: number[]; starts: Int32Array } {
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
  return { nodes, starts };
}

/** As `synthesisePoints`, by interpolation in a grid that was designed for these sites. */
export function synthesiseBand(workspace: Workspace, synthesis: BandSynthesis): Derivatives {
  const { ellipsoid, order, frame, grid } = synthesis;
  const { latitude, longitude, height } = synthesis.sites;
  const parallelOf = (site: number): Parallel => parallelAt(ellipsoid, latitude[site], height[site], frame);
  const rowPlaces = latitude.map((_, site) => {
    const { sine, cosine } = parallelOf(site);
    return Math.atan2(Math.abs(cosine), -sine) / grid.rowStep;
  });
  const columnPlaces = longitude.map((angle) => {
    const turns = angle / (2 * Math.PI);
    return (turns - Math.floor(turns)) * grid.columns;
  });
  const [rows, columns] = [nodesAbout(rowPlaces, WINDOW_ROWS), nodesAbout(columnPlaces, WINDOW_COLUMNS)];
  // From south to north, so that one window's rows are all that is kept. Neighbours follow each other for the cache.
  const eastwards = sortedByKey(indicesTo(latitude.length), columns.starts).sorted;
  const inTurn = sortedByKey(
    eastwards,
    eastwards.map((site) => rows.starts[site]),
  ).sorted;

  const result = zeroDerivatives(latitude.length, order);
  workspace.scope(() => {
    const latitudes = rows.nodes.map((node) => node * grid.rowStep - Math.PI / 2);
    const stride = columns.nodes.length * grid.layers;
    const evaluateRow = rowEvaluator(workspace, synthesis, grid, latitudes, columns.nodes);
    const interpolate = windowInterpolator(workspace, synthesis, grid, stride);
    const ring = workspace.vector(WINDOW_ROWS * stride).byteOffset;
    const record = new Float64Array(COMPONENT_COUNTS[order]);
    for (let index = 0, row = 0; index < inTurn.length; index++) {
      const site = inTurn[index];
      for (; row < rows.starts[site] + WINDOW_ROWS; row++)
        evaluateRow(row, ring + 8 * (row % WINDOW_ROWS) * stride);
      const parallel = parallelOf(site);
      interpolate(
        record,
        parallel,
        rowPlaces[site] - Math.floor(rowPlaces[site]) - 0.5,
        columnPlaces[site] - Math.floor(columnPlaces[site]) - 0.5,
        ring + 8 * columns.starts[site] * grid.layers,
        row % WINDOW_ROWS,
      );
      addComponents(result, order, parallel, site, 1, record, 0);
    }
  });
  return result;
}
