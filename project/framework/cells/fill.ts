import { MILLIGAL } from '../../../core/earth/constants.ts';
import type { GridLayout } from '../../../core/field/geographic-grid.ts';
import { centreValues, nodeAt } from '../../../core/geoid/lattice.ts';
import { surfaceFitMeans, type BlockSource } from '../../../core/geoid/surface-fit.ts';
import { counted } from '../../../core/input-error.ts';
import { concatenate } from '../../../core/numeric/concatenate.ts';
import { Workspace } from '../../../core/numeric/workspace.ts';
import { noiseVariances, reconcile, warnOfWeakFit } from '../covariance/fitting.ts';
import { KnownField } from '../field/known-field.ts';
import { observedValues, reduceSets, seriesOf, type ReducedSet } from '../field/observations.ts';
import { joinSites, type Places } from '../field/places.ts';
import { warnOfGaps } from '../field/terrain.ts';
import type { Inputs } from '../inputs.ts';
import type { RunContext } from '../method.ts';
import { collocateCells, type Collocated } from './collocate.ts';
import { cellPlaces } from './layout.ts';
import type { CellsPlan, GravityComponent } from './plan.ts';

/** Gravity less the model and the terrain, on a grid. SI, with NaN in gaps. */
export interface Cells {
  readonly layout: GridLayout;
  readonly component: GravityComponent;
  /** Of the surface that the values belong to; also in gaps. Only a given grid can have negative ones. */
  readonly heights: Float64Array;
  /** At the cells' centres, which is what the integrals take. */
  readonly residual: Float64Array;
  /** Over the cells. */
  readonly means: Float64Array;
  readonly sigma: Float64Array;
  /** The model and the terrain, ready for the cells, the observations and the places that were named. */
  readonly field: KnownField;
  readonly sets: readonly ReducedSet[];
  /** Only from collocation. */
  readonly collocated?: Collocated;
  /** Only from the surface fit. */
  readonly sources?: readonly BlockSource[];
}

type Filled = Omit<Cells, 'layout' | 'component' | 'heights' | 'field'>;

/** Where neither the data nor the settings state an error, and none is fitted. */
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

/** The model is synthesised along the grid's parallels, which is much quicker than at its points. */
async function takeAsGiven(inputs: Inputs, plan: CellsPlan, field: KnownField): Promise<Filled> {
  const { layout, cells, observed, component } = plan;
  const [{ blockSize }] = observed[0].points;
  const isUniform = observed.every(({ points }) => points.every((point) => point.blockSize === blockSize));
  const homes = observed.map(({ points }) =>
    points.map(({ latitude, longitude }) => nodeAt(layout, latitude, longitude)),
  );
  const onGrid = async (): Promise<ReducedSet[]> => {
    const [known] = await field.evaluate(
      component,
      blockSize === null ? cells : cellPlaces(layout, cells.sites.height, blockSize),
    );
    return observed.map((places, set) => {
      const [model, terrain] = [known.model, known.terrain].map((all) =>
        Float64Array.from(homes[set], (node) => all[node]),
      );
      const series = seriesOf(places, { component, model, terrain }, observedValues(places, component));
      return { name: places.name, quantity: component, series: [series] };
    });
  };
  const sets = await (isUniform ? onGrid() : reduceSets(field, observed));
  const [values, noise] = [joinResiduals(sets), statedNoise(inputs, plan, sets)];
  const [means, sigma] = [0, 1].map(() => new Float64Array(plan.gaps.length).fill(NaN));
  homes
    .flat()
    .forEach((node, index) => ([means[node], sigma[node]] = [values[index], Math.sqrt(noise[index])]));
  return { sets, means, sigma, residual: blockSize === null ? means : centreValues(layout, means) };
}

async function gridScattered(
  inputs: Inputs,
  plan: CellsPlan,
  field: KnownField,
  context: RunContext,
): Promise<Filled> {
  const { layout, gaps, observed, covariance } = plan;
  const sets = (await reduceSets(field, observed)).map((set) => reconcile(inputs, covariance, set));
  if (plan.gridding === 'collocation') {
    const collocated = await collocateCells(plan, sets, context);
    warnOfWeakFit(inputs, collocated.fit);
    const { means, sigma } = collocated;
    return { sets, means, sigma, residual: centreValues(layout, means), collocated };
  }
  context.progress('Gridding', 0);
  const noise = statedNoise(inputs, plan, sets).map((variance) => Math.max(variance, LEAST_VARIANCE));
  const data = { sites: joinSites(observed), values: joinResiduals(sets), noise };
  const {
    values: means,
    sigma,
    sources,
  } = surfaceFitMeans(new Workspace(), layout, data, (node) => gaps[node] === 1);
  return { sets, means, sigma, residual: centreValues(layout, means), sources };
}

/** `others` are the places at which the field will be asked for afterwards. */
export async function fillCells(
  inputs: Inputs,
  plan: CellsPlan,
  others: readonly Places[],
  context: RunContext,
): Promise<Cells> {
  const { reference, terrain, observed, cells, layout, component } = plan;
  const field = new KnownField(reference, terrain, joinSites([...observed, cells, ...others]), context);
  warnOfGaps(inputs, terrain, field.terrainGaps);
  const filled = await (plan.gridding === 'given'
    ? takeAsGiven(inputs, plan, field)
    : gridScattered(inputs, plan, field, context));
  return { ...filled, layout, component, heights: cells.sites.height, field };
}
