import type { EarthFrames } from '../earth/frames.ts';
import { integrationWeights } from '../numeric/interpolation.ts';
import { apply, scale, vectorAt, type Vector3 } from '../numeric/vector.ts';
import { pointerTo, type Matrix, type Workspace } from '../numeric/workspace.ts';
import { LEAD_NODES } from './integrators.ts';
import { INTERPOLATION_POINTS, type Trajectory } from './trajectory.ts';

/** One term of an observation's dependence on the orbit: the partials of its position by the orbit parameters, along a direction. */
export interface PartialTerm {
  readonly time: number;
  readonly partials: readonly number[];
}

export interface DensityRow {
  readonly row: number;
  /** In order of time. */
  readonly terms: readonly PartialTerm[];
}

const BEHIND = INTERPOLATION_POINTS / 2 - 1;
const WHOLE_STEP = integrationWeights(INTERPOLATION_POINTS, BEHIND, BEHIND + 1);
/** The weight that each node of a window has gathered from all earlier steps. */
const EARLIER_STEPS = WHOLE_STEP.map((_, node) =>
  WHOLE_STEP.subarray(node + 1).reduce((sum, weight) => sum + weight, 0),
);

/** The integral up to `time` gives weight 1 to every node before `first`, and these weights to the next ones. */
function integralWeights(time: number, step: number): { first: number; weights: Float64Array } {
  const whole = Math.floor(time / step);
  const weights = integrationWeights(INTERPOLATION_POINTS, BEHIND, BEHIND + time / step - whole);
  for (let node = 0; node < weights.length; node++) weights[node] += EARLIER_STEPS[node];
  return { first: LEAD_NODES + whole - BEHIND, weights };
}

/**
 * Solves the variational equations of the densities (Witte 1971, §7) by variation of constants:
 * ∂r/∂χ = Φ(t) ∫ Φ⁻¹ (0, ∂a/∂χ) dt. That is one quadrature for each block in place of a differential equation.
 * `attractions` has three Earth-fixed rows for each node. The partials are added to the given rows of `design`.
 */
export function addDensityPartials(
  workspace: Workspace,
  trajectory: Trajectory,
  frames: EarthFrames,
  attractions: Matrix,
  rows: readonly DensityRow[],
  design: Matrix,
): void {
  const { step, count, size, values } = trajectory.solution;
  const { kernels } = workspace;
  const blocks = attractions.columns;

  // Φ is symplectic, so Φ⁻¹ (0, a) = (-(∂r/∂v₀)ᵀ a, (∂r/∂r₀)ᵀ a).
  const responses: Vector3[][] = Array.from({ length: count }, (_, node) => {
    const rotation = frames.rotation((node - LEAD_NODES) * step);
    return [3, 4, 5, 0, 1, 2].map((parameter) =>
      apply(
        rotation,
        scale(vectorAt(values, node * size + 3 * (1 + parameter)), parameter < 3 ? step : -step),
      ),
    );
  });

  workspace.scope(() => {
    const integral = workspace.matrix(6, blocks);
    const weights = workspace.vector(3 * count);
    const accumulate = (node: number, share: number): void => {
      responses[node].forEach((response, element) => {
        weights.set(scale(response, share));
        kernels.addRows(
          pointerTo(integral, element),
          blocks,
          pointerTo(attractions, 3 * node),
          attractions.stride,
          3,
          weights.byteOffset,
        );
      });
    };
    const origin = integralWeights(0, step);
    origin.weights.forEach((weight, offset) => accumulate(origin.first + offset, -weight));
    let summed = origin.first;

    for (const { row, terms } of rows.toSorted((a, b) => a.terms[0].time - b.terms[0].time)) {
      const windows = terms.map(({ time }) => integralWeights(time, step));
      while (summed < windows[0].first) accumulate(summed++, 1);
      // Light time can put the first observation just before time zero.
      while (summed > windows[0].first) accumulate(--summed, -1);
      const target = pointerTo(design, row);
      weights.fill(0, 0, 6);
      for (const { partials } of terms)
        for (let element = 0; element < 6; element++) weights[element] += partials[element];
      kernels.addRows(target, blocks, pointerTo(integral, 0), blocks, 6, weights.byteOffset);

      const nodes = windows[windows.length - 1].first + INTERPOLATION_POINTS - summed;
      weights.fill(0, 0, 3 * nodes);
      terms.forEach(({ partials }, term) => {
        const window = windows[term];
        for (let node = summed; node < window.first + INTERPOLATION_POINTS; node++) {
          const share = node < window.first ? 1 : window.weights[node - window.first];
          for (let element = 0; element < 6; element++) {
            const response = responses[node][element];
            for (let axis = 0; axis < 3; axis++)
              weights[3 * (node - summed) + axis] += share * partials[element] * response[axis];
          }
        }
      });
      kernels.addRows(
        target,
        blocks,
        pointerTo(attractions, 3 * summed),
        attractions.stride,
        3 * nodes,
        weights.byteOffset,
      );
    }
  });
}
