import { DEGREE } from '../../core/earth/constants.ts';
import { parseAngle } from '../../core/formats/angles.ts';
import { isGapMark } from '../../core/formats/gaps.ts';
import { readNumber } from '../../core/formats/numbers.ts';
import { quote, type Note } from '../../core/formats/text.ts';
import { InputError } from '../../core/input-error.ts';
import { text, type ColumnSource, type ColumnStyle } from '../../presentation/table.ts';

// How the text that is typed into a cell becomes part of a record. The parsers are those that read files.

/** Reads the rest of a record's data set. */
type Others<Item> = () => readonly Item[];

export interface Editing<Item> {
  readonly columns: readonly ColumnSource<Item>[];
  /** Refuses a record that a file could not hold either. */
  readonly check?: (record: Item, others: Others<Item>) => Item;
  /** Warns of what is allowed but unlikely, as an import does. */
  readonly doubt?: (record: Item, note: Note) => void;
  /** A new record, which follows `count` others. */
  readonly blank?: (count: number, others: Others<Item>) => Item;
  /** A new record is a draft, which nothing uses, until all the columns of one of these lists have been typed. */
  readonly needs?: readonly (readonly string[])[];
  /** What changes in a draft when it has all that it needs. */
  readonly onceFilled?: (typed: readonly string[]) => Partial<Item>;
}

type Parser<Value> = (typed: string, column: ColumnStyle) => Value;

export function editable<Item, Value>(
  column: ColumnSource<Item>,
  parse: Parser<Value>,
  change: (value: Value, record: Item, others: Others<Item>) => Partial<Item>,
): ColumnSource<Item> {
  return {
    ...column,
    write: (record, typed, others) => change(parse(typed.trim(), column), record, others),
  };
}

export const anyText: Parser<string> = (typed) => typed;

export const someText: Parser<string> = (typed, { label }) => {
  if (typed === '') throw new InputError(`${label} must not be empty.`);
  return typed;
};

/** It is typed in the unit on display, and returned in the column's own. */
export const aNumber: Parser<number> = (typed, { label, display }) =>
  readNumber(typed, label) / (display?.factor ?? 1);

/** A number that is no mark of a missing value, such as -9999. */
export function measured(holds: Parameters<typeof isGapMark>[0]): Parser<number> {
  return (typed, column) => {
    const value = aNumber(typed, column);
    if (isGapMark(holds, value))
      throw new InputError(`${column.label} is ${quote(typed)}, which is the mark of a missing value.`);
    return value;
  };
}

export const aHeight: Parser<number> = measured('terrain');

/** In radians. */
export const aLatitude: Parser<number> = (typed, column) =>
  parseAngle(someText(typed, column), column.label, 'NS') * DEGREE;

/** In radians. */
export const aLongitude: Parser<number> = (typed, column) =>
  parseAngle(someText(typed, column), column.label, 'EW') * DEGREE;

export function orEmpty<Value>(parse: Parser<Value>): Parser<Value | null> {
  return (typed, column) => (typed === '' ? null : parse(typed, column));
}

export function choice<Item, Option extends string>(
  name: string,
  label: string,
  choices: readonly Option[],
  read: (record: Item) => Option,
  change: (option: Option) => Partial<Item>,
): ColumnSource<Item> {
  const parse = (typed: string): Option => {
    const option = choices.find((candidate) => candidate === typed.toLowerCase());
    if (!option) throw new InputError(`${label} is ${quote(typed)}; it must be ${choices.join(' or ')}.`);
    return option;
  };
  return editable(text(name, label, read, { choices }), parse, change);
}

/** What a draft still lacks, by the shortest way to fill it in. */
export function lacking(needs: readonly (readonly string[])[], typed: readonly string[]): string[] {
  return needs
    .map((columns) => columns.filter((column) => !typed.includes(column)))
    .reduce((fewest, columns) => (columns.length < fewest.length ? columns : fewest));
}
