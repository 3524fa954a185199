import { jacchiaAtmosphere, staticDensity, witteAtmosphere, type Atmosphere } from '../earth/atmosphere.ts';
import { GRS80 } from '../earth/ellipsoid.ts';
import { EarthFrames } from '../earth/frames.ts';
import { sunAndMoon, sunAndMoonOnEllipses } from '../earth/sun-moon.ts';
import { addSeconds, modifiedJulianDate } from '../earth/time.ts';
import { convertModel, modelOnDay } from '../field/harmonics.ts';
import { gaussAttractions, type BlockAttractions } from '../field/layer.ts';
import { morrisonAttractions } from '../field/morrison.ts';
import { cross, vectorAt } from '../numeric/vector.ts';
import { part, type Matrix, type Workspace } from '../numeric/workspace.ts';
import type { ForceModel } from './dynamics.ts';
import {
  BODY_FORCES,
  fieldForce,
  layerForce,
  oceanTideForce,
  RELATIVITY_FORCE,
  SIMPLE_TIDE_FORCE,
  solidTideForce,
} from './forces/gravity.ts';
import { dragForce, empiricalForce, radiationForce } from './forces/surface.ts';
import { nodeCount } from './integrators.ts';
import { cylindricalShadow, sunlitFraction } from './perturbations.ts';
import { Trajectory } from './trajectory.ts';
import type { ArcSpan, Forces, ForceSwitches } from './arc-span.ts';

export interface IntegratedArc {
  readonly trajectory: Trajectory;
  /** Each block's attraction at each node, if it was asked for. */
  readonly attractions: Matrix | null;
}

function atmosphereOf(name: ForceSwitches['atmosphere'], { orientation, weather }: ArcSpan): Atmosphere {
  if (name === 'static') return (_, { height }) => staticDensity(height);
  return (name === 'witte' ? witteAtmosphere : jacchiaAtmosphere)(orientation.origin, weather);
}

/** Integrates arcs in one force model. It holds workspace memory, so make and drop it within one scope. */
export class ArcIntegrator {
  readonly #workspace: Workspace;
  readonly #forces: Forces;
  readonly #densities: Float64Array;
  readonly #attractions: BlockAttractions | null = null;

  /** `densityOffsets` are added to the blocks' own densities. */
  constructor(workspace: Workspace, forces: Forces, densityOffsets: ArrayLike<number> | null = null) {
    const { layer } = forces;
    this.#workspace = workspace;
    this.#forces = forces;
    this.#densities = Float64Array.from(
      layer?.blocks ?? [],
      ({ density }, block) => density + (densityOffsets?.[block] ?? 0),
    );
    if (layer) {
      this.#attractions =
        layer.scheme === 'gauss'
          ? gaussAttractions(workspace, layer.blocks, GRS80)
          : morrisonAttractions(layer.blocks, GRS80);
    }
  }

  /** `store` is as in `layerForce`. */
  forceModel(arc: ArcSpan, store: Matrix | null = null): ForceModel {
    const { gravity, switches, oceanTides } = this.#forces;
    const { bodies, solidTides, atmosphere, shadow } = switches;
    const { orientation, duration, areaToMass, layout } = arc;
    const frames = new EarthFrames(orientation);
    const densities = this.#densities;
    const snapshot = modelOnDay(gravity, modifiedJulianDate(addSeconds(frames.origin, duration / 2)));
    const forces = [
      // The tidal force includes its permanent part, which the field must then leave out.
      fieldForce(
        this.#workspace,
        solidTides === 'none' ? snapshot : convertModel(snapshot, { ...snapshot, tideSystem: 'tide_free' }),
      ),
      this.#attractions &&
        (store !== null || densities.some(Boolean)) &&
        layerForce(this.#attractions, densities, store ?? this.#workspace.matrix(3, densities.length)),
      ...(bodies === 'none' ? [] : BODY_FORCES),
      solidTides === 'simple' && SIMPLE_TIDE_FORCE,
      solidTides === 'iers' &&
        solidTideForce(this.#workspace, gravity, frames, orientation.quality !== 'zero'),
      oceanTides.length > 0 && oceanTideForce(this.#workspace, gravity, frames, oceanTides),
      switches.relativity && RELATIVITY_FORCE,
      layout.drag.count > 0 && dragForce(atmosphereOf(atmosphere, arc), areaToMass, layout),
      shadow !== 'none' &&
        radiationForce(shadow === 'cone' ? sunlitFraction : cylindricalShadow, areaToMass, arc.step),
      layout.empirical.count > 0 &&
        empiricalForce(layout, cross(vectorAt(arc.start, 0), vectorAt(arc.start, 3))),
    ];
    return {
      frames,
      bodies:
        bodies === 'ellipses' ? sunAndMoonOnEllipses(frames.origin) : sunAndMoon(frames.origin, duration),
      forces: forces.filter((force) => !!force),
    };
  }

  integrate(arc: ArcSpan, parameters: Float64Array, keepAttractions: boolean = false): IntegratedArc {
    const [rows, blocks] = [3 * nodeCount(arc.duration, arc.step), this.#densities.length];
    const store = this.#attractions && keepAttractions ? this.#workspace.matrix(3 + rows, blocks) : null;
    const model = this.forceModel(arc, store);
    return {
      trajectory: new Trajectory(model, parameters, arc.duration, arc.step, this.#forces.integrator),
      attractions: store && part(store, 3, 0, rows, blocks),
    };
  }
}
