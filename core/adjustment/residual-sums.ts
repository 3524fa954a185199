import type { GroupSystem } from './arc-system.ts';
import { clippedVariance, type Huber } from './huber.ts';
import { lagSums, type LagSums } from './serial-correlation.ts';

/** What a group's used residuals tell of its noise. */
export interface ResidualSums {
  /** In stated sigmas. Under Huber's rule the residuals are clipped at the bend, and the sum is made unbiased again. */
  readonly squares: number;
  readonly lags: LagSums;
}

export function residualSums({ linearised, edited }: GroupSystem, huber: Huber | undefined): ResidualSums {
  const { robustWeights, residuals, rows } = edited;
  const sigmas = robustWeights?.map((weight, row) => linearised.sigmas[row] / weight) ?? linearised.sigmas;
  const squares = rows.reduce((total, row) => total + (residuals[row] / sigmas[row]) ** 2, 0);
  return {
    squares: robustWeights ? squares / clippedVariance(huber!.threshold) : squares,
    lags: lagSums(edited, sigmas, linearised.width),
  };
}
