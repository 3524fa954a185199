// AssemblyScript. Pointers are byte offsets, strides are in doubles. `contract.ts` describes each kernel.
import { at, fused } from './lanes.as';

export { addAttractions } from './attractions.as';
export { addCovariances } from './covariance.as';
export { sumLegendre } from './legendre.as';
export { sumOrders } from './orders.as';
export { addDots, addRows, addScaled, narrow, widen } from './rows.as';

/** Imported: 1 where the engine joins vectors into 256 bits. */
declare const wide: i32;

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

function addRow(target: usize, scale: v128, left: v128, right: v128): void {
  // With nothing between them, the two stores can become one of 256 bits.
  const first = fused(scale, left, v128.load(target));
  const second = fused(scale, right, v128.load(target, 16));
  v128.store(target, first);
  v128.store(target, second, 16);
}

/** Adds the product of two packed panels to a 4 by 4 tile, whose sums stay in registers. */
function multiplyTile(a: usize, b: usize, depth: i32, alpha: f64, c: usize, stride: i32): void {
  let left0 = f64x2.splat(0);
  let left1 = left0;
  let left2 = left0;
  let left3 = left0;
  let right0 = left0;
  let right1 = left0;
  let right2 = left0;
  let right3 = left0;
  const end = at(a, depth * 4);
  do {
    const left = v128.load(b);
    const right = v128.load(b, 16);
    let factor = v128.load64_splat(a);
    left0 = fused(factor, left, left0);
    right0 = fused(factor, right, right0);
    factor = v128.load64_splat(a, 8);
    left1 = fused(factor, left, left1);
    right1 = fused(factor, right, right1);
    factor = v128.load64_splat(a, 16);
    left2 = fused(factor, left, left2);
    right2 = fused(factor, right, right2);
    factor = v128.load64_splat(a, 24);
    left3 = fused(factor, left, left3);
    right3 = fused(factor, right, right3);
    a += 32;
    b += 32;
  } while (a < end);
  const scale = f64x2.splat(alpha);
  addRow(c, scale, left0, right0);
  addRow(at(c, stride), scale, left1, right1);
  addRow(at(c, 2 * stride), scale, left2, right2);
  addRow(at(c, 3 * stride), scale, left3, right3);
}

/** The same for a 4 by 8 tile, from two panels of B. Its sums fit the registers only if those have 256 bits. */
function multiplyWideTile(a: usize, b: usize, depth: i32, alpha: f64, c: usize, stride: i32): void {
  let first0 = f64x2.splat(0);
  let second0 = first0;
  let third0 = first0;
  let fourth0 = first0;
  let first1 = first0;
  let second1 = first0;
  let third1 = first0;
  let fourth1 = first0;
  let first2 = first0;
  let second2 = first0;
  let third2 = first0;
  let fourth2 = first0;
  let first3 = first0;
  let second3 = first0;
  let third3 = first0;
  let fourth3 = first0;
  let next = at(b, depth * 4);
  const end = at(a, depth * 4);
  do {
    const first = v128.load(b);
    const second = v128.load(b, 16);
    const third = v128.load(next);
    const fourth = v128.load(next, 16);
    let factor = v128.load64_splat(a);
    first0 = fused(factor, first, first0);
    second0 = fused(factor, second, second0);
    third0 = fused(factor, third, third0);
    fourth0 = fused(factor, fourth, fourth0);
    factor = v128.load64_splat(a, 8);
    first1 = fused(factor, first, first1);
    second1 = fused(factor, second, second1);
    third1 = fused(factor, third, third1);
    fourth1 = fused(factor, fourth, fourth1);
    factor = v128.load64_splat(a, 16);
    first2 = fused(factor, first, first2);
    second2 = fused(factor, second, second2);
    third2 = fused(factor, third, third2);
    fourth2 = fused(factor, fourth, fourth2);
    factor = v128.load64_splat(a, 24);
    first3 = fused(factor, first, first3);
    second3 = fused(factor, second, second3);
    third3 = fused(factor, third, third3);
    fourth3 = fused(factor, fourth, fourth3);
    a += 32;
    b += 32;
    next += 32;
  } while (a < end);
  const scale = f64x2.splat(alpha);
  addRow(c, scale, first0, second0);
  addRow(c + 32, scale, third0, fourth0);
  addRow(at(c, stride), scale, first1, second1);
  addRow(at(c, stride) + 32, scale, third1, fourth1);
  addRow(at(c, 2 * stride), scale, first2, second2);
  addRow(at(c, 2 * stride) + 32, scale, third2, fourth2);
  addRow(at(c, 3 * stride), scale, first3, second3);
  addRow(at(c, 3 * stride) + 32, scale, third3, fourth3);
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
            multiplyWideTile(at(packedA, i * steps), at(packedB, j * steps), steps, alpha, tile, cStride);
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
              multiplyTile(panelA, panelB, steps, alpha, tile, cStride);
              continue;
            }
            memory.fill(edgeTile, 0, 128);
            multiplyTile(panelA, panelB, steps, alpha, edgeTile, 4);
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
