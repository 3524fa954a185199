import { DEGREE, MEAN_RADIUS } from '../../../core/earth/constants.ts';
import type { Sites } from '../../../core/field/derivatives.ts';
import type { GridLayout } from '../../../core/field/geographic-grid.ts';
import { largestCellArc } from '../../../core/geoid/cell-weights.ts';
import { layoutAround } from '../../../core/geoid/cells.ts';
import { counted, InputError, mention, UsageError } from '../../../core/input-error.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import { formatNumber } from '../../../presentation/table.ts';
import { gridNodes, MOST_NODES, placesOf, type Places } from '../field/places.ts';
import { ROUND_STEPS } from '../field/targets.ts';

/** A step that is left to the program gives at most this many cells. */
const USUAL_MOST_CELLS = 400_000;

/** The round step nearest to `wanted`, or a larger one if that gives too many cells. */
export function roundStep(sites: Sites, wanted: number): number {
  const steps = ROUND_STEPS.map((step) => step * DEGREE);
  const fits = (step: number, index: number): boolean => {
    const { rows, columns } = layoutAround(sites, step, 0);
    return step * (steps[index + 1] ?? Infinity) > wanted ** 2 && rows * columns <= USUAL_MOST_CELLS;
  };
  return steps.find(fits) ?? steps[steps.length - 1];
}

/** The nodes of a grid at these heights. */
export function cellPlaces(
  layout: GridLayout,
  heights: Float64Array,
  blockSize: number | null = null,
): Places {
  const points = gridNodes(layout, (node) => ({ height: heights[node], blockSize }));
  return placesOf('the cells', 'points', points, layout);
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

/** `subject` says what needs the cells. */
export function checkCellCount(layout: GridLayout, subject: string = "The data's area"): GridLayout {
  const count = layout.rows * layout.columns;
  if (count > MOST_NODES)
    throw new InputError(
      `${subject} takes ${describeCells(layout)}, and the limit is ${MOST_NODES.toLocaleString('en-US')}. Take cells of ${(1.1 * inDegrees(layout.latitudeStep) * Math.sqrt(count / MOST_NODES)).toPrecision(2)}° or more (${mention('cell')}).`,
    );
  return layout;
}

/** A step in degrees, as one would type it. */
export function asTyped(step: number): number {
  return Number((step / DEGREE).toPrecision(5));
}

/** A smaller cap holds too few neighbours to be an integral. */
export function checkCap(cap: number, cell: number): void {
  if (cap < 2 * cell)
    throw new UsageError(
      `A cap of ${formatArc(cap)} is less than two cells of ${formatArc(cell)}. Take a wider cap (${mention('cap')}) of at least ${formatArc(2.002 * cell)}, or smaller cells.`,
    );
}

/** Refuses a cap that is too small for the cells, or that has `room` at none of the places that `where` names. */
export function checkCapFits(cap: number, layout: GridLayout, room: number, where: string): void {
  checkCap(cap, largestCellArc(layout));
  if (room < cap - 1e-12)
    throw new InputError(
      `A cap of ${formatArc(cap)} leaves the data ${where}: the largest that fits is ${formatArc(room)}. Take a smaller cap (${mention('cap')}), or data over a wider area.`,
    );
}
