import type { OrientationSpan } from '../earth/orientation.ts';
import type { Block } from '../field/blocks.ts';
import type { GravityModel } from '../field/harmonics.ts';
import type { TideWave } from '../field/ocean-tides.ts';
import type { EvenSamples } from '../numeric/interpolation.ts';
import type { IntegratorName } from './integrators.ts';
import type { ParameterLayout } from './parameters.ts';

// An orbit to integrate, and the forces on it. These are plain data, so that they can be sent to a worker.

/** A span of one satellite's orbit. Times are seconds from the origin of `orientation`. */
export interface ArcSpan {
  readonly satellite: string;
  readonly orientation: OrientationSpan;
  /** Solar flux, its mean, and ap. */
  readonly weather: EvenSamples;
  readonly duration: number;
  readonly step: number;
  readonly areaToMass: number;
  readonly layout: ParameterLayout;
  /** The orbit parameters before adjustment. */
  readonly start: Float64Array;
}

export interface Layer {
  readonly blocks: readonly Block[];
  readonly scheme: 'gauss' | 'morrison';
}

export interface ForceSwitches {
  readonly bodies: 'ephemeris' | 'ellipses' | 'none';
  readonly solidTides: 'iers' | 'simple' | 'none';
  readonly relativity: boolean;
  /** It acts on an arc that has a drag coefficient. */
  readonly atmosphere: 'jacchia' | 'witte' | 'static';
  /** `none`: no radiation pressure at all. */
  readonly shadow: 'cone' | 'cylinder' | 'none';
}

export interface Forces {
  readonly gravity: GravityModel;
  readonly layer: Layer | null;
  readonly oceanTides: readonly TideWave[];
  readonly switches: ForceSwitches;
  readonly integrator: IntegratorName;
}
