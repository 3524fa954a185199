import { DEGREE, MEAN_RADIUS } from '../../../core/earth/constants.ts';
import type { Sites } from '../../../core/field/derivatives.ts';
import type { GridLayout } from '../../../core/field/geographic-grid.ts';
import { boxOfSites, TURN, widened } from '../../../core/field/terrain/box.ts';
import { meanSurfaceHeight } from '../../../core/field/terrain/heights.ts';
import type { Nearest } from '../../../core/geoid/nearest.ts';
import { counted } from '../../../core/input-error.ts';
import { formatNumber } from '../../../presentation/table.ts';
import { gridNodes, placesOf, type Places } from '../field/places.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import { ROUND_STEPS } from '../field/targets.ts';
import type { TerrainModel } from '../field/terrain.ts';

export const CELLS_NAME: string = 'the cells';
/** A size that is left to the program gives no more. */
const USUAL_MOST_CELLS = 400_000;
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

/** The round step nearest to `wanted`, or a larger one if that gives too many cells. */
export function roundStep(sites: Sites, wanted: number): number {
  const steps = ROUND_STEPS.map((step) => step * DEGREE);
  const fits = (step: number, index: number): boolean => {
    const { rows, columns } = layoutAround(sites, step, 0);
    return step * (steps[index + 1] ?? Infinity) > wanted ** 2 && rows * columns <= USUAL_MOST_CELLS;
  };
  return steps.find(fits) ?? steps[steps.length - 1];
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

/** The terrain's mean height in each cell; where there is none, the smoothed heights of the nearest observations. */
export function cellHeights(
  layout: GridLayout,
  terrain: TerrainModel | null,
  sites: Sites,
  nearest: Nearest,
): Float64Array {
  let stations: Float64Array = Float64Array.from(nearest.site, (site) => Math.max(0, sites.height[site]));
  for (let pass = 0; pass < SMOOTHING_PASSES; pass++) stations = smoothed(layout, stations);
  return stations.map((height, node) => {
    const latitude = layout.south + Math.floor(node / layout.columns) * layout.latitudeStep;
    const longitude = layout.west + (node % layout.columns) * layout.longitudeStep;
    const ground = terrain ? meanSurfaceHeight(terrain.grids, latitude, longitude, layout) : NaN;
    return Number.isNaN(ground) ? height : ground;
  });
}

/** The nodes of a grid at these heights. */
export function cellPlaces(
  layout: GridLayout,
  heights: Float64Array,
  blockSize: number | null = null,
): Places {
  const points = gridNodes(layout, (node) => ({ height: heights[node], blockSize }));
  return placesOf(CELLS_NAME, 'points', points, layout);
}

export function formatArc(arc: number): string {
  return `${Number(inDegrees(arc).toPrecision(4))}°`;
}

export function formatDistance(arc: number): string {
  return `${formatNumber((arc * MEAN_RADIUS) / 1000, 2)} km`;
}

export function describeCells({ rows, columns, latitudeStep, longitudeStep }: GridLayout): string {
  const sides = [...new Set([latitudeStep, longitudeStep].map(formatArc))].join(' by ');
  return `${counted(rows * columns, 'cell')} of ${sides}`;
}
