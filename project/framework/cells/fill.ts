import { MILLIGAL } from '../../../core/earth/constants.ts';
import type { Sites } from '../../../core/field/derivatives.ts';
import { collocateBlocks } from '../../../core/geoid/block-collocation.ts';
import { largestCellArc } from '../../../core/geoid/cell-weights.ts';
import type { ResidualCells } from '../../../core/geoid/cells.ts';
import { centreValues, fromBothSides, nodesOf } from '../../../core/geoid/lattice.ts';
import type { TileResult } from '../../../core/geoid/local-collocation.ts';
import { surfaceFitMeans, type BlockSource } from '../../../core/geoid/surface-fit.ts';
import { counted, mention } from '../../../core/input-error.ts';
import { picked, scattered, totalOf } from '../../../core/numeric/arrays.ts';
import { concatenate } from '../../../core/numeric/concatenate.ts';
import { countGaps, mean } from '../../../core/numeric/statistics.ts';
import { Workspace } from '../../../core/numeric/workspace.ts';
import { planScreening, type OwnMeans } from '../collocation/screening.ts';
import {
  ASSUMED_SIGMA,
  fitToSets,
  noiseVariances,
  reconcile,
  warnOfWeakFit,
  type FittedCovariance,
} from '../covariance/fitting.ts';
import { placeSignals } from '../covariance/signals.ts';
import { knownField, type KnownField } from '../field/known-field.ts';
import { observedValues, reduceSets, seriesIn, seriesOf, type ReducedSet } from '../field/observations.ts';
import { joinSites, type Places } from '../field/places.ts';
import type { LevelledLines } from '../lines/levels.ts';
import { progressOf, type RunContext } from '../method.ts';
import { merge, type Findings } from '../results/findings.ts';
import { cellPlaces } from './layout.ts';
import type { CellsPlan } from './plan.ts';

interface Filled {
  /** The residuals as they were gridded or given. */
  readonly means: Float64Array;
  readonly sigma: Float64Array;
  /** Only from collocation. */
  readonly collocated?: TileResult & { readonly fit: FittedCovariance };
  /** Only from the surface fit. */
  readonly sources?: readonly BlockSource[];
}

interface Reduced {
  readonly context: RunContext;
  /** The model and the terrain, ready for the cells, the observations and the places that were named. */
  readonly field: KnownField;
  readonly sets: readonly ReducedSet[];
}

/** A plan whose cells are filled, with the run that it is part of. */
export type Cells<Planned extends CellsPlan = CellsPlan> = Planned &
  Reduced &
  Filled &
  ResidualCells &
  Partial<Pick<LevelledLines, 'withOffsetErrors'>>;

type Filling = CellsPlan & Reduced;

const LEAST_VARIANCE = (1e-3 * MILLIGAL) ** 2;

const sitesOf = (sets: readonly ReducedSet[]): Sites => joinSites(seriesIn(sets).map(({ places }) => places));

/** The residuals laid end to end, with the variances that are stated for them. */
function statedData({ inputs, covariance, sets }: Filling): {
  sites: Sites;
  values: Float64Array;
  noise: Float64Array;
} {
  const noise = seriesIn(sets).map((series) => {
    const variances = noiseVariances(covariance, series, NaN);
    if (countGaps(variances) > 0)
      inputs.warn(
        `No error is stated for ${counted(countGaps(variances), 'value')} of ${series.places.name}, so 1 mGal is taken. Set the noise (${mention('noise')}) to give another.`,
      );
    return variances.map((variance) => (Number.isNaN(variance) ? ASSUMED_SIGMA ** 2 : variance));
  });
  const values = concatenate(seriesIn(sets).map(({ residual }) => residual));
  return { sites: sitesOf(sets), values, noise: concatenate(noise) };
}

function takeAsGiven(filling: Filling): Filled {
  const { sites, values, noise } = statedData(filling);
  const { layout, gaps } = filling;
  const nodes = nodesOf(layout, sites);
  const [given, variances] = [values, noise].map((own) => scattered(own, nodes, gaps.length));
  const [means, sigma] = [given.slice(), variances.map(Math.sqrt)];
  const usual = mean(noise);
  for (const node of gaps.keys()) {
    if (gaps[node] || !Number.isNaN(given[node])) continue;
    const { value, miss } = fromBothSides(layout, given, node);
    means[node] = value;
    sigma[node] = Math.sqrt(usual + miss ** 2);
  }
  return { means, sigma };
}

function fitSurfaces(filling: Filling): Filled {
  const { layout, gaps, context } = filling;
  context.progress('Gridding', 0);
  const stated = statedData(filling);
  const data = { ...stated, noise: stated.noise.map((variance) => Math.max(variance, LEAST_VARIANCE)) };
  const { values, ...fit } = surfaceFitMeans(new Workspace(), layout, data, (node) => gaps[node] === 1);
  return { means: values, ...fit };
}

async function collocate(filling: Filling): Promise<Filled> {
  const { inputs, centres, component: functional, covariance, sets, context } = filling;
  context.progress('Fitting the covariance', 0);
  const fit = fitToSets(new Workspace(), covariance, sets, () => new Map());
  warnOfWeakFit(inputs, fit);
  const samples = seriesIn(sets).map((series, index) => {
    const { signals, variances } = placeSignals(fit.model, series.component, series.places);
    const noise = noiseVariances(covariance, series, fit.sigmas[index] ?? NaN);
    return { signals, values: series.residual, noise: totalOf([noise, variances]) };
  });
  const data = { model: fit.model, samples, sites: sitesOf(sets) };
  const problem = { ...filling, ...data, functional, centres: centres.sites };
  const blocks = await collocateBlocks(context.pool, problem, progressOf(context, 'Gridding'));
  return { means: blocks.means, sigma: blocks.sigma, collocated: { ...blocks, fit } };
}

const GRIDDINGS = { given: takeAsGiven, surface: fitSurfaces, collocation: collocate };

/** Brings observations that the caller has reduced to the cells. */
export async function gridResiduals<Planned extends CellsPlan>(
  plan: Planned,
  { context, field, sets: reduced }: Reduced,
): Promise<Cells<Planned>> {
  const { inputs, layout, areMeans, spacing, gridding, covariance } = plan;
  const sets = gridding === 'given' ? reduced : reduced.map((set) => reconcile(inputs, covariance, set));
  const filling = { ...plan, context, field, sets };
  const filled = await GRIDDINGS[gridding](filling);
  const residual = areMeans ? centreValues(layout, filled.means) : filled.means;
  return { ...filling, ...filled, residual, sharing: Math.max(1, spacing / largestCellArc(layout)) };
}

/** The residuals of a given grid, with the model synthesised along its parallels, which is much quicker. Otherwise none. */
export async function reduceGiven(plan: CellsPlan, field: KnownField): Promise<ReducedSet[]> {
  const { layout, centres, heights, observed, component, gridding } = plan;
  if (gridding !== 'given') return [];
  const [{ blockSize }] = observed[0].points;
  const isUniform = observed.every(({ points }) => points.every((point) => point.blockSize === blockSize));
  if (!isUniform) return reduceSets(field, observed);
  const blocks = blockSize === null ? centres : cellPlaces(layout, heights, blockSize);
  const [known] = await field.evaluate(component, blocks);
  return observed.map((places) => {
    const nodes = nodesOf(layout, places.sites);
    const [model, terrain] = [picked(known.model, nodes), picked(known.terrain, nodes)];
    const series = seriesOf(places, { component, model, terrain }, observedValues(places, component));
    return { name: places.name, quantity: component, series: [series] };
  });
}

/** Gridding can neither estimate offsets nor reject. */
export function cellMeans({ covariance }: CellsPlan): OwnMeans {
  return { estimatesOffsets: false, rejects: () => false, covarianceOf: () => covariance };
}

/** Reduces the plan's observations and grids them. `others` are where the field will be asked for afterwards. */
export async function fillCells<Planned extends CellsPlan>(
  plan: Planned,
  others: readonly Places[],
  context: RunContext,
): Promise<Cells<Planned> & { readonly screening?: Findings }> {
  const { inputs, observed, centres, gridding } = plan;
  const field = knownField(inputs, plan, [...observed, centres, ...others], context);
  const reduced = await (gridding === 'given' ? reduceGiven(plan, field) : reduceSets(field, observed));
  const { sets, findings, lines } = await planScreening(plan, cellMeans(plan)).run(reduced, field, context);
  const cells = await gridResiduals(plan, { context, field, sets });
  return { ...cells, withOffsetErrors: lines?.withOffsetErrors, screening: merge(lines?.findings, findings) };
}
