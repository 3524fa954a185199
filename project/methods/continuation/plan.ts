import { DEGREE } from '../../../core/earth/constants.ts';
import { meanSurfaceHeight, surfaceHeight } from '../../../core/field/terrain/heights.ts';
import { roomsAround } from '../../../core/geoid/cap-room.ts';
import { automaticCap } from '../../../core/geoid/continuation/cells.ts';
import { coarserStep } from '../../../core/geoid/continuation/conditioning.ts';
import type { PoissonSurface } from '../../../core/geoid/continuation/operator.ts';
import { counted, InputError, mention, UsageError } from '../../../core/input-error.ts';
import { zeroIfGap } from '../../../core/numeric/arrays.ts';
import { max } from '../../../core/numeric/statistics.ts';
import { conditioningSentence } from '../../framework/cells/continuation-results.ts';
import { readGravity } from '../../framework/cells/gravity.ts';
import { cellPlaces, checkCapFits } from '../../framework/cells/layout.ts';
import { planCells, type CellOptions, type CellsPlan } from '../../framework/cells/plan.ts';
import type { Places } from '../../framework/field/places.ts';
import { checkTableSize } from '../../framework/field/prediction-results.ts';
import type { Inputs } from '../../framework/inputs.ts';
import type { ContinuationSettings } from './settings.ts';

type Destination = NonNullable<ContinuationSettings['to']>;

export interface ContinuationPlan extends CellsPlan<ContinuationSettings> {
  readonly to: Destination;
  readonly cap: number;
  /** From the data to sea level, and from there to the result. Null for a way of no length. */
  readonly descent: PoissonSurface | null;
  readonly ascent: PoissonSurface | null;
  /** The cells where the data lie, and where the result does. They are blocks unless the data are a grid of points. */
  readonly origin: Places;
  readonly targets: Places;
}

const TABLE_DETAILS = 5;

function destinationOf({ to, height }: ContinuationSettings): Destination {
  if (to === 'height' && height === undefined)
    throw new UsageError(`Give the height to continue to (${mention('height')}).`);
  if (to !== undefined && to !== 'height' && height !== undefined)
    throw new UsageError(`Continue to ${to} or to a height (${mention('height')}), not both.`);
  return to ?? (height === undefined ? 'sea-level' : 'height');
}

function groundHeights({ terrain, centres, layout, gaps }: CellsPlan, isBlocks: boolean): Float64Array {
  const model = terrain.model();
  if (!model)
    throw new InputError(
      `The project has no terrain model to continue to. Import one, or give a height (${mention('height')}).`,
    );
  const heights = Float64Array.from(centres.points, ({ latitude, longitude }) =>
    isBlocks
      ? meanSurfaceHeight(model.grids, latitude, longitude, layout)
      : surfaceHeight(model.grids, latitude, longitude),
  );
  const missing = heights.filter((height, cell) => Number.isNaN(height) && !gaps[cell]).length;
  if (missing > 0)
    throw new InputError(
      `The terrain model ${model.name} has no height for ${counted(missing, 'cell')} of the data.`,
    );
  return heights.map(zeroIfGap);
}

export function planContinuation(inputs: Inputs, settings: ContinuationSettings): ContinuationPlan {
  const to = destinationOf(settings);
  const options: CellOptions = { component: settings.quantity, grid: settings.grid, dropsOf: (all) => all };
  const cells = planCells(readGravity(inputs, settings), options);
  const { layout, heights, gaps, gridding, observed, centres } = cells;
  // The terrain only helps the gridding, so a given grid is spared taking it away and putting it back.
  const isSpared = gridding === 'given' && settings.restoreTerrain;
  const terrain = isSpared ? { ...cells.terrain, hasEffects: false } : cells.terrain;
  if (!settings.restoreTerrain && !terrain.hasEffects)
    inputs.warn('No terrain effects are removed, so the result is not reduced for the terrain.');
  const blockSize = gridding === 'given' ? observed[0].points[0].blockSize : layout.latitudeStep;

  const levels =
    to === 'terrain' ? groundHeights(cells, blockSize !== null) : heights.map(() => settings.height ?? 0);
  const [drops, rises] = [heights, levels].map((way) =>
    way.map((height, cell) => (gaps[cell] ? NaN : height)),
  );
  const highest = drops.map((drop, cell) => Math.max(drop, rises[cell]));
  const cap = settings.cap === undefined ? automaticCap(layout, highest) : settings.cap * DEGREE;
  const [descent, ascent] = [drops, rises].map((way) =>
    way.some((height) => Math.abs(height) > 0) ? { layout, heights: way, cap } : null,
  );
  if (descent ?? ascent) checkCapFits(cap, layout, max(roomsAround(layout, centres.sites)), 'everywhere');
  else inputs.warn('The data lie at sea level already, so they are left as they are.');
  if (coarserStep(layout, drops) !== null) inputs.warn(conditioningSentence(layout, drops));
  const targets = cellPlaces(layout, levels, blockSize);
  checkTableSize(targets, cells.component, TABLE_DETAILS);
  const origin = cellPlaces(layout, heights, blockSize);
  return { ...cells, terrain, to, cap, descent, ascent, origin, targets };
}
