import { tabulateOnPool } from '../collocation/assembly.ts';
import type { CovarianceModel } from '../collocation/covariance-model.ts';
import type { fillTable } from '../collocation/covariance-table.ts';
import { dealEvenly } from '../collocation/fast/blocks.ts';
import { TASK_COUNT } from '../collocation/fast/hierarchy.ts';
import type { NoisySample } from '../collocation/likelihood.ts';
import { LocalVariance } from '../collocation/local-variance.ts';
import { placesOfSignals, signalsAt } from '../collocation/signals.ts';
import type { Executor } from '../collocation/tasks.ts';
import { pickSites, type Sites } from '../field/derivatives.ts';
import type { Functional } from '../field/functionals.ts';
import type { GridLayout } from '../field/geographic-grid.ts';
import { concatenate } from '../numeric/concatenate.ts';
import { sharedCopy } from '../numeric/shared.ts';
import { max, median } from '../numeric/statistics.ts';
import { gather, type Progress } from '../progress.ts';
import { largestCellArc } from './cell-weights.ts';
import { collocateTiles, type TileResult } from './local-collocation.ts';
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
const TILES_A_TASK = 50;

/** The tiles' results joined, with errors that follow the local variance. `leftOut` follows the sites, and is NaN for one that lies in no block. */
export async function collocateBlocks(
  pool: Executor<{ collocateTiles: typeof collocateTiles; fillTable: typeof fillTable }>,
  { layout, centres, gaps, functional, model, samples, sites, spacing }: BlockProblem,
  progress?: Progress,
): Promise<TileResult> {
  const tiles = planTiles(layout, sites, (node) => !gaps[node]);
  const everything = [...samples.map(({ signals }) => signals), signalsAt(functional, centres)];
  const widest = max(tiles, ({ span }) => span);
  const noise = sharedCopy(concatenate(samples.map((sample) => sample.noise)));
  const shared = {
    tables: await tabulateOnPool(pool, model, everything, everything, { chord: Math.min(2, widest) }),
    signals: samples.map(({ signals }) => signals),
    values: sharedCopy(concatenate(samples.map(({ values }) => values))),
    noise,
    functional,
    latitudeStep: layout.latitudeStep,
    longitudeStep: layout.longitudeStep,
    order: Math.min(MOST_ORDER, 2 + Math.floor(largestCellArc(layout) / spacing)),
  };
  const batches = dealEvenly(tiles, Math.max(TASK_COUNT, tiles.length / TILES_A_TASK), () => 1);
  const results = await gather(
    batches.map((batch) =>
      pool.collocateTiles({
        ...shared,
        tiles: batch.map(({ nodes, around, own }) => ({ around, own, centres: pickSites(centres, nodes) })),
      }),
    ),
    progress,
  );

  const empty = (length: number): Float64Array => new Float64Array(length).fill(NaN);
  const [means, sigma] = [empty(gaps.length), empty(gaps.length)];
  const [leftOut, leftOutSigma] = [empty(sites.height.length), empty(sites.height.length)];
  results.flat().forEach((result, tile) => {
    tiles[tile].nodes.forEach(
      (node, index) => ([means[node], sigma[node]] = [result.means[index], result.sigma[index]]),
    );
    tiles[tile].own.forEach(
      (site, index) =>
        ([leftOut[site], leftOutSigma[site]] = [result.leftOut[index], result.leftOutSigma[index]]),
    );
  });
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
