import { styleOf, type NumberStyle } from '../numbers.ts';
import { isDigitAt } from '../text.ts';

/** A column has shown its mark well enough after so many numbers. */
const ENOUGH = 200;

interface Votes {
  '.': number;
  ',': number;
  /** Numbers such as 1,234, which prove nothing. */
  doubtful: number;
}

function markOfAngle(text: string): string | undefined {
  for (let place = 1; place < text.length - 1; place++)
    if (
      !isDigitAt(text, place) &&
      '.,'.includes(text[place]) &&
      isDigitAt(text, place - 1) &&
      isDigitAt(text, place + 1)
    )
      return text[place];
  return undefined;
}

/** Finds what 1,234 and 1.234 mean in each column: by most of its other numbers, or else by most of the table's. */
export class DecimalMarks {
  readonly #columns: Votes[] = [];
  readonly #grouped = new Set<string>();

  see(text: string, column: number, isAngle: boolean): void {
    const votes = (this.#columns[column] ??= { '.': 0, ',': 0, doubtful: 0 });
    if (!text.includes(',') && (votes['.'] >= ENOUGH || !text.includes('.'))) return;
    // An angle has no thousands, so its mark is never in doubt.
    const mark = isAngle ? markOfAngle(text) : undefined;
    const style =
      mark === '.' || mark === ',' ? ({ decimalMark: mark, isGrouped: false } as const) : styleOf(text);
    if (!style && text.includes(',')) votes.doubtful++;
    if (!style) return;
    if (style.decimalMark === '.') votes['.']++;
    else votes[',']++;
    if (style.isGrouped) this.#grouped.add(style.decimalMark);
  }

  styleIn(column: number, delimiter: string): NumberStyle {
    const lead = (votes: Votes | undefined): number => (votes ? votes[','] - votes['.'] : 0);
    const commaLead =
      lead(this.#columns[column]) || this.#columns.reduce((sum, votes) => sum + lead(votes), 0);
    // Spreadsheets part cells by semicolons where the comma is the decimal mark.
    const isLikely = commaLead === 0 && delimiter === ';' && this.#columns[column]?.doubtful > 1;
    const decimalMark = commaLead > 0 || isLikely ? ',' : '.';
    return { decimalMark, isGrouped: this.#grouped.has(decimalMark) };
  }
}
