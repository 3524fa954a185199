import { range } from 'd3-array';
import { compareBand } from '../../field/comparison.ts';
import {
  convertModel,
  harmonicIndex,
  toDegree,
  type GravityModel,
  type Harmonics,
} from '../../field/harmonics.ts';
import { disturbingHarmonics, type NormalField } from '../../field/normal-field.ts';
import { cumsum, sum } from '../../numeric/statistics.ts';
import type { CoefficientPrior } from './equations.ts';

// Sizes are the RMS of geoid heights, on the sphere of the coefficients. Lists by degree begin at degree 0.

export interface ErrorSpectrum {
  /** The errors without the data. */
  readonly priors: readonly number[];
  readonly sigmas: readonly number[];
  /** The error of all degrees from 2 up to each. */
  readonly cumulative: Float64Array;
  /** The last degree before the data first take less than half of its variance. */
  readonly resolvedDegree: number;
}

export function degreeHeights(field: Harmonics): number[] {
  return range(field.degree + 1).map((n) => compareBand(field, field, n, n).first);
}

export function errorSpectrum(errors: Harmonics, { radius, deviations }: CoefficientPrior): ErrorSpectrum {
  const sigmas = degreeHeights(errors);
  const priors = sigmas.map((_, n) => radius * deviations[n] * Math.sqrt(2 * n + 1));
  const unresolved = sigmas.findIndex((sigma, n) => n >= 2 && sigma > Math.SQRT1_2 * priors[n]);
  return {
    priors,
    sigmas,
    cumulative: cumsum(sigmas, (sigma, n) => (n < 2 ? 0 : sigma ** 2)).map(Math.sqrt),
    resolvedDegree: unresolved < 0 ? errors.degree : unresolved - 1,
  };
}

/** The size of one order within a band of degrees. NaN if the band ends below that order. */
export function orderHeight(
  { radius, cosine, sine }: Harmonics,
  order: number,
  lowest: number,
  highest: number,
): number {
  if (order > highest) return NaN;
  const indices = range(Math.max(lowest, order), highest + 1).map((n) => harmonicIndex(n, order));
  return radius * Math.sqrt(sum(indices, (index) => cosine[index] ** 2 + sine[index] ** 2));
}

/** A solution and another model as far as both go, on the solution's constants and less the normal field. */
export function comparableFields(
  solution: GravityModel,
  other: GravityModel,
  normal: NormalField,
): [Harmonics, Harmonics] {
  // Data that do not say their tide system are compared as they are.
  const { tideSystem } = solution.tideSystem === 'unknown' ? other : solution;
  const degree = Math.min(other.degree, solution.degree);
  const converted = convertModel(toDegree(other, degree), { ...solution, tideSystem });
  const band = { lowestDegree: 2, degree };
  return [disturbingHarmonics(solution, normal, band), disturbingHarmonics(converted, normal, band)];
}
