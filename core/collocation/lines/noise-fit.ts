import { range } from 'd3-array';
import { MILLIGAL } from '../../earth/constants.ts';
import { minimise } from '../../numeric/minimise.ts';
import { SpatialIndex } from '../../numeric/spatial-index.ts';
import type { Workspace } from '../../numeric/workspace.ts';
import { misfit } from '../likelihood.ts';
import type { Crossover } from './crossovers.ts';
import type { Smoothness } from './smoothness.ts';

/** The errors of a survey's lines: an offset for each, and noise whose correlation falls as exp(-2 distance / length). */
export interface LineNoise {
  readonly noise: number;
  /** In metres. A line says as much of long waves as independent values this far apart would. */
  readonly length: number;
  /** The standard deviation of the offsets. */
  readonly spread: number;
}

/** The correlation length over that of the smoothness. It holds within 20 % for sharp filters. */
const USUAL_LENGTH = 1.5;
/** Soft filters leave rougher values. For them the length is counted from the lag whose waves are this share of the noise. */
const SHOWN_SHARE = 0.7;
/** A heuristic: the offsets beside the noise, before crossovers say better. */
const USUAL_SPREAD = 0.5;
/** The standard deviations of the log-normal priors. */
const PRIORS = { noise: 1, length: 0.4, spread: 1.5 };
/** Crossovers of values that agree exactly must still have a weight. */
export const LEAST_LINE_NOISE: number = 0.01 * MILLIGAL;
const CLUSTER_SIZE = 64;
const MOST_CLUSTERS = 24;

/** Neighbouring crossovers, which share lines. Of many, an even choice is taken. */
function clustersOf(crossovers: readonly Crossover[]): Crossover[][] {
  const order = new SpatialIndex(Float64Array.from(crossovers.flatMap(({ place }) => place))).order();
  const count = Math.ceil(order.length / CLUSTER_SIZE);
  const size = order.length / count;
  return range(0, count, Math.max(1, count / MOST_CLUSTERS)).map((cluster) =>
    Array.from(
      order.subarray(Math.round(cluster * size), Math.round((cluster + 1) * size)),
      (at) => crossovers[at],
    ),
  );
}

function covarianceOf(one: Crossover, other: Crossover, { noise, length, spread }: LineNoise): number {
  let total = 0;
  for (let side = 0; side < 2; side++)
    for (let otherSide = 0; otherSide < 2; otherSide++) {
      const [own, others] = [one.passages[side], other.passages[otherSide]];
      if (own.line !== others.line) continue;
      const shared = spread ** 2 + noise ** 2 * Math.exp((-2 * Math.abs(own.along - others.along)) / length);
      total += side === otherSide ? shared : -shared;
    }
  return total;
}

/**
 * What makes the crossovers most likely, beside what is `held`. Without any, the noise is the `usual` one, and its
 * length is what the smoothness shows.
 */
export function fitLineNoise(
  workspace: Workspace,
  crossovers: readonly Crossover[],
  smoothness: Smoothness,
  usual: number,
  held: Partial<LineNoise>,
): LineNoise {
  const unpack = (point: readonly number[]): LineNoise => {
    const noise = Math.max(LEAST_LINE_NOISE, held.noise ?? usual * Math.exp(point[0]));
    const shown = USUAL_LENGTH * Math.max(smoothness.length, smoothness.lagOf(SHOWN_SHARE * noise));
    return {
      noise,
      length: held.length ?? shown * Math.exp(point[1]),
      spread: held.spread ?? USUAL_SPREAD * noise * Math.exp(point[2]),
    };
  };
  if (crossovers.length === 0) return unpack([0, 0, 0]);
  const clusters = clustersOf(crossovers);
  const cost = (point: readonly number[]): number => {
    const errors = unpack(point);
    let total = Object.values(PRIORS).reduce((prior, width, at) => prior + (point[at] / width) ** 2 / 2, 0);
    for (const cluster of clusters) {
      const differences = Float64Array.from(cluster, ({ difference }) => difference);
      total += misfit(workspace, differences, (matrix) =>
        cluster.forEach((crossover, row) => {
          for (let column = row; column < cluster.length; column++)
            matrix[row * cluster.length + column] = covarianceOf(crossover, cluster[column], errors);
          // Where three lines meet, their differences add up to nothing, but only nearly.
          matrix[row * (cluster.length + 1)] += crossover.mismatch + 0.05 * errors.noise ** 2;
        }),
      );
    }
    return total;
  };
  return unpack(minimise(cost, [0, 0, 0], 0.7, 0.02).point);
}
