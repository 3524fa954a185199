import { deviation, max, mean, median, min, rootMeanSquare, sum } from '../../numeric/statistics.ts';
import { inPlainCharacters } from '../numbers.ts';
import { toNumber } from '../text.ts';
import { hasNumber } from './fields.ts';
import type { TableLayout } from './table-layout.ts';

// Rows of totals and means, which spreadsheets put among the data and under them.

const TOTALS =
  'totals?|sub-?total|grand total|summe|gesamt(?:summe|ergebnis)?|totale|totaal|razem|итого|всего|合计|合計';
const MEANS =
  'mean|average|median|minimum|maximum|(?:standard|std\\.?) ?dev(?:iation|\\.)?|mittelwert|durchschnitt|standardabweichung|moyenne|[eé]cart[- ]type|promedio|gemiddelde|średnia|среднее|平均';
/** "Total", "Mean value:", "Average (n = 5)" and "Line 3 Total". No station has such a name. */
const SURE_LABEL = new RegExp(
  `^(?:(?:overall )?(?:${TOTALS}|${MEANS})(?: values?| of .*| ?[:(=].*|\\.)?|.+ average|.*\\d (?:total|mean))$`,
  'i',
);
/** These may also name a station: a code such as MAX, Mean Creek, or a filling station of Total. */
const POSSIBLE_LABEL = new RegExp(
  `^(?:sum|suma|somme|avg|m[eé]dia|mittel|min|max|range|sd|std|stdev|var|variance|rms|count|n|Σ)[.:]?$|(?:^| )(?:${TOTALS}|${MEANS}|ergebnis)(?: |$)`,
  'i',
);
/** Statistics that stand under a table take no more rows. */
const FOOTER_ROWS = 12;

const isSureLabel = (text: string = ''): boolean =>
  // Most names end in a digit, and a label does so only after a space or a mark.
  !/^[\w.-]*\d$/.test(text) &&
  ((text !== 'MEAN' && SURE_LABEL.test(text)) || /^(?:[Ss]um|[Aa]vg|[Cc]ount):?$/.test(text));
const isLabel = (text: string = ''): boolean => POSSIBLE_LABEL.test(text) || isSureLabel(text);

type Cells = readonly string[];

function isRemark(row: Cells): boolean {
  const filled = row.filter(Boolean);
  return (
    filled.length === 1 && /\p{L}.*[ :]|^(?:end|eof|\(\d+ rows\))$/iu.test(filled[0]) && !hasNumber(filled)
  );
}

type Statistic = (values: readonly number[]) => number;

const UNLABELLED: readonly Statistic[] = [sum, mean];
const LABELLED: readonly Statistic[] = [
  ...UNLABELLED,
  min,
  max,
  median,
  deviation,
  (values) => deviation(values) * Math.sqrt(1 - 1 / values.length),
  rootMeanSquare,
  ({ length }) => length,
];

const numberIn = (text: string = ''): number => toNumber(inPlainCharacters(text).replace(',', '.'));

/**
 * Whether one statistic of the rows `above` gives, to its last digit, each number that `row` has in these `columns`.
 * Chance is ruled out only if the `fewest` of those columns vary.
 */
function sumsUp(
  row: Cells,
  above: (column: number) => readonly number[],
  columns: readonly number[],
  isLabelled: boolean,
  fewest: number,
): boolean {
  const filled = columns.filter((column) => Number.isFinite(numberIn(row[column])));
  const values = filled.map(above);
  if (values.filter((column) => min(column) < max(column)).length < fewest) return false;
  return (isLabelled ? LABELLED : UNLABELLED).some((statistic) =>
    filled.every((column, place) => {
      const decimals = /[.,](\d+)/.exec(row[column])?.[1].length ?? 0;
      const value = numberIn(row[column]);
      return Math.abs(statistic(values[place]) - value) <= 0.51 * 10 ** -decimals + 1e-9 * Math.abs(value);
    }),
  );
}

/** Tells totals, statistics and closing remarks from the rows of one table. */
export class SummaryRows {
  readonly #measured: readonly number[];
  /** The column that no true row leaves empty: its time, or else its first number. */
  readonly #place: number;
  /** The column that names a row, or else the first with a heading. */
  readonly #key: number;
  /** The columns in which a label is believed: the first and the key, if they are read. */
  readonly #trusted: readonly number[];
  /** Unread columns that hold names. One whose cells repeat is a category, and may say "mean" of a true row. */
  readonly #naming: readonly number[];

  /** The `measured` columns hold numbers with a unit, and the `dated` ones dates. `sample` has the first rows. */
  constructor(
    { names, headings }: TableLayout,
    measured: readonly number[],
    dated: readonly number[],
    sample: readonly Cells[],
  ) {
    const id = names.findIndex((name) => ['id', 'name', 'station', 'from'].includes(name ?? ''));
    const first = Math.max(0, headings.findIndex(Boolean));
    const isVaried = (column: number): boolean =>
      new Set(sample.map((row) => row[column])).size > Math.max(3, sample.length / 2);
    this.#measured = measured;
    this.#place = dated.find((column) => ['time', 'date'].includes(names[column]!)) ?? measured[0];
    this.#key = id < 0 ? first : id;
    this.#trusted = [...new Set([first, this.#key])].filter((column) => names[column]);
    this.#naming = [...names.keys()].filter(
      (column) => column < measured[0] && !names[column] && isVaried(column),
    );
  }

  #lacksPlace(row: Cells): boolean {
    return !/\d/.test(row[this.#place] ?? '');
  }

  #isLabelled(row: Cells): boolean {
    return (this.#lacksPlace(row) || !row[this.#key] ? row : [row[0], row[this.#key]]).some((cell) =>
      isLabel(cell),
    );
  }

  /** Whether a row is a summary wherever it stands. */
  isSummary(row: Cells): boolean {
    if (this.#trusted.some((column) => isSureLabel(row[column]))) return true;
    // A station called MAX or N that has lost its latitude must still be complained of.
    if (this.#lacksPlace(row) && /\S \S/.test(row[this.#key] ?? '') && isLabel(row[this.#key])) return true;
    return this.#naming.some(
      (column) => (column === this.#key || !row[this.#key]) && isSureLabel(row[column]),
    );
  }

  /** By the measured column. */
  #numbersIn(lines: Int32Array, cellsOf: (line: number) => Cells): Map<number, number[]> {
    const numbers = new Map(this.#measured.map((column): [number, number[]] => [column, []]));
    for (const line of lines) {
      const row = cellsOf(line);
      if (this.isSummary(row)) continue;
      for (const [column, values] of numbers) {
        const value = numberIn(row[column]);
        if (Number.isFinite(value)) values.push(value);
      }
    }
    return numbers;
  }

  /** Finds what closes a table, where a doubtful label or none is enough if the numbers bear it out. The map is by line. */
  footerOf(lines: Int32Array, cellsOf: (line: number) => Cells): Map<number, 'remark' | 'summary'> {
    const isSuspect = (row: Cells): boolean => isRemark(row) || !row[this.#key] || this.#isLabelled(row);
    const footer = new Map<number, 'remark' | 'summary'>();
    const first =
      lines.findLastIndex((line, place) => place < lines.length - FOOTER_ROWS || !isSuspect(cellsOf(line))) +
      1;
    if (first === lines.length || first === 0 || isSuspect(cellsOf(lines[first - 1]))) return footer;
    let numbers: Map<number, number[]> | undefined;
    const above = (column: number): number[] =>
      (numbers ??= this.#numbersIn(lines.subarray(0, first), cellsOf)).get(column)!;
    let hasBegun = false;
    for (const line of lines.slice(first)) {
      const row = cellsOf(line);
      const isLabelled = this.#isLabelled(row);
      if (isRemark(row)) footer.set(line, 'remark');
      else if (
        this.isSummary(row) ||
        (isLabelled && (hasBegun || this.#lacksPlace(row))) ||
        sumsUp(row, above, this.#measured, isLabelled, this.#lacksPlace(row) ? 1 : 2)
      ) {
        footer.set(line, 'summary');
        hasBegun = true;
      }
    }
    return footer;
  }
}
