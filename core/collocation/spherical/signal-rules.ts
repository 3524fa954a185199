import { MEAN_RADIUS, SQUARE_MILLIGAL } from '../../earth/constants.ts';
import type { Harmonics } from '../../field/harmonics.ts';
import { capFactors } from '../block-means.ts';
import { globalModel, potentialDegreeVariances } from '../covariance-model.ts';
import { degreePolynomial, type Ring } from './rings.ts';

export const SIGNAL_RULES = ['tscherning-rapp', 'kaula'] as const;

/** The size of the field in each degree from 2 up. */
export interface SignalRule {
  /** A sphere of this radius stands for the Earth's surface. */
  readonly radius: number;
  /** Gives the variance of the disturbing potential there, over all orders. */
  readonly variance: (degree: number) => number;
}

/** A half wavelength of 1 km. Kaula's rule needs an end. */
const LAST_DEGREE = 20000;
/** The variance of anomalies in degree 2, where Tscherning and Rapp's formula has a pole. */
const SECOND_DEGREE = 7.5 * SQUARE_MILLIGAL;

/** Kaula's 10⁻⁵/n² for each coefficient, or model 4 of Tscherning and Rapp 1974. `scale` multiplies the amplitudes. */
export function signalRule(
  name: (typeof SIGNAL_RULES)[number],
  scale: number,
  { gm, radius }: Pick<Harmonics, 'gm' | 'radius'>,
): SignalRule {
  if (name === 'kaula')
    return { radius, variance: (n) => (2 * n + 1) * ((scale * 1e-5 * gm) / radius / n ** 2) ** 2 };
  const lowDegrees = Float64Array.of(0, 0, SECOND_DEGREE);
  const variances = potentialDegreeVariances({ ...globalModel(2), lowDegrees }, LAST_DEGREE, 0);
  return { radius: MEAN_RADIUS, variance: (n) => scale ** 2 * variances[n] };
}

/** Gives the standard deviation of one coefficient on the given constants. */
export function coefficientDeviation(
  rule: SignalRule,
  { gm, radius }: Pick<Harmonics, 'gm' | 'radius'>,
  degree: number,
): number {
  return (
    (Math.sqrt(rule.variance(degree) / (2 * degree + 1)) * (rule.radius / radius) ** (degree + 1) * radius) /
    gm
  );
}

/** What the degrees above `degree` add to the variance of a value. */
export function omittedVariance(
  rule: SignalRule,
  gm: number,
  { functional, height, blockSize }: Pick<Ring, 'functional' | 'height' | 'blockSize'>,
  degree: number,
): number {
  const radius = rule.radius + Math.max(0, height);
  const [constant, linear, square] = degreePolynomial(functional, radius, gm / radius ** 2);
  // A block is taken as a cap of its area on the equator.
  const kept = blockSize > 0 ? capFactors(blockSize / Math.sqrt(Math.PI), LAST_DEGREE) : null;
  let total = 0;
  for (let n = degree + 1; n <= LAST_DEGREE; n++) {
    const factor = (constant + n * (linear + n * square)) * (rule.radius / radius) ** (n + 1);
    const term = rule.variance(n) * factor ** 2;
    total += term * (kept?.[n] ?? 1) ** 2;
    if (term <= 1e-9 * total) break;
  }
  return total;
}
