import {
  globalModel,
  levelOf,
  potentialDegreeVariances,
  scaleForVariance,
  type CovarianceModel,
} from '../../../core/collocation/covariance-model.ts';
import { weightOf } from '../../../core/collocation/signals.ts';
import { harmonicCount, harmonicIndex } from '../../../core/field/harmonics.ts';
import { largestCellArc } from '../../../core/geoid/cell-weights.ts';
import { capResponses, fullResponse, type StokesKernel } from '../../../core/geoid/stokes-kernel.ts';
import { mean, rootMeanSquare } from '../../../core/numeric/statistics.ts';
import type { Cells } from '../../framework/cells/fill.ts';
import { KnownField } from '../../framework/field/known-field.ts';
import type { Places } from '../../framework/field/places.ts';
import type { RunContext } from '../../framework/method.ts';
import type { IntegralPlan } from './plan.ts';

// What a kernel on its cap makes of each degree, and what follows from that.

export type IntegralComponent = 'height-anomaly' | 'xi' | 'eta';

/** The field that is finer than the cells is summed to this many times their degree. */
const BEYOND_CELLS = 20;
const MOST_DEGREES = 20_000;

/** The share of each degree that the integral misses: the truncation coefficient over that of the whole sphere. */
export function missedShares(kernel: StokesKernel, highest: number): Float64Array {
  return capResponses(kernel, highest).map((response, n) =>
    n < 2 ? 0 : 1 - response / fullResponse(kernel.base, n),
  );
}

/** Molodensky's far-zone term, from the degrees of the model that were not removed. */
export async function farZone(
  { beyond, reference, terrain }: IntegralPlan,
  kernel: StokesKernel,
  component: IntegralComponent,
  places: Places,
  context: RunContext,
): Promise<Float64Array | null> {
  if (!beyond) return null;
  const [cosine, sine] = [beyond.cosine.slice(), beyond.sine.slice()];
  missedShares(kernel, beyond.degree).forEach((share, n) => {
    for (let index = harmonicIndex(n, 0); index < harmonicCount(n); index++) {
      cosine[index] *= share;
      sine[index] *= share;
    }
  });
  const scaled = {
    ...reference,
    degree: beyond.degree,
    disturbing: { ...beyond, cosine, sine },
    potentialExcess: 0,
    isHelmert: false,
  };
  const [{ model }] = await new KnownField(scaled, terrain, places.sites, context).evaluate(
    component,
    places,
  );
  return model;
}

/** The fitted covariance; or else the global one, scaled to the cells, above the model's own errors. */
function residualCovariance({ covariance, reference }: IntegralPlan, cells: Cells): CovarianceModel {
  if (cells.collocated) return cells.collocated.fit.model;
  const above = globalModel(reference.degree);
  const scale = scaleForVariance(above, rootMeanSquare(cells.residual.filter(Number.isFinite)) ** 2);
  return {
    ...above,
    scale,
    lowDegrees: covariance.shape.lowDegrees.map((variance) => variance * covariance.usualFactor),
  };
}

/** The variance from what the kernel misses: of the model's errors, and of the shorter waves. */
export function missedVariance(
  plan: IntegralPlan,
  cells: Cells,
  kernel: StokesKernel,
  component: IntegralComponent,
): number {
  const { layout, reference, beyond } = plan;
  const resolved = Math.ceil(Math.PI / largestCellArc(layout));
  const shares = missedShares(kernel, Math.min(MOST_DEGREES, resolved));
  const height = Math.max(0, mean(cells.heights));
  // Only a fitted covariance says how much is finer than the cells.
  const highest = resolved * (cells.collocated ? BEYOND_CELLS : 1);
  const variances = potentialDegreeVariances(residualCovariance(plan, cells), highest, 2 * levelOf(height));
  const total = variances.reduce((sum, variance, n) => {
    const isRestored = beyond !== null && n > reference.degree && n <= beyond.degree;
    const share = n > resolved ? 1 : isRestored ? 0 : (shares[n] ?? 0);
    return sum + variance * share ** 2 * (component === 'height-anomaly' ? 1 : (n * (n + 1)) / 2);
  }, 0);
  return total * weightOf(component, Math.PI / 4, height) ** 2;
}
