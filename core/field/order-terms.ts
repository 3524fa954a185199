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
const GATHERED = 16;

/**
 * The records that `sumLegendre` reads, for one order at a time, so that they stay in the cache and a model needs no tables.
 * The fixed-order recursion (Holmes and Featherstone 2002, (11)) is P(n) = α(n) t P(n−1) − α(n) / α(n−1) P(n−2).
 * With P = g Q and g(n) g(n−1) = α(n), it keeps a single factor, g², and the weights take up g.
 */
export class OrderTerms {
  readonly width: number;
  readonly records: Float64Array;
  readonly #harmonics: Harmonics;
  readonly #roots: Float64Array;
  /** Pairs of coefficients by degree, for the gathered orders and the one before them. */
  readonly #columns: Float64Array;

  constructor(workspace: Workspace, harmonics: Harmonics, derivativeOrder: DerivativeOrder) {
    this.width = 2 + 4 * derivativeOrder;
    this.records = workspace.vector((harmonics.degree + 1) * (this.width + 1));
    this.#harmonics = harmonics;
    this.#columns = workspace.vector(2 * (harmonics.degree + 1) * (GATHERED + 1));
    this.#roots = new Float64Array(2 * harmonics.degree + 4).map((_, index) => Math.sqrt(index));
  }

  /** A model is stored by degree, so reading it one order at a time would miss the cache at every term. */
  #gather(first: number, degree: number): void {
    const { cosine, sine } = this.#harmonics;
    const columns = this.#columns;
    const stride = 2 * (degree + 1);
    for (let n = first; n <= degree; n++) {
      const row = harmonicIndex(n, 0) | 0;
      const last = Math.min(n, first + GATHERED - 1);
      for (let m = Math.max(0, first - 1); m <= last; m++) {
        const to = (m - first + 1) * stride + 2 * n;
        columns[to] = cosine[row + m];
        columns[to + 1] = sine[row + m];
      }
    }
  }

  /** For degrees `m` to `degree`. The orders must come in turn from zero, with one `degree`. */
  fill(m: number, degree: number): void {
    if (m % GATHERED === 0) this.#gather(m, degree);
    const { width, records } = this;
    const [roots, columns] = [this.#roots, this.#columns];
    const slopeNorm = m === 1 ? Math.SQRT1_2 : 1;
    const stride = 2 * (degree + 1);
    const below = (m % GATHERED) * stride;
    for (let n = m, g = 1, at = 1; n <= degree; n++, at += width + 1) {
      const c = g * columns[below + stride + 2 * n];
      const s = g * columns[below + stride + 2 * n + 1];
      records[at - 1] = g * g;
      records[at + VALUE] = c;
      records[at + VALUE + 1] = s;
      if (width > RADIAL) {
        const slope = g * slopeNorm * roots[n - m + 1] * roots[n + m];
        const cBelow = slope * columns[below + 2 * n];
        const sBelow = slope * columns[below + 2 * n + 1];
        records[at + RADIAL] = (n + 1) * c;
        records[at + RADIAL + 1] = (n + 1) * s;
        records[at + SLOPE] = cBelow;
        records[at + SLOPE + 1] = sBelow;
        if (width > SECOND_RADIAL) {
          records[at + SECOND_RADIAL] = (n + 1) * (n + 2) * c;
          records[at + SECOND_RADIAL + 1] = (n + 1) * (n + 2) * s;
          records[at + RADIAL_SLOPE] = (n + 2) * cBelow;
          records[at + RADIAL_SLOPE + 1] = (n + 2) * sBelow;
        }
      }
      g = (roots[2 * n + 1] * roots[2 * n + 3]) / (roots[n + 1 - m] * roots[n + 1 + m] * g);
    }
  }
}
