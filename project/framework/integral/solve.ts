import { largestCellArc } from '../../../core/geoid/cell-weights.ts';
import { ResidualIntegral, type IntegralAtSites } from '../../../core/geoid/residual-integral.ts';
import { stokesKernel, type StokesKernel } from '../../../core/geoid/stokes-kernel.ts';
import {
  missedShares,
  scaleDegrees,
  scaledGlobalModel,
  type IntegralComponent,
  type ResidualSpectrum,
} from '../../../core/geoid/truncation.ts';
import { blankedAs, difference, totalOf } from '../../../core/numeric/arrays.ts';
import { Workspace } from '../../../core/numeric/workspace.ts';
import { continueToLevel } from '../cells/continuation.ts';
import type { Cells } from '../cells/fill.ts';
import { KnownField, type Known } from '../field/known-field.ts';
import type { Places } from '../field/places.ts';
import type { Component } from '../field/quantities.ts';
import { progressOf } from '../method.ts';
import { present, type Findings, type Perhaps } from '../results/findings.ts';
import { condense, condensedGeoid } from './helmert.ts';
import type { IntegralPlan } from './plan.ts';

/** One component with everything put back. With Helmert's condensation, `terrain` is less the layer in the cells. */
export interface Integrated extends Known, Pick<IntegralAtSites, 'near' | 'coverage'> {
  readonly far: Float64Array | null;
  /** Only geoid heights with Helmert's condensation have an indirect effect. */
  readonly indirect: Float64Array | null;
  /** NaN where it is masked, as `sigma` is. */
  readonly value: Float64Array;
  readonly sigma: Float64Array;
}

export interface Integral {
  readonly cells: Cells<IntegralPlan>;
  readonly kernel: StokesKernel;
  /** The integral alone, with nothing restored and nothing masked. */
  readonly residual: ResidualIntegral;
  /** The report on the continuation, if there was one. */
  readonly findings: Perhaps<Findings>;
  /** Adds the integral to what is `known` at the places. */
  restore(known: Known, places: Places): Promise<Integrated>;
}

export function integralComponent(component: Component): IntegralComponent {
  return component === 'xi' || component === 'eta' ? component : 'height-anomaly';
}

/** Molodensky's far-zone term, from the degrees of the model that were not removed. */
export async function farZone(
  { beyond, reference, terrain, context }: Cells<IntegralPlan>,
  kernel: StokesKernel,
  component: IntegralComponent,
  places: Places,
): Promise<Float64Array | null> {
  if (!beyond) return null;
  const disturbing = scaleDegrees(beyond, missedShares(kernel, beyond.degree));
  const missed = { ...reference, degree: beyond.degree, disturbing, potentialExcess: 0, isHelmert: false };
  const field = new KnownField(missed, { ...terrain, hasEffects: false }, places.sites, context);
  return (await field.evaluate(component, places))[0].model;
}

/** The fitted covariance; or else the global one, scaled to the cells, above the model's own errors. */
function spectrumOf(cells: Cells<IntegralPlan>): ResidualSpectrum {
  const { covariance, reference, beyond, collocated, residual } = cells;
  const model = collocated?.fit.model ?? {
    ...scaledGlobalModel(reference.degree, residual),
    lowDegrees: covariance.shape.lowDegrees.map((variance) => variance * covariance.usualFactor),
  };
  return { model, isFitted: collocated !== undefined, restored: [reference.degree + 1, beyond?.degree ?? 0] };
}

/** Condenses and continues the cells as the plan asks, and makes them ready to be integrated anywhere. */
export async function integrateCells(cells: Cells<IntegralPlan>): Promise<Integral> {
  const { settings, choice, layout, heights, context } = cells;
  const layer = settings.reduction === 'helmert' ? await condense(cells) : undefined;
  const down = settings.continuation ? await continueToLevel(cells, heights, 'sea level') : undefined;
  const kernel = stokesKernel(new Workspace(), choice, largestCellArc(layout));
  const problem = { cells, spectrum: spectrumOf(cells), kernel, continued: down?.values, layer };
  const residual = new ResidualIntegral(context.pool, problem, progressOf(context, 'Integrating'));

  async function restore(known: Known, places: Places): Promise<Integrated> {
    const { component } = known;
    const [part, isGeoid] = [integralComponent(component), component === 'geoid-height'];
    const { near, sigma, coverage, condensed } = await residual.at(part, places.sites, isGeoid);
    const restored = isGeoid && layer ? await condensedGeoid(cells, places) : { ...known, indirect: null };
    const { model, indirect } = restored;
    const terrain = condensed ? difference(restored.terrain, condensed) : restored.terrain;
    const far = await farZone(cells, kernel, part, places);
    const total = totalOf(present([model, terrain, near, far, indirect]));
    const value = total.map((own, row) => (coverage[row] >= settings.coverage ? own : NaN));
    return {
      component,
      model,
      terrain,
      near,
      far,
      indirect,
      value,
      sigma: blankedAs(value, sigma),
      coverage,
    };
  }
  return { cells, kernel, residual, findings: down, restore };
}
