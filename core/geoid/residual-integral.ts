import type { Sites } from '../field/derivatives.ts';
import { interpolateGrid } from '../field/geographic-grid.ts';
import { rootMeanSquare } from '../numeric/statistics.ts';
import type { Progress } from '../progress.ts';
import { sampleNodes, type ResidualCells } from './cells.ts';
import type { CondensedLayer } from './condensation.ts';
import type { Integrand } from './convolution.ts';
import { integrateGrid, type Integrator } from './integration.ts';
import type { KernelDirection } from './kernel-table.ts';
import { placeIn } from './lattice.ts';
import { integralFactors, verticalRates } from './residual-field.ts';
import { tabulateStokes, type StokesKernel } from './stokes-kernel.ts';
import { missedVariance, type IntegralComponent, type ResidualSpectrum } from './truncation.ts';

export interface IntegralProblem {
  readonly cells: ResidualCells;
  readonly spectrum: ResidualSpectrum;
  readonly kernel: StokesKernel;
  /** The residuals at sea level, if they were continued there. */
  readonly continued?: Float64Array;
  /** The condensed terrain, whose gravity is integrated with the residuals. */
  readonly layer?: CondensedLayer;
}

/** The integral at some sites. Off the cells it is NaN. */
export interface IntegralAtSites {
  readonly near: Float64Array;
  readonly sigma: Float64Array;
  /** The share of the kernel's weight that lies on cells with data. */
  readonly coverage: Float64Array;
  /** The condensed layer's own effect, which `near` includes. */
  readonly condensed?: Float64Array;
}

interface AtNodes {
  /** At sea level if the gravity was continued there, else on the cells' surface. */
  readonly values: Float64Array;
  /** From sea level to the cells' surface, if the gravity was continued. */
  readonly lifts?: Float64Array;
  readonly variances: Float64Array;
  readonly condensed?: Float64Array;
  /** How the values change with height. */
  readonly rates: Float64Array;
}

const DIRECTIONS: Readonly<Record<IntegralComponent, KernelDirection>> = {
  'height-anomaly': 'none',
  xi: 'north',
  eta: 'east',
};
/** Rows on either side of a site that its interpolation may need. */
const INTERPOLATED_ROWS = 6;

/** The integrals of Stokes, Hotine and Vening Meinesz over residual gravity, with their errors. */
export class ResidualIntegral {
  readonly #integrator: Integrator;
  readonly #problem: IntegralProblem;
  readonly #progress: Progress;
  readonly #nodes = new Map<IntegralComponent, AtNodes>();
  #coverage: Float64Array | undefined;

  constructor(integrator: Integrator, problem: IntegralProblem, progress: Progress) {
    this.#integrator = integrator;
    this.#problem = problem;
    this.#progress = progress;
  }

  /** The first of the results is that of the gravity. */
  async #integrate(
    kernel: StokesKernel,
    direction: KernelDirection,
    more: readonly Integrand[],
    isWanted?: (row: number) => boolean,
  ): Promise<Float64Array[]> {
    const { cells, continued = cells.residual, layer } = this.#problem;
    const gravity = layer ? continued.map((value, node) => value + layer.gravity[node]) : continued;
    const [sums, ...others] = await integrateGrid(
      this.#integrator,
      cells.layout,
      tabulateStokes(kernel, direction),
      [{ values: gravity, weighting: 'plain' }, ...more],
      isWanted ? undefined : this.#progress,
      isWanted,
    );
    return [integralFactors(cells.layout, direction).map((factor, node) => factor * sums[node]), ...others];
  }

  async #atNodes(component: IntegralComponent): Promise<AtNodes> {
    const known = this.#nodes.get(component);
    if (known) return known;
    const { cells, spectrum, kernel, continued, layer } = this.#problem;
    const { layout, residual, sigma, heights, areMeans } = cells;
    const direction = DIRECTIONS[component];
    const present: Integrand = {
      values: residual.map((value) => Number(!Number.isNaN(value))),
      weighting: 'share',
    };
    // Shared errors add up in a height, and not in a slope.
    const sharingAt = (node: number): number =>
      direction === 'none' ? cells.sharing * (cells.remoteness?.[node] ?? 1) : 1;
    const [values, squares, shares, layerSums] = await this.#integrate(kernel, direction, [
      {
        values: sigma.map((error, node) => (sharingAt(node) * error) ** 2),
        weighting: areMeans ? 'squared-means' : 'squared',
      },
      present,
      ...(layer ? [{ values: layer.gravity, weighting: 'plain' } as const] : []),
    ]);
    this.#coverage ??= direction === 'none' ? shares : (await this.#integrate(kernel, 'none', [present]))[1];
    const condensed = await layer?.effect(direction);
    const factors = integralFactors(layout, direction);
    const usual = rootMeanSquare(
      values
        .map((value, node) => value - (condensed ? factors[node] * layerSums[node] : 0))
        .filter((value, node) => Number.isFinite(value + residual[node])),
    );
    const missed = missedVariance(cells, spectrum, kernel, component);
    const variances = factors.map(
      (factor, node) =>
        factor ** 2 * Math.max(0, squares[node]) +
        missed +
        // A heuristic: with half the weight on gaps, half the variance of the result is unknown.
        2 * (usual * (1 - shares[node])) ** 2 +
        // What the kernel truncates of the condensed terrain.
        (condensed ? (factor * layerSums[node] - condensed[node]) ** 2 : 0),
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

  /** At the sites' own heights, or with `isGeoid` at sea level, down to which the residual field goes on. */
  async at(component: IntegralComponent, sites: Sites, isGeoid: boolean = false): Promise<IntegralAtSites> {
    const { layout, heights } = this.#problem.cells;
    const { values, variances, condensed, rates, lifts } = await this.#atNodes(component);
    const sample = (nodes: Float64Array): Float64Array => sampleNodes(layout, nodes, sites);
    const [surface, rate, own] = [heights, rates, values].map(sample);
    const lift = lifts && sample(lifts);
    const near = own.map((value, site) =>
      isGeoid && lift
        ? value
        : value + (lift?.[site] ?? 0) + rate[site] * ((isGeoid ? 0 : sites.height[site]) - surface[site]),
    );
    const [variance, shares] = [variances, this.#coverage!].map((nodes) =>
      sampleNodes(layout, nodes, sites, interpolateGrid),
    );
    return {
      near,
      sigma: near.map((value, site) => (Number.isNaN(value) ? NaN : Math.sqrt(variance[site]))),
      coverage: shares.map((share) => Math.abs(Number(share.toFixed(4))) || 0),
      condensed: condensed && sample(condensed),
    };
  }

  /** What another kernel would add at the sites. */
  async changeWith(kernel: StokesKernel, component: IntegralComponent, sites: Sites): Promise<Float64Array> {
    const { layout } = this.#problem.cells;
    const rows = sites.latitude.map((latitude, site) => placeIn(layout, latitude, sites.longitude[site])[0]);
    const [values] = await this.#integrate(kernel, DIRECTIONS[component], [], (row) =>
      rows.some((own) => Math.abs(own - row) <= INTERPOLATED_ROWS),
    );
    const before = sampleNodes(layout, (await this.#atNodes(component)).values, sites);
    return sampleNodes(layout, values, sites).map((after, site) => after - before[site]);
  }
}
