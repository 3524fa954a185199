import type { Fact } from './figures.ts';

export interface ComparedRow {
  readonly label: string;
  readonly first: string;
  readonly second: string;
  /** The second less the first, where both are numbers in one unit. */
  readonly difference: string;
  readonly differs: boolean;
}

type Value = string | number | boolean | null | undefined;

const ABSENT = '–';
/** One number, and a unit without digits. */
const MEASURE = /^(-?\d[\d,]*(?:\.(\d+))?)(\s?[^\d]*)$/;

const signed = (text: string): string => (Number(text) > 0 ? `+${text}` : text);
const rounded = (value: number): string => String(Number(value.toPrecision(6)));

function differenceOf(first: Value, second: Value): string {
  if (typeof first === 'number' && typeof second === 'number') return signed(rounded(second - first));
  const [a, b] = [first, second].map((value) => typeof value === 'string' && MEASURE.exec(value));
  if (!a || !b || a[3] !== b[3]) return '';
  const [from, to] = [a, b].map((match) => Number(match[1].replaceAll(',', '')));
  return signed((to - from).toFixed(Math.max(a[2]?.length ?? 0, b[2]?.length ?? 0))) + a[3];
}

/** A row for each name that either side has. */
export function compareValues(
  first: Readonly<Record<string, Value>>,
  second: Readonly<Record<string, Value>>,
): ComparedRow[] {
  const shown = (value: Value): string =>
    typeof value === 'number' ? rounded(value) : String(value ?? ABSENT);
  return Object.keys({ ...first, ...second }).map((label) => {
    const [a, b] = [first[label] ?? null, second[label] ?? null];
    return {
      label,
      first: shown(a),
      second: shown(b),
      difference: a === b ? '' : differenceOf(a, b),
      differs: a !== b,
    };
  });
}

export function compareFacts(first: readonly Fact[], second: readonly Fact[]): ComparedRow[] {
  const byLabel = (facts: readonly Fact[]): Record<string, string> => {
    const values = new Map<string, string>();
    for (const { label, value } of facts)
      values.set(label, values.has(label) ? `${values.get(label)}; ${value}` : value);
    return Object.fromEntries(values);
  };
  return compareValues(byLabel(first), byLabel(second));
}
