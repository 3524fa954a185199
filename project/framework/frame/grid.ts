import { DEGREE } from '../../../core/earth/constants.ts';
import type { Sites } from '../../../core/field/derivatives.ts';
import type { GridLayout } from '../../../core/field/geographic-grid.ts';
import { arealSpacing } from '../../../core/geoid/nearest.ts';
import { isHeight, type Quantity } from '../field/quantities.ts';
import type { Reference } from '../field/reference.ts';
import { gridAround } from '../field/targets.ts';

// A grid of heights is made to be interpolated, so its step follows the detail in the result. The limits are heuristics.

const USUAL_NODES = 6000;
const MOST_USUAL_NODES = 250_000;
/** In degrees. The geoid is so smooth that finer nodes gain only millimetres. */
const FINE_ENOUGH = 0.02;
/** A share of the stations' spacing. */
const STEP_IN_SPACINGS = 0.5;
/** Errors are interpolated over at most this many spacings of the stations. */
const ERROR_SPACINGS = 3;

export interface GridData {
  readonly settings: { readonly quantity: Quantity };
  readonly reference: Reference;
}

/** The setting for a grid over the sites. For heights it resolves the stations, and has four nodes in the model's shortest wave. */
export function gridOver(
  { settings, reference }: GridData,
  sites: Sites,
  usualNodes: number = USUAL_NODES,
): string {
  if (!isHeight(settings.quantity)) return gridAround(sites, usualNodes);
  const resolving = Math.min(
    (STEP_IN_SPACINGS * arealSpacing(sites)) / DEGREE || Infinity,
    90 / reference.degree,
  );
  return gridAround(sites, usualNodes, {
    step: Math.max(FINE_ENOUGH, resolving),
    mostNodes: MOST_USUAL_NODES,
  });
}

/** The errors of heights are computed at one row and one column of the grid in so many. */
export function errorStrideOf({ settings }: GridData, sites: Sites, layout: GridLayout | null): number {
  if (!layout || !isHeight(settings.quantity)) return 1;
  const excess = (layout.rows * layout.columns) / USUAL_NODES;
  if (excess < 2) return 1;
  const harmless = Math.floor((ERROR_SPACINGS * arealSpacing(sites)) / layout.latitudeStep);
  return Math.min(Math.ceil(Math.sqrt(excess)), harmless) || 1;
}
