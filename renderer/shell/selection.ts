import { createContext, use } from 'react';
import { columnOf, findColumn, type Table } from '../../presentation/table.ts';

/** What the user has clicked. Maps, tables and plots all show it. */
export interface Selection {
  readonly station?: string;
  readonly pass?: number;
}

export const SelectionContext = createContext<readonly [Selection, (selection: Selection) => void]>([
  {},
  () => undefined,
]);

export function useSelection(): readonly [Selection, (selection: Selection) => void] {
  return use(SelectionContext);
}

export function selectionOfRow(table: Table, row: number): Selection {
  const station = findColumn(table, table.name === 'stations' ? 'id' : 'station')?.values[row];
  const pass = findColumn(table, 'pass')?.values[row];
  return {
    station: typeof station === 'string' ? station : undefined,
    pass: typeof pass === 'number' ? pass : undefined,
  };
}

/** A selected pass marks its own rows, and in a table without passes, those of its station. */
export function selectedCell(
  table: Table,
  { station, pass }: Selection,
): { column: string; cell: string | number } | null {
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
