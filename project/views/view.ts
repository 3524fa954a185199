import { InputError } from '../../core/input-error.ts';
import type { MapLayer } from '../../presentation/figures.ts';
import type { Cell, Table } from '../../presentation/table.ts';

type WithId<Item> = Item & { readonly id: number };

/** How a kind of data set is shown, exported and edited. */
export interface View<Item> {
  /** What one record is called. */
  readonly noun: string;
  /** A row for each record. */
  table(records: readonly WithId<Item>[]): Table;
  /** For export, where a record holds more than one row can show. */
  fullTable?(records: readonly WithId<Item>[]): Table;
  /** What `map` draws, if not `table`. */
  mapTable?(records: readonly WithId<Item>[]): Table;
  readonly map?: MapLayer;
  /** The record with one cell changed; throws if that cannot be. `others` reads the rest of its data set. */
  edit?(record: Item, column: string, cell: Cell, others: () => readonly Item[]): Item;
  /** A new record for the user to fill in. */
  blank?(others: readonly Item[]): Item;
}

export function numberIn(column: string, cell: Cell): number {
  if (typeof cell !== 'number' || !Number.isFinite(cell)) throw new InputError(`${column} must be a number.`);
  return cell;
}

export function textIn(column: string, cell: Cell): string {
  const text = String(cell ?? '').trim();
  if (text === '') throw new InputError(`${column} must not be empty.`);
  return text;
}

export function choiceIn<Option extends string>(
  column: string,
  cell: Cell,
  options: readonly Option[],
): Option {
  const option = options.find((candidate) => candidate === cell);
  if (!option) throw new InputError(`${column} must be ${options.join(' or ')}.`);
  return option;
}

export function notEditable(column: string): InputError {
  return new InputError(`${column} cannot be edited.`);
}
