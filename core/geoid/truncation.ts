import {
  globalModel,
  levelOf,
  potentialDegreeVariances,
  scaleForVariance,
  type CovarianceModel,
} from '../collocation/covariance-model.ts';
import { weightOf } from '../collocation/signals.ts';
import { harmonicCount, harmonicIndex, type Harmonics } from '../field/harmonics.ts';
import { mean, rootMeanSquare, withoutGaps } from '../numeric/statistics.ts';
import { largestCellArc } from './cell-weights.ts';
import type { ResidualCells } from './cells.ts';
import { capResponses, fullResponse, type StokesKernel } from './stokes-kernel.ts';

// What a kernel on its cap makes of each degree, and what follows from that.

export type IntegralComponent = 'height-anomaly' | 'xi' | 'eta';

/** What is known of the field that the cells hold. */
export interface ResidualSpectrum {
  readonly model: CovarianceModel;
  /** Only a fitted covariance says how much is finer than the cells. */
  readonly isFitted: boolean;
  /** The first and the last of the degrees whose far zone is restored from a model. */
  readonly restored: readonly [number, number];
}

/** The field that is finer than the cells is summed to this many times their degree. */
const BEYOND_CELLS = 20;
const MOST_DEGREES = 20_000;

/** The share of each degree that the integral misses: the truncation coefficient over that of the whole sphere. */
export function missedShares(kernel: StokesKernel, highest: number): Float64Array {
  return capResponses(kernel, highest).map((response, n) =>
    n < 2 ? 0 : 1 - response / fullResponse(kernel.base, n),
  );
}

/** Each degree times its factor. */
export function scaleDegrees(harmonics: Harmonics, factors: Float64Array): Harmonics {
  const [cosine, sine] = [harmonics.cosine.slice(), harmonics.sine.slice()];
  for (let n = 0; n <= harmonics.degree; n++) {
    for (let index = harmonicIndex(n, 0); index < harmonicCount(n); index++) {
      cosine[index] *= factors[n];
      sine[index] *= factors[n];
    }
  }
  return { ...harmonics, cosine, sine };
}

/** The global covariance above a model's degree, scaled to the residuals. */
export function scaledGlobalModel(degree: number, residual: Float64Array): CovarianceModel {
  const above = globalModel(degree);
  return { ...above, scale: scaleForVariance(above, rootMeanSquare(withoutGaps(residual)) ** 2) };
}

/** The variance from what the kernel misses of the model's errors, and of the shorter waves. */
export function missedVariance(
  { layout, heights }: ResidualCells,
  { model, isFitted, restored: [first, last] }: ResidualSpectrum,
  kernel: StokesKernel,
  component: IntegralComponent,
): number {
  const resolved = Math.ceil(Math.PI / largestCellArc(layout));
  const shares = missedShares(kernel, Math.min(MOST_DEGREES, resolved));
  const height = Math.max(0, mean(heights));
  const variances = potentialDegreeVariances(
    model,
    resolved * (isFitted ? BEYOND_CELLS : 1),
    2 * levelOf(height),
  );
  const total = variances.reduce((before, variance, n) => {
    const share = n > resolved ? 1 : n >= first && n <= last ? 0 : (shares[n] ?? 0);
    return before + variance * share ** 2 * (component === 'height-anomaly' ? 1 : (n * (n + 1)) / 2);
  }, 0);
  return total * weightOf(component, Math.PI / 4, height) ** 2;
}
