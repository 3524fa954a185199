import { range } from 'd3-array';
import type { Functional } from '../field/functionals.ts';
import {
  SIGNAL_LENGTH,
  SLOPE_AT_BOTH,
  SLOPE_AT_COLUMN,
  SLOPE_AT_ROW,
} from '../numeric/kernels/covariance.ts';
import { pointerTo, Workspace, type Matrix } from '../numeric/workspace.ts';
import type { CovarianceModel, SeriesKind } from './covariance-model.ts';
import { emptyTable, fillTable, type TableRange, type TableRequest } from './covariance-table.ts';
import {
  isHorizontal,
  levelAt,
  radialOf,
  signalCount,
  signalTerms,
  spreadOf,
  type Signals,
} from './signals.ts';
import type { Executor } from './tasks.ts';

/** The tables of one covariance model, valid for the signals that they were made for. */
export type CovarianceTables = ReadonlyMap<string, Float64Array>;

const TABLE_SHARES = 2;

let ownWorkspace: Workspace | undefined;

interface Term extends SeriesKind {
  readonly key: string;
  readonly slopes: number;
}

/** Tscherning 1974, (44) to (50), with the derivatives of t written as products of unit vectors, which holds at the poles too. */
function termsOf(row: Functional, column: Functional): Term[] {
  const radials = [radialOf(row), radialOf(column)] as const;
  const term = (derivative: 0 | 1 | 2, slopes: number): Term => ({
    key: `${radials.toSorted().join(' ')} ${derivative}`,
    radials,
    derivative,
    slopes,
  });
  if (isHorizontal(row) && isHorizontal(column))
    return [term(1, SLOPE_AT_BOTH), term(2, SLOPE_AT_ROW + SLOPE_AT_COLUMN)];
  if (isHorizontal(row)) return [term(1, SLOPE_AT_ROW)];
  return [isHorizontal(column) ? term(1, SLOPE_AT_COLUMN) : term(0, 0)];
}

/** Small blocks are assembled by the million, so the terms are made once. */
const knownTerms: Partial<Record<Functional, Partial<Record<Functional, Term[]>>>> = {};

function pairsOf(
  rows: Signals,
  columns: Signals,
): { key: string; slopes: number; left: Signals; right: Signals }[] {
  const pairs = [];
  for (const left of signalTerms(rows)) {
    for (const right of signalTerms(columns)) {
      const terms = ((knownTerms[left.functional] ??= {})[right.functional] ??= termsOf(
        left.functional,
        right.functional,
      ));
      for (const { key, slopes } of terms) pairs.push({ key, slopes, left, right });
    }
  }
  return pairs;
}

function levelRange(signals: Signals): { functional: Functional; lowest: number; highest: number } {
  let [lowest, highest] = [Infinity, -Infinity];
  for (let index = 0; index < signalCount(signals); index++) {
    lowest = Math.min(lowest, levelAt(signals, index));
    highest = Math.max(highest, levelAt(signals, index));
  }
  return { functional: signals.functional, lowest, highest };
}

type TableOptions = Partial<Pick<TableRange, 'chord' | 'isFine'>>;

/** The tables, by their keys, for every pair of a row's and a column's signal that are no more than `chord` apart. */
function tableRequests(
  model: CovarianceModel,
  rows: readonly Signals[],
  columns: readonly Signals[],
  { chord = spreadOf([...rows, ...columns]), isFine = false }: TableOptions = {},
): (TableRequest & { readonly key: string })[] {
  const needs = new Map<string, { term: Term; lowest: number; highest: number }>();
  const [rowRanges, columnRanges] = [rows, columns].map((sets) =>
    sets.flatMap(signalTerms).filter(signalCount).map(levelRange),
  );
  for (const row of rowRanges) {
    for (const column of columnRanges) {
      for (const term of termsOf(row.functional, column.functional)) {
        const { lowest = Infinity, highest = -Infinity } = needs.get(term.key) ?? {};
        needs.set(term.key, {
          term,
          lowest: Math.min(lowest, row.lowest + column.lowest),
          highest: Math.max(highest, row.highest + column.highest),
        });
      }
    }
  }
  return [...needs].map(([key, { term, ...levels }]) => ({
    key,
    model,
    kind: term,
    range: { chord, isFine, ...levels },
  }));
}

/** Makes those tables on this thread. */
export function tabulateCovariances(...wanted: Parameters<typeof tableRequests>): CovarianceTables {
  const workspace = (ownWorkspace ??= new Workspace());
  return new Map(
    tableRequests(...wanted).map((request) => {
      const table = emptyTable(request);
      fillTable(workspace, { ...request, table, share: 0, shares: 1 });
      return [request.key, table];
    }),
  );
}

/** Has several threads make them, which pays for the large tables of a solution. */
export async function tabulateOnPool(
  executor: Executor<{ fillTable: typeof fillTable }>,
  ...wanted: Parameters<typeof tableRequests>
): Promise<CovarianceTables> {
  const requests = tableRequests(...wanted).map((request) => ({ ...request, table: emptyTable(request) }));
  await Promise.all(
    requests.flatMap((request) =>
      range(TABLE_SHARES).map((share) => executor.fillTable({ ...request, share, shares: TABLE_SHARES })),
    ),
  );
  return new Map(requests.map(({ key, table }) => [key, table]));
}

/** Tables in the workspace, for many calls in one scope. */
export function residentTables(workspace: Workspace, tables: CovarianceTables): CovarianceTables {
  return new Map([...tables].map(([key, table]) => [key, workspace.copy(table)]));
}

/** Adds the covariances between two lists of signals, each laid end to end, to `target`. */
export function addCovariances(
  workspace: Workspace,
  tables: CovarianceTables,
  target: Matrix,
  rows: readonly Signals[],
  columns: readonly Signals[],
): void {
  let firstRow = 0;
  for (const row of rows) {
    let firstColumn = 0;
    for (const column of columns) {
      for (const { key, slopes, left, right } of pairsOf(row, column)) {
        workspace.scope(() =>
          workspace.kernels.addCovariances(
            pointerTo(target, firstRow, firstColumn),
            target.stride,
            workspace.pointerOf(left.records),
            signalCount(row),
            workspace.pointerOf(right.records),
            signalCount(column),
            workspace.pointerOf(tables.get(key)!),
            slopes,
            workspace.scratch,
          ),
        );
      }
      firstColumn += signalCount(column);
    }
    firstRow += signalCount(row);
  }
}

/** The covariance of each signal with itself. */
export function signalVariances(
  workspace: Workspace,
  tables: CovarianceTables,
  signals: Signals,
): Float64Array {
  return workspace.scope(() => {
    const variances = workspace.vector(signalCount(signals));
    for (const { key, slopes, left, right } of pairsOf(signals, signals)) {
      const [rows, columns] = [left, right].map(({ records }) => workspace.pointerOf(records));
      const table = workspace.pointerOf(tables.get(key)!);
      for (let index = 0; index < variances.length; index++) {
        const offset = 8 * SIGNAL_LENGTH * index;
        workspace.kernels.addCovariances(
          variances.byteOffset + 8 * index,
          1,
          rows + offset,
          1,
          columns + offset,
          1,
          table,
          slopes,
          workspace.scratch,
        );
      }
    }
    return variances.slice();
  });
}
