import type { Adjustment } from '../../../core/adjustment/adjust.ts';
import type { RowCount } from '../../../core/adjustment/arc-results.ts';
import type { Problem } from '../../../core/adjustment/problem.ts';
import { testLevels, testVariance, type TestLevels } from '../../../core/adjustment/testing.ts';
import { counted } from '../../../core/input-error.ts';
import { sum } from '../../../core/numeric/statistics.ts';
import type { Fact, Section } from '../../../presentation/figures.ts';
import type { Table } from '../../../presentation/table.ts';
import type { Summary } from '../../store/runs.ts';
import { arcCorrelations, globalCorrelations } from './correlation-results.ts';
import type { AdjustmentPlan } from './plan.ts';
import { judgeRows, redundancyTable, reliabilityTable, residualTables } from './residual-tests.ts';
import { constraintGroups, trackingGroups } from './tested-rows.ts';
import { globalTest, globalTestFact, varianceTable, verdictOf } from './variance-results.ts';

export interface StatisticsResults {
  readonly summary: Summary;
  readonly headline: Fact;
  readonly section: Section;
  readonly tables: readonly Table[];
}

function totalOf(name: string, counts: readonly RowCount[]): RowCount & { name: string } {
  return {
    name,
    rows: sum(counts.map(({ rows }) => rows)),
    redundancy: sum(counts.map(({ redundancy }) => redundancy)),
  };
}

/** The equations that are not observations. */
function priorShares(
  { constraints, damping }: Problem,
  adjustment: Adjustment,
): (RowCount & { name: string })[] {
  const results = adjustment.arcs.map(({ result }) => result);
  const plain = adjustment.constraints.filter((_, place) => constraints[place].group === undefined);
  return [
    totalOf(
      'Priors of passes',
      results.flatMap(({ groups }) => groups.map(({ priors }) => priors)),
    ),
    totalOf(
      'Priors of arcs',
      results.map(({ priors }) => priors),
    ),
    totalOf(
      'Constraints',
      plain.map(({ redundancy }) => ({ rows: 1, redundancy })),
    ),
    {
      name: 'Damping',
      rows: damping ? adjustment.offsets.length - damping.firstColumn : 0,
      redundancy: adjustment.dampingRedundancy,
    },
  ].filter(({ rows }) => rows > 0);
}

function explain(
  { settings }: AdjustmentPlan,
  { significance, power, limit, shift }: TestLevels,
  isCorrelated: boolean,
): string {
  return [
    `All tests are two-sided, at a significance of ${significance}. The global test and Baarda's w take the sigmas as stated; the limit of w is ${limit.toFixed(2)}. Pope's τ takes each group's own noise.`,
    `A single error of the detectable size shifts τ by ${shift.toFixed(2)}, and is found with a power of ${power}.`,
    'The tests remove nothing, and cover only the observations that editing kept.',
    isCorrelated &&
      'The residuals are serially correlated, so they hold model errors as well as noise. The bounds of the global test are widened for that. The other tests are then only a guide: failures come in runs, and an error that lasts can be far larger than the detectable one and still go unseen.',
    !settings.serialCorrelation &&
      'The residuals were taken to be uncorrelated. If they are not, the bounds are too narrow.',
    settings.robust === 'huber' &&
      `Huber's weights fall beyond ${settings.huberThreshold} robust standard deviations. Variance factors come from residuals clipped there, so the tests are approximate.`,
  ]
    .filter(Boolean)
    .join(' ');
}

export function statisticsResults(plan: AdjustmentPlan, adjustment: Adjustment): StatisticsResults {
  const { problem, settings } = plan;
  const levels = testLevels(settings.significance, settings.power);
  const tracked = trackingGroups(adjustment, settings.serialCorrelation);
  const groups = [...tracked, ...constraintGroups(problem.constraints, adjustment)].map((group) => ({
    ...group,
    ...testVariance(group, levels.significance),
  }));
  const all = globalTest(groups, levels.significance);
  const judged = groups.map((group) => judgeRows(group, levels));
  const rows = judged.flat();

  const shares = [totalOf('Observations', groups), ...priorShares(problem, adjustment)];
  const total = totalOf('All', shares);
  const unknowns =
    adjustment.offsets.length -
    adjustment.resting.length +
    sum(adjustment.arcs.map(({ result }) => result.unknownCount));
  const freedom = total.rows - unknowns;
  const [tests, ...suspects] = residualTables(rows, settings.robust !== 'none');
  const tables = [
    varianceTable(groups, all),
    reliabilityTable(judged, levels),
    ...suspects,
    redundancyTable([...shares, total]),
    ...globalCorrelations(adjustment, problem.unknowns),
    ...arcCorrelations(adjustment),
  ];
  const isCorrelated = groups.some(({ correlationFactor }) => correlationFactor > 1);
  const tracking = sum(tracked.map(({ redundancy }) => redundancy));
  const cautious =
    tracking > 1.001 * adjustment.redundancy
      ? ` The errors and the run's own variance factor count a redundancy of ${adjustment.redundancy.toFixed(1)} for the tracking, not ${tracking.toFixed(1)}: they leave out what priors do for the unknowns above them, and so err on the safe side.`
      : '';
  return {
    summary: {
      degreesOfFreedom: freedom,
      redundancySum: total.redundancy,
      globalTest: verdictOf(all),
      baardaFailures: rows.filter(({ failsBaarda }) => failsBaarda).length,
      popeFailures: rows.filter(({ failsPope }) => failsPope).length,
    },
    headline: globalTestFact(all),
    section: {
      title: 'Statistics',
      text: `${counted(total.rows, 'equation')} and ${counted(unknowns, 'unknown')} leave ${counted(freedom, 'degree')} of freedom. ${explain(plan, levels, isCorrelated)}${cautious}`,
      figures: [
        { kind: 'scatter', title: 'Standardised residuals by time', table: 'tests', x: 'time', y: ['tau'] },
        { kind: 'histogram', title: 'Standardised residuals', table: 'tests', x: 'tau' },
        { kind: 'histogram', title: 'Redundancy numbers', table: 'tests', x: 'redundancy' },
        {
          kind: 'scatter',
          title: 'Redundancy numbers by time',
          table: 'tests',
          x: 'time',
          y: ['redundancy'],
        },
      ],
      tables: tables.map(({ name }) => name),
      longTables: ['tests'],
    },
    tables: [...tables, tests],
  };
}
