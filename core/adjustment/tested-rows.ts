import { stampOf } from '../earth/time.ts';
import { sumOfSquares } from '../numeric/dense.ts';
import { max, median, min, sum, withoutGaps } from '../numeric/statistics.ts';
import { typeOf } from '../tracking/observation-groups.ts';
import type { Adjustment, GlobalAdjustment } from './adjust.ts';
import { fittedGroups, type FittedGroup } from './fitted-arcs.ts';
import { varianceGroupOf, type Constraint } from './problem.ts';
import { correlationFactor } from './serial-correlation.ts';
import {
  testResidual,
  testVariance,
  type ResidualTest,
  type TestLevels,
  type VarianceSums,
  type VarianceTest,
} from './testing.ts';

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

function rowsOf({ group, result }: FittedGroup): TestedRow[] {
  const type = typeOf(group);
  const start = stampOf(group.observed.start);
  const rows: TestedRow[] = [];
  result.redundancies.forEach((redundancy, row) => {
    if (Number.isNaN(redundancy)) return;
    rows.push({
      time: start + group.observed.times[Math.floor(row / type.width)],
      label: type.labelOf(group, row),
      pass: group.id ?? null,
      unit: type.unit,
      residual: result.residuals[row],
      sigma: type.sigmaOf(group, row),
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
  const used = fittedGroups(arcs).filter(({ result }) => result.status === 'used');
  return Array.from(
    Map.groupBy(used, ({ group }) => varianceGroupOf(group)),
    ([name, own]) =>
      groupOf(
        name,
        own.flatMap(rowsOf),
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

export interface JudgedRow {
  readonly row: TestedRow;
  readonly group: VarianceTest;
  readonly test: ResidualTest;
  readonly failsBaarda: boolean;
  readonly failsPope: boolean;
}

export function judgeRows(group: TestedGroup & VarianceTest, levels: TestLevels): JudgedRow[] {
  return group.members.map((row) => {
    const test = testResidual(row, group, levels);
    return {
      row,
      group,
      test,
      failsBaarda: Math.abs(test.w) > levels.limit,
      failsPope: Math.abs(test.tau) > group.tauLimit,
    };
  });
}

/** A group with its tests, and how well its observations check each other. */
export interface Reliability extends VarianceTest {
  readonly judged: readonly JudgedRow[];
  /** A group of several types of observation has no one unit, and so none of these. */
  readonly sizes?: { readonly unit: string } & Record<
    'noise' | 'medianDetectable' | 'largestDetectable',
    number
  >;
  readonly leastRedundancy: number;
  readonly baardaFailures: number;
  readonly popeFailures: number;
}

export function reliabilityOf(group: TestedGroup, levels: TestLevels): Reliability {
  const { members } = group;
  const tested = testVariance(group, levels.significance);
  const judged = judgeRows({ ...tested, members }, levels);
  const detectable = judged.map(({ test }) => test.detectable).filter(Number.isFinite);
  const sizes = {
    unit: members[0].unit,
    noise: median(members, ({ sigma }) => sigma) * Math.sqrt(tested.varianceFactor),
    medianDetectable: median(detectable),
    largestDetectable: max(detectable),
  };
  return {
    ...tested,
    judged,
    sizes: members.every(({ unit }) => unit === sizes.unit) ? sizes : undefined,
    leastRedundancy: min(withoutGaps(members, ({ redundancy }) => redundancy)),
    baardaFailures: judged.filter(({ failsBaarda }) => failsBaarda).length,
    popeFailures: judged.filter(({ failsPope }) => failsPope).length,
  };
}
