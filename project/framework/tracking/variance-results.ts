import { testVariance, type VarianceSums, type VarianceTest } from '../../../core/adjustment/testing.ts';
import { sum } from '../../../core/numeric/statistics.ts';
import type { Fact } from '../../../presentation/figures.ts';
import { quantity, tabulate, text, whole, type Table } from '../../../presentation/table.ts';

export function verdictOf({ varianceFactor, lowest, highest }: VarianceTest): string {
  if (Number.isNaN(varianceFactor)) return 'not tested';
  return varianceFactor > highest ? 'too large' : varianceFactor < lowest ? 'too small' : 'passed';
}

export function globalTestFact(all: VarianceTest): Fact {
  return { label: 'Global test', value: verdictOf(all).replace('too', 'σ₀² too') };
}

/** The test of all groups together. */
export function globalTest(groups: readonly VarianceSums[], significance: number): VarianceTest {
  const total = (read: (group: VarianceSums) => number): number => sum(groups.map(read));
  const rows = total((group) => group.rows);
  return testVariance(
    {
      name: 'All observations',
      rows,
      redundancy: total(({ redundancy }) => redundancy),
      squares: total(({ squares }) => squares),
      correlationFactor: total((group) => group.rows * group.correlationFactor) / rows,
    },
    significance,
  );
}

export function varianceTable(groups: readonly VarianceTest[], all: VarianceTest): Table {
  return tabulate(
    'variance-components',
    'Variance components and the global test',
    groups.length > 1 ? [...groups, all] : groups,
    [
      text('group', 'Group', ({ name }) => name),
      whole('count', 'Count', ({ rows }) => rows),
      quantity('redundancy', 'Redundancy', '', ({ redundancy }) => redundancy, { decimals: 2 }),
      quantity('squares', 'Weighted squares', '', ({ squares }) => squares),
      quantity('variance-factor', 'Variance factor', '', ({ varianceFactor }) => varianceFactor),
      quantity('lowest', 'Lower bound', '', ({ lowest }) => lowest, { decimals: 3 }),
      quantity('highest', 'Upper bound', '', ({ highest }) => highest, { decimals: 3 }),
      text('verdict', 'Verdict', verdictOf),
      quantity('correlation', 'Correlation factor', '', ({ correlationFactor }) => correlationFactor, {
        decimals: 1,
      }),
    ],
  );
}
