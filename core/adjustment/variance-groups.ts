import { sum } from '../numeric/statistics.ts';
import type { Linearisation } from './arc-system.ts';
import type { Sweep } from './iteration.ts';
import { varianceGroupOf } from './problem.ts';
import { correlationFactor } from './serial-correlation.ts';

// Variance components of the tracking data, by Förstner's (1979) iteration: weighted squares over redundancy.

/** Data that fit a hundred times better than stated are weighted no further up. */
export const SMALLEST_UNIT_SIGMA: number = 0.01;
/** With less redundancy, a group's residuals say too little of its noise. */
export const LEAST_GROUP_REDUNDANCY: number = 10;

/** One variance group in one sweep. Its squares are weighted as in that sweep. */
export interface GroupSums {
  readonly name: string;
  readonly squares: number;
  readonly correlationFactor: number;
  /** Its rows, less their leverage on the unknowns of passes and arcs. */
  readonly freedom: number;
  /** In proportion to their leverage on the global unknowns. */
  readonly globalShare: number;
}

/** What multiplies the stated sigmas of a group. */
export function groupSigma({ unitSigma, groupSigmas }: Linearisation, name: string): number {
  return unitSigma * (groupSigmas?.get(name) ?? 1);
}

/** `shareLeft` turns a group's squares into those after a correction. */
export function sumGroups(
  { state, active, normals }: Sweep,
  allowsCorrelation: boolean,
  shareLeft: (name: string) => number = () => 1,
): GroupSums[] {
  const used = active
    .flatMap(({ arc }, index) =>
      arc.groups.map((group, place) => ({ name: varianceGroupOf(group), ...normals[index].groups[place] })),
    )
    .filter((group) => group.used > 0);
  return Array.from(
    Map.groupBy(used, ({ name }) => name),
    ([name, members]) => {
      const factor = allowsCorrelation ? correlationFactor(members.map(({ lags }) => lags)) : 1;
      const freedom = sum(members.map((member) => member.freedom));
      const least = state.groupSigmas ? (freedom * SMALLEST_UNIT_SIGMA ** 2) / factor : 0;
      const squares = shareLeft(name) * sum(members.map((member) => member.squares));
      return {
        name,
        squares: Math.max(least, squares) / groupSigma(state, name) ** 2,
        correlationFactor: factor,
        freedom,
        globalShare: sum(members.map((member) => member.globalShare)),
      };
    },
  );
}

/**
 * Global unknowns can absorb the few smooth waves of a short, serially correlated group. It would then look better than it is,
 * gain weight, and be absorbed further. So it must be worth this many independent observations, or outnumber those unknowns.
 */
const LEAST_INDEPENDENT = 50;

/** Which groups have a variance component of their own. `globalLeverage` is the number of global unknowns that they determine. */
export function estimable(
  groups: readonly { redundancy: number; correlationFactor: number }[],
  globalLeverage: number,
): boolean[] {
  // Residuals that have been absorbed look white, so the factor of all groups together counts too.
  const pooled =
    sum(groups.map(({ redundancy }) => redundancy)) /
    sum(groups.map((group) => group.redundancy / group.correlationFactor));
  const isWhite = groups.every(({ correlationFactor }) => correlationFactor === 1);
  return groups.map(
    ({ redundancy, correlationFactor }) =>
      redundancy >= LEAST_GROUP_REDUNDANCY &&
      (isWhite ||
        redundancy / Math.max(pooled, correlationFactor) >= Math.min(LEAST_INDEPENDENT, globalLeverage)),
  );
}

/** Each group's sigma relative to the common one, as these sums suggest. `redundancy` is that of them all. */
export function reviseGroupSigmas(
  present: ReadonlyMap<string, number>,
  groups: readonly GroupSums[],
  redundancy: number,
): Map<string, number> {
  const globalLeverage = sum(groups.map(({ freedom }) => freedom)) - redundancy;
  const allShares = sum(groups.map(({ globalShare }) => globalShare));
  const shared = groups.map((group) => ({
    ...group,
    redundancy: group.freedom - (allShares > 0 ? (globalLeverage * group.globalShare) / allShares : 0),
    noise: group.correlationFactor * group.squares,
  }));
  const isEstimated = estimable(shared, globalLeverage);
  const estimated = shared.filter((_, index) => isEstimated[index]);
  const common = sum(estimated.map(({ noise }) => noise)) / sum(estimated.map((group) => group.redundancy));
  const revised = new Map(present);
  for (const { name, noise, redundancy: own } of estimated)
    revised.set(name, (present.get(name) ?? 1) * Math.sqrt(noise / own / common));
  return revised;
}
