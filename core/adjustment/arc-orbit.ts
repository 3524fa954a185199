import { GRS80 } from '../earth/ellipsoid.ts';
import { EarthFrames } from '../earth/frames.ts';
import { sunAndMoon } from '../earth/sun-moon.ts';
import { addSeconds, modifiedJulianDate } from '../earth/time.ts';
import { HarmonicField } from '../field/harmonic-field.ts';
import { convertModel, modelOnDay } from '../field/harmonics.ts';
import { gaussAttractions, type BlockAttractions } from '../field/layer.ts';
import { morrisonAttractions } from '../field/morrison.ts';
import { part, type Matrix, type Workspace } from '../numeric/workspace.ts';
import { nodeCount } from '../orbit/integrators.ts';
import { Trajectory } from '../orbit/trajectory.ts';
import type { ArcSpan, Forces } from './problem.ts';

export interface IntegratedArc {
  readonly trajectory: Trajectory;
  /** Each block's attraction at each node, if it was asked for. */
  readonly attractions: Matrix | null;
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

  integrate(arc: ArcSpan, parameters: Float64Array, keepAttractions: boolean = false): IntegratedArc {
    const { gravity, switches, integrator } = this.#forces;
    const { origin } = arc.orientation;
    const densities = this.#densities;
    const snapshot = modelOnDay(gravity, modifiedJulianDate(addSeconds(origin, arc.duration / 2)));
    // The tidal force includes its permanent part, which the field must then leave out.
    const field = new HarmonicField(
      switches.solidTides ? convertModel(snapshot, { ...snapshot, tideSystem: 'tide_free' }) : snapshot,
    );
    const keptRows = keepAttractions ? 3 * nodeCount(arc.duration, arc.step) : 0;
    const layer =
      this.#attractions && (keepAttractions || densities.some(Boolean))
        ? {
            attractions: this.#attractions,
            densities,
            store: this.#workspace.matrix(3 + keptRows, densities.length),
          }
        : null;
    const model = {
      frames: new EarthFrames(arc.orientation),
      field,
      bodies: sunAndMoon(origin, arc.duration),
      switches,
      areaToMass: arc.areaToMass,
      layer,
    };
    return {
      trajectory: new Trajectory(model, parameters, arc.duration, arc.step, integrator),
      attractions: layer && keepAttractions ? part(layer.store, 3, 0, keptRows, densities.length) : null,
    };
  }
}
