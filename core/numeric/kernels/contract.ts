import type { CovarianceKernels } from './covariance.ts';
import type { TerrainKernels } from './terrain.ts';

/** A byte offset into the workspace's memory. Strides are in doubles. */
export type Pointer = number;

/** Doubles that `multiplyAdd` needs for its packed panels. */
export const SCRATCH_LENGTH: number = 16 + (128 + 2048) * 256;

/** The places that one call of `sumLegendre` serves. */
export const LEGENDRE_LANES: number = 4;

/** The same for each group of `sumLayers`. */
export const LAYER_LANES: number = 8;

/** The nodes from which `weighWindow` interpolates, and the terms of the polynomials that weigh them. */
export const WINDOW_ROWS: number = 32;
export const WINDOW_COLUMNS: number = 16;
export const WINDOW_POWERS: number = 16;

/** A term has eight coefficients, and then the factors of this function and of the last that give the next. */
export const TERM_LENGTH: number = 10;
export const SUMS_AN_ORDER: number = 12;

/** The hot loops, which `simd.as.ts` implements in WebAssembly. */
export interface Kernels extends CovarianceKernels, TerrainKernels {
  /**
   * Makes the `terms` of order `m`, as `OrderTerms` describes them. `cosines` and `sines` have a row for each degree,
   * which starts with the coefficient of order m − 1. `roots` holds the square roots of the whole numbers.
   */
  fillTerms(
    terms: Pointer,
    width: number,
    m: number,
    degree: number,
    cosines: Pointer,
    sines: Pointer,
    stride: number,
    roots: Pointer,
  ): void;
  /**
   * Runs the recursion Q′ = factor x Q − y Q₋ from Q = seed and Q₋ = 0, and sums Q with `width` sets of weights.
   * `terms` has `count` records, at least one, of the factor and the weights; `width` is 2, 6 or 10.
   * `lanes` has x, y and the seed, and `sums` gets `width` sums, each as `LEGENDRE_LANES` numbers in a row.
   */
  sumLegendre(terms: Pointer, count: number, width: number, lanes: Pointer, sums: Pointer): void;
  /**
   * The same recursion for terms of width 2, whose weights are multiplied by each of an even number of `layers` of
   * factors. The first `skipped` terms count for nothing, and each of the next `count` has a row of `factors`.
   * A group has x, y and the seed in `lanes`, and is given two sums for each layer, each as `LAYER_LANES` numbers in
   * a row. The groups' sums lie `stride` apart, and are added to.
   */
  sumLayers(
    terms: Pointer,
    skipped: number,
    count: number,
    factors: Pointer,
    layers: number,
    lanes: Pointer,
    groups: number,
    sums: Pointer,
    stride: number,
    scratch: Pointer,
  ): void;
  /**
   * Evaluates the Fourier series of one lane of `sumLayers` at `size` even angles, a power of two. The `sums` of its
   * `orders` follow each other, and are multiplied by `unit` and by twice their `factors`. `values` gets a row of
   * `layers` for each angle, at the place whose bits are the angle's in reverse.
   * `turns` has cos, cos, sin and −sin of each angle.
   */
  transformLayers(
    values: Pointer,
    size: number,
    layers: number,
    sums: Pointer,
    factors: Pointer,
    orders: number,
    unit: number,
    turns: Pointer,
  ): void;
  /**
   * Interpolates in a window whose nodes hold Chebyshev series of `layers` terms, at their argument `t`. Its rows are
   * those of `ring`, from `oldest` round to the one before. The weights are polynomials in the two offsets. `tables`
   * has a row for each power: the rows' weights and, from `order` 1, their derivatives. The same follows for the
   * columns, to `order`. Of `partials`, place 9i + 3j + k gets the ith derivative by the row offset, the jth by the
   * column offset and the kth by `t`, for i up to 1 and for sums up to `order`.
   */
  weighWindow(
    partials: Pointer,
    order: number,
    ring: Pointer,
    stride: number,
    oldest: number,
    layers: number,
    rowOffset: number,
    columnOffset: number,
    t: number,
    tables: Pointer,
    scratch: Pointer,
  ): void;
  /** Copies the `count` listed `rows`, of an even `width`. */
  pickRows(target: Pointer, source: Pointer, width: number, rows: Pointer, count: number): void;
  /**
   * Sums a harmonic series over its degrees at one point, each order by itself. `terms` go by falling order, then by
   * rising degree. `seeds` holds each order's first function, and `weights` two numbers for each degree. An order's
   * sums are those of its eight coefficients with the first weight, and of the first four with the second.
   */
  sumOrders(
    terms: Pointer,
    degree: number,
    sine: number,
    seeds: Pointer,
    weights: Pointer,
    sums: Pointer,
  ): void;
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
  /**
   * Replaces the upper triangle of N by R, where RᵀR = N, and returns -1. It stops at a row whose squared pivot does not
   * exceed its entry in `leastPivots`, and returns that row. If `mayDrop` is 1, it makes that pivot infinite and goes on.
   */
  factorTriangle(
    matrix: Pointer,
    stride: number,
    size: number,
    leastPivots: Pointer,
    mayDrop: number,
  ): number;
  /** Solves Rᵀ X = B in place. */
  solveTriangle(
    factor: Pointer,
    factorStride: number,
    size: number,
    target: Pointer,
    stride: number,
    columns: number,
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
