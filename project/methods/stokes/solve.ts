import type { Sites } from '../../../core/field/derivatives.ts';
import { interpolateGrid } from '../../../core/field/geographic-grid.ts';
import { largestCellArc } from '../../../core/geoid/cell-weights.ts';
import type { Integrand } from '../../../core/geoid/convolution.ts';
import { integrateGrid } from '../../../core/geoid/integration.ts';
import type { Direction } from '../../../core/geoid/kernel-table.ts';
import { interpolateSmoothly, placeIn } from '../../../core/geoid/lattice.ts';
import { integralFactors, verticalRates } from '../../../core/geoid/residual-field.ts';
import {
  stokesKernel,
  tabulateStokes,
  type KernelChoice,
  type StokesKernel,
} from '../../../core/geoid/stokes-kernel.ts';
import { rootMeanSquare } from '../../../core/numeric/statistics.ts';
import { Workspace } from '../../../core/numeric/workspace.ts';
import { fillCells, type Cells } from '../../framework/cells/fill.ts';
import type { MappedChapter } from '../../framework/cells/results.ts';
import { continueToSeaLevel } from '../continuation/step.ts';
import type { Known } from '../../framework/field/known-field.ts';
import type { Places } from '../../framework/field/places.ts';
import type { Component } from '../../framework/field/quantities.ts';
import type { Inputs } from '../../framework/inputs.ts';
import type { RunContext } from '../../framework/method.ts';
import { condense, type Condensation } from './helmert.ts';
import type { IntegralPlan } from './plan.ts';
import type { IntegralQuantity } from './settings.ts';
import { farZone, missedVariance, type IntegralComponent } from './spectrum.ts';

/** One component with everything put back. With Helmert's condensation, `terrain` is less the layer in the cells. */
export interface Integrated extends Known {
  /** The integral over the cap. */
  readonly near: Float64Array;
  readonly far: Float64Array | null;
  /** Only of geoid heights with Helmert's condensation. */
  readonly indirect: Float64Array | null;
  /** NaN where it is masked, as `sigma` is. */
  readonly value: Float64Array;
  readonly sigma: Float64Array;
  /** The share of the kernel's weight that lies on cells with data. */
  readonly coverage: Float64Array;
}

interface AtNodes {
  /** At sea level if the gravity was continued there, else on the cells' surface. */
  readonly values: Float64Array;
  /** From sea level to the cells' surface, if the gravity was continued. */
  readonly lifts: Float64Array | null;
  readonly variances: Float64Array;
  readonly condensed: Float64Array | null;
  /** Of the values with height. */
  readonly rates: Float64Array;
}

/** What is done to the cells before they are integrated. */
interface Steps {
  readonly condensation: Condensation | null;
  /** The residuals at sea level. */
  readonly continued: Float64Array | null;
  readonly chapters: readonly MappedChapter[];
}

const DIRECTIONS: Readonly<Record<IntegralComponent, Direction>> = {
  'height-anomaly': 'none',
  xi: 'north',
  eta: 'east',
};
/** Rows on either side of a place that its interpolation may need. */
const INTERPOLATED_ROWS = 6;

const partOf = (component: Component): IntegralComponent =>
  component === 'xi' || component === 'eta' ? component : 'height-anomaly';

/** The residual gravity of the cells, integrated by any kernel, with the model and the terrain restored. */
export class Integral {
  readonly cells: Cells;
  readonly kernel: StokesKernel;
  readonly steps: Steps;
  readonly #plan: IntegralPlan;
  readonly #context: RunContext;
  readonly #workspace = new Workspace();
  readonly #nodes = new Map<IntegralComponent, AtNodes>();
  #coverage: Float64Array | undefined;

  constructor(plan: IntegralPlan, cells: Cells, steps: Steps, context: RunContext) {
    this.cells = cells;
    this.#plan = plan;
    this.#context = context;
    this.steps = steps;
    this.kernel = this.#kernelOf(plan.choice);
  }

  #kernelOf(choice: KernelChoice): StokesKernel {
    return stokesKernel(this.#workspace, choice, largestCellArc(this.cells.layout));
  }

  /** The first of the results is that of the gravity. */
  async #integrate(
    kernel: StokesKernel,
    component: IntegralComponent,
    more: readonly Integrand[],
    isWanted?: (row: number) => boolean,
  ): Promise<Float64Array[]> {
    const { layout } = this.cells;
    const { pool, progress } = this.#context;
    const [residual, layer] = [this.steps.continued ?? this.cells.residual, this.steps.condensation?.gravity];
    const gravity = layer ? residual.map((value, node) => value + layer[node]) : residual;
    const direction = DIRECTIONS[component];
    const [sums, ...others] = await integrateGrid(
      pool,
      layout,
      tabulateStokes(kernel, direction),
      [{ values: gravity, weighting: 'plain' }, ...more],
      isWanted ? undefined : (fraction) => progress('Integrating', fraction),
      isWanted,
    );
    return [integralFactors(layout, direction).map((factor, node) => factor * sums[node]), ...others];
  }

  async #atNodes(component: IntegralComponent): Promise<AtNodes> {
    const known = this.#nodes.get(component);
    if (known) return known;
    const { layout, residual, sigma, heights } = this.cells;
    const direction = DIRECTIONS[component];
    const present: Integrand = {
      values: residual.map((value) => Number(!Number.isNaN(value))),
      weighting: 'share',
    };
    const { condensation, continued } = this.steps;
    const [values, squares, shares, layer] = await this.#integrate(this.kernel, component, [
      {
        values: sigma.map((error) => error ** 2),
        weighting: this.#plan.areMeans ? 'squared-means' : 'squared',
      },
      present,
      ...(condensation ? [{ values: condensation.gravity, weighting: 'plain' } as const] : []),
    ]);
    this.#coverage ??=
      direction === 'none' ? shares : (await this.#integrate(this.kernel, 'height-anomaly', [present]))[1];
    const condensed = (await condensation?.effect(direction)) ?? null;
    const factors = integralFactors(layout, direction);
    const usual = rootMeanSquare(
      values
        .map((value, node) => value - (condensed ? factors[node] * layer[node] : 0))
        .filter((value, node) => Number.isFinite(value + residual[node])),
    );
    // Cells finer than the data share their errors. That adds up in a height, and not in a slope.
    const sharing = direction === 'none' ? Math.max(1, this.#plan.spacing / largestCellArc(layout)) ** 2 : 1;
    const missed = missedVariance(this.#plan, this.cells, this.kernel, component);
    const variances = factors.map(
      (factor, node) =>
        sharing * factor ** 2 * Math.max(0, squares[node]) +
        missed +
        // With half the weight on gaps, half the variance of the result is unknown.
        2 * (usual * (1 - shares[node])) ** 2 +
        // What the kernel truncates of the condensed terrain.
        (condensed ? (factor * layer[node] - condensed[node]) ** 2 : 0),
    );
    const rates = verticalRates(layout, direction, residual);
    // By the trapezoidal rule.
    const lifts =
      continued &&
      verticalRates(layout, direction, continued).map(
        (rate, node) => ((rate + rates[node]) / 2) * heights[node],
      );
    const nodes = { values, variances, condensed, rates, lifts };
    this.#nodes.set(component, nodes);
    return nodes;
  }

  #sample(
    values: Float64Array,
    { latitude, longitude }: Sites,
    interpolate = interpolateSmoothly,
  ): Float64Array {
    const grid = { ...this.cells.layout, values };
    return latitude.map((value, row) => interpolate(grid, value, longitude[row]));
  }

  /** Adds the integral to what is `known` at the places. */
  async restore(known: Known, places: Places): Promise<Integrated> {
    const { component } = known;
    const { sites } = places;
    const part = partOf(component);
    const { values, variances, condensed, rates, lifts } = await this.#atNodes(part);
    const isGeoid = component === 'geoid-height';
    const { model, terrain, indirect } = (isGeoid && (await this.steps.condensation?.atSeaLevel(places))) || {
      ...known,
      indirect: null,
    };
    const [surface, rate, own] = [this.cells.heights, rates, values].map((nodes) =>
      this.#sample(nodes, sites),
    );
    const lift = lifts && this.#sample(lifts, sites);
    // The geoid lies at sea level, and the residual field goes on down to it.
    const near =
      isGeoid && lift
        ? own
        : own.map(
            (value, row) =>
              value + (lift?.[row] ?? 0) + rate[row] * ((isGeoid ? 0 : sites.height[row]) - surface[row]),
          );
    const layer = condensed && this.#sample(condensed, sites);
    const effect = layer ? terrain.map((value, row) => value - layer[row]) : terrain;
    const far = await farZone(this.#plan, this.kernel, part, places, this.#context);
    const coverage = this.#sample(this.#coverage!, sites, interpolateGrid).map(
      (share) => Math.abs(Number(share.toFixed(4))) || 0,
    );
    const least = this.#plan.settings.coverage;
    const value = near.map((sum, row) =>
      coverage[row] >= least
        ? model[row] + effect[row] + sum + (far?.[row] ?? 0) + (indirect?.[row] ?? 0)
        : NaN,
    );
    const sigma = this.#sample(variances, sites, interpolateGrid).map((variance, row) =>
      Number.isNaN(value[row]) ? NaN : Math.sqrt(variance),
    );
    return { component, model, terrain: effect, near, far, indirect, value, sigma, coverage };
  }

  async predict(quantity: IntegralQuantity, places: Places): Promise<Integrated[]> {
    const results: Integrated[] = [];
    for (const known of await this.cells.field.evaluate(quantity, places))
      results.push(await this.restore(known, places));
    return results;
  }

  /** What another kernel would make of a result. */
  async withKernel(choice: KernelChoice, result: Integrated, places: Places): Promise<Float64Array> {
    const { layout } = this.cells;
    const { sites } = places;
    const [part, kernel] = [partOf(result.component), this.#kernelOf(choice)];
    const rows = sites.latitude.map(
      (latitude, index) => placeIn(layout, latitude, sites.longitude[index])[0],
    );
    const [values] = await this.#integrate(kernel, part, [], (row) =>
      rows.some((own) => Math.abs(own - row) <= INTERPOLATED_ROWS),
    );
    const [after, before] = [values, (await this.#atNodes(part)).values].map((nodes) =>
      this.#sample(nodes, sites),
    );
    const far = await farZone(this.#plan, kernel, part, places, this.#context);
    return result.value.map(
      (value, row) => value + after[row] - before[row] + (far ? far[row] - result.far![row] : 0),
    );
  }
}

/** `places` are all that will be asked for. */
export async function solveIntegral(
  inputs: Inputs,
  plan: IntegralPlan,
  places: readonly Places[],
  context: RunContext,
): Promise<Integral> {
  const cells = await fillCells(inputs, plan, places, context);
  const condensation = plan.settings.reduction === 'helmert' ? await condense(plan, cells, context) : null;
  const down = plan.settings.continuation ? await continueToSeaLevel(cells, context) : null;
  const steps = { condensation, continued: down?.residual ?? null, chapters: down ? [down.chapter] : [] };
  return new Integral(plan, cells, steps, context);
}
