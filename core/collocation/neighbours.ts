import { MEAN_RADIUS } from '../earth/constants.ts';
import { rootMeanSquare } from '../numeric/statistics.ts';
import { covarianceAtDistances } from './covariance-curve.ts';
import { globalModel } from './covariance-model.ts';
import type { NoisySample } from './likelihood.ts';
import { chordSquaredTo, levelAt, unitVector } from './signals.ts';

/** In metres. Further apart, a difference is the business of the covariance. */
const NEAR = 600;
const STEPS = 60;
const CONTRADICTION = 4;

/**
 * Repeated stations often disagree by more than their stated errors allow. Taken at their word, they would force a
 * wild field. This returns, by row, a variance that covers each such disagreement. The field's own share of it is
 * judged by the global model above `degree`, which is rough, scaled to the values.
 */
export function contradictions({ signals, values, noise }: NoisySample, degree: number): Map<number, number> {
  const distances = Array.from({ length: STEPS + 1 }, (_, step) => (step * NEAR) / STEPS / MEAN_RADIUS);
  const curve = covarianceAtDistances(globalModel(degree), signals.functional, 0, distances);
  const variance = Math.max(curve[0], rootMeanSquare(values) ** 2);
  const raised = new Map<number, number>();
  // Sorted along an oblique axis, neighbours are close in the list.
  const along = values.map((_, row) =>
    unitVector(signals, row).reduce((sum, part, axis) => sum + part * [0.48, 0.6, 0.64][axis], 0),
  );
  const order = [...values.keys()]
    .filter((row) => !Number.isNaN(noise[row]))
    .sort((a, b) => along[a] - along[b]);
  order.forEach((first, position) => {
    const place = unitVector(signals, first);
    for (let next = position + 1; along[order[next]] - along[first] < NEAR / MEAN_RADIUS; next++) {
      const second = order[next];
      // The field changes faster upwards than sideways.
      const squared =
        chordSquaredTo(signals, second, place) +
        2 * (levelAt(signals, first) - levelAt(signals, second)) ** 2;
      const step = Math.ceil((Math.sqrt(squared) * MEAN_RADIUS * STEPS) / NEAR);
      if (step > STEPS) continue;
      const allowed = 2 * variance * (1 - curve[step] / curve[0]) + noise[first] + noise[second];
      const gap = (values[first] - values[second]) ** 2;
      if (gap > CONTRADICTION ** 2 * allowed)
        for (const row of [first, second])
          raised.set(row, Math.max(gap / 2, noise[row], raised.get(row) ?? 0));
    }
  });
  return raised;
}
