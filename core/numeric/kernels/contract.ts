import type { LegendreKernels } from './legendre.ts';
import type { CovarianceKernels } from './covariance.ts';
import type { OrderKernels } from './orders.ts';

/** A byte offset into the workspace's memory. Strides are in doubles. */
export type Pointer = number;

/** Doubles that `multiplyAdd` needs for its packed panels. */
export const SCRATCH_LENGTH: number = 16 + (128 + 2048) * 256;

/** The hot loops. `simd.as.ts` implements them in WebAssembly and `plain.ts` in TypeScript. */
export interface Kernels extends LegendreKernels, OrderKernels, CovarianceKernels {
  /** C += alpha A B, on the upper triangle alone if `upperOnly` is 1. */
  multiplyAdd(
    rows: number,
    columns: number,
    depth: number,
    alpha: number,
    a: Pointer,
    aRowStride: number,
    aDepthStride: number,
    b: Pointer,
    bDepthStride: number,
    bColumnStride: number,
    c: Pointer,
    cStride: number,
    upperOnly: number,
    scratch: Pointer,
  ): void;
  /** target += weight source. */
  addScaled(target: Pointer, length: number, source: Pointer, weight: number): void;
  /** target += the weighted sum of `count` consecutive rows. */
  addRows(
    target: Pointer,
    length: number,
    source: Pointer,
    stride: number,
    count: number,
    weights: Pointer,
  ): void;
  /** Adds to each of `count` targets the product of its row with a vector. */
  addDots(
    target: Pointer,
    count: number,
    source: Pointer,
    stride: number,
    length: number,
    vector: Pointer,
  ): void;
  /** From single precision to double. */
  widen(target: Pointer, source: Pointer, length: number): void;
  narrow(target: Pointer, source: Pointer, length: number): void;
  /**
   * Adds each cell's attraction at (x, y, z) to its block's column of a three-row matrix.
   * A cell is (x, y, z, block). Its point masses come in fours, as four of x, of y, of z and of mass:
   * from `near` when its centre is within `nearDistance`, otherwise from `far`.
   */
  addAttractions(
    x: number,
    y: number,
    z: number,
    cells: Pointer,
    cellCount: number,
    far: Pointer,
    farFours: number,
    near: Pointer,
    nearFours: number,
    nearDistance: number,
    target: Pointer,
    stride: number,
    scratch: Pointer,
  ): void;
}
