import { range } from 'd3-array';
import { addMultiple } from '../numeric/dense.ts';
import { minimise, minimiseBetween, type Minimum } from '../numeric/minimise.ts';
import { seededRandom } from '../numeric/random.ts';
import { max, mean, rootMeanSquare } from '../numeric/statistics.ts';
import type { Workspace } from '../numeric/workspace.ts';
import { addCovariances, tabulateCovariances } from './assembly.ts';
import { anomalyVariance, scaleForVariance, type CovarianceModel } from './covariance-model.ts';
import { drawClusters, misfit, type Cluster, type NoisySample } from './likelihood.ts';
import { pickSignals, spreadOf } from './signals.ts';

/** One data set. Its observations without a stated noise share one, which is estimated. */
export interface FitSet {
  readonly samples: readonly NoisySample[];
  /** A standard error that is usual for the quantity. It decides only where the data are too few to. */
  readonly usualSigma: number;
}

export interface FitRequest {
  /** Its low degrees are before scaling. */
  readonly shape: Pick<CovarianceModel, 'form' | 'b' | 'lowDegrees'>;
  readonly sets: readonly FitSet[];
  readonly leastDepth: number;
  /** The factor on the low degrees that is expected before the data are seen. */
  readonly usualFactor: number;
  /** Unbounded, the low degrees would stand in for other things, such as the bias of stations that keep to valleys. */
  readonly greatestFactor: number;
  /** What is given is held. `variance` is that of point anomalies on the mean sphere. */
  readonly held: { readonly depth?: number; readonly variance?: number; readonly factor?: number };
}

export interface CovarianceFit {
  readonly model: CovarianceModel;
  readonly factor: number;
  /** For each set; null if all its observations state their own. */
  readonly sigmas: readonly (number | null)[];
  /** A spline lists the depths that were tried, each with minus the logarithm of its likelihood. */
  readonly trials?: readonly { readonly depth: number; readonly cost: number }[];
}

export const GREATEST_DEPTH: number = 300e3;
/** The share of a signal's variance below which noise is lost in the error of the tables, if the data are dense. */
export const LEAST_NOISE: number = 1e-6;
const SEED = 1974;
/** Values beyond this many times the RMS would set the variance alone, so the fit does not see them. */
const WILD = 6;
// The standard deviations of the log-normal priors.
const FACTOR_SPREAD = 2;
/** Below the usual factor. A region shows only the shortest of the low degrees, and must not vouch for the longer ones. */
const FACTOR_SPREAD_DOWN = 0.7;
export const NOISE_SPREAD: number = 1;
/** The likelihood can have several peaks in depth, so depths this many times apart are tried first. */
const DEPTH_RATIO = 2.7;
/** Those trials end after so many depths in a row that cost so much more than the best. */
const HOPELESS = { depths: 2, cost: 50 };
/** In metres. Fields below it are so smooth that the tables' error would show. */
const SMOOTH_DEPTH = 15e3;

export function withoutWild(samples: readonly NoisySample[]): NoisySample[] {
  let kept = samples.flatMap(({ values }) => [...values]);
  let limit = Infinity;
  for (let round = 0; round < 4; round++) {
    limit = WILD * rootMeanSquare(kept) || limit;
    kept = kept.filter((value) => Math.abs(value) <= limit);
  }
  return samples.map(({ signals, values, noise }) => {
    const indices = [...values.keys()].filter((index) => Math.abs(values[index]) <= limit);
    const pick = (from: Float64Array): Float64Array => Float64Array.from(indices, (index) => from[index]);
    return { signals: pickSignals(signals, indices), values: pick(values), noise: pick(noise) };
  });
}

export function clusterMatrices(
  workspace: Workspace,
  model: CovarianceModel,
  clusters: readonly Cluster[],
): Float64Array[] {
  const signals = clusters.flatMap((cluster) => cluster.signals);
  const tables = tabulateCovariances(model, signals, signals, {
    chord: max(clusters, (cluster) => spreadOf(cluster.signals)),
    isFine: model.depth > SMOOTH_DEPTH,
  });
  return clusters.map((cluster) =>
    workspace.scope(() => {
      const matrix = workspace.matrix(cluster.values.length, cluster.values.length);
      addCovariances(workspace, tables, matrix, cluster.signals, cluster.signals);
      return matrix.data.slice();
    }),
  );
}

/**
 * The depth, the scale, the factor on the low degrees and the unknown noises that make the observations most likely.
 * The likelihood is the product over clusters (a composite likelihood), so that its cost does not grow with the data.
 * Unlike a fit to the empirical function it uses each point's height, takes any quantity, and is not misled by
 * clustered sampling.
 */
export function fitCovariance(
  workspace: Workspace,
  { shape, sets, leastDepth, usualFactor, greatestFactor, held }: FitRequest,
): CovarianceFit {
  const lowModel = { ...shape, scale: 0, depth: GREATEST_DEPTH };
  const tailAt = (depth: number): CovarianceModel => ({
    ...shape,
    scale: 1,
    depth,
    lowDegrees: shape.lowDegrees.map(() => 0),
  });
  const lowVariance = anomalyVariance(lowModel);

  // The unknowns are logarithms: of the tail's share of the data's variance, of the factor, and of each noise.
  const noisySets = [...sets.keys()].filter((set) =>
    sets[set].samples.some(({ noise }) => noise.some(Number.isNaN)),
  );
  const fitsFactor = held.factor === undefined && lowVariance > 0;
  const noisePlace = Number(held.variance === undefined) + Number(fitsFactor);
  const firstFactor = Math.min(usualFactor, (held.variance ?? Infinity) / lowVariance / 2);

  if (held.depth !== undefined && held.variance !== undefined && !fitsFactor && noisySets.length === 0) {
    const factor = held.factor ?? usualFactor;
    const model = {
      ...tailAt(held.depth),
      lowDegrees: shape.lowDegrees.map((variance) => factor * variance),
    };
    return {
      model: { ...model, scale: scaleForVariance(model, held.variance) },
      factor,
      sigmas: sets.map(() => null),
    };
  }

  const random = seededRandom(SEED);
  const clusters = sets.flatMap(({ samples }, set) =>
    drawClusters(withoutWild(samples), random).map((cluster) => ({ ...cluster, set })),
  );
  // They are read thousands of times, so they stay in the workspace until the caller's scope ends.
  const low = clusterMatrices(workspace, lowModel, clusters).map((matrix) => workspace.copy(matrix));
  const tail = low.map(({ length }) => workspace.vector(length));

  const bestAt = (
    depth: number,
    start: readonly number[],
    step: number,
    tolerance: number,
  ): Minimum & CovarianceFit => {
    clusterMatrices(workspace, tailAt(depth), clusters).forEach((matrix, index) => tail[index].set(matrix));
    const tailVariance = anomalyVariance(tailAt(depth));
    const roughScale = mean(
      clusters,
      ({ values, set }, index) => (rootMeanSquare(values) ** 2 + sets[set].usualSigma ** 2) / tail[index][0],
    );
    const unpack = (
      point: readonly number[],
    ): { scale: number; factor: number; sigmas: (number | null)[] } => {
      const factor = fitsFactor
        ? Math.min(greatestFactor, firstFactor * Math.exp(point[noisePlace - 1]))
        : (held.factor ?? usualFactor);
      return {
        factor,
        scale:
          held.variance === undefined
            ? roughScale * Math.exp(point[0])
            : (held.variance - factor * lowVariance) / tailVariance,
        sigmas: sets.map(({ usualSigma }, set) =>
          noisySets.includes(set) ? usualSigma * Math.exp(point[noisePlace + noisySets.indexOf(set)]) : null,
        ),
      };
    };
    const cost = (point: readonly number[]): number => {
      const { scale, factor, sigmas } = unpack(point);
      if (scale < 0) return Infinity;
      const change = fitsFactor ? point[noisePlace - 1] : 0;
      let total = (change / (change < 0 ? FACTOR_SPREAD_DOWN : FACTOR_SPREAD)) ** 2 / 2;
      for (const logarithm of point.slice(noisePlace)) total += (logarithm / NOISE_SPREAD) ** 2 / 2;
      clusters.forEach(({ values, noise, set }, index) => {
        total += misfit(workspace, values, (covariance) => {
          addMultiple(workspace, covariance, tail[index], scale);
          addMultiple(workspace, covariance, low[index], factor);
          for (let row = 0; row < values.length; row++) {
            const diagonal = row * (values.length + 1);
            covariance[diagonal] +=
              LEAST_NOISE * covariance[diagonal] +
              (Number.isNaN(noise[row]) ? sigmas[set]! ** 2 : noise[row]);
          }
        });
      });
      return total;
    };
    const best = minimise(cost, start, step, tolerance);
    const { scale, factor, sigmas } = unpack(best.point);
    const lowDegrees = shape.lowDegrees.map((variance) => factor * variance);
    return { ...best, factor, sigmas, model: { ...shape, scale, depth, lowDegrees } };
  };

  const origin = Array<number>(noisePlace + noisySets.length).fill(0);
  const depths =
    held.depth === undefined
      ? range(Math.log(leastDepth), Math.log(GREATEST_DEPTH), Math.log(DEPTH_RATIO)).map(Math.exp)
      : [held.depth];
  let rough = bestAt(depths[0], origin, 1, 1);
  for (let next = 1, worse = 0; next < depths.length && worse < HOPELESS.depths; next++) {
    const other = bestAt(depths[next], origin, 1, 1);
    worse = other.cost > rough.cost + HOPELESS.cost ? worse + 1 : 0;
    if (other.cost < rough.cost) rough = other;
  }
  let best = bestAt(rough.model.depth, rough.point, 0.4, 0.05);
  if (held.depth === undefined) {
    const costAt = (logarithm: number): number => {
      const other = bestAt(Math.exp(logarithm), best.point, 0.4, 0.05);
      if (other.cost < best.cost) best = other;
      return other.cost;
    };
    const { depth } = rough.model;
    minimiseBetween(
      costAt,
      Math.log(Math.max(leastDepth, depth / DEPTH_RATIO)),
      Math.log(Math.min(GREATEST_DEPTH, depth * DEPTH_RATIO)),
      0.2,
    );
  }
  const { model, factor, sigmas } = best;
  return { model, factor, sigmas };
}
