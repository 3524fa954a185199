import { sum } from '../numeric/statistics.ts';
import type { Adjustment } from './adjust.ts';
import type { RowCount } from './arc-results.ts';
import type { Problem } from './problem.ts';

/** Equations of one sort, and the sum of their redundancy numbers. */
export interface RedundancyShare extends RowCount {
  readonly name: string;
}

export interface RedundancyBudget {
  /** The observations come first. A sort that has no equations is left out. */
  readonly shares: readonly RedundancyShare[];
  readonly total: RedundancyShare;
  /** The equations less these are the degrees of freedom, to which the redundancy numbers add up. */
  readonly unknowns: number;
}

function shareOf(name: string, counts: readonly RowCount[]): RedundancyShare {
  return {
    name,
    rows: sum(counts, ({ rows }) => rows),
    redundancy: sum(counts, ({ redundancy }) => redundancy),
  };
}

/** `observations` are the groups of tracking, and the constraints that are real observations. */
export function redundancyBudget(
  { constraints, damping }: Problem,
  adjustment: Adjustment,
  observations: readonly RowCount[],
): RedundancyBudget {
  const { offsets, resting, dampingRedundancy } = adjustment;
  const results = adjustment.arcs.map(({ result }) => result);
  const plain = adjustment.constraints.filter((_, place) => constraints[place].group === undefined);
  const shares = [
    shareOf('Observations', observations),
    shareOf(
      'Priors of passes',
      results.flatMap(({ groups }) => groups.map(({ priors }) => priors)),
    ),
    shareOf(
      'Priors of arcs',
      results.map(({ priors }) => priors),
    ),
    shareOf(
      'Constraints',
      plain.map(({ redundancy }) => ({ rows: 1, redundancy })),
    ),
    {
      name: 'Damping',
      rows: damping ? offsets.length - damping.firstColumn : 0,
      redundancy: dampingRedundancy,
    },
  ].filter(({ rows }) => rows > 0);
  return {
    shares,
    total: shareOf('All', shares),
    unknowns: offsets.length - resting.length + sum(results, ({ unknownCount }) => unknownCount),
  };
}
