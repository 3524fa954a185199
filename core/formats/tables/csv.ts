import Papa from 'papaparse';
import { cellTexts } from '../text.ts';

type Cell = string | number | null;

const FORMULA = /^[=+\-@\t\r]/;
/** Unquoted, such text would open a comment when the table is read back. */
const COMMENT = /^(?:#|%|\/\/)/;
/** Any other text is written as it is. */
const MAY_NEED_QUOTES = /^[\s=+\-@#%/]|[",\r\n\ufeff]|\s$/;

function textOf(cell: string): string {
  return MAY_NEED_QUOTES.test(cell)
    ? Papa.unparse([[cell]], { quotes: COMMENT.test(cell), escapeFormulae: FORMULA })
    : cell;
}

/** The rows of these columns. Text that a spreadsheet would run as a formula gets an apostrophe. */
export function writeCsv(columns: readonly (readonly Cell[])[]): string {
  const texts = columns.map((cells) => cellTexts(cells, '', textOf));
  return texts[0].map((_, row) => `${texts.map((cells) => cells[row]).join(',')}\n`).join('');
}
