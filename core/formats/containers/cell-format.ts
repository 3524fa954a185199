import { format, tokenize } from 'numfmt';

// What a number format (ECMA-376, part 1, 18.8.31) makes a cell mean. Rounding, separators and colours change nothing.

type Token = ReturnType<typeof tokenize>[number];

/** How the numbers of one format become text. No digit is rounded away. */
export interface CellFormat {
  /** It shows a day or a year. */
  readonly isDate: boolean;
  /** It shows thousands or millions of the stored number. */
  readonly isScaled: boolean;
  /** A word that it shows after each number, such as ft. */
  readonly unit: string;
  number(value: number): string;
  /** Hours, minutes and seconds, which is also how spreadsheets hold degrees, minutes and seconds. */
  duration(days: number): string;
}

const DIGITS = ['ZERO', 'HASH', 'QMARK'];
const LITERALS = ['STRING', 'ESCAPED', 'CHAR', 'ERROR', 'SPACE', 'MINUS'];
const HEMISPHERE = /(?<!\p{L})[NSEWO](?!\p{L})/u;
/** Thousands that are parted by hand, as in # ##0. */
const GROUPS = /^0{1,3}(?:[\s'’]000)+(?:\.0*)?$/;
const MORE_DECIMALS = '#'.repeat(10);
/** Some programs store only 15 digits, which leaves a time good to 10⁻⁸ s. */
const TICKS_IN_SECOND = 1e7;

const isDigit = ({ type }: Token): boolean => DIGITS.includes(type);
const isLiteral = ({ type }: Token): boolean => LITERALS.includes(type);
const wordsOf = (tokens: readonly Token[]): string =>
  tokens.map((token) => (isLiteral(token) ? token.value : '')).join('');

/** The tokens for positive numbers, and those for negative ones if there are any. */
function sectionsOf(code: string): Token[][] {
  const sections: Token[][] = [[]];
  for (const token of tokenize(code))
    if (token.type === 'BREAK') sections.push([]);
    else sections[sections.length - 1].push(token);
  return sections;
}

/** Whether a reader of the sheet sees something other than the number: 45°30'15", 0012, BM12, 5% or 33.5 S. */
function changesMeaning(tokens: readonly Token[]): boolean {
  const has = (...types: string[]): boolean => tokens.some(({ type }) => types.includes(type));
  const [first, last] = [tokens.findIndex(isDigit), tokens.findLastIndex(isDigit)];
  if (first < 0 || has('EXP', 'SLASH', 'CONDITION')) return false;
  const body = tokens.slice(first, last + 1);
  const mask = body.map((token) => (isDigit(token) ? '0' : token.value)).join('');
  return (
    has('PERCENT', 'SCALE') ||
    (body.some(isLiteral) && !GROUPS.test(mask)) ||
    (body.length > 1 && body.every(({ type }) => type === 'ZERO')) ||
    /\p{L}/u.test(wordsOf(tokens.slice(0, first))) ||
    HEMISPHERE.test(wordsOf(tokens))
  );
}

/** The same format with all decimals, and without separators of thousands, padding or `unit`. */
function exactCode(tokens: readonly Token[], unit: string): string {
  const last = tokens.findLastIndex(isDigit);
  const decimals = (tokens.some(({ type }) => type === 'POINT') ? '' : '.') + MORE_DECIMALS;
  return tokens
    .map((token, place) => {
      if (isLiteral(token)) return unit && place > last ? '' : token.value.replace(/./gu, '\\$&');
      const isKept = isDigit(token) || ['POINT', 'PERCENT', 'SCALE'].includes(token.type);
      return (isKept ? token.raw : '') + (place === last ? decimals : '');
    })
    .join('');
}

/** The elapsed minutes of [mm]:ss are not carried into hours. */
function clockOf(days: number, tokens: readonly Token[]): string {
  const ticks = Math.round(Math.abs(days) * 86400 * TICKS_IN_SECOND);
  const seconds = Math.floor(ticks / TICKS_IN_SECOND);
  const minutes = Math.floor(seconds / 60);
  const elapsed = tokens.find(({ type }) => type === 'DURATION')?.value[0].toLowerCase();
  const parts =
    elapsed === 's'
      ? [seconds]
      : [...(elapsed === 'm' ? [minutes] : [Math.floor(minutes / 60), minutes % 60]), seconds % 60];
  const fraction = ((ticks % TICKS_IN_SECOND) / TICKS_IN_SECOND)
    .toFixed(7)
    .slice(1)
    .replace(/\.?0*$/, '');
  const clock = parts.map((part) => String(part).padStart(2, '0')).join(':') + fraction;
  return (days < 0 ? '-' : '') + clock + (HEMISPHERE.exec(wordsOf(tokens))?.[0] ?? '');
}

export function cellFormatOf(code: string): CellFormat {
  const [usual, negative = []] = sectionsOf(code);
  const suffix = wordsOf(usual.slice(usual.findLastIndex(isDigit) + 1)).trim();
  const unit = /\p{L}/u.test(suffix) && !HEMISPHERE.test(suffix) ? suffix : '';
  const exact = changesMeaning(usual) && exactCode(usual, unit);
  // A second section that shows no hemisphere only writes the sign in another way.
  const isSigned = HEMISPHERE.test(wordsOf(negative));
  const exactIfNegative = isSigned && changesMeaning(negative) && exactCode(negative, unit);
  const shown = (value: number): string => {
    if (value < 0 && exactIfNegative) return format(exactIfNegative, -value);
    return exact ? format(exact, value) : String(value);
  };
  return {
    isDate: usual.some(({ type, value }) => type === 'DATETIME' && /[dy]/i.test(value)),
    isScaled: usual.some(({ type }) => type === 'SCALE'),
    unit,
    number: exact || exactIfNegative ? (value) => shown(value).replace(/(?<=\d)\.(?!\d)/, '') : String,
    duration: (days) => (days < 0 && isSigned ? clockOf(-days, negative) : clockOf(days, usual)),
  };
}
