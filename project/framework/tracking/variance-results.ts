import type { Adjustment } from '../../../core/adjustment/adjust.ts';
import type { Problem } from '../../../core/adjustment/problem.ts';
import {
  globalTest,
  testVariance,
  type VarianceSums,
  type VarianceTest,
} from '../../../core/adjustment/testing.ts';
import { formatNumber, tabulate, text, whole, type ColumnSource } from '../../../presentation/table.ts';
import { unitless } from '../results/columns.ts';
import { fact, type Chapter, type Findings } from '../results/findings.ts';

function verdictOf({ varianceFactor, lowest, highest }: VarianceTest): string {
  if (Number.isNaN(varianceFactor)) return 'not tested';
  return varianceFactor > highest ? 'too large' : varianceFactor < lowest ? 'too small' : 'passed';
}

/** The rows hold the names of two unknowns, and their correlation. */
export const CORRELATION_COLUMNS: readonly ColumnSource<{ first: string; second: string; value: number }>[] =
  [
    text('first', 'Unknown', ({ first }) => first),
    text('second', 'With', ({ second }) => second),
    unitless('correlation', 'Correlation', ({ value }) => value, 5),
  ];

/**
 * What any adjustment of global unknowns can say, with or without single residuals: the variance factor, the
 * global test of these groups, and the correlations. `chapter` adds to the section "Statistics".
 */
export function varianceFindings(
  { unknowns }: Pick<Problem, 'unknowns'>,
  solution: Pick<Adjustment, 'correlations' | 'varianceFactor' | 'redundancy'>,
  groups: readonly VarianceSums[],
  significance: number,
  chapter: Omit<Chapter, 'title'>,
): Findings {
  const { correlations, varianceFactor, redundancy } = solution;
  const all = globalTest(groups, significance);
  const tests = groups.map((group) => testVariance(group, significance));
  const rows = tests.length > 1 ? [...tests, all] : tests;
  const components = tabulate('variance-components', 'Variance components and the global test', rows, [
    text('group', 'Group', ({ name }) => name),
    whole('count', 'Count', (group) => group.rows),
    unitless('redundancy', 'Redundancy', (group) => group.redundancy, 2),
    unitless('squares', 'Weighted squares', ({ squares }) => squares),
    unitless('variance-factor', 'Variance factor', (group) => group.varianceFactor),
    unitless('lowest', 'Lower bound', ({ lowest }) => lowest, 3),
    unitless('highest', 'Upper bound', ({ highest }) => highest, 3),
    text('verdict', 'Verdict', verdictOf),
    unitless('correlation', 'Correlation factor', ({ correlationFactor }) => correlationFactor, 1),
  ]);
  const pairs = correlations.map(({ first, second, value }) => ({
    first: unknowns[first].name,
    second: unknowns[second].name,
    value,
  }));
  const title = 'Strongest correlations of global unknowns';
  const strongest = tabulate('correlations', title, pairs, CORRELATION_COLUMNS);
  const tables = [components, ...(chapter.tables ?? []), pairs.length > 0 && strongest];
  return {
    summary: { varianceFactor, redundancy, globalTest: verdictOf(all) },
    headline: [
      fact('Variance factor (σ₀²)', formatNumber(varianceFactor, 3)),
      fact('Global test', verdictOf(all).replace('too', 'σ₀² too')),
    ],
    sections: [{ ...chapter, title: 'Statistics', tables }],
  };
}
