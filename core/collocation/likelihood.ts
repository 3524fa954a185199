import { range } from 'd3-array';
import {
  factorCholesky,
  SingularMatrixError,
  solveTransposedColumns,
  sumOfSquares,
} from '../numeric/dense.ts';
import type { Random } from '../numeric/random.ts';
import { SpatialIndex } from '../numeric/spatial-index.ts';
import type { Workspace } from '../numeric/workspace.ts';
import { pickSignals, placesOfSignals, signalCount, unitVector, type Signals } from './signals.ts';

/** Observations of one quantity. A deflection's two components are two of these. */
export interface NoisySample {
  readonly signals: Signals;
  readonly values: Float64Array;
  /** Variances. NaN where the noise is not known. */
  readonly noise: Float64Array;
}

/** A few observations whose joint likelihood is cheap to find. */
export interface Cluster {
  readonly signals: readonly Signals[];
  readonly values: Float64Array;
  readonly noise: Float64Array;
}

const CLUSTER_SIZE = 80;
const MOST_CLUSTERS = 48;
const MOST_THINNING = 64;

function shuffled<Item>(items: readonly Item[], random: Random): Item[] {
  return items
    .map((item) => ({ item, key: random.uniform() }))
    .sort((first, second) => first.key - second.key)
    .map(({ item }) => item);
}

/**
 * Neighbourhoods of one data set, from tight ones that show the noise and the shortest waves to wide, thinned ones
 * that show the longest.
 */
export function drawClusters(samples: readonly NoisySample[], random: Random): Cluster[] {
  const all = samples.flatMap(({ signals }, sample) =>
    range(signalCount(signals)).map((index) => ({ sample, index })),
  );
  const count = Math.min(
    MOST_CLUSTERS,
    all.length <= CLUSTER_SIZE ? 1 : Math.ceil((2 * all.length) / CLUSTER_SIZE),
  );
  const widest = Math.max(1, Math.min(MOST_THINNING, all.length / CLUSTER_SIZE));
  const index = new SpatialIndex(placesOfSignals(samples.map(({ signals }) => signals)));
  return shuffled(all, random)
    .slice(0, count)
    .map((centre, order) => {
      const place = unitVector(samples[centre.sample].signals, centre.index);
      const pool = index.nearestFew(place, Math.round(CLUSTER_SIZE * widest ** ((order / count) ** 2)));
      const members = shuffled(
        Array.from(pool, (member) => all[member]),
        random,
      ).slice(0, CLUSTER_SIZE);
      const indices = samples.map((_, sample) =>
        members.filter((member) => member.sample === sample).map(({ index }) => index),
      );
      const gather = (key: 'values' | 'noise'): Float64Array =>
        Float64Array.from(samples.flatMap((sample, at) => indices[at].map((index) => sample[key][index])));
      return {
        signals: samples.map(({ signals }, sample) => pickSignals(signals, indices[sample])),
        values: gather('values'),
        noise: gather('noise'),
      };
    });
}

/**
 * Minus the logarithm of a likelihood, less its constant. `fill` adds the covariance's upper triangle to zeros. It is
 * Gaussian, or with degrees of `freedom` Student's, under which the values may share a scale of their own.
 */
export function misfit(
  workspace: Workspace,
  values: Float64Array,
  fill: (covariance: Float64Array) => void,
  freedom: number = Infinity,
): number {
  return workspace.scope(() => {
    const size = values.length;
    const matrix = workspace.matrix(size, size);
    fill(matrix.data);
    try {
      factorCholesky(workspace, matrix);
    } catch (error) {
      if (error instanceof SingularMatrixError) return Infinity;
      throw error;
    }
    let logarithms = 0;
    for (let row = 0; row < size; row++) logarithms += Math.log(matrix.data[row * (size + 1)]);
    const whitened = workspace.copy(values);
    solveTransposedColumns(workspace, matrix, { rows: size, columns: 1, stride: 1, data: whitened });
    const squares = sumOfSquares(whitened);
    return (
      logarithms + (freedom === Infinity ? squares : (freedom + size) * Math.log1p(squares / freedom)) / 2
    );
  });
}
