import { colToLetter } from 'hucre/xlsx';
import { epochOfStamp, unixMilliseconds } from '../../core/earth/time.ts';
import { cellTexts } from '../../core/formats/text.ts';
import type { Cell, Column } from '../../presentation/table.ts';

// The rows of a sheet as SpreadsheetML (ECMA-376, part 1, 18.3.1). The library takes 300 bytes and 5 µs for a cell.

/** In characters. Longer text wraps. */
export const WIDEST: number = 80;
/** In points. */
const LINE_HEIGHT = 15;
/** The texts of more rows would outlive a collection. */
const PAGE_ROWS = 1024;
/** Spreadsheets count days from the end of 1899. */
const DAY_OF_1970 = 25569;
const DAY_MILLISECONDS = 864e5;

/** XML cannot hold most control characters, so they are written as _x0001_. Text that looks so has its first mark written so. */
function escaped(text: string): string {
  return text.replace(/[&<>]|[^\P{Cc}\t\n]|[\ufffe\uffff]|_(?=x[\dA-Fa-f]{4}_)/gu, (character) => {
    const code = character.charCodeAt(0);
    return '&<>'.includes(character)
      ? `&#${code};`
      : `_x${code.toString(16).toUpperCase().padStart(4, '0')}_`;
  });
}

function valueOf({ type, display }: Column, cell: Cell): Cell {
  if (typeof cell !== 'number') return cell;
  if (type === 'time')
    return Math.round(unixMilliseconds(epochOfStamp(cell))) / DAY_MILLISECONDS + DAY_OF_1970;
  return cell * (display?.factor ?? 1);
}

/**
 * The rows from `first` to before `end`, to stand under the headings. `styles` has the attribute of each column's cells.
 * Text is never taken for a formula or an error.
 */
export function* sheetRows(
  columns: readonly Column[],
  styles: readonly string[],
  first: number,
  end: number,
): Generator<string> {
  const openings = columns.map((_, column) => `<c r="${colToLetter(column)}`);
  for (let start = first; start < end; start += PAGE_ROWS) {
    const cells = columns.map((column) =>
      column.values.slice(start, Math.min(end, start + PAGE_ROWS)).map((cell) => valueOf(column, cell)),
    );
    const texts = cells.map((own) => cellTexts(own, '', escaped));
    const numbers = cellTexts(
      cells[0].map((_, row) => start - first + row + 2),
      '',
      String,
    );
    yield numbers
      .map((number, row) => {
        let [xml, longest] = ['', 0];
        for (let column = 0; column < cells.length; column++) {
          const cell = cells[column][row];
          const text = texts[column][row];
          if (text === '') continue;
          xml += `${openings[column]}${number}"${styles[column]}`;
          if (typeof cell === 'string') longest = Math.max(longest, cell.length);
          xml +=
            typeof cell === 'string'
              ? ` t="inlineStr"><is><t xml:space="preserve">${text}</t></is></c>`
              : `><v>${text}</v></c>`;
        }
        // LibreOffice does not make a row higher for its wrapped text, which then overprints the next.
        const height =
          longest > WIDEST ? ` ht="${LINE_HEIGHT * Math.ceil(longest / (WIDEST - 5))}" customHeight="1"` : '';
        return `<row r="${number}"${height}>${xml}</row>`;
      })
      .join('');
  }
}
