import { MEAN_RADIUS } from '../earth/constants.ts';
import type { Sites } from '../field/derivatives.ts';
import type { GridLayout } from '../field/geographic-grid.ts';
import { boxOfSites, TURN, widened } from '../field/terrain/box.ts';
import { meanSurfaceHeights, type TerrainGrid } from '../field/terrain/heights.ts';
import { mean } from '../numeric/statistics.ts';
import { interpolateSmoothly } from './lattice.ts';

/** Gravity less what is known of it, on a grid, with NaN in gaps. */
export interface ResidualCells {
  readonly layout: GridLayout;
  readonly component: 'anomaly' | 'disturbance';
  /** The surface that the values belong to, also in gaps. */
  readonly heights: Float64Array;
  /** The values at the cells' centres, which are what the integrals take. */
  readonly residual: Float64Array;
  readonly sigma: Float64Array;
  /** Whether the residuals were made from means over the cells, to which `sigma` then belongs. */
  readonly areMeans: boolean;
  /** Cells finer than the data share their errors, which add up as if they were this many times larger. */
  readonly sharing: number;
  /** In a hole among the data they share them further. This multiplies `sharing` for each cell. */
  readonly remoteness?: Float64Array;
}

/** A heuristic: enough to take the steps out of the nearest stations' heights. */
const SMOOTHING_PASSES = 4;

/** Cells centred on multiples of `step`, that hold the sites and a `margin` about them. Both are arcs. */
export function layoutAround(sites: Sites, step: number, margin: number): GridLayout {
  const { south, north, west, east } = widened(boxOfSites(sites), margin * MEAN_RADIUS);
  const last = Math.floor(Math.PI / 2 / step + 1e-9);
  const [bottom, top] = [south, north].map((edge) =>
    Math.max(-last, Math.min(last, Math.round(edge / step))),
  );
  const left = Math.round(west / step);
  return {
    south: bottom * step,
    west: left * step,
    latitudeStep: step,
    longitudeStep: step,
    rows: top - bottom + 1,
    columns: Math.min(Math.ceil(TURN / step - 1e-6), Math.round(east / step) - left + 1),
  };
}

function smoothed({ columns }: GridLayout, values: Float64Array): Float64Array {
  return values.map((value, node) => {
    const column = node % columns;
    const sides = [
      node - columns,
      node + columns,
      column > 0 ? node - 1 : -1,
      column < columns - 1 ? node + 1 : -1,
    ];
    return sides.reduce((sum, side) => sum + (values[side] ?? value), 4 * value) / 8;
  });
}

/** The terrain's mean height in each cell; where there is none, the `nearest` stations' heights, smoothed. */
export function cellHeights(
  layout: GridLayout,
  terrain: readonly TerrainGrid[] | undefined,
  nearest: Float64Array,
): Float64Array {
  let stations = nearest;
  for (let pass = 0; pass < SMOOTHING_PASSES; pass++) stations = smoothed(layout, stations);
  if (!terrain) return stations;
  return meanSurfaceHeights(terrain, layout).map((ground, node) =>
    Number.isNaN(ground) ? stations[node] : ground,
  );
}

/** Values at the nodes of a layout, interpolated at the sites. */
export function sampleNodes(
  layout: GridLayout,
  values: Float64Array,
  { latitude, longitude }: Sites,
  interpolate: typeof interpolateSmoothly = interpolateSmoothly,
): Float64Array {
  const grid = { ...layout, values };
  return latitude.map((value, site) => interpolate(grid, value, longitude[site]));
}

/** With gaps around them out to `reach`, so that the integral fades beyond the data instead of ending in a step. */
export function paddedCells(cells: ResidualCells, reach: number): ResidualCells {
  const { south, west, latitudeStep, longitudeStep, rows, columns } = cells.layout;
  const north = south + (rows - 1) * latitudeStep;
  const stepsIn = (span: number, step: number): number => Math.max(0, Math.floor(span / step));
  const [below, above] = [south, -north].map((edge) =>
    stepsIn(Math.min(reach, Math.PI / 2 + edge), latitudeStep),
  );
  const beside = stepsIn(
    Math.min(reach / Math.cos(Math.max(-south, north)), Math.PI - (columns * longitudeStep) / 2),
    longitudeStep,
  );
  const layout = {
    south: south - below * latitudeStep,
    west: west - beside * longitudeStep,
    latitudeStep,
    longitudeStep,
    rows: below + rows + above,
    columns: columns + 2 * beside,
  };
  const pad = (values: Float64Array, filling: number): Float64Array => {
    const wider = new Float64Array(layout.rows * layout.columns).fill(filling);
    for (let row = 0; row < rows; row++)
      wider.set(values.subarray(row * columns, (row + 1) * columns), (below + row) * layout.columns + beside);
    return wider;
  };
  const [residual, sigma] = [cells.residual, cells.sigma].map((values) => pad(values, NaN));
  const remoteness = cells.remoteness && pad(cells.remoteness, 1);
  return { ...cells, layout, residual, sigma, remoteness, heights: pad(cells.heights, mean(cells.heights)) };
}
