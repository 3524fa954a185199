import { cross, norm, subtract, unit, type Matrix3, type Vector3 } from '../../numeric/vector.ts';

/** Two points closer than this, in metres, give no direction. */
const SHORTEST_CHORD = 1e-3;

/**
 * Earth-fixed rows: along the path, level to the right, and down at right angles to both (Hirvonen and Moritz 1963,
 * (5.36) to (5.38)). The direction is the chord between a point's neighbours. Null where the path stands still or is plumb.
 */
export function trackAxes(path: readonly Vector3[], index: number, up: Vector3): Matrix3 | null {
  const chord = subtract(path[index + 1] ?? path[index], path[index - 1] ?? path[index]);
  const side = cross(chord, up);
  if (norm(side) < SHORTEST_CHORD) return null;
  const [along, right] = [unit(chord), unit(side)];
  return [along, right, cross(along, right)];
}
