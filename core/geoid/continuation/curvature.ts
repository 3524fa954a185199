import { gaussLegendre } from '../../numeric/quadrature.ts';
import { cellSides } from './conditioning.ts';
import type { RowBand } from './sums.ts';

/** The window's radius, in the longer side of a cell. It falls to 1e-7 at twice that. */
const WINDOW = 4;
/** Higher than so many of those sides, the sum over the cells is the integral to 1e-7. */
const SMOOTH_HEIGHT = 3;

/**
 * A sum over cell centres misses the field's curvature under the kernel's peak: a twelfth of the whole correction, for
 * a wave of twelve cells. These weights for the second differences, east and north in turn for each cell, give the sum
 * the second moments of the integral. Both are taken in the plane, under a smooth window that makes them finite.
 */
export function curvatureWeights({ layout, heights, first, end }: RowBand): Float64Array {
  const { columns } = layout;
  const result = new Float64Array(2 * (end - first) * columns);
  const rule = gaussLegendre(5);
  for (let row = first; row < end; row++) {
    const { north, east } = cellSides(layout, row);
    const side = Math.max(north, east);
    const window = (square: number): number => Math.exp(-((square / (WINDOW * side) ** 2) ** 2));
    // A squared distance, and what it adds to the eastern and the northern moment.
    const terms: number[] = [];
    for (
      let outer = 2 * WINDOW * side;
      outer > side / 300;
      outer /= Math.SQRT2 ** (outer > 2 * side ? 1 : 3)
    ) {
      const half = (outer - outer / Math.SQRT2 ** (outer > 2 * side ? 1 : 3)) / 2;
      rule.nodes.forEach((node, index) => {
        const radius = outer - half + half * node;
        const moment = Math.PI * half * rule.weights[index] * radius ** 3 * window(radius ** 2);
        terms.push(radius ** 2, moment, moment);
      });
    }
    for (let y = 0; y < 2 * WINDOW * side; y += north)
      for (let x = y === 0 ? east : 0; Math.hypot(x, y) < 2 * WINDOW * side; x += east) {
        const area = (x === 0 || y === 0 ? 2 : 4) * north * east * window(x * x + y * y);
        terms.push(x * x + y * y, -area * x * x, -area * y * y);
      }
    for (let column = 0; column < columns; column++) {
      const height = heights[row * columns + column];
      if (height === 0 || height > SMOOTH_HEIGHT * side) continue;
      let [eastern, northern] = [0, 0];
      for (let at = 0; at < terms.length; at += 3) {
        const square = terms[at] + height * height;
        const kernel = 1 / (square * Math.sqrt(square));
        eastern += kernel * terms[at + 1];
        northern += kernel * terms[at + 2];
      }
      const to = 2 * ((row - first) * columns + column);
      result[to] = (height * eastern) / (4 * Math.PI * east ** 2);
      result[to + 1] = (height * northern) / (4 * Math.PI * north ** 2);
    }
  }
  return result;
}
