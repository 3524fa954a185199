// Numbers that have been through another file are equal only to the decimals that it kept.

/** A cell is this many times the largest difference, so that few twins lie in the next one. */
const CELL_WIDTH = 8;
/** Keeps round numbers away from the edges of the cells. */
const CELL_SHIFT = 0.4375;

/**
 * The most by which rounding may have moved the values: half their last decimal, which counts as no coarser than
 * `coarsest`. It is `least` for values with more decimals than that.
 */
export function roundingOf(values: readonly number[], coarsest: number, least: number): number {
  for (let step = coarsest; step / 2 > least; step /= 10)
    if (!values.some((value) => Math.abs(value / step - Math.round(value / step)) > 1e-3))
      return 0.501 * step;
  return least;
}

/** The cell of a value, and then the next one if a value within `reach` can lie there. */
export function cellsNear(value: number, reach: number): number[] {
  const place = value / (CELL_WIDTH * reach) + CELL_SHIFT;
  const own = Math.floor(place);
  const inside = CELL_WIDTH * (place - own);
  return inside < 1 ? [own, own - 1] : inside > CELL_WIDTH - 1 ? [own, own + 1] : [own];
}
