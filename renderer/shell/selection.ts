import { createContext, use, useEffect, useEffectEvent } from 'react';
import { columnOf, findColumn, type Table } from '../../presentation/table.ts';
import type { RunInfo } from '../api.ts';

/** What the user has clicked. Maps, tables and plots all show it. */
export interface Selection {
  readonly station?: string;
  readonly pass?: number;
  /** A predicted pass, by its number in the run on show. */
  readonly predicted?: number;
}

export const SelectionContext = createContext<readonly [Selection, (selection: Selection) => void]>([
  {},
  () => undefined,
]);

export function useSelection(): readonly [Selection, (selection: Selection) => void] {
  return use(SelectionContext);
}

/** A selection goes along to another run only if that has observed passes too. */
export function useSelectionWithin(run: RunInfo | undefined): void {
  const [{ station, pass, predicted }, select] = useSelection();
  const arrive = useEffectEvent(() => {
    const has = (name: string): boolean => run!.parts.some((part) => part.name === name);
    const applies = predicted === undefined && has('passes') && has('residuals');
    if (!applies && (station ?? pass) !== undefined) select({});
  });
  const id = run?.id;
  useEffect(() => {
    if (id !== undefined) arrive();
  }, [id]);
}

export function listsPredictedPasses(table: Table): boolean {
  return ['number', 'satellite', 'station'].every((name) => findColumn(table, name));
}

export function selectionOfRow(table: Table, row: number): Selection {
  const station = findColumn(table, table.name === 'stations' ? 'id' : 'station')?.values[row];
  const pass = findColumn(table, 'pass')?.values[row];
  return {
    station: typeof station === 'string' ? station : undefined,
    pass: typeof pass === 'number' ? pass : undefined,
    predicted: listsPredictedPasses(table) ? Number(columnOf(table, 'number').values[row]) : undefined,
  };
}

/** A selected pass marks its own rows, and in a table without passes, those of its station. */
export function selectedCell(
  table: Table,
  { station, pass, predicted }: Selection,
): { column: string; cell: string | number } | null {
  if (predicted !== undefined && listsPredictedPasses(table)) return { column: 'number', cell: predicted };
  if (pass !== undefined && findColumn(table, 'pass')) return { column: 'pass', cell: pass };
  const column = table.name === 'stations' ? 'id' : 'station';
  return station !== undefined && findColumn(table, column) ? { column, cell: station } : null;
}

export function selectedRows(table: Table, selection: Selection): (row: number) => boolean {
  const selected = selectedCell(table, selection);
  if (!selected) return () => false;
  const { values } = columnOf(table, selected.column);
  return (row) => values[row] === selected.cell;
}
