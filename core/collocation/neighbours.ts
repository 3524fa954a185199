import { range } from 'd3-array';
import { MEAN_RADIUS } from '../earth/constants.ts';
import { angleOf, SpatialIndex } from '../numeric/spatial-index.ts';
import { median, rootMeanSquare } from '../numeric/statistics.ts';
import { covarianceAtDistances } from './covariance-curve.ts';
import { globalModel } from './covariance-model.ts';
import type { NoisySample } from './likelihood.ts';
import { levelAt, placesOfSignals, signalCount, unitVector, type Signals } from './signals.ts';

const PROBES = 400;

/** The median distance from a place to the nearest other one, in radians. NaN if there is only one place. */
export function usualSpacing(signals: Signals): number {
  const [count, index] = [signalCount(signals), new SpatialIndex(placesOfSignals([signals]))];
  return median(range(0, count, Math.ceil(count / PROBES)), (probe) => {
    const nearest = index.nearest(unitVector(signals, probe), true);
    return nearest.index < 0 ? NaN : angleOf(nearest.chordSquared);
  });
}

/** The spherical distance from each target to the nearest of the data, in radians. */
export function distancesToData(data: Signals, targets: Signals): Float64Array {
  const index = new SpatialIndex(placesOfSignals([data]));
  return Float64Array.from({ length: signalCount(targets) }, (_, target) =>
    angleOf(index.nearest(unitVector(targets, target)).chordSquared),
  );
}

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
  const stated = range(noise.length).filter((row) => !Number.isNaN(noise[row]));
  const index = new SpatialIndex(placesOfSignals([signals]), stated);
  index.forEachPair((NEAR / MEAN_RADIUS) ** 2, (first, second, chordSquared) => {
    // The field changes faster upwards than sideways.
    const squared = chordSquared + 2 * (levelAt(signals, first) - levelAt(signals, second)) ** 2;
    const step = Math.ceil((Math.sqrt(squared) * MEAN_RADIUS * STEPS) / NEAR);
    if (step > STEPS) return;
    const allowed = 2 * variance * (1 - curve[step] / curve[0]) + noise[first] + noise[second];
    const gap = (values[first] - values[second]) ** 2;
    if (gap > CONTRADICTION ** 2 * allowed)
      for (const row of [first, second]) raised.set(row, Math.max(gap / 2, noise[row], raised.get(row) ?? 0));
  });
  return raised;
}
