import type { SystemOptions } from '../stated-system.ts';
import type { DateOrder } from './date-order.ts';
import type { DayCount } from './day-numbers.ts';

export interface ColumnReading {
  readonly heading: string;
  /** Null if the column is not read. */
  readonly name: string | null;
  /** One of `units`, or empty if it has none or an unknown one. */
  readonly unit: string;
  readonly units: readonly string[];
}

/** How a table was understood. */
export interface TableReading {
  readonly columns: readonly ColumnReading[];
  /** All the plain names of its kind. */
  readonly choices: readonly { readonly name: string; readonly label: string }[];
  /** The first rows as they were split. Lines count from one. */
  readonly rows: readonly { readonly line: number; readonly fields: readonly string[] }[];
}

/** Hears how a table is read, even if it is refused afterwards. */
export interface TableWatcher {
  understood(reading: TableReading): void;
  /** `index` counts from zero. */
  omitted(index: number, reason: string, isBad: boolean): void;
}

export interface TableOptions extends SystemOptions {
  readonly columns?: readonly string[];
  /** By column, in place of what the file states. */
  readonly units?: Readonly<Record<string, string>>;
  /** For rows that have no sigma of their own, in the column's default unit. */
  readonly sigma?: number;
  readonly dateOrder?: DateOrder;
  /** What a date such as 43812 counts. */
  readonly dayNumbers?: DayCount;
  /** Leaves bad rows out, with a note, instead of refusing the table. */
  readonly skipBad?: boolean;
  /** The lines are the rows of a workbook. */
  readonly isSheet?: boolean;
  readonly watcher?: TableWatcher;
}

/** The options that mean nothing to a format with a fixed layout. */
export const TABLE_OPTIONS = ['units', 'dateOrder', 'dayNumbers', 'skipBad'] as const;
