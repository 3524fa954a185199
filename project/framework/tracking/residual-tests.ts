import type { JudgedRow, Reliability } from '../../../core/adjustment/tested-rows.ts';
import type { TestLevels } from '../../../core/adjustment/testing.ts';
import {
  instant,
  tabulate,
  text,
  whole,
  type ColumnSource,
  type Table,
} from '../../../presentation/table.ts';
import { unitless } from '../results/columns.ts';
import { present } from '../results/findings.ts';

const MOST_SUSPECTS = 25;

function verdictOf({ test, failsBaarda, failsPope }: JudgedRow): string {
  if (failsBaarda) return failsPope ? 'fails both' : 'fails w';
  return failsPope ? 'fails τ' : Number.isNaN(test.w) ? 'unchecked' : 'passed';
}

/** Digits that mean nothing would double the size of a project. */
const rounded = (value: number, parts: number): number => Math.round(value * parts) / parts;

/** All rows, and those that are most likely blunders. */
export function testTables(
  rows: readonly JudgedRow[],
  isRobust: boolean,
): [all: Table, suspects: Table | false] {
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

export function reliabilityTable(groups: readonly Reliability[], { significance }: TestLevels): Table {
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
