import type { Adjustment } from '../../../core/adjustment/adjust.ts';
import { arcCorrelations, type ArcCorrelation } from '../../../core/adjustment/fitted-arcs.ts';
import { redundancyBudget } from '../../../core/adjustment/redundancy.ts';
import {
  constraintGroups,
  reliabilityOf,
  trackingGroups,
  type JudgedRow,
  type Reliability,
} from '../../../core/adjustment/tested-rows.ts';
import { testLevels, type TestLevels } from '../../../core/adjustment/testing.ts';
import { counted } from '../../../core/input-error.ts';
import { sum } from '../../../core/numeric/statistics.ts';
import {
  formatNumber,
  instant,
  tabulate,
  text,
  whole,
  type ColumnSource,
  type Table,
} from '../../../presentation/table.ts';
import type { Inputs } from '../inputs.ts';
import { textColumns, unitless } from '../results/columns.ts';
import { histogram, scatterChart } from '../results/figures.ts';
import { merge, present, type Findings, type Perhaps } from '../results/findings.ts';
import type { AdjustmentPlan } from './plan.ts';
import type { AdjustmentSettings } from './settings.ts';
import { CORRELATION_COLUMNS, varianceFindings } from './variance-results.ts';

const MOST_SUSPECTS = 25;

function verdictOf({ test, failsBaarda, failsPope }: JudgedRow): string {
  if (failsBaarda) return failsPope ? 'fails both' : 'fails w';
  return failsPope ? 'fails τ' : Number.isNaN(test.w) ? 'unchecked' : 'passed';
}

/** Digits that mean nothing would double the size of a project. */
const rounded = (value: number, parts: number): number => Math.round(value * parts) / parts;

/** All rows, and those that are most likely blunders. */
function testTables(rows: readonly JudgedRow[], isRobust: boolean): [all: Table, suspects: Table | false] {
  const columns = present<ColumnSource<JudgedRow>>([
    instant('time', 'Time', ({ row }) => row.time ?? undefined),
    text('group', 'Group', ({ group }) => group.name),
    text('observation', 'Observation', ({ row }) => row.label),
    rows.some(({ row }) => row.pass !== null) && whole('pass', 'Pass', ({ row }) => row.pass),
    unitless('redundancy', 'Redundancy number', ({ row }) => rounded(row.redundancy, 1e6), 3),
    unitless('w', "Baarda's w", ({ test }) => rounded(test.w, 1e3), 2),
    unitless('tau', "Pope's τ", ({ test }) => rounded(test.tau, 1e3), 2),
    isRobust && unitless('weight', 'Robust weight', ({ row }) => rounded(row.weight, 1e6), 3),
    text('verdict', 'Verdict', verdictOf),
    text('unit', 'Unit', ({ row }) => row.unit),
    unitless('detectable', 'Detectable error', ({ test }) => Number(test.detectable.toPrecision(4))),
  ]);
  const suspects = rows
    .filter(({ failsPope }) => failsPope)
    .sort((a, b) => Math.abs(b.test.tau) - Math.abs(a.test.tau))
    .slice(0, MOST_SUSPECTS);
  return [
    tabulate('tests', 'Tests of the observations', rows, columns),
    suspects.length > 0 &&
      tabulate('suspects', "Largest failures of Pope's test", suspects, [
        ...columns.map((column) => ({ ...column, detail: column.name === 'verdict' })),
        unitless('blunder', 'Estimated error', ({ test }) => test.blunder),
      ]),
  ];
}

function reliabilityTable(groups: readonly Reliability[], { significance }: TestLevels): Table {
  return tabulate('reliability', 'Noise and reliability', groups, [
    text('group', 'Group', ({ name }) => name),
    text('unit', 'Unit', ({ sizes }) => sizes?.unit ?? null),
    unitless('noise', 'Noise', ({ sizes }) => sizes?.noise),
    unitless('detectable', 'Detectable, median', ({ sizes }) => sizes?.medianDetectable),
    unitless('detectable-largest', 'Detectable, largest', ({ sizes }) => sizes?.largestDetectable),
    unitless('least-redundancy', 'Least redundancy', ({ leastRedundancy }) => leastRedundancy, 3),
    unitless('tau-limit', 'Limit of τ', ({ tauLimit }) => tauLimit, 2),
    whole('baarda', 'Fail w', ({ baardaFailures }) => baardaFailures),
    whole('pope', 'Fail τ', ({ popeFailures }) => popeFailures),
    unitless('expected', 'By chance', ({ rows }) => significance * rows, 1),
  ]);
}

function explain(
  settings: AdjustmentSettings,
  { significance, power, limit, shift }: TestLevels,
  isCorrelated: boolean,
): Perhaps<string>[] {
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
  ];
}

function arcCorrelationTable(pairs: readonly ArcCorrelation[]): Table | false {
  const table = tabulate('arc-correlations', 'Strongest correlations within an arc', pairs, [
    whole('arc', 'Arc', ({ place }) => place + 1),
    ...textColumns('satellite'),
    ...CORRELATION_COLUMNS,
  ]);
  return pairs.length > 0 && table;
}

function errorFindings(inputs: Inputs, { varianceFactor, iterations }: Adjustment): Findings {
  if (varianceFactor > 100)
    inputs.warn(
      `The residuals are ${formatNumber(Math.sqrt(varianceFactor), 2)} times the stated sigmas. The errors allow for that, but the model may not suit the data.`,
    );
  const { correlationFactor } = iterations[iterations.length - 1];
  const convention = `One standard deviation. Variances are scaled by the variance factor of their group${correlationFactor > 1 ? `, and by ${correlationFactor.toFixed(1)} for the serial correlation of the residuals` : ', for uncorrelated observations'}. Residuals are observed minus computed.`;
  return { summary: { correlationFactor }, conventions: { Errors: convention } };
}

export function statisticsFindings(
  { inputs, problem, settings }: AdjustmentPlan,
  adjustment: Adjustment,
): Findings {
  const levels = testLevels(settings.significance, settings.power);
  const tracked = trackingGroups(adjustment, settings.serialCorrelation);
  const groups = [...tracked, ...constraintGroups(problem.constraints, adjustment)].map((group) =>
    reliabilityOf(group, levels),
  );
  const judged = groups.flatMap((group) => group.judged);
  const [tests, suspects] = testTables(judged, settings.robust !== 'none');
  const { shares, total, unknowns } = redundancyBudget(problem, adjustment, groups);
  const rows = [...shares, total];
  const budget = tabulate('redundancy', 'Where the redundancy lies', rows, [
    text('group', 'Equations', ({ name }) => name),
    whole('count', 'Count', (share) => share.rows),
    unitless('redundancy', 'Sum of redundancy numbers', ({ redundancy }) => redundancy, 3),
  ]);
  const summary = {
    degreesOfFreedom: total.rows - unknowns,
    redundancySum: total.redundancy,
    baardaFailures: sum(groups, ({ baardaFailures }) => baardaFailures),
    popeFailures: sum(groups, ({ popeFailures }) => popeFailures),
  };
  const isCorrelated = groups.some(({ correlationFactor }) => correlationFactor > 1);
  const tracking = sum(tracked, ({ redundancy }) => redundancy);
  const variances = varianceFindings(problem, adjustment, groups, levels.significance, {
    text: [
      `${counted(total.rows, 'equation')} and ${counted(unknowns, 'unknown')} leave ${counted(summary.degreesOfFreedom, 'degree')} of freedom.`,
      ...explain(settings, levels, isCorrelated),
      tracking > 1.001 * adjustment.redundancy &&
        `The errors and the run's own variance factor count a redundancy of ${adjustment.redundancy.toFixed(1)} for the tracking, not ${tracking.toFixed(1)}: they leave out what priors do for the unknowns above them, and so err on the safe side.`,
    ],
    figures: [
      scatterChart('Standardised residuals by time', tests, 'time', ['tau']),
      histogram('Standardised residuals', tests, 'tau'),
      histogram('Redundancy numbers', tests, 'redundancy'),
      scatterChart('Redundancy numbers by time', tests, 'time', ['redundancy']),
    ],
    tables: [
      reliabilityTable(groups, levels),
      suspects,
      budget,
      arcCorrelationTable(arcCorrelations(adjustment.arcs)),
    ],
    longTables: [tests],
  });
  return merge(variances, errorFindings(inputs, adjustment), { summary });
}
