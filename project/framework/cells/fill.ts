import { MILLIGAL } from '../../../core/earth/constants.ts';
import type { Sites } from '../../../core/field/derivatives.ts';
import { collocateBlocks } from '../../../core/geoid/block-collocation.ts';
import { largestCellArc } from '../../../core/geoid/cell-weights.ts';
import type { ResidualCells } from '../../../core/geoid/cells.ts';
import { centreValues, nodesOf } from '../../../core/geoid/lattice.ts';
import type { TileResult } from '../../../core/geoid/local-collocation.ts';
import { surfaceFitMeans, type BlockSource } from '../../../core/geoid/surface-fit.ts';
import { counted } from '../../../core/input-error.ts';
import { concatenate } from '../../../core/numeric/concatenate.ts';
import { Workspace } from '../../../core/numeric/workspace.ts';
import {
  fitToSets,
  noiseVariances,
  reconcile,
  warnOfWeakFit,
  type FittedCovariance,
} from '../covariance/fitting.ts';
import { placeSignals } from '../covariance/signals.ts';
import { knownField, type KnownField } from '../field/known-field.ts';
import { observedValues, reduceSets, seriesOf, type ReducedSet } from '../field/observations.ts';
import { joinSites, type Places } from '../field/places.ts';
import type { Inputs } from '../inputs.ts';
import type { RunContext } from '../method.ts';
import { cellPlaces } from './layout.ts';
import type { CellsPlan } from './plan.ts';

/** The cells of a run, filled. */
export interface Cells extends ResidualCells {
  readonly plan: CellsPlan;
  /** The residuals as they were gridded or given. */
  readonly means: Float64Array;
  /** The model and the terrain, ready for the cells, the observations and the places that were named. */
  readonly field: KnownField;
  readonly sets: readonly ReducedSet[];
  /** Only from collocation. */
  readonly collocated?: TileResult & { readonly fit: FittedCovariance };
  /** Only from the surface fit. */
  readonly sources?: readonly BlockSource[];
}

type Filled = Pick<Cells, 'means' | 'sigma' | 'collocated' | 'sources'>;

/** The error where neither the data nor the settings state one, and none is fitted. */
const ASSUMED_SIGMA = MILLIGAL;
const LEAST_VARIANCE = (1e-3 * MILLIGAL) ** 2;

function statedNoise(inputs: Inputs, plan: CellsPlan, sets: readonly ReducedSet[]): Float64Array {
  const variances = sets.flatMap(({ name, series: [series] }) => {
    const noise = noiseVariances(plan.covariance, series, NaN);
    const unstated = noise.filter(Number.isNaN).length;
    if (unstated > 0)
      inputs.warn(
        `No error is stated for ${counted(unstated, 'value')} of ${name}, so 1 mGal is taken. Set the noise to give another.`,
      );
    return Array.from(noise, (variance) => (Number.isNaN(variance) ? ASSUMED_SIGMA ** 2 : variance));
  });
  return Float64Array.from(variances);
}

const joinResiduals = (sets: readonly ReducedSet[]): Float64Array =>
  concatenate(sets.map(({ series }) => series[0].residual));

const sitesOf = (sets: readonly ReducedSet[]): Sites => joinSites(sets.map(({ series }) => series[0].places));

function takeAsGiven(inputs: Inputs, plan: CellsPlan, sets: readonly ReducedSet[]): Filled {
  const [values, noise] = [joinResiduals(sets), statedNoise(inputs, plan, sets)];
  const [means, sigma] = [0, 1].map(() => new Float64Array(plan.gaps.length).fill(NaN));
  nodesOf(plan.layout, sitesOf(sets)).forEach(
    (node, index) => ([means[node], sigma[node]] = [values[index], Math.sqrt(noise[index])]),
  );
  return { means, sigma };
}

function fitSurfaces(
  inputs: Inputs,
  plan: CellsPlan,
  sets: readonly ReducedSet[],
  { progress }: RunContext,
): Filled {
  progress('Gridding', 0);
  const noise = statedNoise(inputs, plan, sets).map((variance) => Math.max(variance, LEAST_VARIANCE));
  const data = { sites: sitesOf(sets), values: joinResiduals(sets), noise };
  const { values, ...fit } = surfaceFitMeans(
    new Workspace(),
    plan.layout,
    data,
    (node) => plan.gaps[node] === 1,
  );
  return { means: values, ...fit };
}

async function collocate(
  inputs: Inputs,
  { layout, cells, gaps, spacing, component: functional, covariance }: CellsPlan,
  sets: readonly ReducedSet[],
  { pool, progress }: RunContext,
): Promise<Filled> {
  progress('Fitting the covariance', 0);
  const fit = fitToSets(new Workspace(), covariance, sets, () => new Map());
  const samples = sets.map(({ series: [series] }, index) => {
    const { signals, variances } = placeSignals(fit.model, series.component, series.places);
    const noise = noiseVariances(covariance, series, fit.sigmas[index] ?? NaN);
    return { signals, values: series.residual, noise: noise.map((own, row) => own + variances[row]) };
  });
  const blocks = await collocateBlocks(
    pool,
    {
      layout,
      centres: cells.sites,
      gaps,
      functional,
      model: fit.model,
      samples,
      sites: sitesOf(sets),
      spacing,
    },
    (fraction) => progress('Gridding', fraction),
  );
  warnOfWeakFit(inputs, fit);
  return { means: blocks.means, sigma: blocks.sigma, collocated: { ...blocks, fit } };
}

const GRIDDINGS = { given: takeAsGiven, surface: fitSurfaces, collocation: collocate };

/** Brings reduced observations to the cells. */
export async function gridResiduals(
  inputs: Inputs,
  plan: CellsPlan,
  field: KnownField,
  reduced: readonly ReducedSet[],
  context: RunContext,
): Promise<Cells> {
  const { layout, component, heights, areMeans, spacing, gridding, covariance } = plan;
  const sets = gridding === 'given' ? reduced : reduced.map((set) => reconcile(inputs, covariance, set));
  const filled = await GRIDDINGS[gridding](inputs, plan, sets, context);
  const residual = areMeans ? centreValues(layout, filled.means) : filled.means;
  const sharing = Math.max(1, spacing / largestCellArc(layout));
  return { ...filled, plan, field, sets, layout, component, heights, residual, areMeans, sharing };
}

/** The residuals of a given grid, with the model synthesised along its parallels, which is much quicker. Otherwise none. */
export async function reduceGiven(plan: CellsPlan, field: KnownField): Promise<ReducedSet[]> {
  const { layout, cells, heights, observed, component, gridding } = plan;
  const [{ blockSize }] = observed[0].points;
  const isUniform = observed.every(({ points }) => points.every((point) => point.blockSize === blockSize));
  if (gridding !== 'given') return [];
  if (!isUniform) return reduceSets(field, observed);
  const [known] = await field.evaluate(
    component,
    blockSize === null ? cells : cellPlaces(layout, heights, blockSize),
  );
  return observed.map((places) => {
    const nodes = nodesOf(layout, places.sites);
    const [model, terrain] = [known.model, known.terrain].map((all) =>
      Float64Array.from(nodes, (node) => all[node]),
    );
    const series = seriesOf(places, { component, model, terrain }, observedValues(places, component));
    return { name: places.name, quantity: component, series: [series] };
  });
}

/** Reduces the plan's observations and grids them. `others` are where the field will be asked for afterwards. */
export async function fillCells(
  inputs: Inputs,
  plan: CellsPlan,
  others: readonly Places[],
  context: RunContext,
): Promise<Cells> {
  const field = knownField(inputs, plan, [...plan.observed, plan.cells, ...others], context);
  const sets = await (plan.gridding === 'given'
    ? reduceGiven(plan, field)
    : reduceSets(field, plan.observed));
  return gridResiduals(inputs, plan, field, sets, context);
}
