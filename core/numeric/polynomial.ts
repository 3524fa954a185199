/** Coefficients by rising power. */
export type Polynomial = readonly number[];

/** The product of (x - root). */
function withRoots(roots: readonly number[]): Polynomial {
  return roots.reduce<number[]>(
    (terms, root) => [...terms, 0].map((term, power) => (terms[power - 1] ?? 0) - root * term),
    [1],
  );
}

export function productOfDifferences(x: number, roots: readonly number[]): number {
  let product = 1;
  for (let at = 0; at < roots.length; at++) product *= x - roots[at];
  return product;
}

/** ∏(x - zero) / ∏(x - pole), for distinct poles, as quotient(x) + Σ residue / (x - pole). */
export function partialFractions(
  zeros: readonly number[],
  poles: readonly number[],
): { quotient: Polynomial; residues: number[] } {
  const quotient = [...withRoots(zeros)];
  // Synthetic division by one factor after another, dropping each remainder.
  for (const pole of poles) {
    for (let power = quotient.length - 2; power >= 0; power--) quotient[power] += pole * quotient[power + 1];
    quotient.shift();
  }
  const residues = poles.map(
    (pole, index) =>
      productOfDifferences(pole, zeros) / productOfDifferences(pole, poles.toSpliced(index, 1)),
  );
  return { quotient, residues };
}

/** Chebyshev's extreme points on [-1, 1], rising, and Lagrange's polynomial for each. */
export function chebyshevBasis(count: number): { nodes: number[]; basis: Polynomial[] } {
  const nodes = Array.from({ length: count }, (_, index) => -Math.cos((Math.PI * index) / (count - 1)));
  const basis = nodes.map((node, index) => {
    const others = nodes.toSpliced(index, 1);
    return withRoots(others).map((term) => term / productOfDifferences(node, others));
  });
  return { nodes, basis };
}
