import type { Workspace } from '../numeric/workspace.ts';
import type { DerivativeOrder } from './derivatives.ts';
import { harmonicIndex, type Harmonics } from './harmonics.ts';

/**
 * Places of the weights, each a cosine and a sine. VALUE weighs P(n, m) with the coefficients, RADIAL also with n + 1,
 * and SECOND_RADIAL with (n + 1)(n + 2). SLOPE and RADIAL_SLOPE (with n + 2) belong to the order below, since the
 * derivative of P(n, m − 1) in latitude holds P(n, m).
 */
export const [VALUE, RADIAL, SLOPE, SECOND_RADIAL, RADIAL_SLOPE]: readonly number[] = [0, 2, 4, 6, 8];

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

  constructor(workspace: Workspace, harmonics: Harmonics, derivativeOrder: DerivativeOrder) {
    this.width = 2 + 4 * derivativeOrder;
    this.records = workspace.vector((harmonics.degree + 1) * (this.width + 1));
    this.#harmonics = harmonics;
    this.#roots = new Float64Array(2 * harmonics.degree + 4).map((_, index) => Math.sqrt(index));
  }

  /** For degrees `m` to `degree`. */
  fill(m: number, degree: number): void {
    const { cosine, sine } = this.#harmonics;
    const { width, records } = this;
    const roots = this.#roots;
    const slopeNorm = m === 1 ? Math.SQRT1_2 : 1;
    let index = harmonicIndex(m, m) | 0;
    for (let n = m, g = 1, at = 1; n <= degree; n++, index += n, at += width + 1) {
      const c = g * cosine[index];
      const s = g * sine[index];
      records[at - 1] = g * g;
      records[at + VALUE] = c;
      records[at + VALUE + 1] = s;
      if (width > RADIAL) {
        const slope = g * slopeNorm * roots[n - m + 1] * roots[n + m];
        const cBelow = m > 0 ? slope * cosine[index - 1] : 0;
        const sBelow = m > 0 ? slope * sine[index - 1] : 0;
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
