import { MEAN_RADIUS } from '../../earth/constants.ts';
import { indicesTo, sortedByKey } from '../../numeric/indices.ts';
import type { DerivativeOrder, Sites } from '../derivatives.ts';
import { bandSeconds, siteSeconds } from '../synthesis-costs.ts';
import { LONGEST_STEP, type Extent } from './design.ts';

// Which sites are worth a grid. They are parted by height, and then into bands of latitude. Longitudes do not matter.

/** In metres. The lowest storey holds the ground and most flights, and each further one is twice as high. */
const STOREY = 12_000;
/** A degree that has faded by this power of e is taken to be gone. */
const FADED = 20;
const ROWS_A_BIN = 16;
/** These limit a task's memory and time. */
const MOST_ROWS = 192;
const MOST_SITES = 150_000;
/** In rows, for each order of derivative. Nearer a pole, dividing by the cosine would magnify the errors. */
const POLAR_CAPS = [0, 0.01, 1];

export interface SiteGroup extends Extent {
  /** Their indices. */
  readonly sites: Int32Array;
}

/** What a grid will be like, before it is designed. */
function usualGrid(modelDegree: number, storey: number): Parameters<typeof bandSeconds>[0] {
  const foot = STOREY * (2 ** Math.max(0, storey) - 1);
  const degree = Math.min(modelDegree, Math.ceil(FADED / Math.log1p(foot / MEAN_RADIUS)));
  const rowStep = Math.min(LONGEST_STEP, 1.3 / (degree + 1));
  return { degree, layers: 8, columns: 4 * (degree + 8), rowStep };
}

function storeyOf(height: number): number {
  return Math.abs(height) < STOREY
    ? 0
    : Math.sign(height) * Math.floor(Math.log2(1 + Math.abs(height) / STOREY));
}

/** The sites that have each whole key, by rising key. */
function partedBy(sites: Int32Array, keyOf: (site: number) => number): [number, Int32Array][] {
  const keys = new Int32Array(sites.length);
  for (let index = 0; index < sites.length; index++) keys[index] = keyOf(sites[index]);
  const { sorted, lowest, ends } = sortedByKey(sites, keys);
  return Array.from(ends, (end, key): [number, Int32Array] => [
    lowest + key,
    sorted.subarray(key > 0 ? ends[key - 1] : 0, end),
  ]).filter(([, some]) => some.length > 0);
}

function groupOf({ latitude, height }: Sites, sites: Int32Array): SiteGroup {
  let [south, north, lowest, highest] = [Infinity, -Infinity, Infinity, -Infinity];
  for (let index = 0; index < sites.length; index++) {
    south = Math.min(south, latitude[sites[index]]);
    north = Math.max(north, latitude[sites[index]]);
    lowest = Math.min(lowest, height[sites[index]]);
    highest = Math.max(highest, height[sites[index]]);
  }
  return { sites, south, north, lowest, highest };
}

function joinIndices(parts: readonly Int32Array[]): Int32Array {
  const joined = new Int32Array(parts.reduce((count, { length }) => count + length, 0));
  parts.reduce((at, part) => (joined.set(part, at), at + part.length), 0);
  return joined;
}

/** The runs of `bins` that make the least time in all, if the bins outside them take the direct sum. */
function quickestRuns(
  bins: readonly SiteGroup[],
  secondsOf: (span: number, sites: number) => number,
  directSeconds: number,
): SiteGroup[][] {
  // For the bins before each end: the least time, and where their last run starts, if it reaches that end.
  const best: { seconds: number; start?: number }[] = [{ seconds: 0 }];
  bins.forEach(({ north, sites }, last) => {
    let choice: (typeof best)[number] = { seconds: best[last].seconds + sites.length * directSeconds };
    for (let start = last, count = 0; start >= 0; start--) {
      count += bins[start].sites.length;
      const seconds = best[start].seconds + secondsOf(north - bins[start].south, count);
      if (seconds < choice.seconds) choice = { seconds, start };
    }
    best.push(choice);
  });
  const runs: SiteGroup[][] = [];
  for (let end = bins.length; end > 0; end = best[end].start ?? end - 1)
    if (best[end].start !== undefined) runs.unshift(bins.slice(best[end].start, end));
  return runs;
}

/** Bands for the sites that lie close enough. The others are in none. */
export function bandsOf(all: Sites, degree: number, order: DerivativeOrder): SiteGroup[] {
  const { latitude, height } = all;
  const storeys = partedBy(indicesTo(latitude.length), (site) => storeyOf(height[site]));
  return storeys.flatMap(([storey, inStorey]) => {
    const grid = usualGrid(degree, storey);
    const limit = Math.PI / 2 - POLAR_CAPS[order] * grid.rowStep;
    const polar = Math.ceil(Math.PI / grid.rowStep);
    const binOf = (site: number): number =>
      Math.abs(latitude[site]) > limit ? polar : Math.floor(latitude[site] / (ROWS_A_BIN * grid.rowStep));
    const bins = partedBy(inStorey, binOf).flatMap(([bin, sites]) =>
      bin === polar ? [] : groupOf(all, sites),
    );
    const secondsOf = (span: number, sites: number): number => bandSeconds(grid, order, span, sites);
    return quickestRuns(bins, secondsOf, siteSeconds(degree, order)).flatMap((run) => {
      const sites = joinIndices(run.map((bin) => bin.sites));
      const [south, span] = [run[0].south, run[run.length - 1].north - run[0].south];
      // An even number keeps two workers busy. It must not follow their real number, or the results would too.
      const pairs = Math.ceil(Math.max(span / grid.rowStep / MOST_ROWS, sites.length / MOST_SITES) / 2);
      const count = secondsOf(span, sites.length) > 2 * secondsOf(0, 0) ? 2 * pairs : 1;
      const partOf = (site: number): number =>
        span > 0 ? Math.min(count - 1, Math.floor((count * (latitude[site] - south)) / span)) : site % count;
      return partedBy(sites, partOf).map(([, some]) => groupOf(all, some));
    });
  });
}
