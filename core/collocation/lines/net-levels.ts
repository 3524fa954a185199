import { range } from 'd3-array';
import { MILLIGAL } from '../../earth/constants.ts';
import { factorCholesky, innerProduct, solveTransposed, sumOfSquares } from '../../numeric/dense.ts';
import { minimiseBetween } from '../../numeric/minimise.ts';
import { SpatialIndex } from '../../numeric/spatial-index.ts';
import { sum } from '../../numeric/statistics.ts';
import type { Workspace } from '../../numeric/workspace.ts';
import type { CovarianceModel } from '../covariance-model.ts';
import { clusterMatrices } from '../fit.ts';
import type { NoisySample } from '../likelihood.ts';
import { pickSignals, placesOfSignals } from '../signals.ts';
import { solveNormals, type Estimates } from './levelling.ts';

// Crossovers cannot level lines that do not meet, nor a flight against the ground. The field between them can, less
// sharply. Each neighbourhood is collocated by itself, with a level of its own, and their normal equations are added.

export interface LevelledSample extends NoisySample {
  /** For each value, the place of its net, or -1. */
  readonly nets: Int32Array;
  /** The whole data set has an unknown offset. */
  readonly isFree: boolean;
}

/** What is expected of a net's common offset. */
export interface NetPrior {
  readonly sigma: number;
  /** No crossovers gave it, so it is fitted here. */
  readonly isAssumed: boolean;
}

const TILE_SIZE = 128;
const MOST_TILES = 400;
/** The variance of a level that is left to the data. */
const FREE = (100 * MILLIGAL) ** 2;
/** The standard deviation of the log-normal prior on assumed offsets. */
const PRIOR_SPREAD = 1.5;

interface Member {
  readonly sample: number;
  readonly row: number;
}

/** Neighbourhoods in which a net meets something else. The members are in the order of the samples. */
function tilesOf(samples: readonly LevelledSample[]): Member[][] {
  const all = samples.flatMap(({ values }, sample) => range(values.length).map((row) => ({ sample, row })));
  const order = SpatialIndex.fullOrder(placesOfSignals(samples.map(({ signals }) => signals)));
  // The order halves the region again and again, so a power of two gives compact tiles.
  const count = 2 ** Math.max(0, Math.round(Math.log2(all.length / TILE_SIZE)));
  const startOf = (tile: number): number => Math.floor((tile * all.length) / count);
  const tiles = range(count)
    .map((tile) => Array.from(order.slice(startOf(tile), startOf(tile + 1)).sort(), (at) => all[at]))
    .filter((members) => new Set(members.map(({ sample, row }) => samples[sample].nets[row])).size > 1);
  return range(0, tiles.length, Math.max(1, tiles.length / MOST_TILES)).map((at) => tiles[Math.floor(at)]);
}

function normalEquations(
  workspace: Workspace,
  model: CovarianceModel,
  samples: readonly LevelledSample[],
  count: number,
): { normal: Float64Array; rightSide: Float64Array } {
  const [normal, rightSide] = [new Float64Array(count * count), new Float64Array(count)];
  const tiles = tilesOf(samples);
  const clusters = tiles.map((members) => ({
    signals: samples.map(({ signals }, at) =>
      pickSignals(
        signals,
        members.flatMap(({ sample, row }) => (sample === at ? row : [])),
      ),
    ),
    values: Float64Array.from(members, ({ sample, row }) => samples[sample].values[row]),
    noise: Float64Array.from(members, ({ sample, row }) => samples[sample].noise[row]),
  }));
  const covariances = tiles.length > 0 ? clusterMatrices(workspace, model, clusters) : [];
  tiles.forEach((members, tile) =>
    workspace.scope(() => {
      const [size, { values, noise }] = [members.length, clusters[tile]];
      const factor = workspace.matrix(size, size);
      factor.data.set(covariances[tile]);
      members.forEach(({ sample }, row) => {
        factor.data[row * (size + 1)] += noise[row] + 1e-4 * factor.data[row * (size + 1)];
        for (let column = row; column < size; column++)
          factor.data[row * size + column] +=
            samples[sample].isFree && members[column].sample === sample ? 2 * FREE : FREE;
      });
      factorCholesky(workspace, factor);
      const own = members.map(({ sample, row }) => samples[sample].nets[row]);
      const nets = [...new Set(own)].filter((net) => net >= 0);
      const columns = nets.map((net) =>
        solveTransposed(
          factor,
          Float64Array.from(own, (other) => Number(other === net)),
        ),
      );
      const whitened = solveTransposed(factor, values);
      nets.forEach((net, at) => {
        rightSide[net] += innerProduct(columns[at], whitened);
        nets.forEach(
          (other, place) => (normal[net * count + other] += innerProduct(columns[at], columns[place])),
        );
      });
    }),
  );
  return { normal, rightSide };
}

/** The offset that the lines of each net have in common, and the factor that was fitted to the assumed priors. */
export function levelNets(
  workspace: Workspace,
  model: CovarianceModel,
  samples: readonly LevelledSample[],
  priors: readonly NetPrior[],
): Estimates & { factor: number } {
  const count = priors.length;
  const { normal, rightSide } = normalEquations(workspace, model, samples, count);
  const sigmasAt = (logarithm: number): number[] =>
    priors.map(({ sigma, isAssumed }) => sigma * (isAssumed ? Math.exp(logarithm) : 1));
  const withPriors = (sigmas: readonly number[], target: Float64Array): void => {
    target.set(normal);
    sigmas.forEach((sigma, net) => (target[net * (count + 1)] += sigma ** -2));
  };
  const cost = (logarithm: number): number =>
    workspace.scope(() => {
      const [sigmas, matrix] = [sigmasAt(logarithm), workspace.matrix(count, count)];
      withPriors(sigmas, matrix.data);
      factorCholesky(workspace, matrix);
      const volume = sum(sigmas, (sigma, net) => Math.log(sigma * matrix.data[net * (count + 1)]));
      return (
        volume -
        sumOfSquares(solveTransposed(matrix, rightSide.slice())) / 2 +
        (logarithm / PRIOR_SPREAD) ** 2 / 2
      );
    });
  // The field between the lines hides small offsets, so they are never taken as smaller than assumed.
  const logarithm = priors.some(({ isAssumed }) => isAssumed) ? minimiseBetween(cost, 0, 4, 0.1) : 0;
  const estimates = solveNormals(workspace, rightSide, (matrix) => withPriors(sigmasAt(logarithm), matrix));
  return { ...estimates, factor: Math.exp(logarithm) };
}
