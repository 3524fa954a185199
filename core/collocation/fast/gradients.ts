import { InputError } from '../../input-error.ts';
import { innerProduct } from '../../numeric/dense.ts';

type Operator = (vectors: readonly Float64Array[]) => Promise<Float64Array[]>;

const MOST_ITERATIONS = 300;

/**
 * Preconditioned conjugate gradients, for several right sides that share their products. A residual is measured in the
 * preconditioner's norm, against that of its right side. `report` is told how far the furthest is from its tolerance, as a ratio.
 */
export async function solveByGradients(
  multiply: Operator,
  precondition: Operator,
  rightSides: readonly Float64Array[],
  tolerances: readonly number[],
  report: (residual: number) => void,
): Promise<Float64Array[]> {
  const all = (await precondition(rightSides)).map((direction, index) => {
    const start = innerProduct(direction, rightSides[index]);
    return {
      solution: new Float64Array(direction.length),
      residual: rightSides[index].slice(),
      direction,
      start,
      tolerance: tolerances[index],
      square: start,
    };
  });
  const sizeOf = ({ square, start, tolerance }: (typeof all)[number]): number =>
    start === 0 ? 0 : Math.sqrt(square / start) / tolerance;
  for (let iteration = 0; ; iteration++) {
    const open = all.filter((state) => !(sizeOf(state) <= 1));
    if (open.length === 0) return all.map(({ solution }) => solution);
    if (iteration === MOST_ITERATIONS)
      throw new InputError(
        `The iteration did not converge: after ${iteration} steps the residual is ${Math.max(...open.map(sizeOf)).toPrecision(2)} times the tolerance. The data have too little noise for their density. Give a larger noise or tolerance.`,
      );
    (await multiply(open.map(({ direction }) => direction))).forEach((product, index) => {
      const { solution, residual, direction, square } = open[index];
      const step = square / innerProduct(direction, product);
      if (!(step > 0))
        throw new InputError(
          'The iteration broke down, because the products are too coarse for data with so little noise. Give a smaller tolerance, or a larger noise.',
        );
      for (let at = 0; at < solution.length; at++) {
        solution[at] += step * direction[at];
        residual[at] -= step * product[at];
      }
    });
    (await precondition(open.map(({ residual }) => residual))).forEach((smoothed, index) => {
      const state = open[index];
      const square = innerProduct(smoothed, state.residual);
      const turn = square / state.square;
      for (let at = 0; at < smoothed.length; at++)
        state.direction[at] = smoothed[at] + turn * state.direction[at];
      state.square = square;
    });
    report(Math.max(...all.map(sizeOf)));
  }
}
