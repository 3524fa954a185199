import type { MapLayer } from '../../presentation/figures.ts';
import type { Table } from '../../presentation/table.ts';
import type { Editing } from './editing.ts';

type WithId<Item> = Item & { readonly id: number };

/** How a kind of data set is shown, exported and edited. */
export interface View<Item> {
  /** What one record is called. */
  readonly noun: string;
  /** A row for each record. If they are only some, the `examples` have between them every property that any has. */
  table(records: readonly WithId<Item>[], examples?: readonly Item[]): Table;
  /** For export, where a record holds more than one row can show. */
  fullTable?(records: readonly WithId<Item>[]): Table;
  /** What `map` draws, if not `table`. */
  mapTable?(records: readonly WithId<Item>[]): Table;
  readonly map?: MapLayer;
  readonly editing?: Editing<Item>;
}
