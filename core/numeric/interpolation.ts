import { gaussLegendre } from './quadrature.ts';

/** Lagrange weights at `position` for nodes 0, 1, … `weights.length` - 1. */
export function evenWeights(position: number, weights: Float64Array): Float64Array {
  const count = weights.length;
  let product = 1;
  for (let node = 0; node < count; node++) {
    weights[node] = product;
    product *= (position - node) / (node + 1);
  }
  product = 1;
  for (let node = count - 1; node >= 0; node--) {
    weights[node] *= product;
    product *= (node - position) / (count - node);
  }
  return weights;
}

/**
 * Weights that integrate the polynomial through nodes 0 … `count` - 1 from `from` to `to`.
 * With `twice`, they give the second integral, whose value and slope are zero at `from`.
 */
export function integrationWeights(
  count: number,
  from: number,
  to: number,
  twice: boolean = false,
): Float64Array {
  const rule = gaussLegendre(Math.ceil((count + 1) / 2));
  const sums = new Float64Array(count);
  const weights = new Float64Array(count);
  const half = (to - from) / 2;
  rule.nodes.forEach((node, index) => {
    const position = from + half * (node + 1);
    const factor = half * rule.weights[index] * (twice ? to - position : 1);
    evenWeights(position, weights);
    for (let term = 0; term < count; term++) sums[term] += factor * weights[term];
  });
  return sums;
}

/** Lagrange weights at `position` for any distinct nodes. */
export function unevenWeights(nodes: ArrayLike<number>, position: number): number[] {
  return Array.from(nodes, (node, index) => {
    let weight = 1;
    for (let other = 0; other < nodes.length; other++) {
      if (other !== index) weight *= (position - nodes[other]) / (node - nodes[other]);
    }
    return weight;
  });
}

/** Records of `width` numbers at equal steps of an argument. */
export interface EvenSamples {
  readonly start: number;
  readonly step: number;
  readonly width: number;
  readonly values: Float64Array;
}

/** Interpolates between the nearest samples, centred where the table allows. */
export class Interpolator {
  readonly #samples: EvenSamples;
  readonly #weights: Float64Array;
  readonly #lastWindow: number;

  constructor(samples: EvenSamples, points: number) {
    const count = samples.values.length / samples.width;
    this.#samples = samples;
    this.#weights = new Float64Array(Math.min(points, count));
    this.#lastWindow = count - this.#weights.length;
  }

  /** The first `components` numbers of the record at `argument`. */
  at(argument: number, components: number = this.#samples.width): number[] {
    const { start, step, width, values } = this.#samples;
    const weights = this.#weights;
    const centred = Math.floor((argument - start) / step) - (weights.length >> 1) + 1;
    const first = Math.max(0, Math.min(this.#lastWindow, centred));
    evenWeights((argument - (start + first * step)) / step, weights);
    const record: number[] = [];
    for (let component = 0; component < components; component++) {
      let sum = 0;
      for (let node = 0; node < weights.length; node++)
        sum += weights[node] * values[(first + node) * width + component];
      record.push(sum);
    }
    return record;
  }
}
