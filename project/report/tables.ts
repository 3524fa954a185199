import { range } from 'd3-array';
import { max, sum } from '../../core/numeric/statistics.ts';
import { findColumn, formatCell, heading, rowCount, type Table } from '../../presentation/table.ts';
import type { Piece } from './document.ts';

// Tables on a narrow page. What does not fit is continued, or named with the place where it is.

/** A longer table is cut to `CUT_ROWS`, or only named. */
export const MOST_WHOLE_ROWS: number = 120;
const CUT_ROWS = 60;
/** In letters, with `PADDING` to each column. */
const PAGE_WIDTH = 125;
const PADDING = 3;

interface Printed {
  readonly heading: string;
  readonly isNumeric: boolean;
  readonly isDetail: boolean;
  readonly cells: readonly string[];
}

/** Headings wrap at their spaces. */
function widthOf(columns: readonly Printed[]): number {
  return sum(
    columns,
    (own) => PADDING + max([...own.heading.split(' '), ...own.cells], ({ length }) => length),
  );
}

/** The first columns, as many as tell the rows apart, but at most three. */
function keysOf(columns: readonly Printed[]): Printed[] {
  const [{ cells }] = columns;
  const isUnique = (keys: readonly Printed[]): boolean =>
    new Set(cells.map((_, row) => keys.map((key) => key.cells[row]).join())).size === cells.length;
  return [1, 2].map((count) => columns.slice(0, count)).find(isUnique) ?? columns.slice(0, 3);
}

/** The main columns, and then the details in as many further tables as they need. */
function acrossPages(columns: readonly Printed[]): (readonly Printed[])[] {
  if (widthOf(columns) <= PAGE_WIDTH) return [columns];
  const main = columns.filter(({ isDetail }) => !isDetail);
  const keys = keysOf(main);
  const further: Printed[][] = [];
  for (const column of columns.filter(({ isDetail }) => isDetail)) {
    const last = further.at(-1);
    if (last && widthOf([...last, column]) <= PAGE_WIDTH) last.push(column);
    else further.push([...keys, column]);
  }
  return [main, ...further];
}

export function tablePieces(table: Table): Piece[] {
  const count = rowCount(table);
  const isCut = count > MOST_WHOLE_ROWS;
  const rank = isCut && table.rankBy ? findColumn(table, table.rankBy) : undefined;
  const order = rank
    ? range(count).sort((a, b) => Number(rank.values[b]) - Number(rank.values[a]))
    : range(count);
  const rows = isCut ? order.slice(0, CUT_ROWS) : order;
  const shown = rank
    ? `the ${CUT_ROWS} of ${count} with the largest ${rank.label}`
    : `the first ${CUT_ROWS} of ${count}`;
  const caption = isCut ? `${table.title}: ${shown}. The xlsx report has them all.` : table.title;
  const printed = table.columns.map((column) => ({
    heading: heading(column),
    isNumeric: column.type === 'number',
    isDetail: Boolean(column.detail),
    cells: rows.map((row) => formatCell(column, column.values[row])),
  }));
  return acrossPages(printed).map((columns, place) => ({
    kind: 'table',
    caption: place === 0 ? caption : `${table.title}: further columns`,
    headings: columns.map((column) => column.heading),
    isNumeric: columns.map(({ isNumeric }) => isNumeric),
    rows: rows.map((_, row) => columns.map(({ cells }) => cells[row])),
  }));
}

/** Stands for a table that is not printed. */
export function whereToFind({ name, title, columns }: Table): Piece {
  return {
    kind: 'paragraph',
    text: `The table “${title}” is too long to print. It is in the xlsx report, and can be exported as “${name}”. Its columns: ${columns.map(heading).join('; ')}.`,
  };
}
