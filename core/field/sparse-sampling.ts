import { range } from 'd3-array';
import { scattered } from '../numeric/arrays.ts';
import { interpolateWithin, thinnedGrid, type GridLayout } from './geographic-grid.ts';

/**
 * A costly and smooth function at the nodes of a grid. It is computed at one row and one column in `stride`, and
 * interpolated between them. Nodes that are wanted beyond the last of those, or beside a gap, are computed too.
 */
export async function sampleSparsely(
  layout: GridLayout,
  stride: number,
  compute: (nodes: readonly number[]) => Promise<Float64Array>,
  isWanted: (node: number) => boolean,
): Promise<Float64Array> {
  const { south, west, latitudeStep, longitudeStep, rows, columns } = layout;
  const nodes = range(0, rows, stride).flatMap((row) => range(row * columns, (row + 1) * columns, stride));
  const sparse = scattered(await compute(nodes), nodes, rows * columns);
  const coarse = thinnedGrid({ ...layout, values: sparse }, stride);
  const values = sparse.map((_, node) =>
    interpolateWithin(
      coarse,
      south + latitudeStep * Math.floor(node / columns),
      west + longitudeStep * (node % columns),
    ),
  );
  const left = range(values.length).filter((node) => Number.isNaN(values[node]) && isWanted(node));
  if (left.length > 0) (await compute(left)).forEach((value, index) => (values[left[index]] = value));
  return values;
}
