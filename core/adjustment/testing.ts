import { chiSquareQuantile, normalLimit, tauLimit } from '../numeric/distributions.ts';
import { sum } from '../numeric/statistics.ts';
import { LEAST_GROUP_REDUNDANCY } from './variance-groups.ts';

export interface TestLevels {
  /** The chance that a two-sided test fails although nothing is wrong. */
  readonly significance: number;
  readonly power: number;
  /** The critical value of Baarda's w. */
  readonly limit: number;
  /** δ₀: the shift of w that the test finds with that power. */
  readonly shift: number;
}

/** `power` is at least a half. */
export function testLevels(significance: number, power: number): TestLevels {
  const limit = normalLimit(significance);
  return { significance, power, limit, shift: limit + normalLimit(2 * (1 - power)) };
}

/** Observations that share a variance component. */
export interface VarianceSums {
  readonly name: string;
  readonly rows: number;
  readonly redundancy: number;
  /** In stated sigmas. */
  readonly squares: number;
  readonly correlationFactor: number;
}

export interface VarianceTest extends VarianceSums {
  /** NaN, as are the bounds, with less redundancy than 1. */
  readonly varianceFactor: number;
  readonly lowest: number;
  readonly highest: number;
  /** The critical value of Pope's τ. */
  readonly tauLimit: number;
}

/** The global test: the variance factor of right sigmas is χ² over its degrees of freedom. */
export function testVariance(sums: VarianceSums, significance: number): VarianceTest {
  const { redundancy, squares, correlationFactor: factor } = sums;
  if (!(redundancy >= 1)) return { ...sums, varianceFactor: NaN, lowest: NaN, highest: NaN, tauLimit: NaN };
  // The squares of a first-order autoregression scatter as (1 - ρ²)/(1 + ρ²) as many independent ones do.
  const freedom = Math.max(1, (redundancy * 2 * factor) / (factor ** 2 + 1));
  return {
    ...sums,
    varianceFactor: squares / redundancy,
    lowest: chiSquareQuantile(significance / 2, freedom) / freedom,
    highest: chiSquareQuantile(1 - significance / 2, freedom) / freedom,
    tauLimit: tauLimit(significance, redundancy),
  };
}

/** The test of all groups together. */
export function globalTest(groups: readonly VarianceSums[], significance: number): VarianceTest {
  const rows = sum(groups, (group) => group.rows);
  return testVariance(
    {
      name: 'All observations',
      rows,
      redundancy: sum(groups, ({ redundancy }) => redundancy),
      squares: sum(groups, ({ squares }) => squares),
      correlationFactor: sum(groups, (group) => group.rows * group.correlationFactor) / rows,
    },
    significance,
  );
}

export interface ResidualTest {
  /** The residual over its own error: from the stated sigma (Baarda), and from the group's noise (Pope). */
  readonly w: number;
  readonly tau: number;
  /** The error of the observation that would explain its residual. */
  readonly blunder: number;
  /** The smallest one that the test finds with the stated power. */
  readonly detectable: number;
}

/** Below this redundancy number, no other observation checks this one. */
const LEAST_CHECKED = 1e-4;

/** All NaN for an observation that is not checked. */
export function testResidual(
  { residual, sigma, redundancy }: { residual: number; sigma: number; redundancy: number },
  group: VarianceTest,
  { shift }: TestLevels,
): ResidualTest {
  const root = redundancy >= LEAST_CHECKED ? Math.sqrt(redundancy) : NaN;
  const scale = Math.sqrt(group.varianceFactor);
  const w = residual / (sigma * root);
  return {
    w,
    tau: w / scale,
    blunder: residual / root ** 2,
    detectable: (shift * sigma * (group.redundancy >= LEAST_GROUP_REDUNDANCY ? scale : 1)) / root,
  };
}
