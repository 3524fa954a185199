import { chiSquareProbability } from '../numeric/distributions.ts';
import { median } from '../numeric/statistics.ts';
import { MEDIAN_TO_SIGMA } from '../numeric/statistics.ts';
import type { Sweep } from './iteration.ts';
import { editingClass } from './problem.ts';

/** Huber's weights: beyond a bend, a residual pulls no harder than one at the bend. */
export interface Huber {
  /** The bend in robust standard deviations. */
  readonly threshold: number;
  /** By editing class, in stated sigmas. A class that is absent has its full weight. */
  readonly bends: ReadonlyMap<string, number>;
}

/** The mean square of a standard normal variable that is clipped at `threshold`. */
export function clippedVariance(threshold: number): number {
  const square = threshold ** 2;
  return chiSquareProbability(square, 3) + square * (1 - chiSquareProbability(square, 1));
}

/** The bends that the residuals of a sweep suggest. */
export function reviseBends({ active, normals }: Sweep, threshold: number): Huber['bends'] {
  const groups = active.flatMap(({ arc }, index) =>
    arc.groups.map((group, place) => ({ name: editingClass(arc, group), ...normals[index].groups[place] })),
  );
  const bends = new Map<string, number>();
  for (const [name, members] of Map.groupBy(groups, (group) => group.name)) {
    const scale = MEDIAN_TO_SIGMA * median(members.flatMap(({ rowSizes }) => [...rowSizes]));
    if (scale > 0) bends.set(name, threshold * scale);
  }
  return bends;
}
