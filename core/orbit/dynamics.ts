import { toGeodetic } from '../earth/ellipsoid.ts';
import type { EarthFrames, State } from '../earth/frames.ts';
import type { SunAndMoon } from '../earth/sun-moon.ts';
import { addSeconds, formatEpoch } from '../earth/time.ts';
import { InputError } from '../input-error.ts';
import {
  add,
  addScaled,
  apply,
  subtract,
  vectorAt,
  ZERO,
  type Matrix3,
  type Vector3,
} from '../numeric/vector.ts';
import type { Force, ForceTerm, Situation } from './forces/force.ts';
import type { SecondOrderSystem } from './integrators.ts';

export interface ForceModel {
  readonly frames: EarthFrames;
  readonly bodies: (time: number) => SunAndMoon;
  readonly forces: readonly Force[];
}

export class DivergedOrbitError extends InputError {}

const LOWEST_HEIGHT = 90e3;
const HIGHEST_HEIGHT = 1e9;

export function situationOf(
  { frames, bodies }: ForceModel,
  time: number,
  { position, velocity }: State,
  node: number | null,
): Situation {
  const rotation = frames.rotation(time);
  const terrestrial = apply(rotation, position);
  const site = toGeodetic(terrestrial);
  if (!(site.height > LOWEST_HEIGHT && site.height < HIGHEST_HEIGHT)) {
    const fate = site.height <= LOWEST_HEIGHT ? 'falls below 90 km' : 'leaves the Earth';
    throw new DivergedOrbitError(
      `the orbit diverges: it ${fate} at ${formatEpoch(addSeconds(frames.origin, time))}`,
    );
  }
  const { sun, moon } = bodies(time);
  return { time, node, position, velocity, rotation, terrestrial, site, sun, moon };
}

export function sumOfTerms(terms: readonly ForceTerm[], parameters: ArrayLike<number>): Vector3 {
  let sum = ZERO;
  for (const { acceleration, parameter } of terms)
    sum = addScaled(sum, acceleration, parameter === undefined ? 1 : parameters[parameter]);
  return sum;
}

/**
 * The equation of motion, followed by the variational equations of the orbit parameters (Witte 1971, §7).
 * Their matrix is the gradient of the harmonic field, Sun and Moon; the other forces would change the partials by under 1e-3.
 */
export class OrbitDynamics implements SecondOrderSystem {
  readonly size: number;
  readonly #model: ForceModel;
  readonly #parameters: ArrayLike<number>;
  #position = ZERO;
  #acceleration = ZERO;
  #gradient: Matrix3 = [ZERO, ZERO, ZERO];
  #terms: ForceTerm[] = [];

  constructor(model: ForceModel, parameters: ArrayLike<number>) {
    this.size = 3 * (1 + parameters.length);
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
    const position = vectorAt(values, 0);
    const situation = situationOf(this.#model, time, { position, velocity: vectorAt(rates, 0) }, node);
    const terms: ForceTerm[] = [];
    for (const force of this.#model.forces) terms.push(...force.terms(situation));
    let [x, y, z] = [ZERO, ZERO, ZERO];
    for (const { gradient } of terms)
      if (gradient) [x, y, z] = [add(x, gradient[0]), add(y, gradient[1]), add(z, gradient[2])];
    this.#position = position;
    this.#acceleration = sumOfTerms(terms, this.#parameters);
    this.#gradient = [x, y, z];
    this.#terms = terms;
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
      for (const { acceleration, parameter } of this.#terms)
        if (parameter !== undefined) accelerations[3 * (1 + parameter) + axis] += acceleration[axis];
    }
  }
}
