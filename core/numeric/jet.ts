/** A value with its first and second derivatives in one variable, carried through arithmetic by the chain rule. */
export class Jet {
  // Only declared: fields that begin as undefined would make each of the many short-lived jets slow.
  declare readonly value: number;
  declare readonly slope: number;
  declare readonly curvature: number;

  constructor(value: number, slope: number = 0, curvature: number = 0) {
    this.value = value;
    this.slope = slope;
    this.curvature = curvature;
  }

  derivative(order: 0 | 1 | 2): number {
    return order === 0 ? this.value : order === 1 ? this.slope : this.curvature;
  }

  /** factor × this + offset. */
  scaled(factor: number, offset: number = 0): Jet {
    return new Jet(factor * this.value + offset, factor * this.slope, factor * this.curvature);
  }

  /** this + factor × other. */
  plus(other: Jet, factor: number = 1): Jet {
    return new Jet(
      this.value + factor * other.value,
      this.slope + factor * other.slope,
      this.curvature + factor * other.curvature,
    );
  }

  times({ value, slope, curvature }: Jet): Jet {
    return new Jet(
      this.value * value,
      this.slope * value + this.value * slope,
      this.curvature * value + 2 * this.slope * slope + this.value * curvature,
    );
  }

  root(): Jet {
    const root = Math.sqrt(this.value);
    return this.#through(root, 0.5 / root, -0.25 / (root * this.value));
  }

  reciprocal(): Jet {
    const inverse = 1 / this.value;
    return this.#through(inverse, -inverse * inverse, 2 * inverse * inverse * inverse);
  }

  logarithm(): Jet {
    return this.#through(Math.log(this.value), 1 / this.value, -1 / (this.value * this.value));
  }

  #through(value: number, first: number, second: number): Jet {
    return new Jet(value, first * this.slope, first * this.curvature + second * this.slope * this.slope);
  }
}
