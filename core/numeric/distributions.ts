// Quantiles for statistical tests. Equation numbers are those of the NIST Digital Library of Mathematical Functions.

const PRECISION = 1e-15;

/** Stirling's series, (5.11.1), after raising the argument. */
function logGamma(value: number): number {
  if (value < 15) return logGamma(value + 1) - Math.log(value);
  const inverse = 1 / value ** 2;
  const series = (1 / 12 - inverse * (1 / 360 - inverse * (1 / 1260 - inverse / 1680))) / value;
  return (value - 0.5) * Math.log(value) - value + Math.log(2 * Math.PI) / 2 + series;
}

/** 1 + r(1) + r(1) r(2) + …, for positive ratios that end below one. */
function sumOfProducts(ratio: (index: number) => number): number {
  let total = 1;
  for (let index = 1, term = 1; term > PRECISION * total; index++) total += term *= ratio(index);
  return total;
}

/** The probability of a smaller value, by (8.7.1). */
export function chiSquareProbability(value: number, freedom: number): number {
  const [shape, half] = [freedom / 2, value / 2];
  const logFront = shape * Math.log(half) - half - logGamma(shape + 1);
  // So far out in a tail, the sum would overflow.
  if (logFront < -600) return half > shape ? 1 : 0;
  return Math.exp(logFront) * sumOfProducts((index) => half / (shape + index));
}

/** The regularised incomplete beta function, by (8.17.8) and (8.17.4). */
function betaProbability(value: number, a: number, b: number): number {
  if (value > 0.5) return 1 - betaProbability(1 - value, b, a);
  const logFront =
    a * Math.log(value) + b * Math.log1p(-value) + logGamma(a + b) - logGamma(a + 1) - logGamma(b);
  if (logFront < -600) return value > a / (a + b) ? 1 : 0;
  return Math.exp(logFront) * sumOfProducts((index) => (value * (a + b + index - 1)) / (a + index));
}

/** Where a rising function reaches `target`, between zero and `highest`. */
function bisect(rising: (value: number) => number, target: number, highest: number): number {
  let [low, high] = [0, highest];
  for (let step = 0; step < 200 && high - low > 1e-12 * high; step++) {
    const middle = (low + high) / 2;
    if (rising(middle) < target) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

/** `freedom` need not be whole. */
export function chiSquareQuantile(probability: number, freedom: number): number {
  const highest = freedom + 15 * Math.sqrt(freedom) + 100;
  return bisect((value) => chiSquareProbability(value, freedom), probability, highest);
}

/** The size that a standard normal variable exceeds with this probability. */
export function normalLimit(significance: number): number {
  return Math.sqrt(chiSquareQuantile(1 - significance, 1));
}

/** The same for Pope's τ, whose square over the redundancy has a beta distribution. NaN unless the redundancy exceeds 1. */
export function tauLimit(significance: number, redundancy: number): number {
  if (!(redundancy > 1)) return NaN;
  const share = bisect((value) => betaProbability(value, 0.5, (redundancy - 1) / 2), 1 - significance, 1);
  return Math.sqrt(redundancy * share);
}
