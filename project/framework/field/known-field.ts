import { range } from 'd3-array';
import { MEAN_RADIUS } from '../../../core/earth/constants.ts';
import {
  joinDerivatives,
  sliceSites,
  zeroDerivatives,
  type DerivativeOrder,
  type Derivatives,
  type Sites,
} from '../../../core/field/derivatives.ts';
import { applyFunctional, derivativeOrder } from '../../../core/field/functionals.ts';
import { plumbLineCurvature } from '../../../core/field/gravity-corrections.ts';
import { normalGravity } from '../../../core/field/normal-field.ts';
import { synthesiseOnPool } from '../../../core/field/synthesis-plan.ts';
import { plateAndSea, plateAttraction, separationFactors } from '../../../core/field/terrain/bouguer.ts';
import { interpolateCubic } from '../../../core/field/terrain/cubic.ts';
import { surfaceHeight } from '../../../core/field/terrain/heights.ts';
import { prepareTerrain, type Terrain } from '../../../core/field/terrain/model.ts';
import { counted } from '../../../core/input-error.ts';
import { concatenate } from '../../../core/numeric/concatenate.ts';
import { gather } from '../../../core/progress.ts';
import type { SettingValues } from '../../store/runs.ts';
import type { Inputs } from '../inputs.ts';
import type { RunContext } from '../method.ts';
import type { Conventions } from '../results/findings.ts';
import { blockMeans } from './block-means.ts';
import { joinSites, type Places } from './places.ts';
import { COMPONENTS, componentsOf, type Component, type Quantity } from './quantities.ts';
import { chosenReference, planModel, referenceConventions, type Reference } from './reference.ts';
import { chosenTerrain, describeTerrain, terrainName, type TerrainPlan } from './terrain.ts';

/** What is removed from an observation, or restored to a prediction. SI. */
export interface Known {
  readonly component: Component;
  /** With whatever else is known of the component, such as normal gravity. */
  readonly model: Float64Array;
  readonly terrain: Float64Array;
}

const SITES_A_TASK = 512;

/** The reference model and the residual terrain, evaluated on the pool. */
export class KnownField {
  /** Holds every site that will be asked for. */
  readonly region: Sites;
  readonly #reference: Reference;
  readonly #plan: TerrainPlan;
  readonly #context: RunContext;
  readonly #terrain: Terrain | null;

  constructor(reference: Reference, plan: TerrainPlan, region: Sites, context: RunContext) {
    this.region = region;
    this.#reference = reference;
    this.#plan = plan;
    this.#context = context;
    this.#terrain = plan.hasEffects
      ? prepareTerrain(plan.model()!.grids, {
          region,
          degree: Math.max(2, reference.degree),
          density: plan.density,
          reach: plan.reach,
        })
      : null;
  }

  /** Cells without a height that the terrain effects had to do without. */
  get terrainGaps(): number {
    return this.#terrain?.gaps ?? 0;
  }

  #inPieces<Result>(
    stage: string,
    count: number,
    size: number,
    task: (first: number, end: number) => Promise<Result>,
  ): Promise<Result[]> {
    const tasks = range(0, count, size).map((first) => task(first, Math.min(count, first + size)));
    return gather(tasks, (fraction) => this.#context.progress(stage, fraction));
  }

  #bySites<Result>(stage: string, sites: Sites, task: (sites: Sites) => Promise<Result>): Promise<Result[]> {
    return this.#inPieces(stage, sites.height.length, SITES_A_TASK, (first, end) =>
      task(sliceSites(sites, first, end)),
    );
  }

  async #modelAt(places: Places, order: DerivativeOrder): Promise<Derivatives> {
    const plan = planModel(this.#reference, places, order);
    if (!plan) return zeroDerivatives(places.sites.height.length, order);
    this.#reference.account.add(plan);
    const { pool, progress } = this.#context;
    return synthesiseOnPool(pool, plan, (fraction) =>
      progress(`Reference model at ${places.name}`, fraction),
    );
  }

  /** Differentiates the model's disturbing potential and the residual terrain's: see `residualTerrainEffects` for `isBuried`. */
  async derivatives(
    places: Places,
    order: DerivativeOrder,
    isBuried: boolean = false,
  ): Promise<{ model: Derivatives; terrain: Derivatives }> {
    const { name, sites } = places;
    const [terrain, count] = [this.#terrain, sites.height.length];
    const model = await this.#modelAt(places, order);
    const pieces = terrain
      ? await this.#bySites(`Terrain effects at ${name}`, sites, (some) =>
          this.#context.pool.residualTerrainEffects({ terrain, order, isBuried, sites: some }),
        )
      : [];
    return { model, terrain: joinDerivatives(pieces, count, order) };
  }

  /** What a Bouguer anomaly takes away: all the masses of the terrain model if it is applied, otherwise a plate. */
  async topography({ name, sites, points }: Places): Promise<Float64Array> {
    const terrain = this.#terrain;
    if (!terrain)
      return sites.height.map((height, row) =>
        plateAndSea(height, points[row].depth ?? 0, this.#plan.density),
      );
    const pieces = await this.#bySites(`Topography at ${name}`, sites, (some) =>
      this.#context.pool.topographicAttraction({ terrain, sites: some }),
    );
    return concatenate(pieces);
  }

  /** The smooth surface stands for the model's own terrain. It is negative only in dry basins, and NaN where it is not known. */
  smoothHeights({ latitude, longitude }: Sites): Float64Array {
    const surface = this.#terrain?.reference;
    return latitude.map((value, index) => {
      if (!surface) return NaN;
      const smooth = interpolateCubic(surface, value, longitude[index]);
      return smooth < 0 && !(surfaceHeight(this.#plan.model()!.grids, value, longitude[index]) < 0)
        ? 0
        : smooth;
    });
  }

  normalGravity({ latitude, height }: Sites): Float64Array {
    return height.map((value, index) => normalGravity(this.#reference.normal, latitude[index], value));
  }

  async #atPoints(quantity: Quantity, places: Places): Promise<Known[]> {
    const { normal, frame, potentialExcess, isHelmert } = this.#reference;
    const { sites } = places;
    const components = componentsOf(quantity);
    const order = derivativeOrder(
      quantity === 'geoid-height' ? 'anomaly' : COMPONENTS[components[0]].functional,
    );
    const fields = await this.derivatives(places, order);
    const topography = quantity === 'bouguer' ? await this.topography(places) : null;
    const gravity = this.normalGravity(sites);

    const knownOf = (component: Component): Known => {
      const { functional } = COMPONENTS[component];
      const terrain = applyFunctional(functional, fields.terrain, sites, normal, frame);
      const model = applyFunctional(functional, fields.model, sites, normal, frame);
      const add = (target: Float64Array, term: (index: number) => number): void =>
        target.forEach((_, index) => (target[index] += term(index)));
      // Heiskanen and Moritz 1967, (2-178) and (2-179).
      if (functional === 'height-anomaly') add(model, (index) => -potentialExcess / gravity[index]);
      if (functional === 'anomaly')
        add(model, (index) => (2 * potentialExcess) / (MEAN_RADIUS + sites.height[index]));
      if (component === 'gravity') add(model, (index) => gravity[index]);
      if (component === 'bouguer') add(model, (index) => -topography![index]);
      if (component === 'xi' && isHelmert)
        add(model, (index) => plumbLineCurvature(normal, sites.latitude[index], sites.height[index]));
      if (component === 'geoid-height') {
        const [anomaly, factors] = [knownOf('anomaly'), separationFactors(normal, sites)];
        add(
          model,
          (index) =>
            factors[index] *
            (anomaly.model[index] - plateAttraction(sites.height[index], this.#plan.density)),
        );
        add(terrain, (index) => factors[index] * anomaly.terrain[index]);
      }
      return { component, model, terrain };
    };
    return components.map(knownOf);
  }

  /** A point with a block size gets the mean over its block. */
  evaluate(quantity: Quantity, places: Places): Promise<Known[]> {
    if (places.points.every(({ blockSize }) => blockSize === null)) return this.#atPoints(quantity, places);
    return blockMeans(quantity, places, (nodes) => this.#atPoints(quantity, nodes), {
      degree: this.#reference.degree,
      grids: this.#terrain && this.#plan.model()!.grids,
      density: this.#plan.density,
    });
  }
}

export interface KnownPlan {
  readonly reference: Reference;
  readonly terrain: TerrainPlan;
}

/** `places` are all that it will be asked for. */
export function knownField(
  inputs: Inputs,
  { reference, terrain }: KnownPlan,
  places: readonly Places[],
  context: RunContext,
): KnownField {
  const field = new KnownField(reference, terrain, joinSites(places), context);
  if (field.terrainGaps > 0)
    inputs.warn(
      `The terrain model ${terrainName(terrain)} has no height in ${counted(field.terrainGaps, 'cell')} near the points. They carry no residual mass.`,
    );
  return field;
}

/** The settings that were left to the model and the terrain. */
export function chosenField({ reference, terrain }: KnownPlan): SettingValues {
  return { ...chosenReference(reference), ...chosenTerrain(terrain) };
}

/** What is removed and restored. `own` stands between the model's conventions and the terrain's. */
export function fieldConventions({ reference, terrain }: KnownPlan, own: Conventions = {}): Conventions {
  return { ...referenceConventions(reference), ...own, Terrain: describeTerrain(terrain, reference.degree) };
}
