import type { RowCount } from '../../../core/adjustment/arc-results.ts';
import {
  testResidual,
  type ResidualTest,
  type TestLevels,
  type VarianceTest,
} from '../../../core/adjustment/testing.ts';
import { max, median, min, withoutGaps } from '../../../core/numeric/statistics.ts';
import {
  quantity,
  tabulate,
  text,
  whole,
  type ColumnSource,
  type Table,
} from '../../../presentation/table.ts';
import type { TestedGroup, TestedRow } from './tested-rows.ts';

export interface JudgedRow {
  readonly row: TestedRow;
  readonly group: VarianceTest;
  readonly test: ResidualTest;
  readonly failsBaarda: boolean;
  readonly failsPope: boolean;
}

const MOST_SUSPECTS = 25;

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

function verdictOf({ test, failsBaarda, failsPope }: JudgedRow): string {
  if (failsBaarda) return failsPope ? 'fails both' : 'fails w';
  return failsPope ? 'fails τ' : Number.isNaN(test.w) ? 'unchecked' : 'passed';
}

/** Digits that mean nothing would double the size of a project. */
const rounded = (value: number, parts: number): number => Math.round(value * parts) / parts;

/** All rows, and those that are most likely blunders. */
export function residualTables(rows: readonly JudgedRow[], isRobust: boolean): Table[] {
  const columns: ColumnSource<JudgedRow>[] = [
    { name: 'time', label: 'Time', type: 'time', unit: 'UTC', read: ({ row }) => row.time },
    text('group', 'Group', ({ group }) => group.name),
    text('observation', 'Observation', ({ row }) => row.label),
    ...(rows.some(({ row }) => row.pass !== null)
      ? [whole<JudgedRow>('pass', 'Pass', ({ row }) => row.pass)]
      : []),
    quantity('redundancy', 'Redundancy number', '', ({ row }) => rounded(row.redundancy, 1e6), {
      decimals: 3,
    }),
    quantity('w', "Baarda's w", '', ({ test }) => rounded(test.w, 1e3), { decimals: 2 }),
    quantity('tau', "Pope's τ", '', ({ test }) => rounded(test.tau, 1e3), { decimals: 2 }),
    ...(isRobust
      ? [
          quantity<JudgedRow>('weight', 'Robust weight', '', ({ row }) => rounded(row.weight, 1e6), {
            decimals: 3,
          }),
        ]
      : []),
    text('verdict', 'Verdict', verdictOf),
    text('unit', 'Unit', ({ row }) => row.unit),
    quantity('detectable', 'Detectable error', '', ({ test }) => Number(test.detectable.toPrecision(4))),
  ];
  const suspects = rows
    .filter(({ failsPope }) => failsPope)
    .sort((a, b) => Math.abs(b.test.tau) - Math.abs(a.test.tau))
    .slice(0, MOST_SUSPECTS);
  return [
    tabulate('tests', 'Tests of the observations', rows, columns),
    ...(suspects.length > 0
      ? [
          tabulate('suspects', "Largest failures of Pope's test", suspects, [
            ...columns.map((column) => ({ ...column, detail: column.name === 'verdict' })),
            quantity('blunder', 'Estimated error', '', ({ test }) => test.blunder),
          ]),
        ]
      : []),
  ];
}

/** One line for each group. */
export function reliabilityTable(
  groups: readonly (readonly JudgedRow[])[],
  { significance }: TestLevels,
): Table {
  const detectable = (rows: readonly JudgedRow[]): number[] =>
    rows.map(({ test }) => test.detectable).filter(Number.isFinite);
  // A group of both types of observation has no one unit.
  const unitOf = (rows: readonly JudgedRow[]): string | null =>
    rows.every(({ row }) => row.unit === rows[0].row.unit) ? rows[0].row.unit : null;
  const sized = (
    name: string,
    label: string,
    read: (rows: readonly JudgedRow[]) => number,
  ): ColumnSource<readonly JudgedRow[]> =>
    quantity(name, label, '', (rows) => (unitOf(rows) ? read(rows) : null));
  return tabulate('reliability', 'Noise and reliability', groups, [
    text('group', 'Group', ([{ group }]) => group.name),
    text('unit', 'Unit', unitOf),
    sized(
      'noise',
      'Noise',
      (rows) => median(rows.map(({ row }) => row.sigma)) * Math.sqrt(rows[0].group.varianceFactor),
    ),
    sized('detectable', 'Detectable, median', (rows) => median(detectable(rows))),
    sized('detectable-largest', 'Detectable, largest', (rows) => max(detectable(rows))),
    quantity(
      'least-redundancy',
      'Least redundancy',
      '',
      (rows) => min(withoutGaps(rows, ({ row }) => row.redundancy)),
      {
        decimals: 3,
      },
    ),
    quantity('tau-limit', 'Limit of τ', '', ([{ group }]) => group.tauLimit, { decimals: 2 }),
    whole('baarda', 'Fail w', (rows) => rows.filter(({ failsBaarda }) => failsBaarda).length),
    whole('pope', 'Fail τ', (rows) => rows.filter(({ failsPope }) => failsPope).length),
    quantity('expected', 'By chance', '', (rows) => significance * rows.length, { decimals: 1 }),
  ]);
}

export function redundancyTable(shares: readonly (RowCount & { name: string })[]): Table {
  return tabulate('redundancy', 'Where the redundancy lies', shares, [
    text('group', 'Equations', ({ name }) => name),
    whole('count', 'Count', ({ rows }) => rows),
    quantity('redundancy', 'Sum of redundancy numbers', '', ({ redundancy }) => redundancy, { decimals: 3 }),
  ]);
}
