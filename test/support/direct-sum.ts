import type { GridLayout } from '../../core/field/geographic-grid.ts';
import { innerStencil, outerWeights, wrapColumn } from '../../core/geoid/cell-weights.ts';
import type { Kernel } from '../../core/geoid/kernel-table.ts';

/** Sums as `convolveRows` does, but evaluates the kernel for each pair of nodes. The grid may hold no meridian twice. */
export function sumRowDirectly(
  layout: GridLayout,
  kernel: Kernel,
  values: Float64Array,
  row: number,
): Float64Array {
  const { rows, columns, longitudeStep } = layout;
  const offsets = Float64Array.from({ length: 2 * columns }, (_, at) => (at - columns) * longitudeStep);
  const [haversines, sines] = [offsets.map((offset) => Math.sin(offset / 2) ** 2), offsets.map(Math.sin)];
  const sums = new Float64Array(columns);
  const side = Math.ceil(kernel.reach / layout.latitudeStep);
  for (let other = Math.max(0, row - side); other < Math.min(rows, row + side + 1); other++) {
    const weightOf = outerWeights(layout, kernel, row, other);
    for (let column = 0; column < columns; column++) {
      for (let source = 0, at = columns - column; source < columns; source++, at++)
        sums[column] += weightOf(haversines[at], sines[at]) * (values[other * columns + source] || 0);
    }
  }
  const { firstRow, half, values: inner } = innerStencil(layout, kernel, row);
  inner.forEach((weight, at) => {
    const other = firstRow + Math.floor(at / (2 * half + 1));
    for (let column = 0; column < columns && other >= 0 && other < rows; column++) {
      const source = wrapColumn(layout, column + (at % (2 * half + 1)) - half);
      if (source >= 0) sums[column] += weight * (values[other * columns + source] || 0);
    }
  });
  return sums;
}
