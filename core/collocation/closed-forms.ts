import { Jet } from '../numeric/jet.ts';
import type { Polynomial } from '../numeric/polynomial.ts';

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
  chordSquared: number,
): Jet {
  const s = Math.exp(-decay);
  const gap = -Math.expm1(-decay);
  const t = new Jet(1 - chordSquared / 2, 1);
  const distance = new Jet(gap * gap + s * chordSquared, -2 * s).root();
  const legendre = [new Jet(1), t, t.times(t).scaled(1.5, -0.5)];
  const rising = [s, s * s, s * s * s];
  const lessLowDegrees = (whole: Jet, first: number, term: (degree: number) => number): Jet =>
    legendre.reduce((rest, value, n) => (n < first ? rest : rest.plus(value, -term(n) * rising[n])), whole);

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
      const inner = legendre[2].times(logarithm).plus(t.times(t).scaled(-0.25, 0.25));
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

  let sum = new Jet(0);
  quotient.forEach((factor, exponent) => {
    sum = sum.plus(
      lessLowDegrees(power(exponent), 0, (n) => n ** exponent),
      factor,
    );
  });
  poles.forEach((pole, index) => {
    if (residues[index] !== 0)
      sum = sum.plus(
        lessLowDegrees(fraction(pole), pole + 1, (n) => 1 / (n - pole)),
        residues[index],
      );
  });
  return sum;
}

/**
 * Σ term(n) sⁿ⁺¹ Pₙ(t) over all n, for a polynomial of at most this `order`, with s and t as above. Newton's
 * differences write it in binomials, and Σ C(n, k) sⁿ Pₙ(t) is the axial multipole sᵏ Pₖ((t - s)/L) / Lᵏ⁺¹.
 */
export function polynomialSum(
  term: (degree: number) => number,
  order: number,
): (decay: number, chordSquared: number) => Jet {
  const differences = Array.from({ length: order + 1 }, (_, degree) => term(degree));
  for (let round = 1; round <= order; round++)
    for (let k = order; k >= round; k--) differences[k] -= differences[k - 1];
  return (decay, chordSquared) => {
    const s = Math.exp(-decay);
    const gap = -Math.expm1(-decay);
    const inverseSquare = new Jet(gap * gap + s * chordSquared, -2 * s).reciprocal();
    const excess = new Jet(gap - chordSquared / 2, 1);
    let [earlier, multipole, sum] = [new Jet(0), inverseSquare.root().scaled(s), new Jet(0)];
    differences.forEach((difference, k) => {
      sum = sum.plus(multipole, difference);
      const next = excess
        .times(multipole)
        .scaled((s * (2 * k + 1)) / (k + 1))
        .plus(earlier, (-s * s * k) / (k + 1));
      [earlier, multipole] = [multipole, next.times(inverseSquare)];
    });
    return sum;
  };
}
