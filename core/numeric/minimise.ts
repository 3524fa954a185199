const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** Golden-section search for the least value between two bounds. */
export function minimiseBetween(
  cost: (x: number) => number,
  low: number,
  high: number,
  tolerance: number,
): number {
  let [left, right] = [high - GOLDEN * (high - low), low + GOLDEN * (high - low)];
  let [leftCost, rightCost] = [cost(left), cost(right)];
  while (high - low > tolerance) {
    if (leftCost < rightCost) {
      [high, right, rightCost] = [right, left, leftCost];
      left = high - GOLDEN * (high - low);
      leftCost = cost(left);
    } else {
      [low, left, leftCost] = [left, right, rightCost];
      right = low + GOLDEN * (high - low);
      rightCost = cost(right);
    }
  }
  return leftCost < rightCost ? left : right;
}

export interface Minimum {
  readonly point: readonly number[];
  readonly cost: number;
}

const MOST_ROUNDS = 400;

/** Nelder and Mead 1965. It stops when the corners' costs agree within `tolerance`. */
export function minimise(
  cost: (point: readonly number[]) => number,
  start: readonly number[],
  step: number,
  tolerance: number,
): Minimum {
  const corner = (point: readonly number[]): Minimum => ({ point, cost: cost(point) });
  const byCost = (first: Minimum, second: Minimum): number => first.cost - second.cost || 0;
  const size = start.length;
  let corners = [start, ...start.map((value, axis) => start.with(axis, value + step))]
    .map(corner)
    .sort(byCost);
  for (let round = 0; round < MOST_ROUNDS && corners[size].cost - corners[0].cost > tolerance; round++) {
    const [best, worst] = [corners[0], corners[size]];
    const centre = start.map((_, axis) =>
      corners.slice(0, size).reduce((sum, { point }) => sum + point[axis] / size, 0),
    );
    const along = (factor: number): Minimum =>
      corner(centre.map((middle, axis) => middle + factor * (middle - worst.point[axis])));
    let next = along(1);
    if (next.cost < best.cost) next = [next, along(2)].sort(byCost)[0];
    else if (!(next.cost < corners[size - 1].cost)) next = along(next.cost < worst.cost ? 0.5 : -0.5);
    corners =
      next.cost < worst.cost
        ? corners.with(size, next)
        : corners.map(({ point }) => corner(point.map((value, axis) => (value + best.point[axis]) / 2)));
    corners.sort(byCost);
  }
  return corners[0];
}
