import type { State } from '../earth/frames.ts';
import { Interpolator } from '../numeric/interpolation.ts';
import { cross, dot, norm, unit, vectorAt, type Matrix3, type Vector3 } from '../numeric/vector.ts';
import { OrbitDynamics, type ForceModel } from './dynamics.ts';
import { integrate, LEAD_NODES, type IntegratorName, type NodeSolution } from './integrators.ts';

/** A satellite's centre of mass in the celestial frame, by seconds from the arc's start. */
export interface Orbit {
  position(time: number): Vector3;
  velocity(time: number): Vector3;
}

/** Witte 1971, §8.7. */
export const INTERPOLATION_POINTS: number = 8;

/** An integrated orbit with its partial derivatives, interpolated between steps. */
export class Trajectory implements Orbit {
  readonly solution: NodeSolution;
  readonly #values: Interpolator;
  readonly #rates: Interpolator;

  constructor(
    model: ForceModel,
    parameters: Float64Array,
    duration: number,
    step: number,
    integrator: IntegratorName,
  ) {
    const dynamics = new OrbitDynamics(model, parameters);
    const initial = { values: new Float64Array(dynamics.size), rates: new Float64Array(dynamics.size) };
    for (let axis = 0; axis < 3; axis++) {
      initial.values[axis] = parameters[axis];
      initial.rates[axis] = parameters[3 + axis];
      initial.values[3 * (1 + axis) + axis] = 1;
      initial.rates[3 * (4 + axis) + axis] = 1;
    }
    this.solution = integrate(dynamics, initial, duration, step, integrator);
    const grid = { start: -LEAD_NODES * step, step, width: dynamics.size };
    this.#values = new Interpolator({ ...grid, values: this.solution.values }, INTERPOLATION_POINTS);
    this.#rates = new Interpolator({ ...grid, values: this.solution.rates }, INTERPOLATION_POINTS);
  }

  position(time: number): Vector3 {
    return vectorAt(this.#values.at(time, 3), 0);
  }

  velocity(time: number): Vector3 {
    return vectorAt(this.#rates.at(time, 3), 0);
  }

  /** The derivatives of `direction` · position by the orbit parameters. */
  partials(time: number, direction: Vector3): number[] {
    const record = this.#values.at(time);
    const partials: number[] = [];
    for (let parameter = 1; 3 * parameter < record.length; parameter++)
      partials.push(dot(direction, vectorAt(record, 3 * parameter)));
    return partials;
  }
}

export function stateOn(orbit: Orbit, time: number): State {
  return { position: orbit.position(time), velocity: orbit.velocity(time) };
}

/** Rows: radial, along track, across track. */
export function orbitAxes({ position, velocity }: State): Matrix3 {
  const radial = unit(position);
  const across = unit(cross(position, velocity));
  return [radial, cross(across, radial), across];
}

/** The distance of perigee from the Earth's centre. */
export function perigeeRadius({ position, velocity }: State, gm: number): number {
  const momentum = norm(cross(position, velocity));
  const energy = dot(velocity, velocity) / 2 - gm / norm(position);
  const eccentricity = Math.sqrt(Math.max(0, 1 + (2 * energy * momentum ** 2) / gm ** 2));
  return momentum ** 2 / gm / (1 + eccentricity);
}

/** The time that one turn would take at the angular speed of perigee. */
export function perigeePeriod(state: State, gm: number): number {
  return (2 * Math.PI * perigeeRadius(state, gm) ** 2) / norm(cross(state.position, state.velocity));
}

/** About 200 steps a turn, and two for each wave of the field's highest degree. */
export function automaticStep(state: State, gm: number, degree: number): number {
  const step = perigeePeriod(state, gm) / Math.max(195, 2 * degree);
  return [300, 240, 120, 60, 30, 20, 15, 10].find((round) => round <= step) ?? 5;
}

/** The names of the rows of `orbitAxes`. */
export const ORBIT_AXES: readonly string[] = ['radial', 'along', 'across'];
