import jStat from 'jstat';

/** The probability of a smaller value. */
export function chiSquareProbability(value: number, freedom: number): number {
  return jStat.chisquare.cdf(value, freedom);
}

/** `freedom` need not be whole. */
export function chiSquareQuantile(probability: number, freedom: number): number {
  return jStat.chisquare.inv(probability, freedom);
}

/** The size that a standard normal variable exceeds with this probability. */
export function normalLimit(significance: number): number {
  return -jStat.normal.inv(significance / 2, 0, 1);
}

/** The same for Pope's τ, whose square over the redundancy has a beta distribution. NaN unless the redundancy exceeds 1. */
export function tauLimit(significance: number, redundancy: number): number {
  if (!(redundancy > 1)) return NaN;
  return Math.sqrt(redundancy * jStat.beta.inv(1 - significance, 0.5, (redundancy - 1) / 2));
}
