import { MEAN_RADIUS } from '../../../core/earth/constants.ts';
import {
  zeroDerivatives,
  type DerivativeOrder,
  type Derivatives,
  type Sites,
} from '../../../core/field/derivatives.ts';
import { applyFunctional } from '../../../core/field/functionals.ts';
import { plumbLineCurvature } from '../../../core/field/gravity-corrections.ts';
import { normalGravity } from '../../../core/field/normal-field.ts';
import { synthesiseOnPool } from '../../../core/field/synthesis-plan.ts';
import { plateAndSea, plateAttraction, separationFactors } from '../../../core/field/terrain/bouguer.ts';
import { interpolateCubic } from '../../../core/field/terrain/cubic.ts';
import {
  residualTerrainEffects,
  topographicAttraction,
  type EffectOptions,
} from '../../../core/field/terrain/effects.ts';
import { surfaceHeight } from '../../../core/field/terrain/heights.ts';
import { condensedTerrain, prepareTerrain, type Terrain } from '../../../core/field/terrain/model.ts';
import { counted } from '../../../core/input-error.ts';
import { withFewCollections } from '../../../workers/engine.ts';
import type { SettingValues } from '../../store/runs.ts';
import type { Inputs } from '../inputs.ts';
import { progressOf, type RunContext } from '../method.ts';
import type { Conventions } from '../results/findings.ts';
import { blockMeans } from './block-means.ts';
import { joinSites, type Places } from './places.ts';
import { COMPONENTS, componentsOf, orderOf, type Component, type Quantity } from './quantities.ts';
import { chosenReference, planModel, referenceConventions, type Reference } from './reference.ts';
import { chosenTerrain, describeTerrain, terrainName, terrainOptions, type TerrainPlan } from './terrain.ts';

/** What is removed from an observation, or restored to a prediction. SI. */
export interface Known {
  readonly component: Component;
  /** With whatever else is known of the component, such as normal gravity. */
  readonly model: Float64Array;
  readonly terrain: Float64Array;
}

/** The reference model and the residual terrain, evaluated on the pool. */
export class KnownField {
  readonly #reference: Reference;
  readonly #plan: TerrainPlan;
  readonly #region: Sites;
  readonly #context: RunContext;
  readonly #onGaps?: (cells: number) => void;
  #prepared?: Promise<Terrain>;

  /** `region` holds every site that will be asked for. `onGaps` is told of cells near them that have no height. */
  constructor(
    reference: Reference,
    plan: TerrainPlan,
    region: Sites,
    context: RunContext,
    onGaps?: (cells: number) => void,
  ) {
    this.#reference = reference;
    this.#plan = plan;
    this.#region = region;
    this.#context = context;
    this.#onGaps = onGaps;
  }

  async #prepare(): Promise<Terrain> {
    const options = terrainOptions(this.#plan, this.#reference.degree, this.#region);
    const progress = progressOf(this.#context, 'Reading the terrain');
    const terrain = await prepareTerrain(this.#context.pool, this.#plan.model()!.grids, options, progress);
    if (terrain.gaps > 0) this.#onGaps?.(terrain.gaps);
    return terrain;
  }

  #terrain(): Promise<Terrain> | null {
    return this.#plan.hasEffects ? (this.#prepared ??= this.#prepare()) : null;
  }

  #effectsOf(terrain: Terrain | null, { name, sites }: Places, options: EffectOptions): Promise<Derivatives> {
    if (!terrain) return Promise.resolve(zeroDerivatives(sites.height.length, options.order));
    const progress = progressOf(this.#context, `Terrain effects at ${name}`);
    return withFewCollections(() =>
      residualTerrainEffects(this.#context.pool, terrain, sites, options, progress),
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

  /** Differentiates the model's disturbing potential and the residual terrain's: see `EffectOptions` for `isBuried`. */
  async derivatives(
    places: Places,
    order: DerivativeOrder,
    isBuried: boolean = false,
  ): Promise<{ model: Derivatives; terrain: Derivatives }> {
    const terrain = await this.#effectsOf(await this.#terrain(), places, { order, isBuried });
    return { model: await this.#modelAt(places, order), terrain };
  }

  /** Of the residual terrain as a layer at sea level. */
  async condensedPotential(places: Places): Promise<Float64Array> {
    const terrain = await this.#terrain();
    const layer = terrain && condensedTerrain(terrain);
    return (await this.#effectsOf(layer, places, { order: 0, isBuried: true })).potential;
  }

  /** What a Bouguer anomaly takes away: all the masses of the terrain model if it is applied, otherwise a plate. */
  async topography({ name, sites, points }: Places): Promise<Float64Array> {
    const terrain = await this.#terrain();
    if (!terrain)
      return sites.height.map((height, row) =>
        plateAndSea(height, points[row].depth ?? 0, this.#plan.density),
      );
    return topographicAttraction(
      this.#context.pool,
      terrain,
      sites,
      progressOf(this.#context, `Topography at ${name}`),
    );
  }

  /** The smooth surface stands for the model's own terrain. It is negative only in dry basins, and NaN where it is not known. */
  async smoothHeights({ latitude, longitude }: Sites): Promise<Float64Array> {
    const surface = (await this.#terrain())?.reference;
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
    const fields = await this.derivatives(places, orderOf(quantity));
    const topography = quantity === 'bouguer' ? await this.topography(places) : null;
    const gravityAt = (index: number): number =>
      normalGravity(normal, sites.latitude[index], sites.height[index]);

    const knownOf = (component: Component): Known => {
      const { functional } = COMPONENTS[component];
      const terrain = this.#plan.hasEffects
        ? applyFunctional(functional, fields.terrain, sites, normal, frame)
        : new Float64Array(sites.height.length);
      const model = applyFunctional(functional, fields.model, sites, normal, frame);
      const add = (target: Float64Array, term: (index: number) => number): void =>
        target.forEach((_, index) => (target[index] += term(index)));
      // Heiskanen and Moritz 1967, (2-178) and (2-179).
      if (functional === 'height-anomaly' && potentialExcess !== 0)
        add(model, (index) => -potentialExcess / gravityAt(index));
      if (functional === 'anomaly' && potentialExcess !== 0)
        add(model, (index) => (2 * potentialExcess) / (MEAN_RADIUS + sites.height[index]));
      if (component === 'gravity') add(model, gravityAt);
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
      grids: this.#plan.hasEffects ? this.#plan.model()!.grids : null,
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
  return new KnownField(reference, terrain, joinSites(places), context, (gaps) =>
    inputs.warn(
      `The terrain model ${terrainName(terrain)} has no height in ${counted(gaps, 'cell')} near the points. They carry no residual mass.`,
    ),
  );
}

/** The settings that were left to the model and the terrain. */
export function chosenField({ reference, terrain }: KnownPlan): SettingValues {
  return { ...chosenReference(reference), ...chosenTerrain(terrain) };
}

/** What is removed and restored. `own` stands between the model's conventions and the terrain's. */
export function fieldConventions({ reference, terrain }: KnownPlan, own: Conventions = {}): Conventions {
  return { ...referenceConventions(reference), ...own, Terrain: describeTerrain(terrain, reference.degree) };
}
