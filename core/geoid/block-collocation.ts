import { tabulateCovariances } from '../collocation/assembly.ts';
import type { CovarianceModel } from '../collocation/covariance-model.ts';
import type { NoisySample } from '../collocation/likelihood.ts';
import { LocalVariance } from '../collocation/local-variance.ts';
import { placesOfSignals, signalsAt } from '../collocation/signals.ts';
import type { Executor } from '../collocation/tasks.ts';
import { pickSites, type Sites } from '../field/derivatives.ts';
import type { Functional } from '../field/functionals.ts';
import type { GridLayout } from '../field/geographic-grid.ts';
import { concatenate } from '../numeric/concatenate.ts';
import { sharedCopy } from '../numeric/shared.ts';
import { cumsum, max, median } from '../numeric/statistics.ts';
import { gather, type Progress } from '../progress.ts';
import { largestCellArc } from './cell-weights.ts';
import { collocateTile, type TileResult } from './local-collocation.ts';
import { planTiles } from './tiles.ts';

export interface BlockProblem {
  readonly layout: GridLayout;
  /** Every node, at the height of its block. */
  readonly centres: Sites;
  /** 1 for a block that is to get no value. */
  readonly gaps: Uint8Array;
  readonly functional: Functional;
  readonly model: CovarianceModel;
  readonly samples: readonly NoisySample[];
  /** The samples' sites laid end to end, and their spacing as an arc. */
  readonly sites: Sites;
  readonly spacing: number;
}

/** The highest order of the Gauss rule over a block. */
const MOST_ORDER = 8;

/** The tiles' results joined, with errors that follow the local variance. `leftOut` follows the sites, and is NaN for one that lies in no block. */
export async function collocateBlocks(
  pool: Executor<{ collocateTile: typeof collocateTile }>,
  { layout, centres, gaps, functional, model, samples, sites, spacing }: BlockProblem,
  progress?: Progress,
): Promise<TileResult> {
  const ends = cumsum(samples, ({ values }) => values.length);
  const tiles = planTiles(layout, sites, (node) => !gaps[node]);
  const everything = [...samples.map(({ signals }) => signals), signalsAt(functional, centres)];
  const widest = max(tiles, ({ span }) => span);
  const shared = {
    tables: tabulateCovariances(model, everything, everything, { chord: Math.min(2, widest) }),
    samples: samples.map(({ signals, values, noise }) => ({
      signals,
      values: sharedCopy(values),
      noise: sharedCopy(noise),
    })),
    functional,
    latitudeStep: layout.latitudeStep,
    longitudeStep: layout.longitudeStep,
    order: Math.min(MOST_ORDER, 2 + Math.floor(largestCellArc(layout) / spacing)),
  };
  const ordered = tiles.map((tile) => tile.sites.toSorted((one, other) => one - other));
  const results = await gather(
    tiles.map(({ nodes }, tile) =>
      pool.collocateTile({
        ...shared,
        centres: pickSites(centres, nodes),
        rows: Array.from(ends, (end, set) => {
          const first = ends[set - 1] ?? 0;
          return ordered[tile].filter((site) => site >= first && site < end).map((site) => site - first);
        }),
      }),
    ),
    progress,
  );

  const empty = (length: number): Float64Array => new Float64Array(length).fill(NaN);
  const [means, sigma] = [empty(gaps.length), empty(gaps.length)];
  const [leftOut, leftOutSigma] = [empty(sites.height.length), empty(sites.height.length)];
  results.forEach((result, tile) => {
    tiles[tile].nodes.forEach(
      (node, index) => ([means[node], sigma[node]] = [result.means[index], result.sigma[index]]),
    );
    ordered[tile].forEach((site, index) => {
      if (tiles[tile].own.has(site))
        [leftOut[site], leftOutSigma[site]] = [result.leftOut[index], result.leftOutSigma[index]];
    });
  });
  const noise = concatenate(samples.map((sample) => sample.noise));
  const pointsABlock = Math.max(1, (largestCellArc(layout) / spacing) ** 2);
  const local = new LocalVariance(
    placesOfSignals(samples.map(({ signals }) => signals)),
    leftOut.map((residual, site) => residual / leftOutSigma[site]),
  );
  return {
    means,
    sigma: local.pointErrors(placesOfSignals(everything.slice(-1)), sigma, median(noise) / pointsABlock),
    leftOut,
    leftOutSigma: local.leftOutErrors(leftOutSigma, noise),
  };
}
