import type { Adjustment, GlobalAdjustment } from '../../../core/adjustment/adjust.ts';
import type { GroupResult } from '../../../core/adjustment/arc-results.ts';
import {
  varianceGroupOf,
  type Arc,
  type Constraint,
  type ObservationGroup,
} from '../../../core/adjustment/problem.ts';
import { correlationFactor } from '../../../core/adjustment/serial-correlation.ts';
import type { VarianceSums } from '../../../core/adjustment/testing.ts';
import { stampOf } from '../../../core/earth/time.ts';
import { sumOfSquares } from '../../../core/numeric/dense.ts';
import { sum } from '../../../core/numeric/statistics.ts';

/** One used observation of any type, or one coordinate of a position. */
export interface TestedRow {
  readonly time: number | null;
  /** The station, the axis, or the number within its group. */
  readonly label: string;
  readonly pass: number | null;
  readonly unit: string;
  readonly residual: number;
  readonly sigma: number;
  readonly redundancy: number;
  /** What Huber's rule leaves of its weight. */
  readonly weight: number;
}

export interface TestedGroup extends VarianceSums {
  readonly members: readonly TestedRow[];
}

const AXES = ['radial', 'along', 'across'];

function rowsOf(arc: Arc, group: ObservationGroup, result: GroupResult): TestedRow[] {
  const isDoppler = group.kind === 'doppler';
  const start = stampOf(isDoppler ? group.pass.start : arc.orientation.origin);
  const rows: TestedRow[] = [];
  result.redundancies.forEach((redundancy, row) => {
    if (Number.isNaN(redundancy)) return;
    rows.push({
      time: start + (isDoppler ? group.pass.times[row] : group.observed.times[Math.floor(row / 3)]),
      label: isDoppler ? group.pass.station : AXES[row % 3],
      pass: isDoppler ? group.id : null,
      unit: isDoppler ? 'm/s' : 'm',
      residual: result.residuals[row],
      sigma: isDoppler ? group.pass.sigmas[row] : group.observed.sigma,
      redundancy,
      weight: result.robustWeights?.[row] ?? 1,
    });
  });
  return rows;
}

function groupOf(name: string, members: readonly TestedRow[], squares: number, factor: number): TestedGroup {
  const redundancy = sum(members.map((member) => member.redundancy));
  return { name, members, rows: members.length, redundancy, squares, correlationFactor: factor };
}

export function trackingGroups({ arcs }: Adjustment, allowsCorrelation: boolean): TestedGroup[] {
  const used = arcs
    .flatMap(({ arc, result }) =>
      arc.groups.map((group, place) => ({ arc, group, result: result.groups[place] })),
    )
    .filter(({ result }) => result.status === 'used');
  return Array.from(
    Map.groupBy(used, ({ group }) => varianceGroupOf(group)),
    ([name, own]) =>
      groupOf(
        name,
        own.flatMap(({ arc, group, result }) => rowsOf(arc, group, result)),
        sum(own.map(({ result }) => result.squares)),
        allowsCorrelation ? correlationFactor(own.map(({ result }) => result.lags)) : 1,
      ),
  ).sort((a, b) => a.name.localeCompare(b.name, 'en'));
}

/** The constraints that are real observations. */
export function constraintGroups(
  constraints: readonly Constraint[],
  adjustment: GlobalAdjustment,
): TestedGroup[] {
  return [...Map.groupBy(adjustment.constraints, (_, place) => constraints[place].group)].flatMap(
    ([name, own]) => {
      if (name === undefined) return [];
      const members = own.map((row, index) => ({
        ...row,
        time: null,
        label: `no. ${index + 1}`,
        pass: null,
        unit: 'SI',
        weight: 1,
      }));
      const squares = sumOfSquares(own.map(({ residual, sigma }) => residual / sigma));
      return [groupOf(name[0].toUpperCase() + name.slice(1), members, squares, 1)];
    },
  );
}
