import type { Arc } from '../../../core/adjustment/problem.ts';
import { listSome } from '../../../core/input-error.ts';
import { mean } from '../../../core/numeric/statistics.ts';
import { DRAG_PARAMETER } from '../../../core/orbit/parameters.ts';
import type { Inputs } from '../inputs.ts';

interface Fitted {
  readonly arc: Pick<Arc, 'name' | 'layout'>;
  readonly result: { readonly parameters: Float64Array; readonly sigmas: Float64Array };
}

/** In thin air a coefficient is barely determined, so one within its error of zero says nothing. */
export function warnOfNegativeDrag(inputs: Inputs, arcs: readonly Fitted[]): void {
  const negative = arcs.filter(({ arc, result: { parameters, sigmas } }) => {
    const [value, sigma] = [parameters, sigmas].map((values) =>
      mean(values.subarray(DRAG_PARAMETER, DRAG_PARAMETER + arc.layout.drag.count)),
    );
    return value < -(sigma || 0);
  });
  if (negative.length > 0)
    inputs.warn(
      `The drag coefficient of ${listSome(
        negative.map(({ arc }) => arc.name),
        4,
      )} is negative, which no air can cause. It has taken up another force or an error of the data, so do not predict far with it.`,
    );
}
