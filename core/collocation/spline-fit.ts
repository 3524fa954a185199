import { range } from 'd3-array';
import { MEAN_RADIUS } from '../earth/constants.ts';
import {
  addMultiple,
  factorCholesky,
  inverseRow,
  SingularMatrixError,
  sumOfSquares,
} from '../numeric/dense.ts';
import { minimise, minimiseBetween, type Minimum } from '../numeric/minimise.ts';
import { seededRandom } from '../numeric/random.ts';
import { least, mean, median, min, quantile, rootMeanSquare } from '../numeric/statistics.ts';
import type { Workspace } from '../numeric/workspace.ts';
import { depthOfRatio } from './covariance-model.ts';
import {
  clusterMatrices,
  LEAST_NOISE,
  NOISE_SPREAD,
  withoutWild,
  type CovarianceFit,
  type FitRequest,
} from './fit.ts';
import { drawClusters, misfit, type Cluster } from './likelihood.ts';
import { usualSpacing } from './neighbours.ts';
import { chordSquaredTo, levelAt, pickSignals, signalCount, spreadOf, unitVector } from './signals.ts';

export interface SplineRequest extends Pick<FitRequest, 'shape' | 'sets' | 'leastDepth'> {
  readonly held: { readonly depth?: number };
  /** Each set's noise variance as a share of its signal's. With it, the samples' noises are ratios with a mean of 1. */
  readonly smoothing?: number;
}

/** Here h is a quarter, and the kernel holds only the lowest degrees. */
export const DEEPEST_KERNEL: number = MEAN_RADIUS / 2;
const SEED = 1998;
const DEPTH_RATIO = 2.5;
/** Each cluster may have a scale of its own. Otherwise a few in the mountains would decide, and all the plains pass for noise. */
const FREEDOM = 4;
/** The search ends after this many depths in a row that are worse than the best, though wide enough to join the data. */
const PATIENCE = 2;
/** In metres. It bounds the search where the data lie at one place. */
const LEAST_SPAN = 20e3;
/** To be interpolated, a point must add this share of its variance to what its neighbours say. */
const INDEPENDENT = 2e-4;
/** This share of a cluster is let off, so that a few close pairs do not decide the kernel. */
const CROWDED = 0.2;
/** A kernel whose depth below the data is under this share of their spacing joins none of them. */
const NARROWEST = 0.1;
/** A depth under this many times the least is on its bound. */
const ON_BOUND = 1.2;

/** Points nearer than this share of their usual spacing count as one place. */
const COINCIDENT = 0.02;
/** The least hⁿ in a kernel's lowest degree. Far below it, the variances underflow. */
const FAINTEST = 1e-40;

interface Trial extends Minimum {
  readonly depth: number;
  /** The fit at this depth and smoothing, with the scale of the whole region in place of a usual cluster's. */
  readonly settle: () => CovarianceFit;
}

/** The greatest depth for a kernel that begins at this degree. */
export function deepestFrom(lowestDegree: number): number {
  return Math.min(DEEPEST_KERNEL, depthOfRatio(FAINTEST ** (1 / lowestDegree)));
}

/** If the noise is held, only a vast signal could explain two values at one place. So the first stands for both. */
function withoutRepeats({ signals, values, noise }: Cluster): Cluster {
  const kept = signals.map((own) => {
    // NaN where all the points are at one place.
    const reach = (COINCIDENT * usualSpacing(own)) ** 2 || 0;
    const isNear = (first: number, second: number): boolean =>
      chordSquaredTo(own, first, unitVector(own, second)) +
        (levelAt(own, first) - levelAt(own, second)) ** 2 <=
      reach;
    return range(signalCount(own)).map((index) => !range(index).some((earlier) => isNear(earlier, index)));
  });
  const isKept = kept.flat();
  return {
    signals: signals.map((own, sample) =>
      pickSignals(
        own,
        range(signalCount(own)).filter((index) => kept[sample][index]),
      ),
    ),
    values: values.filter((_, row) => isKept[row]),
    noise: noise.filter((_, row) => isKept[row]),
  };
}

function diagonalOf(matrix: Float64Array, size: number): Float64Array {
  return Float64Array.from({ length: size }, (_, row) => matrix[row * (size + 1)]);
}

/** The share of its variance that a point inside a cluster has left, given the others. */
function independence(workspace: Workspace, covariances: Float64Array, size: number): number {
  return workspace.scope(() => {
    const matrix = workspace.matrix(size, size);
    matrix.data.set(covariances);
    for (let row = 0; row < size; row++) matrix.data[row * (size + 1)] *= 1 + LEAST_NOISE;
    try {
      factorCholesky(workspace, matrix);
    } catch (error) {
      if (error instanceof SingularMatrixError) return 0;
      throw error;
    }
    const shares = diagonalOf(covariances, size).map(
      (prior, row) => 1 / (prior * sumOfSquares(inverseRow(matrix, row))),
    );
    return quantile(shares, CROWDED);
  });
}

/** The best scale and noises at one depth. The unknowns are their logarithms, about values that suit the data. */
function fitAtDepth(
  workspace: Workspace,
  { shape, sets, smoothing }: SplineRequest,
  clusters: readonly (Cluster & { readonly set: number })[],
  depth: number,
  start: readonly number[] | undefined,
): Trial & { readonly canInterpolate: () => boolean } {
  const matrices = clusterMatrices(workspace, { ...shape, scale: 1, depth }, clusters);
  const variances = clusters.map(({ values }, index) => mean(diagonalOf(matrices[index], values.length)));
  const ofSet = (set: number): number[] =>
    [...clusters.keys()].filter((index) => clusters[index].set === set);
  const setVariances = sets.map((_, set) => mean(ofSet(set), (index) => variances[index]));
  const roughScale = mean(
    clusters,
    ({ values, set }, index) => (rootMeanSquare(values) ** 2 + sets[set].usualSigma ** 2) / variances[index],
  );
  const noisySets = [...sets.keys()].filter((set) =>
    sets[set].samples.some(({ noise }) => noise.some(Number.isNaN)),
  );
  const unpack = (point: readonly number[]): { scale: number; sigmas: (number | null)[] } => {
    // The floor serves data that are all zero.
    const scale = roughScale * Math.exp(Math.max(-30, point[0]));
    const sigmas = sets.map(({ usualSigma }, set) => {
      if (smoothing !== undefined) return Math.sqrt(smoothing * scale * setVariances[set]);
      return noisySets.includes(set) ? usualSigma * Math.exp(point[1 + noisySets.indexOf(set)]) : null;
    });
    return { scale, sigmas };
  };
  const cost = (point: readonly number[], freedom: number = FREEDOM): number => {
    const { scale, sigmas } = unpack(point);
    let total = 0;
    for (const logarithm of point.slice(1)) total += (logarithm / NOISE_SPREAD) ** 2 / 2;
    clusters.forEach(({ values, noise, set }, index) => {
      const [size, unit, fitted] = [values.length, matrices[index], (sigmas[set] ?? NaN) ** 2];
      const noiseAt = (row: number): number => {
        if (smoothing !== undefined) return fitted * noise[row];
        return Number.isNaN(noise[row]) ? fitted : noise[row];
      };
      total += misfit(
        workspace,
        values,
        (covariance) => {
          addMultiple(workspace, covariance, unit, scale);
          for (let row = 0, entry = 0; row < size; row++, entry += size + 1)
            covariance[entry] += LEAST_NOISE * covariance[entry] + noiseAt(row);
        },
        freedom,
      );
    });
    return total;
  };
  const best = minimise(cost, start ?? Array<number>(1 + noisySets.length).fill(0), start ? 0.3 : 1, 0.1);
  const scaled = (logarithm: number): number[] =>
    best.point.map((value, axis) => value + (axis === 0 ? logarithm : logarithm / 2));
  return {
    ...best,
    depth,
    settle() {
      const [logarithm] = minimise(([own]) => cost(scaled(own), Infinity), [0], 0.3, 0.01).point;
      const { scale, sigmas } = unpack(scaled(logarithm));
      return { factor: 1, sigmas, model: { ...shape, scale, depth } };
    },
    // A set's first cluster is its tightest.
    canInterpolate: () =>
      sets
        .map((_, set) => ofSet(set)[0])
        .every(
          (index) => independence(workspace, matrices[index], clusters[index].values.length) >= INDEPENDENT,
        ),
  };
}

/**
 * The depth of a spline's kernel, and its smoothing, that make the observations most likely, by the
 * clusters of `fitCovariance`. With no smoothing, only kernels narrow enough to pass through the data are considered.
 * If the narrowest kernel is the most likely, the depth is that of the clusters' usual spacing instead.
 */
export function fitSpline(workspace: Workspace, request: SplineRequest): CovarianceFit {
  const { shape, sets, leastDepth, held, smoothing } = request;
  const random = seededRandom(SEED);
  const clusters = sets.flatMap(({ samples }, set) =>
    drawClusters(withoutWild(samples), random).map((cluster) => ({
      ...(smoothing === undefined ? cluster : withoutRepeats(cluster)),
      set,
    })),
  );
  const trials: Trial[] = [];
  const best = (): Trial => least(trials, ({ cost }) => cost)!;
  const costAt = (logarithm: number, start?: readonly number[]): number => {
    const depth = held.depth ?? Math.exp(logarithm);
    const { canInterpolate, ...trial } = fitAtDepth(workspace, request, clusters, depth, start);
    if (smoothing === 0 && trials.length > 0 && !canInterpolate()) return Infinity;
    trials.push(trial);
    return trial.cost;
  };

  const span = MEAN_RADIUS * spreadOf(sets.flatMap(({ samples }) => samples.map(({ signals }) => signals)));
  // A lone place has no spacing.
  const spacings = clusters
    .flatMap(({ signals }) => signals)
    .filter(signalCount)
    .map((signals) => ({
      spacing: MEAN_RADIUS * usualSpacing(signals),
      height: MEAN_RADIUS * levelAt(signals, 0),
    }))
    .filter(({ spacing }) => !Number.isNaN(spacing));
  const narrowest = spacings.map(({ spacing, height }) => NARROWEST * spacing - height);
  const joining = Math.log(min(spacings, ({ spacing }) => spacing)) || 0;
  const deepest = Math.log(
    Math.min(deepestFrom(shape.lowDegrees.length), leastDepth + Math.max(LEAST_SPAN, span)),
  );
  const shallowest = Math.min(
    deepest,
    Math.log(Math.max(leastDepth, narrowest.length > 0 ? min(narrowest) : 0)),
  );
  const step = Math.log(DEPTH_RATIO);
  costAt(shallowest);
  if (held.depth === undefined) {
    let worse = 0;
    for (const logarithm of [...range(shallowest + step, deepest - step / 4, step), deepest]) {
      // Each starts afresh: a narrow kernel may take all for noise, and a search from there would stay.
      // Kernels narrower than the gaps between the data differ only by accident, such as which points lie lowest.
      worse = costAt(logarithm) > best().cost + 10 && logarithm > joining ? worse + 1 : 0;
      if (worse === PATIENCE) break;
    }
    const rough = Math.log(best().depth);
    // Reversed, so that between two depths that cannot interpolate the search turns upwards.
    minimiseBetween(
      (up) => costAt(-up, best().point),
      -Math.min(deepest, rough + step),
      -Math.max(shallowest, rough - step),
      0.1,
    );
  }
  // On its bound, the likelihood has been led by a few spikes or close pairs, and the spline would fade between the data.
  const bridging = Math.min(
    Math.exp(deepest),
    median(spacings, ({ spacing, height }) => spacing - height),
  );
  const isOnBound = held.depth === undefined && best().depth < ON_BOUND * Math.exp(shallowest);
  const isMended = isOnBound && bridging > best().depth && costAt(Math.log(bridging)) < Infinity;
  return {
    ...(isMended ? trials.at(-1) : best()).settle(),
    trials: trials.map(({ depth, cost }) => ({ depth, cost })).sort((a, b) => a.depth - b.depth),
  };
}
