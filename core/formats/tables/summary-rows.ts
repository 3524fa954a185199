import { deviation, max, mean, median, min, sum } from 'd3-array';
import { inPlainCharacters } from '../numbers.ts';
import { toNumber } from '../text.ts';

// Rows of totals and means, which spreadsheets put among the data and under them.

const TOTALS =
  'totals?|sub-?total|grand total|average|summe|gesamt(?:summe|ergebnis)?|totale|totaal|итого|合计|合計';
const MEANS =
  'mean|median|minimum|maximum|standard deviation|std\\.? ?dev\\.?|mittelwert|durchschnitt|moyenne|promedio|平均';
/** "Total", "Mean value:", "Average (n = 5)" and "Line 3 Total". No station has such a name. */
const SURE_LABEL = new RegExp(
  `^(?:(?:${TOTALS}|${MEANS})(?: values?| of .*| ?[:(=].*|\\.)?|.+ (?:total|average))$`,
  'i',
);
/** These may also be a station's code. */
const SHORT_LABEL = /^(?:sum|suma|somme|mean|avg|m[eé]dia|mittel|min|max|sd|std|stdev|rms|count|n|Σ)[.:]?$/i;

export const isSureLabel = (text: string): boolean =>
  (text !== 'MEAN' && SURE_LABEL.test(text)) || /^(?:[Ss]um|[Aa]vg|[Cc]ount):?$/.test(text);
export const isShortLabel = (text: string): boolean => SHORT_LABEL.test(text);

type Statistic = (values: readonly number[]) => number | undefined;

const UNLABELLED: readonly Statistic[] = [sum, mean];
const LABELLED: readonly Statistic[] = [
  ...UNLABELLED,
  min,
  max,
  median,
  deviation,
  (values) => deviation(values)! * Math.sqrt(1 - 1 / values.length),
  (values) => Math.sqrt(mean(values, (value) => value ** 2)!),
  ({ length }) => length,
];

const numberIn = (text: string = ''): number => toNumber(inPlainCharacters(text).replace(',', '.'));

/** Whether one statistic of the rows `above` gives, to its last digit, each number that `row` has in these `columns`. */
export function sumsUp(
  row: readonly string[],
  above: readonly (readonly string[])[],
  columns: readonly number[],
  isLabelled: boolean,
): boolean {
  const filled = columns.filter((column) => Number.isFinite(numberIn(row[column])));
  const values = filled.map((column) =>
    above.map((fields) => numberIn(fields[column])).filter(Number.isFinite),
  );
  // A repeated measurement is the mean of its like.
  if (!values.some((column) => min(column) !== max(column))) return false;
  return (isLabelled ? LABELLED : UNLABELLED).some((statistic) =>
    filled.every((column, place) => {
      const decimals = /[.,](\d+)/.exec(row[column])?.[1].length ?? 0;
      const value = numberIn(row[column]);
      return Math.abs(statistic(values[place])! - value) <= 0.51 * 10 ** -decimals + 1e-9 * Math.abs(value);
    }),
  );
}
