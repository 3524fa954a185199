import { Jet } from '../numeric/jet.ts';
import type { Polynomial } from '../numeric/polynomial.ts';
import { sum } from '../numeric/statistics.ts';

/** quotient(n) + Σ residue / (n - pole). The quotient is at most quadratic, and the poles are whole numbers up to 2. */
export interface RationalTerms {
  readonly quotient: Polynomial;
  readonly poles: readonly number[];
  readonly residues: readonly number[];
}

/**
 * Σ terms(n) sⁿ⁺¹ Pₙ(t) over n ≥ 3, with its derivatives in t, where s = exp(-decay) and t = 1 - chord²/2.
 * All follow from the generating function 1/L (Tscherning and Rapp 1974, §8). The recursion for poles below -2
 * loses digits as s falls, so this is for s near 1.
 */
export function closedSum(
  { quotient, poles, residues }: RationalTerms,
  decay: number,
): (chordSquared: number) => Jet {
  const s = Math.exp(-decay);
  const gap = -Math.expm1(-decay);
  // The sums below begin at degree 0, or just above their pole. These are their terms up to degree 2.
  const low = [0, 1, 2].map(
    (n) =>
      s ** (n + 1) *
      (sum(quotient, (factor, exponent) => factor * n ** exponent) +
        sum(poles, (pole, index) => (n > pole ? residues[index] / (n - pole) : 0))),
  );
  return (chordSquared) => {
    const t = new Jet(1 - chordSquared / 2, 1);
    const distance = new Jet(gap * gap + s * chordSquared, -2 * s).root();
    const second = t.times(t).scaled(1.5, -0.5);

    const power = (exponent: number): Jet => {
      const inverse = distance.reciprocal();
      if (exponent === 0) return inverse.scaled(s);
      const cube = inverse
        .times(inverse)
        .times(inverse)
        .scaled(s * s);
      const excess = new Jet(gap - chordSquared / 2, 1);
      const steep = excess.times(inverse);
      return cube.times(exponent === 1 ? excess : excess.scaled(1, -s).plus(steep.times(steep), 3 * s));
    };

    // 1 - ts, without the cancellation.
    const near = new Jet(gap + (s * chordSquared) / 2, -s);
    const logarithm = near.plus(distance).scaled(0.5).logarithm().scaled(-1);
    const short = near.plus(distance, -1);
    const fraction = (pole: number): Jet => {
      if (pole === 0) return logarithm.scaled(s);
      if (pole === 1) return short.plus(t.times(logarithm), s).scaled(s);
      if (pole === 2) {
        const inner = second.times(logarithm).plus(t.times(t).scaled(-0.25, 0.25));
        return short
          .times(t.scaled(1.5 * s, 0.5))
          .plus(inner, s * s)
          .scaled(s);
      }
      let earlier = distance
        .scaled(1, gap)
        .reciprocal()
        .scaled(2 * s, 1)
        .logarithm();
      if (pole === -1) return earlier;
      let current = distance
        .scaled(1, -1)
        .plus(t.times(earlier))
        .scaled(1 / s);
      for (let i = 2; i < -pole; i++) {
        const next = distance.plus(t.times(current), 2 * i - 1).plus(earlier, (1 - i) / s);
        [earlier, current] = [current, next.scaled(1 / (i * s))];
      }
      return current;
    };

    let total = t.scaled(-low[1], -low[0]).plus(second, -low[2]);
    for (let exponent = 0; exponent < quotient.length; exponent++)
      total = total.plus(power(exponent), quotient[exponent]);
    for (let index = 0; index < poles.length; index++)
      if (residues[index] !== 0) total = total.plus(fraction(poles[index]), residues[index]);
    return total;
  };
}

/**
 * Σ term(n) sⁿ⁺¹ Pₙ(t) over all n, for a polynomial of at most this `order`, with s and t as above. Newton's
 * differences write it in binomials, and Σ C(n, k) sⁿ Pₙ(t) is the axial multipole sᵏ Pₖ((t - s)/L) / Lᵏ⁺¹.
 */
export function polynomialSum(
  term: (degree: number) => number,
  order: number,
  decay: number,
): (chordSquared: number) => Jet {
  const differences = Array.from({ length: order + 1 }, (_, degree) => term(degree));
  for (let round = 1; round <= order; round++)
    for (let k = order; k >= round; k--) differences[k] -= differences[k - 1];
  const s = Math.exp(-decay);
  const gap = -Math.expm1(-decay);
  return (chordSquared) => {
    const inverseSquare = new Jet(gap * gap + s * chordSquared, -2 * s).reciprocal();
    const excess = new Jet(gap - chordSquared / 2, 1);
    let [earlier, multipole, total] = [new Jet(0), inverseSquare.root().scaled(s), new Jet(0)];
    differences.forEach((difference, k) => {
      total = total.plus(multipole, difference);
      const next = excess
        .times(multipole)
        .scaled((s * (2 * k + 1)) / (k + 1))
        .plus(earlier, (-s * s * k) / (k + 1));
      [earlier, multipole] = [multipole, next.times(inverseSquare)];
    });
    return total;
  };
}
