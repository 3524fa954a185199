// AssemblyScript. The innermost loops of matrix products.
import { at, fused } from './lanes.as';

/** Imported: 1 where the engine joins vectors into 256 bits. */
export declare const wide: i32;

function addRow(target: usize, scale: v128, left: v128, right: v128): void {
  // With nothing between them, the two stores can become one of 256 bits.
  const first = fused(scale, left, v128.load(target));
  const second = fused(scale, right, v128.load(target, 16));
  v128.store(target, first);
  v128.store(target, second, 16);
}

/** Adds the product of two panels, each `depth` rows of four, to a 4 by 4 tile, whose sums stay in registers. */
export function multiplyTile(
  a: usize,
  aStride: i32,
  b: usize,
  bStride: i32,
  depth: i32,
  alpha: f64,
  c: usize,
  stride: i32,
): void {
  let left0 = f64x2.splat(0);
  let left1 = left0;
  let left2 = left0;
  let left3 = left0;
  let right0 = left0;
  let right1 = left0;
  let right2 = left0;
  let right3 = left0;
  const aStep = at(0, aStride);
  const bStep = at(0, bStride);
  const end = at(a, depth * aStride);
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
    a += aStep;
    b += bStep;
  } while (a < end);
  const scale = f64x2.splat(alpha);
  addRow(c, scale, left0, right0);
  addRow(at(c, stride), scale, left1, right1);
  addRow(at(c, 2 * stride), scale, left2, right2);
  addRow(at(c, 3 * stride), scale, left3, right3);
}

/** The same for a 4 by 8 tile, from two panels of B. Its sums fit the registers only if those have 256 bits. */
export function multiplyWideTile(
  a: usize,
  aStride: i32,
  b: usize,
  next: usize,
  bStride: i32,
  depth: i32,
  alpha: f64,
  c: usize,
  stride: i32,
): void {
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
  const aStep = at(0, aStride);
  const bStep = at(0, bStride);
  const end = at(a, depth * aStride);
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
    a += aStep;
    b += bStep;
    next += bStep;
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
