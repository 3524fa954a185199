import { createContext, use } from 'react';
import { findColumn, type Table } from '../../presentation/table.ts';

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
export function selectedRows(table: Table, { station, pass }: Selection): (row: number) => boolean {
  const passes = findColumn(table, 'pass');
  if (pass !== undefined && passes) return (row) => passes.values[row] === pass;
  const stations = findColumn(table, table.name === 'stations' ? 'id' : 'station');
  return (row) => station !== undefined && stations?.values[row] === station;
}
