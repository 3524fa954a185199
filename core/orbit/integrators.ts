import { integrationWeights } from '../numeric/interpolation.ts';

/** Equations of the form y″ = f(t, y, y′). */
export interface SecondOrderSystem {
  readonly size: number;
  /** `node` is the index of the output node at this time, or null between nodes. */
  evaluate(
    time: number,
    values: Float64Array,
    rates: Float64Array,
    accelerations: Float64Array,
    node: number | null,
  ): void;
  /** The same at the time of the last `evaluate` and very near its values, where a system can be quicker. */
  reevaluate(values: Float64Array, accelerations: Float64Array): void;
}

export type IntegratorName = 'stormer-cowell' | 'runge-kutta-gill';

/** Nodes before time zero, so that the start and all interpolation are centred. */
export const LEAD_NODES: number = 5;
/** Accelerations in the position and velocity formulas: orders 12 and 10, as in Witte 1971, §8. */
const POSITION_TERMS = 12;
const VELOCITY_TERMS = 10;
/** Runge-Kutta-Gill steps between nodes. Ten keep a low orbit to millimetres a day. */
const GILL_STEPS = 10;

/** A solution at times (node - LEAD_NODES) × step. */
export interface NodeSolution {
  readonly step: number;
  readonly count: number;
  readonly size: number;
  readonly values: Float64Array;
  readonly rates: Float64Array;
}

export function nodeCount(duration: number, step: number): number {
  return Math.max(POSITION_TERMS, LEAD_NODES + Math.ceil(duration / step) + 6);
}

const ROOT_HALF = Math.SQRT1_2;
// Gill 1951: each stage's time, its weights on the earlier stages, and last the weights of the step.
const GILL_TIMES = [0, 0.5, 0.5, 1];
const GILL_WEIGHTS = [
  [],
  [0.5],
  [ROOT_HALF - 0.5, 1 - ROOT_HALF],
  [0, -ROOT_HALF, 1 + ROOT_HALF],
  [1 / 6, (1 - ROOT_HALF) / 3, (1 + ROOT_HALF) / 3, 1 / 6],
];

/** Ordinates for Σ c(m) ∇ᵐ f, oldest first. */
function ordinates(differences: readonly number[]): Float64Array {
  const weights = new Float64Array(differences.length);
  differences.forEach((coefficient, order) => {
    for (let back = 0, binomial = 1; back <= order; binomial *= -(order - back) / ++back) {
      weights[differences.length - 1 - back] += coefficient * binomial;
    }
  });
  return weights;
}

/** The recurrences of Witte 1971, §8.2 to §8.5: c(m) = constant - Σ kernel(k) c(m - k). */
function multistepWeights(
  terms: number,
  isPredictor: boolean,
  kernel: (distance: number) => number,
): Float64Array {
  const differences = [1];
  for (let order = 1; order < terms; order++) {
    differences.push(
      differences.reduce(
        (rest, earlier, index) => rest - kernel(order - index) * earlier,
        Number(isPredictor),
      ),
    );
  }
  return ordinates(differences);
}

const harmonicNumber = (count: number): number => (count === 0 ? 0 : 1 / count + harmonicNumber(count - 1));
const cowellKernel = (distance: number): number => (2 * harmonicNumber(distance + 1)) / (distance + 2);
const adamsKernel = (distance: number): number => 1 / (distance + 1);
const STORMER = multistepWeights(POSITION_TERMS, true, cowellKernel);
const COWELL = multistepWeights(POSITION_TERMS, false, cowellKernel);
const BASHFORTH = multistepWeights(VELOCITY_TERMS, true, adamsKernel);
const MOULTON = multistepWeights(VELOCITY_TERMS, false, adamsKernel);
const START_WEIGHTS = Array.from({ length: POSITION_TERMS }, (_, node) => ({
  once: integrationWeights(POSITION_TERMS, LEAD_NODES, node),
  twice: integrationWeights(POSITION_TERMS, LEAD_NODES, node, true),
}));

class Integration implements NodeSolution {
  readonly step: number;
  readonly count: number;
  readonly size: number;
  readonly values: Float64Array;
  readonly rates: Float64Array;
  readonly #accelerations: Float64Array;
  readonly #system: SecondOrderSystem;

  constructor(system: SecondOrderSystem, step: number, count: number) {
    this.#system = system;
    this.step = step;
    this.count = count;
    this.size = system.size;
    this.values = new Float64Array(count * system.size);
    this.rates = new Float64Array(count * system.size);
    this.#accelerations = new Float64Array(count * system.size);
  }

  #record(table: Float64Array, node: number): Float64Array {
    return table.subarray(node * this.size, (node + 1) * this.size);
  }

  #evaluate(node: number): void {
    const time = (node - LEAD_NODES) * this.step;
    this.#system.evaluate(
      time,
      this.#record(this.values, node),
      this.#record(this.rates, node),
      this.#record(this.#accelerations, node),
      node,
    );
  }

  /** The weighted sum of one component's accelerations, ending at `lastNode`. */
  #weigh(weights: Float64Array, lastNode: number, component: number): number {
    const { size } = this;
    const accelerations = this.#accelerations;
    let sum = 0;
    for (
      let term = 0, at = (lastNode + 1 - weights.length) * size + component;
      term < weights.length;
      term++, at += size
    )
      sum += weights[term] * accelerations[at];
    return sum;
  }

  /** Fills the first `count` nodes outwards from time zero. */
  rungeKuttaGill(count: number, steps: number): void {
    this.#evaluate(LEAD_NODES);
    for (let node = LEAD_NODES; node > 0; node--) this.#gillInterval(node, -1, steps);
    for (let node = LEAD_NODES; node < count - 1; node++) this.#gillInterval(node, 1, steps);
  }

  #gillInterval(node: number, direction: number, steps: number): void {
    const { size } = this;
    const length = (direction * this.step) / steps;
    const values = GILL_WEIGHTS.map(() => this.#record(this.values, node).slice());
    const rates = GILL_WEIGHTS.map(() => this.#record(this.rates, node).slice());
    const accelerations = GILL_TIMES.map(() => this.#record(this.#accelerations, node).slice());
    for (let step = 0; step < steps; step++) {
      const time = (node - LEAD_NODES) * this.step + step * length;
      if (step > 0) this.#system.evaluate(time, values[0], rates[0], accelerations[0], null);
      for (let stage = 1; stage <= 4; stage++) {
        const weights = GILL_WEIGHTS[stage];
        for (let component = 0; component < size; component++) {
          let rate = 0;
          let acceleration = 0;
          for (let earlier = 0; earlier < stage; earlier++) {
            rate += weights[earlier] * rates[earlier][component];
            acceleration += weights[earlier] * accelerations[earlier][component];
          }
          values[stage][component] = values[0][component] + length * rate;
          rates[stage][component] = rates[0][component] + length * acceleration;
        }
        if (stage < 4)
          this.#system.evaluate(
            time + GILL_TIMES[stage] * length,
            values[stage],
            rates[stage],
            accelerations[stage],
            null,
          );
      }
      values[0].set(values[4]);
      rates[0].set(rates[4]);
    }
    this.#record(this.values, node + direction).set(values[0]);
    this.#record(this.rates, node + direction).set(rates[0]);
    this.#evaluate(node + direction);
  }

  /** Raises the starting nodes to twelfth order by integrating the polynomial through their accelerations. */
  refineStart(): void {
    const { size, step, values, rates } = this;
    const origin = LEAD_NODES * size;
    for (let round = 0; round < 3; round++) {
      START_WEIGHTS.forEach(({ once, twice }, node) => {
        if (node === LEAD_NODES) return;
        for (let component = 0; component < size; component++) {
          const rate = rates[origin + component];
          rates[node * size + component] = rate + step * this.#weigh(once, POSITION_TERMS - 1, component);
          values[node * size + component] =
            values[origin + component] +
            step * ((node - LEAD_NODES) * rate + step * this.#weigh(twice, POSITION_TERMS - 1, component));
        }
        this.#evaluate(node);
      });
    }
  }

  /** Witte 1971, (8-6) to (8-9). Carrying the first difference keeps rounding errors small. */
  stormerCowell(): void {
    const { size, step, values, rates } = this;
    const last = POSITION_TERMS - 1;
    const [earlier, later] = [START_WEIGHTS[last - 1].twice, START_WEIGHTS[last].twice];
    const differences = Float64Array.from(
      { length: size },
      (_, component) =>
        step *
        (rates[LEAD_NODES * size + component] +
          step * (this.#weigh(later, last, component) - this.#weigh(earlier, last, component))),
    );
    for (let node = POSITION_TERMS; node < this.count; node++) {
      for (let component = 0, place = node * size; component < size; component++, place++) {
        values[place] =
          values[place - size] +
          (differences[component] + step * step * this.#weigh(STORMER, node - 1, component));
        rates[place] = rates[place - size] + step * this.#weigh(BASHFORTH, node - 1, component);
      }
      this.#evaluate(node);
      for (let component = 0, place = node * size; component < size; component++, place++) {
        differences[component] += step * step * this.#weigh(COWELL, node, component);
        values[place] = values[place - size] + differences[component];
        rates[place] = rates[place - size] + step * this.#weigh(MOULTON, node, component);
      }
      this.#system.reevaluate(this.#record(values, node), this.#record(this.#accelerations, node));
    }
  }
}

/** Integrates from values and rates at time zero, far enough to interpolate anywhere up to `duration`. */
export function integrate(
  system: SecondOrderSystem,
  initial: { values: ArrayLike<number>; rates: ArrayLike<number> },
  duration: number,
  step: number,
  method: IntegratorName,
): NodeSolution {
  const integration = new Integration(system, step, nodeCount(duration, step));
  integration.values.set(initial.values, LEAD_NODES * system.size);
  integration.rates.set(initial.rates, LEAD_NODES * system.size);
  if (method === 'runge-kutta-gill') {
    integration.rungeKuttaGill(integration.count, GILL_STEPS);
  } else {
    integration.rungeKuttaGill(POSITION_TERMS, 1);
    integration.refineStart();
    integration.stormerCowell();
  }
  return integration;
}
