// AssemblyScript. Pointers are byte offsets, strides are in doubles. `contract.ts` describes each kernel.
import { at } from './lanes.as';
import { multiplyTile, multiplyWideTile, wide } from './tiles.as';

export { addAttractions } from './attractions.as';
export { addCovariances } from './covariance.as';
export { pickRows, transformLayers } from './fourier.as';
export { sumLayers } from './layers.as';
export { fillTerms, sumLegendre } from './legendre.as';
export { weighWindow } from './window.as';
export { sumOrders } from './orders.as';
export { addPrisms } from './prisms.as';
export { addDots, addRows, addScaled, narrow, widen } from './rows.as';
export { addTerrainCells } from './terrain.as';
export { factorTriangle, solveTriangle } from './triangles.as';

const DEPTH_BLOCK = 256;
const ROW_BLOCK = 128;
const COLUMN_BLOCK = 2048;
const PACKED_STEPS = 8;

/** Copies lines into panels of four, padded with zeros, so that the inner loop reads memory in order. */
function pack(target: usize, source: usize, lines: i32, depth: i32, lineStride: i32, depthStride: i32): void {
  const whole = lineStride == 1 ? lines & ~3 : 0;
  // Panels lie a power of two apart and so compete for the same places in the cache: fill whole lines of it at once.
  for (let firstStep = 0; firstStep < depth; firstStep += PACKED_STEPS) {
    const steps = min(PACKED_STEPS, depth - firstStep);
    for (let line = 0; line < whole; line += 4) {
      let from = at(source, firstStep * depthStride + line);
      let to = at(target, line * depth + firstStep * 4);
      const end = at(to, steps * 4);
      do {
        const left = v128.load(from);
        const right = v128.load(from, 16);
        v128.store(to, left);
        v128.store(to, right, 16);
        from = at(from, depthStride);
        to += 32;
      } while (to < end);
    }
  }
  for (let line = whole; line < ((lines + 3) & ~3); line++) {
    const to = at(target, (line & ~3) * depth + (line & 3));
    const from = at(source, line * lineStride);
    for (let step = 0; step < depth; step++) {
      store<f64>(at(to, step * 4), line < lines ? load<f64>(at(from, step * depthStride)) : 0);
    }
  }
}

export function multiplyAdd(
  rows: i32,
  columns: i32,
  depth: i32,
  alpha: f64,
  a: usize,
  aRowStride: i32,
  aDepthStride: i32,
  b: usize,
  bDepthStride: i32,
  bColumnStride: i32,
  c: usize,
  cStride: i32,
  upperOnly: i32,
  scratch: usize,
): void {
  const edgeTile = scratch;
  const packedA = at(scratch, 16);
  const packedB = at(packedA, ROW_BLOCK * DEPTH_BLOCK);
  for (let firstColumn = 0; firstColumn < columns; firstColumn += COLUMN_BLOCK) {
    const width = min(COLUMN_BLOCK, columns - firstColumn);
    const lastRow = upperOnly ? min(rows, firstColumn + width) : rows;
    for (let firstStep = 0; firstStep < depth; firstStep += DEPTH_BLOCK) {
      const steps = min(DEPTH_BLOCK, depth - firstStep);
      pack(
        packedB,
        at(b, firstStep * bDepthStride + firstColumn * bColumnStride),
        width,
        steps,
        bColumnStride,
        bDepthStride,
      );
      for (let firstRow = 0; firstRow < lastRow; firstRow += ROW_BLOCK) {
        const height = min(ROW_BLOCK, lastRow - firstRow);
        pack(
          packedA,
          at(a, firstRow * aRowStride + firstStep * aDepthStride),
          height,
          steps,
          aRowStride,
          aDepthStride,
        );
        for (let j = 0; j < width; j += 4) {
          // Whole rows of a whole pair of panels, above any diagonal.
          const isPair = wide != 0 && (j | 7) < width;
          const wideRows = isPair
            ? (upperOnly ? max(0, min(height, firstColumn + (j & ~7) - firstRow)) : height) & ~3
            : 0;
          for (let i = 0; i < wideRows && (j & 4) == 0; i += 4) {
            const tile = at(c, (firstRow + i) * cStride + firstColumn + j);
            const panelB = at(packedB, j * steps);
            multiplyWideTile(
              at(packedA, i * steps),
              4,
              panelB,
              at(panelB, 4 * steps),
              4,
              steps,
              alpha,
              tile,
              cStride,
            );
          }
          for (let i = wideRows; i < height; i += 4) {
            const row = firstRow + i;
            const column = firstColumn + j;
            if (upperOnly && row > column) break;
            const panelA = at(packedA, i * steps);
            const panelB = at(packedB, j * steps);
            const tile = at(c, row * cStride + column);
            const diagonal = upperOnly != 0 && row == column;
            if (i + 4 <= height && j + 4 <= width && !diagonal) {
              multiplyTile(panelA, 4, panelB, 4, steps, alpha, tile, cStride);
              continue;
            }
            memory.fill(edgeTile, 0, 128);
            multiplyTile(panelA, 4, panelB, 4, steps, alpha, edgeTile, 4);
            for (let down = 0; down < min(4, height - i); down++) {
              for (let across = diagonal ? down : 0; across < min(4, width - j); across++) {
                const cell = at(tile, down * cStride + across);
                store<f64>(cell, load<f64>(cell) + load<f64>(at(edgeTile, down * 4 + across)));
              }
            }
          }
        }
      }
    }
  }
}
