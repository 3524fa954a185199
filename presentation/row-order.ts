import { range } from 'd3-array';
import { readNumber } from '../core/formats/numbers.ts';
import { rowsWhere } from './sample.ts';
import { columnOf, formatCell, rowCount, type Cell, type Column, type Table } from './table.ts';

// Sorting and filtering as the window's table does them on a short table: on what the user sees.

const ON_TEXT = {
  contains: (text: string, term: string): boolean => text.toLowerCase().includes(term.toLowerCase()),
  doesNotContain: (text: string, term: string): boolean => !ON_TEXT.contains(text, term),
  startsWith: (text: string, term: string): boolean => text.toLowerCase().startsWith(term.toLowerCase()),
  endsWith: (text: string, term: string): boolean => text.toLowerCase().endsWith(term.toLowerCase()),
  equals: (text: string, term: string): boolean => text.toLowerCase() === term.toLowerCase(),
  doesNotEqual: (text: string, term: string): boolean => !ON_TEXT.equals(text, term),
  is: (text: string, term: string): boolean => text === term,
  not: (text: string, term: string): boolean => text !== term,
};

/** An empty cell is NaN. */
const ON_NUMBERS = {
  '=': (value: number, term: number): boolean => value === term,
  '!=': (value: number, term: number): boolean => value !== term,
  '>': (value: number, term: number): boolean => value > term,
  '>=': (value: number, term: number): boolean => value >= term,
  '<': (value: number, term: number): boolean => value < term,
  '<=': (value: number, term: number): boolean => value <= term,
};

export type Operator = keyof typeof ON_TEXT | keyof typeof ON_NUMBERS | 'isEmpty' | 'isNotEmpty' | 'isAnyOf';

export const OPERATORS = [
  ...Object.keys(ON_TEXT),
  ...Object.keys(ON_NUMBERS),
  'isEmpty',
  'isNotEmpty',
  'isAnyOf',
] as readonly Operator[];

/** A row passes if it meets any of the terms. Without the term that its operator needs, every row passes. */
export interface Filter {
  readonly column: string;
  readonly operator: Operator;
  readonly terms: string[];
}

export interface RowOrder {
  readonly sort?: { readonly column: string; readonly descending: boolean };
  readonly filter?: Filter;
}

/** NaN for what is not, or not yet, a number. */
function numberOf(term: string): number {
  try {
    return readNumber(term, 'The term');
  } catch {
    return NaN;
  }
}

export function testOf(column: Column, { operator, terms }: Omit<Filter, 'column'>): (cell: Cell) => boolean {
  if (operator === 'isEmpty') return (cell) => cell === null || cell === '';
  if (operator === 'isNotEmpty') return (cell) => cell !== null && cell !== '';
  if (terms.length === 0) return () => true;
  if (operator === 'isAnyOf')
    return testOf(column, { operator: column.type === 'number' ? '=' : 'equals', terms });
  if (operator in ON_NUMBERS) {
    const [holds, numbers] = [ON_NUMBERS[operator as keyof typeof ON_NUMBERS], terms.map(numberOf)];
    const factor = column.display?.factor ?? 1;
    return (cell) => numbers.some((term) => holds(cell === null ? NaN : Number(cell) * factor, term));
  }
  const holds = ON_TEXT[operator as keyof typeof ON_TEXT];
  return (cell) => terms.some((term) => holds(formatCell(column, cell), term));
}

/** Empty cells are the least. */
function comparisonOf({ type, values }: Column): (first: number, second: number) => number {
  if (type === 'text') {
    const { compare } = new Intl.Collator();
    return (first, second) =>
      values[first] === values[second]
        ? 0
        : compare(String(values[first] ?? ''), String(values[second] ?? ''));
  }
  const keys = new Float64Array(values.length).map((_, row) => Number(values[row] ?? -Number.MAX_VALUE));
  return (first, second) => keys[first] - keys[second];
}

/** The rows that pass the filter, sorted. Equal rows keep their order. */
export function orderedRows(table: Table, { sort, filter }: RowOrder): number[] {
  const filtered = filter && columnOf(table, filter.column);
  const rows = filtered ? rowsWhere(filtered.values, testOf(filtered, filter)) : range(rowCount(table));
  if (!sort) return rows;
  const compare = comparisonOf(columnOf(table, sort.column));
  return rows.sort(sort.descending ? (first, second) => compare(second, first) : compare);
}
