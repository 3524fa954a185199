import type { Ellipsoid } from '../earth/ellipsoid.ts';

/** The error allowed in the highest degree, as a share of its size at the greatest height. */
const TOLERANCE = 1e-9;
/** At degree 2700, these span about 50 km. Over more, rounding at the lowest level would swamp the highest. */
const MOST_LEVELS = 40;

/**
 * Heights between which a polynomial gives a field of `degree` at all of `heights`, or null if those span too much.
 * They are Chebyshev's nodes, as many as his error bound asks for r⁻ⁿ⁻¹, or the heights themselves if those are no more.
 */
export function heightLevels(heights: Float64Array, degree: number, ellipsoid: Ellipsoid): number[] | null {
  const distinct = new Set<number>();
  let [lowest, highest] = [Infinity, -Infinity];
  for (const height of heights) {
    if (Number.isNaN(height)) continue;
    if (distinct.size <= MOST_LEVELS) distinct.add(height);
    lowest = Math.min(lowest, height);
    highest = Math.max(highest, height);
  }
  if (distinct.size === 0) return [0];
  const half = (highest - lowest) / 2;
  const reach = half / (ellipsoid.semimajorAxis * Math.sqrt(1 - ellipsoid.eccentricitySquared) + lowest);
  let bound = 2 * (1 + 2 * reach) ** (degree + 1);
  for (let count = 1; count <= MOST_LEVELS; count++) {
    if (count === distinct.size) return [...distinct];
    bound *= (reach * (degree + count)) / (2 * count);
    if (Math.abs(bound) < TOLERANCE)
      return Array.from(
        { length: count },
        (_, k) => lowest + half * (1 + Math.cos((Math.PI * (k + 0.5)) / count)),
      );
  }
  return null;
}

/** Lagrange's weight of one level, as a function of height. NaN gives NaN. */
export function levelWeights(levels: readonly number[], level: number): (height: number) => number {
  const others = levels.filter((_, index) => index !== level);
  return (height) => {
    let weight = Number.isNaN(height) ? NaN : 1;
    for (const other of others) weight *= (height - other) / (levels[level] - other);
    return weight;
  };
}
