import type { Kernels } from '../numeric/kernels/contract.ts';
import type { Workspace } from '../numeric/workspace.ts';
import type { DerivativeOrder } from './derivatives.ts';
import { harmonicIndex, type Harmonics } from './harmonics.ts';

/**
 * Places of the weights, each a cosine and a sine. VALUE weighs P(n, m) with the coefficients, RADIAL also with n + 1,
 * and SECOND_RADIAL with (n + 1)(n + 2). SLOPE and RADIAL_SLOPE (with n + 2) belong to the order below, since the
 * derivative of P(n, m − 1) in latitude holds P(n, m).
 */
export const [VALUE, RADIAL, SLOPE, SECOND_RADIAL, RADIAL_SLOPE]: readonly number[] = [0, 2, 4, 6, 8];

/** Orders that are read from the model together. */
const GATHERED = 64;
/** A row also has the order before them. An odd number of cache lines spreads the rows over the cache. */
const STRIDE = GATHERED + 8;

/**
 * The records that `sumLegendre` reads, for one order at a time, so that they stay in the cache and a model needs no tables.
 * The fixed-order recursion (Holmes and Featherstone 2002, (11)) is P(n) = α(n) t P(n−1) − α(n) / α(n−1) P(n−2).
 * With P = g Q and g(n) g(n−1) = α(n), it keeps a single factor, g², and the weights take up g.
 */
export class OrderTerms {
  readonly width: number;
  readonly records: Float64Array;
  readonly #kernels: Kernels;
  readonly #harmonics: Harmonics;
  readonly #roots: Float64Array;
  /** The gathered cosine and sine coefficients, with a row for each degree. */
  readonly #blocks: readonly Float64Array[];

  constructor(workspace: Workspace, harmonics: Harmonics, derivativeOrder: DerivativeOrder) {
    this.width = 2 + 4 * derivativeOrder;
    this.records = workspace.vector((harmonics.degree + 1) * (this.width + 1));
    this.#kernels = workspace.kernels;
    this.#harmonics = harmonics;
    this.#blocks = [0, 1].map(() => workspace.vector((harmonics.degree + 1) * STRIDE));
    this.#roots = workspace.copy(
      new Float64Array(2 * harmonics.degree + 4).map((_, index) => Math.sqrt(index)),
    );
  }

  /** A model is stored by degree, so reading it one order at a time would miss the cache at every term. */
  #gather(first: number, degree: number): void {
    const lowest = Math.max(0, first - 1);
    [this.#harmonics.cosine, this.#harmonics.sine].forEach((values, part) => {
      for (let n = first; n <= degree; n++) {
        const some = values.subarray(
          harmonicIndex(n, lowest),
          harmonicIndex(n, Math.min(n + 1, first + GATHERED)),
        );
        this.#blocks[part].set(some, n * STRIDE + lowest - first + 1);
      }
    });
  }

  /** For degrees `m` to `degree`. The orders must come in turn from zero, with one `degree`. */
  fill(m: number, degree: number): void {
    if (m % GATHERED === 0) this.#gather(m, degree);
    const [cosines, sines] = this.#blocks.map(({ byteOffset }) => byteOffset + 8 * (m % GATHERED));
    const { width, records } = this;
    this.#kernels.fillTerms(
      records.byteOffset,
      width,
      m,
      degree,
      cosines,
      sines,
      STRIDE,
      this.#roots.byteOffset,
    );
  }
}
