import { tabulateCovariances } from '../../../core/collocation/assembly.ts';
import { signalsAt } from '../../../core/collocation/signals.ts';
import { largestCellArc } from '../../../core/geoid/cell-weights.ts';
import { planTiles } from '../../../core/geoid/tiles.ts';
import { concatenate } from '../../../core/numeric/concatenate.ts';
import { sharedCopy } from '../../../core/numeric/shared.ts';
import { cumsum, max } from '../../../core/numeric/statistics.ts';
import { Workspace } from '../../../core/numeric/workspace.ts';
import { gather } from '../../../core/progress.ts';
import { placeSignals } from '../covariance/signals.ts';
import { fitToSets, noiseVariances, type FittedCovariance } from '../covariance/fitting.ts';
import type { ReducedSet } from '../field/observations.ts';
import { joinSites, pickPlaces } from '../field/places.ts';
import type { RunContext } from '../method.ts';
import type { CellsPlan } from './plan.ts';

export interface Collocated {
  readonly means: Float64Array;
  readonly sigma: Float64Array;
  readonly fit: FittedCovariance;
  /** For the observations laid end to end. NaN for one that lies in no cell. */
  readonly leftOut: Float64Array;
  readonly leftOutSigma: Float64Array;
  readonly noise: Float64Array;
}

const MOST_ORDER = 8;

/** The residuals' mean in each cell, by collocation in tiles under one fitted covariance. */
export async function collocateCells(
  plan: CellsPlan,
  sets: readonly ReducedSet[],
  { pool, progress }: RunContext,
): Promise<Collocated> {
  const { layout, cells, gaps, component: functional, covariance } = plan;
  progress('Fitting the covariance', 0);
  const fit = fitToSets(new Workspace(), covariance, sets, () => new Map());
  const samples = sets.map(({ series: [series] }, index) => {
    const { signals, variances } = placeSignals(fit.model, series.component, series.places);
    const noise = noiseVariances(covariance, series, fit.sigmas[index] ?? NaN);
    return {
      signals,
      values: sharedCopy(series.residual),
      noise: sharedCopy(noise.map((variance, row) => variance + variances[row])),
    };
  });
  const ends = cumsum(samples, ({ values }) => values.length);
  const sites = joinSites(sets.map(({ series }) => series[0].places));
  const tiles = planTiles(layout, sites, (node) => !gaps[node]);
  const everything = [...samples.map(({ signals }) => signals), signalsAt(functional, cells.sites)];
  const chord = Math.min(
    2,
    max(tiles, ({ span }) => span),
  );
  const shared = {
    tables: tabulateCovariances(fit.model, everything, everything, { chord }),
    samples,
    functional,
    latitudeStep: layout.latitudeStep,
    longitudeStep: layout.longitudeStep,
    order: Math.min(MOST_ORDER, 2 + Math.floor(largestCellArc(layout) / plan.spacing)),
  };
  const ordered = tiles.map((tile) => tile.sites.toSorted((one, other) => one - other));
  const results = await gather(
    tiles.map(({ nodes }, tile) =>
      pool.collocateTile({
        ...shared,
        centres: pickPlaces(cells, nodes).sites,
        rows: Array.from(ends, (end, set) => {
          const first = ends[set - 1] ?? 0;
          return ordered[tile].filter((site) => site >= first && site < end).map((site) => site - first);
        }),
      }),
    ),
    (fraction) => progress('Gridding', fraction),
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
  return {
    means,
    sigma,
    fit,
    leftOut,
    leftOutSigma,
    noise: concatenate(samples.map(({ noise }) => noise)),
  };
}
