import { DEGREE } from '../../../core/earth/constants.ts';
import { meanSurfaceHeight, terrainHeight } from '../../../core/field/terrain/heights.ts';
import { roomAround } from '../../../core/geoid/cap-room.ts';
import { largestCellArc } from '../../../core/geoid/cell-weights.ts';
import { counted, InputError, mention } from '../../../core/input-error.ts';
import { cellPlaces, formatArc } from '../../framework/cells/layout.ts';
import type { CellsPlan } from '../../framework/cells/plan.ts';
import type { Places } from '../../framework/field/places.ts';
import { checkTableSize } from '../../framework/field/prediction-results.ts';
import { layoutOf } from '../../framework/field/targets.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { UsageError } from '../../framework/settings.ts';
import type { ContinuationSettings } from './settings.ts';
import { automaticCap, type Problem } from './solve.ts';
import { coarserStep, conditioningSentence } from './stability.ts';
import { planStableCells, surfaceHeights } from './stable-cells.ts';

type Destination = NonNullable<ContinuationSettings['to']>;

export interface ContinuationPlan {
  readonly settings: ContinuationSettings & { readonly to: Destination };
  readonly cells: CellsPlan;
  readonly cap: number;
  /** From the data to sea level, and from there to the result. Null for a way of no length. */
  readonly descent: Problem | null;
  readonly ascent: Problem | null;
  /** The cells where the data lie, and where the result does. They are blocks unless the data are a grid of points. */
  readonly origin: Places;
  readonly targets: Places;
}

const TABLE_DETAILS = 5;
/** A smaller cap, in cells, holds too few neighbours to be an integral. */
const LEAST_CAP = 2;

function destinationOf({ to, height, grid, cell }: ContinuationSettings): Destination {
  if (grid !== undefined && cell !== undefined)
    throw new UsageError(
      `Give the cells (${mention('grid')}) or only their size (${mention('cell')}), not both.`,
    );
  if (to === 'height' && height === undefined)
    throw new UsageError(`Give the height to continue to (${mention('height')}).`);
  if (to !== undefined && to !== 'height' && height !== undefined)
    throw new UsageError(`Continue to ${to} or to a height (${mention('height')}), not both.`);
  return to ?? (height === undefined ? 'sea-level' : 'height');
}

function groundHeights({ terrain, cells, layout, gaps }: CellsPlan, isBlocks: boolean): Float64Array {
  const model = terrain.model();
  if (!model)
    throw new InputError('The project has no terrain model to continue to. Import one, or give a height.');
  const heights = Float64Array.from(cells.points, ({ latitude, longitude }) =>
    isBlocks
      ? meanSurfaceHeight(model.grids, latitude, longitude, layout)
      : Math.max(0, terrainHeight(model.grids, latitude, longitude)),
  );
  const missing = heights.filter((height, cell) => Number.isNaN(height) && !gaps[cell]).length;
  if (missing > 0)
    throw new InputError(
      `The terrain model ${model.name} has no height for ${counted(missing, 'cell')} of the data.`,
    );
  return heights.map((height) => height || 0);
}

export function checkCap({ layout }: CellsPlan, cap: number): void {
  if (cap < LEAST_CAP * largestCellArc(layout))
    throw new InputError(
      `A cap of ${formatArc(cap)} is too small for these cells. Take at least ${formatArc(1.001 * LEAST_CAP * largestCellArc(layout))}.`,
    );
}

export function planContinuation(inputs: Inputs, settings: ContinuationSettings): ContinuationPlan {
  const to = destinationOf(settings);
  const planned = planStableCells(inputs, settings, {
    component: settings.quantity,
    layout: settings.grid === undefined ? undefined : layoutOf(inputs, settings.grid),
  });
  const { layout, gaps, gridding, observed } = planned;
  // The terrain only helps the gridding, so a given grid is spared taking it away and putting it back.
  const cells =
    gridding === 'given' && settings.restoreTerrain
      ? { ...planned, terrain: { ...planned.terrain, hasEffects: false } }
      : planned;
  if (!settings.restoreTerrain && !cells.terrain.hasEffects)
    inputs.warn('No terrain effects are removed, so the result is not reduced for the terrain.');
  const blockSize = gridding === 'given' ? observed[0].points[0].blockSize : layout.latitudeStep;
  const { sites } = cells.cells;
  const sunken = sites.height.filter((height, cell) => height < 0 && !gaps[cell]).length;
  if (sunken > 0)
    inputs.warn(
      `The heights of ${counted(sunken, 'cell')} are negative. They are taken to lie at sea level.`,
    );

  const levels =
    to === 'terrain'
      ? groundHeights(cells, blockSize !== null)
      : sites.height.map(() => settings.height ?? 0);
  const [drops, rises] = [surfaceHeights(cells), levels.map((level, cell) => (gaps[cell] ? NaN : level))];
  const highest = drops.map((drop, cell) => Math.max(drop, rises[cell]));
  const cap = settings.cap === undefined ? automaticCap(layout, highest) : settings.cap * DEGREE;
  const [descent, ascent] = [drops, rises].map((heights) =>
    heights.some((height) => height > 0) ? { layout, heights, cap } : null,
  );
  if (descent ?? ascent) {
    checkCap(cells, cap);
    const room = sites.latitude.reduce(
      (most, latitude, cell) => Math.max(most, roomAround(layout, latitude, sites.longitude[cell])),
      0,
    );
    if (room < cap)
      throw new InputError(
        `A cap of ${formatArc(cap)} leaves the data everywhere: the largest that fits is ${formatArc(room)}. Take a smaller cap, or data over a wider area.`,
      );
  } else inputs.warn('The data lie at sea level already, so they are left as they are.');
  if (coarserStep(layout, drops) !== null) inputs.warn(conditioningSentence(layout, drops));
  const targets = cellPlaces(layout, levels, blockSize);
  checkTableSize(targets, cells.component, TABLE_DETAILS);
  return {
    settings: { ...settings, to },
    cells,
    cap,
    descent,
    ascent,
    origin: cellPlaces(layout, sites.height, blockSize),
    targets,
  };
}
