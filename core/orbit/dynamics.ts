import { MOON_GM, SUN_GM } from '../earth/constants.ts';
import { toGeodetic } from '../earth/ellipsoid.ts';
import type { EarthFrames } from '../earth/frames.ts';
import type { SunAndMoon } from '../earth/sun-moon.ts';
import { addSeconds, formatEpoch } from '../earth/time.ts';
import type { HarmonicField } from '../field/harmonic-field.ts';
import type { BlockAttractions } from '../field/layer.ts';
import { InputError } from '../input-error.ts';
import {
  add,
  addScaled,
  apply,
  applyTransposed,
  multiply,
  subtract,
  transpose,
  vectorAt,
  ZERO,
  type Matrix3,
  type Vector3,
} from '../numeric/vector.ts';
import { part, type Matrix } from '../numeric/workspace.ts';
import type { SecondOrderSystem } from './integrators.ts';
import {
  addThirdBodyGradient,
  drag,
  meanSunlitFraction,
  radiationPressure,
  solidTide,
  thirdBody,
} from './perturbations.ts';

/** An arc's parameters are its celestial position and velocity at time zero, then these two coefficients. */
export const DRAG_PARAMETER: number = 6;
export const RADIATION_PARAMETER: number = 7;
export const ORBIT_PARAMETERS: number = 8;

export interface ForceSwitches {
  readonly sunAndMoon: boolean;
  readonly solidTides: boolean;
  readonly drag: boolean;
  readonly radiation: boolean;
}

export interface LayerForce {
  readonly attractions: BlockAttractions;
  readonly densities: Float64Array;
  /** Three rows of work space; then, if the density partials are wanted, three rows for each node. */
  readonly store: Matrix;
}

export interface ForceModel {
  readonly frames: EarthFrames;
  readonly field: HarmonicField;
  readonly bodies: (time: number) => SunAndMoon;
  readonly switches: ForceSwitches;
  readonly areaToMass: number;
  readonly layer: LayerForce | null;
}

export class DivergedOrbitError extends InputError {}

const LOWEST_HEIGHT = 90e3;
const HIGHEST_HEIGHT = 1e9;

/**
 * The equation of motion, followed by the variational equations of the eight orbit parameters (Witte 1971, §7).
 * Their matrix is the gradient of the harmonic field, Sun and Moon; the other forces would change it by under 1e-4.
 */
export class OrbitDynamics implements SecondOrderSystem {
  readonly size: number = 3 * (1 + ORBIT_PARAMETERS);
  readonly #model: ForceModel;
  readonly #parameters: ArrayLike<number>;
  readonly #step: number;
  #position = ZERO;
  #acceleration = ZERO;
  #gradient: Matrix3 = [ZERO, ZERO, ZERO];
  #unitDrag = ZERO;
  #unitRadiation = ZERO;

  constructor(model: ForceModel, parameters: ArrayLike<number>, step: number) {
    this.#step = step;
    this.#model = model;
    this.#parameters = parameters;
  }

  evaluate(
    time: number,
    values: Float64Array,
    rates: Float64Array,
    accelerations: Float64Array,
    node: number | null,
  ): void {
    const { frames, field, bodies, switches, areaToMass, layer } = this.#model;
    const position = vectorAt(values, 0);
    const velocity = vectorAt(rates, 0);
    const rotation = frames.rotation(time);
    const terrestrial = apply(rotation, position);
    const { height } = toGeodetic(terrestrial);
    if (!(height > LOWEST_HEIGHT && height < HIGHEST_HEIGHT)) {
      const fate = height <= LOWEST_HEIGHT ? 'falls below 90 km' : 'leaves the Earth';
      throw new DivergedOrbitError(
        `the orbit diverges: it ${fate} at ${formatEpoch(addSeconds(frames.origin, time))}`,
      );
    }

    const gravity = field.at(terrestrial);
    let acceleration = applyTransposed(
      rotation,
      layer ? add(gravity.acceleration, layerAttraction(layer, terrestrial, node)) : gravity.acceleration,
    );
    let gradient = multiply(transpose(rotation), multiply(gravity.gradient, rotation));
    const { sun, moon } = bodies(time);
    if (switches.sunAndMoon) {
      acceleration = add(
        acceleration,
        add(thirdBody(position, sun, SUN_GM), thirdBody(position, moon, MOON_GM)),
      );
      gradient = addThirdBodyGradient(
        addThirdBodyGradient(gradient, position, sun, SUN_GM),
        position,
        moon,
        MOON_GM,
      );
    }
    if (switches.solidTides)
      acceleration = add(
        acceleration,
        add(solidTide(position, sun, SUN_GM), solidTide(position, moon, MOON_GM)),
      );
    if (switches.drag) this.#unitDrag = drag(position, velocity, rotation[2], height, areaToMass);
    if (switches.radiation)
      this.#unitRadiation = radiationPressure(
        position,
        sun,
        areaToMass * meanSunlitFraction(position, velocity, sun, this.#step),
      );
    acceleration = addScaled(acceleration, this.#unitDrag, this.#parameters[DRAG_PARAMETER]);
    this.#acceleration = addScaled(acceleration, this.#unitRadiation, this.#parameters[RADIATION_PARAMETER]);
    this.#position = position;
    this.#gradient = gradient;
    this.reevaluate(values, accelerations);
  }

  /** The corrector moves the satellite by micrometres, so the gradient stands in for a second evaluation. */
  reevaluate(values: Float64Array, accelerations: Float64Array): void {
    const shift = subtract(vectorAt(values, 0), this.#position);
    for (let axis = 0; axis < 3; axis++) {
      const [x, y, z] = this.#gradient[axis];
      accelerations[axis] = this.#acceleration[axis] + x * shift[0] + y * shift[1] + z * shift[2];
      for (let place = 3; place < this.size; place += 3) {
        accelerations[place + axis] = x * values[place] + y * values[place + 1] + z * values[place + 2];
      }
      accelerations[3 * (1 + DRAG_PARAMETER) + axis] += this.#unitDrag[axis];
      accelerations[3 * (1 + RADIATION_PARAMETER) + axis] += this.#unitRadiation[axis];
    }
  }
}

function layerAttraction(
  { attractions, densities, store }: LayerForce,
  terrestrial: Vector3,
  node: number | null,
): Vector3 {
  const target = part(store, node === null || store.rows === 3 ? 0 : 3 + 3 * node, 0, 3, store.columns);
  const { data, stride } = target;
  data.fill(0, 0, 3 * stride);
  attractions(terrestrial, target);
  let x = 0;
  let y = 0;
  let z = 0;
  for (let block = 0; block < densities.length; block++) {
    x += densities[block] * data[block];
    y += densities[block] * data[stride + block];
    z += densities[block] * data[2 * stride + block];
  }
  return [x, y, z];
}
