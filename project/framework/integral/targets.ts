import { MEAN_RADIUS } from '../../../core/earth/constants.ts';
import type { GridLayout } from '../../../core/field/geographic-grid.ts';
import { largestCellArc } from '../../../core/geoid/cell-weights.ts';
import { nodesOf } from '../../../core/geoid/lattice.ts';
import { InputError, mention } from '../../../core/input-error.ts';
import { max } from '../../../core/numeric/statistics.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import type { CellsPlan } from '../cells/plan.ts';
import { countedPlaces, joinSites, namesOf, type Places } from '../field/places.ts';
import { gridOver, type GridData } from '../frame/grid.ts';
import type { Inputs } from '../inputs.ts';

const USUAL_NODES = 10_000;
/** In cells. The residual field is brought to a target's height to first order, which fails further up. */
const HIGHEST_LIFT = 1;

/** The data's own nodes if they are a grid of square cells, else a round grid over them. */
export function usualGrid(data: GridData, observed: readonly Places[], given: GridLayout | null): string {
  if (!given || Math.abs(given.latitudeStep / given.longitudeStep - 1) > 1e-4)
    return gridOver(data, joinSites(observed), USUAL_NODES);
  const { south, west, latitudeStep, rows, columns } = given;
  const [north, east] = [south + (rows - 1) * latitudeStep, west + (columns - 1) * latitudeStep];
  return [south, north, west, east, latitudeStep].map(inDegrees).join(',');
}

/** Refuses targets that all lie off the data, and warns of those far above or below them. */
export function checkAmongCells({ inputs, layout, heights, gaps }: CellsPlan, targets: Places): void {
  const lifts = [...nodesOf(layout, targets.sites)].flatMap((node, row) =>
    node < 0 || gaps[node] ? [] : [Math.abs(targets.sites.height[row] - heights[node])],
  );
  if (lifts.length === 0)
    throw new InputError(
      `No point of ${targets.name} lies among the observations. Check both for swapped latitude and longitude, or a lost sign.`,
    );
  if (max(lifts) > HIGHEST_LIFT * MEAN_RADIUS * largestCellArc(layout))
    inputs.warn(
      `Points of ${targets.name} are up to ${Math.round(max(lifts))} m above or below the observations' surface. The integral is brought there to first order only; collocation is exact in height.`,
    );
}

/** Warns of the targets whose `values` are masked, and counts them. A run that would have no result is refused. */
export function countMasked(inputs: Inputs, targets: Places, values: Float64Array, cause: string): number {
  const { name, points, layout } = targets;
  const masked = points.filter((_, row) => Number.isNaN(values[row]));
  if (masked.length === points.length)
    throw new InputError(
      `${cause} Take a smaller cap (${mention('cap')}), or lower the least coverage (${mention('coverage')}).`,
    );
  if (masked.length > 0)
    inputs.warn(
      `${countedPlaces(targets, masked.length)} of ${layout ? points.length.toLocaleString('en-US') : namesOf(name, masked)} ${masked.length > 1 ? 'are' : 'is'} masked: too near the edge of the data, a gap or a pole.`,
    );
  return masked.length;
}
