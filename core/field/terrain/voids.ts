import { MEAN_RADIUS } from '../../earth/constants.ts';
import { hasGaps, indexIn, overlapOf, withMargin, type Patch } from '../raster/patch.ts';
import { extentOf, levelLayout, readFrame, type Raster, type TerrainGrid } from '../raster/raster.ts';
import { readCells } from './cells.ts';

/** In metres. A wider void could hide a whole mountain. */
const WIDEST_VOID = 3000;
const MOST_CELLS_ACROSS = 128;

/**
 * Interpolates across the narrow gaps of a tile, linearly along the parallel and the meridian, with more weight on the
 * way whose ends are nearer. Gaps for which `others` have heights are left to those.
 */
export function fillVoids(source: Raster, tile: Patch, others: readonly TerrainGrid[]): Patch {
  const layout = levelLayout(source, tile);
  const widest = Math.min(MOST_CELLS_ACROSS, Math.floor(WIDEST_VOID / (layout.latitudeStep * MEAN_RADIUS)));
  if (widest === 0 || !hasGaps(tile)) return tile;
  const around = readFrame(source, overlapOf(extentOf(source, tile.depth), withMargin(tile, widest))!);
  const { values: heights, rows, columns } = around;
  const [sums, weights] = [new Float64Array(heights.length), new Float64Array(heights.length)];
  const bridge = (first: number, stride: number, count: number): void => {
    for (let place = 0, before = -Infinity; place < count; place++) {
      const height = heights[first + place * stride];
      if (Number.isNaN(height)) continue;
      for (let gap = before + 1; gap < place && place - before <= widest + 1; gap++) {
        const start = heights[first + before * stride];
        const weight = 1 / ((gap - before) * (place - gap));
        sums[first + gap * stride] +=
          weight * (start + ((height - start) * (gap - before)) / (place - before));
        weights[first + gap * stride] += weight;
      }
      before = place;
    }
  };
  for (let row = 0; row < rows; row++) bridge(row * columns, 1, columns);
  for (let column = 0; column < columns; column++) bridge(column, columns, rows);

  const [values, cover] = [tile.values.slice(), tile.cover?.slice()];
  let known: Float32Array | undefined;
  for (let row = 0, cell = 0; row < tile.rows; row++) {
    let node = indexIn(around, tile.row + row, tile.column);
    for (let column = 0; column < tile.columns; column++, cell++, node++) {
      if (weights[node] === 0 || !Number.isNaN(values[cell])) continue;
      if (!Number.isNaN((known ??= readCells(others, layout).ground)[cell])) continue;
      values[cell] = sums[node] / weights[node];
      if (cover) cover[cell] = 1;
    }
  }
  return { ...tile, values, cover };
}
