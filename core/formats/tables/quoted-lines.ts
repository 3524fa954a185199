import { lazyList } from '../list.ts';
import type { Lines } from '../text.ts';
import { COMMENT } from './fields.ts';

const LONGEST_CELL_LINES = 50;
const CLOSED_CELL = /(^|[,;\t|]) *"(?:[^"]|"")*"(?= *(?:[,;\t|]|$))/g;
/** Far quicker to tell, and true of nearly all lines. */
const ALL_CLOSED = /^[^"]*(?:(?<![^,;\t|])"[^"]*"(?![^,;\t|])[^"]*)*$/;
const OPEN_CELL = /(?:^|[,;\t|]) *"(.*)$/;
/** Two stray quotation marks would otherwise swallow the rows between them. */
const ROW_OF_NUMBERS = /\d[,;\t|] *-?\d+\.?\d*[,;\t|] *-?\d/;

/** The text of a cell whose quotation marks are still open at the end of the line. */
const openCell = (line: string): string | undefined => OPEN_CELL.exec(line.replace(CLOSED_CELL, '$1'))?.[1];

/** Puts each row whose quoted cells hold line breaks on its first line. Its other lines become empty, so that all keep their numbers. */
export function joinQuotedLines(lines: Lines): Lines {
  const joined = new Map<number, string>();
  for (let first = 0; first < lines.length; first++) {
    let row = lines.at(first)!;
    if (!row.includes('"') || ALL_CLOSED.test(row) || openCell(row) === undefined) continue;
    if (COMMENT.test(row) && /^\W+\s/.test(row)) continue;
    for (let last = first + 1; last < Math.min(lines.length, first + LONGEST_CELL_LINES); last++) {
      const line = lines.at(last)!;
      if (ROW_OF_NUMBERS.test(`${openCell(row)} ${line.replace(/"(?!").*/, '')}`)) break;
      row += ` ${line}`;
      if (openCell(row) !== undefined) continue;
      joined.set(first, row);
      while (first < last) joined.set(++first, '');
      break;
    }
  }
  return joined.size > 0 ? lazyList(lines.length, (index) => joined.get(index) ?? lines.at(index)!) : lines;
}
