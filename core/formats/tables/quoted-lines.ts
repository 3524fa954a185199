import { COMMENT } from './fields.ts';

const LONGEST_CELL_LINES = 50;
const CLOSED_CELL = /(^|[,;\t|]) *"(?:[^"]|"")*"(?= *(?:[,;\t|]|$))/g;
const OPEN_CELL = /(?:^|[,;\t|]) *"(.*)$/;
/** Two stray quotation marks would otherwise swallow the rows between them. */
const ROW_OF_NUMBERS = /\d[,;\t|] *-?\d+\.?\d*[,;\t|] *-?\d/;

/** The text of a cell whose quotation marks are still open at the end of the line. */
const openCell = (line: string): string | undefined => OPEN_CELL.exec(line.replace(CLOSED_CELL, '$1'))?.[1];

/** Puts each row whose quoted cells hold line breaks on its first line. Its other lines become empty, so that all keep their numbers. */
export function joinQuotedLines(lines: readonly string[]): readonly string[] {
  let joined: string[] | undefined;
  for (let first = 0; first < lines.length; first++) {
    if (!lines[first].includes('"') || openCell(lines[first]) === undefined) continue;
    if (COMMENT.test(lines[first]) && /^\W+\s/.test(lines[first])) continue;
    let row = lines[first];
    for (let last = first + 1; last < Math.min(lines.length, first + LONGEST_CELL_LINES); last++) {
      if (ROW_OF_NUMBERS.test(`${openCell(row)} ${lines[last].replace(/"(?!").*/, '')}`)) break;
      row += ` ${lines[last]}`;
      if (openCell(row) !== undefined) continue;
      (joined ??= [...lines]).fill('', first + 1, last + 1)[first] = row;
      first = last;
      break;
    }
  }
  return joined ?? lines;
}
