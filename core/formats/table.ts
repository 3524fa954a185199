import Papa from 'papaparse';
import { DEGREE } from '../earth/constants.ts';
import { counted, InputError, listSome } from '../input-error.ts';
import { atLine, parseNumber, quote, type Note } from './text.ts';

/** The columns of a kind of table: for each plain name, its other names and the unit that it must have. */
export type Vocabulary = Readonly<
  Record<string, { readonly also?: readonly string[]; readonly unit?: RegExp }>
>;

export const METRES: RegExp = /^(?:m|met(?:re|er)s?)$/;
export const DEGREES: RegExp = /^(?:°|deg|degrees?|°?[ne]|dd|dms)$/;

const UNIT_SUFFIX = /^(.*?)\s*(?:[([](.*)[)\]]|[_ ](m|km|mm|cm|ft|deg|rad|hz|khz|mhz|s|hpa|utc))$/;
const COMMENT = /^\s*(?:#|%|\/\/)/;
const TITLE_LINES = 30;

function simplify(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

function plainName(vocabulary: Vocabulary, heading: string): { name: string; unit: string } | null {
  const text = heading.trim().toLowerCase();
  const [, stem, bracketed, suffixed] = UNIT_SUFFIX.exec(text) ?? [text, text];
  const name = Object.keys(vocabulary).find((key) =>
    [key, ...(vocabulary[key].also ?? [])].some((candidate) => simplify(candidate) === simplify(stem)),
  );
  return name === undefined ? null : { name, unit: (bracketed ?? suffixed ?? '').trim() };
}

function splitFields(text: string, delimiter: string): string[] {
  if (delimiter === ' ')
    return (text.match(/"[^"]*"|\S+/g) ?? []).map((field) => field.replace(/^"(.*)"$/, '$1'));
  if (!text.includes('"')) return text.split(delimiter).map((field) => field.trim());
  // Papa Parse takes a quote as text unless it opens the field.
  const tight = text.trim().replace(new RegExp(`([${delimiter}]) +"`, 'g'), '$1"');
  const { data, errors } = Papa.parse<string[]>(delimiter === '\t' ? text : tight, {
    delimiter,
    newline: '\n',
  });
  if (errors.length > 0) throw new InputError('a quotation mark is not closed on this line.');
  return data[0].map((field) => field.trim());
}

const DELIMITERS = ['\t', ';', ',', '|', ' '];

/** One line of a table, read by the plain names of its columns. An empty cell counts as absent. */
export class Row {
  /** Counted from zero. */
  readonly line: number;
  readonly #cells: ReadonlyMap<string, string>;
  readonly #hasDecimalComma: boolean;

  constructor(line: number, cells: ReadonlyMap<string, string>, hasDecimalComma: boolean) {
    this.line = line;
    this.#cells = cells;
    this.#hasDecimalComma = hasDecimalComma;
  }

  has(name: string): boolean {
    return Boolean(this.#cells.get(name));
  }

  text(name: string): string {
    const text = this.#cells.get(name);
    if (!text) throw new InputError(`${name} is missing.`);
    // The apostrophe that `writeCsv` puts before text that a spreadsheet would run.
    return text.replace(/^'(?=[=+\-@])/, '');
  }

  #decimal(name: string): string {
    const text = this.text(name);
    if (this.#hasDecimalComma && text.includes('.')) {
      throw new InputError(
        `${name} is ${quote(text)}, but the table has decimal commas. Use one decimal mark, and no thousands separators.`,
      );
    }
    return this.#hasDecimalComma ? text.replace(',', '.') : text;
  }

  number(name: string): number {
    return parseNumber(this.#decimal(name), name);
  }

  optional(name: string): number | undefined {
    return this.has(name) ? this.number(name) : undefined;
  }

  positive(name: string): number {
    const value = this.number(name);
    if (value <= 0) throw new InputError(`${name} is ${value}; it must be greater than zero.`);
    return value;
  }

  /** Decimal degrees, or degrees, minutes and seconds, with a sign or a hemisphere letter. Returns radians. */
  angle(name: string, hemispheres: 'NS' | 'EW'): number {
    const text = this.#decimal(name).replaceAll('−', '-');
    const [, before, body, after] = /^([NSEW]?)\s*(.*?)\s*([NSEW]?)$/i.exec(text)!;
    const letter = (before + after).toUpperCase();
    const parts = body
      .split(/[\s°º:'′’"″]+/)
      .filter(Boolean)
      .map((part) => parseNumber(part, name));
    const [degrees, minutes = 0, seconds = 0] = parts;
    const isNegative = body.startsWith('-');
    const isSound =
      parts.length >= 1 && parts.length <= 3 && [minutes, seconds].every((part) => part >= 0 && part < 60);
    if (!isSound || letter.length > 1 || !hemispheres.includes(letter) || (letter && isNegative))
      throw new InputError(`${name} is ${quote(text)}, which is not an angle.`);
    const size = Math.abs(degrees) + minutes / 60 + seconds / 3600;
    const limit = hemispheres === 'NS' ? 90 : 360;
    if (size > limit + 1e-9) throw new InputError(`${name} is ${quote(text)}, beyond ${limit}°.`);
    return (isNegative || letter === hemispheres[1] ? -size : size) * DEGREE;
  }

  choice<Option extends string>(name: string, options: readonly Option[]): Option {
    const option = options.find((candidate) => candidate === this.text(name).toLowerCase());
    if (!option)
      throw new InputError(`${name} is ${quote(this.text(name))}; it must be ${options.join(' or ')}.`);
    return option;
  }
}

export interface Table {
  readonly columns: ReadonlySet<string>;
  /** Reads each row, and names the line of any complaint. */
  map<Value>(read: (row: Row) => Value): Value[];
}

interface Layout {
  readonly delimiter: string;
  /** Plain names, or null for a column that is not read. */
  readonly names: readonly (string | null)[];
  readonly firstRow: number;
}

function findHeader(
  lines: readonly string[],
  vocabulary: Vocabulary,
): { index: number; delimiter: string; headings: string[] } | null {
  for (let index = 0, titles = 0; index < lines.length && titles < TITLE_LINES; index++) {
    if (lines[index].trim() === '') continue;
    const isComment = COMMENT.test(lines[index]);
    if (!isComment) titles++;
    for (const delimiter of DELIMITERS) {
      const text = lines[index].replace(COMMENT, '');
      if (text.split('"').length % 2 === 0) continue;
      const headings = splitFields(delimiter === ' ' ? text.replace(/\s+(?=[([])/g, '') : text, delimiter);
      const known = headings.filter((heading) => plainName(vocabulary, heading)).length;
      // Prose can hold a few column names too.
      const share = isComment || delimiter === ' ' ? 0.7 : 0;
      if (known >= 3 && known >= share * headings.length) return { index, delimiter, headings };
    }
  }
  return null;
}

function layoutOf(
  lines: readonly string[],
  vocabulary: Vocabulary,
  given: readonly string[] | undefined,
  note: Note,
): Layout {
  const header = findHeader(lines, vocabulary);
  const known = Object.keys(vocabulary).join(', ');
  const isContent = (line: string): boolean => /[\p{L}\p{N}]/u.test(line) && !COMMENT.test(line);
  const titles = lines.slice(0, header?.index ?? 0).filter(isContent);
  if (titles.length > 0)
    note(
      `${counted(titles.length, 'line')} above the header were taken as a title, from ${quote(titles[0])}.`,
    );
  if (given) {
    const names = given.map((name) => {
      const plain = name === 'skip' ? null : plainName(vocabulary, name)?.name;
      if (plain === undefined)
        throw new InputError(`there is no column ${quote(name)}. The names are: ${known}, skip.`);
      return plain;
    });
    const sample = lines.findLast(isContent) ?? '';
    const delimiter =
      header?.delimiter ??
      DELIMITERS.find(
        (candidate) => sample.includes(candidate) && splitFields(sample, candidate).length >= names.length,
      ) ??
      ' ';
    const first = lines.findIndex(isContent);
    const isUnknownHeader =
      !header &&
      first >= 0 &&
      !splitFields(lines[first], delimiter).some((field) => /^[+-]?[\d.]/.test(field));
    if (isUnknownHeader) note(`Line ${first + 1} has no numbers, and was taken as a header.`);
    return { delimiter, names, firstRow: (isUnknownHeader ? first : (header?.index ?? -1)) + 1 };
  }
  if (!header)
    throw new InputError(
      `no header line was found. Name the columns in the first line, or list them on import. The names are: ${known}.`,
    );
  const names = header.headings.map((heading) => {
    const plain = plainName(vocabulary, heading);
    if (plain?.unit && vocabulary[plain.name].unit?.test(plain.unit) === false) {
      throw new InputError(
        `line ${header.index + 1}: the column ${quote(heading)} is in a unit that is not read. Convert it to the unit in the manual's page on formats.`,
      );
    }
    return plain?.name ?? null;
  });
  const ignored = header.headings.filter((heading, index) => heading !== '' && names[index] === null);
  if (ignored.length > 0) note(`Columns not read: ${listSome(ignored.map(quote))}.`);
  return {
    delimiter: header.delimiter,
    names: names.slice(0, header.headings.findLastIndex(Boolean) + 1),
    firstRow: header.index + 1,
  };
}

/** A table with any usual delimiter and decimal mark. `given` names the columns in place of a header. */
export function readTable(
  lines: readonly string[],
  vocabulary: Vocabulary,
  given: readonly string[] | undefined,
  note: Note,
): Table {
  const { delimiter, names, firstRow } = layoutOf(lines, vocabulary, given, note);
  const twice = names.find((name, index) => name !== null && names.indexOf(name) !== index);
  if (twice) throw new InputError(`two columns are both ${twice}.`);
  const records: { index: number; fields: string[] }[] = [];
  for (let index = firstRow; index < lines.length; index++) {
    if (COMMENT.test(lines[index])) continue;
    const fields = atLine(index, () => splitFields(lines[index], delimiter));
    if (!fields.some(Boolean)) continue;
    if (fields.length < names.length || fields.slice(names.length).some(Boolean)) {
      throw new InputError(
        `line ${index + 1}: it has ${counted(fields.length, 'value')} for ${counted(names.length, 'column')}${fields.length < names.length ? ', so it may be cut short' : ''}.`,
      );
    }
    records.push({ index, fields });
  }
  if (records.length === 0) throw new InputError('the table has no rows.');
  const hasDecimalComma = records.some(({ fields }) =>
    fields.some(
      (field, place) =>
        names[place] !== null && /^[+−-]?[\d°:'′ ]*,\d+(?:[eEdD][+-]?\d+)?["″°]? ?[NSEW]?$/.test(field),
    ),
  );
  return {
    columns: new Set(names.filter((name) => name !== null)),
    map: (read) =>
      records.map(({ index, fields }) => {
        const cells = new Map(
          names.flatMap((name, place) => (name === null ? [] : [[name, fields[place]] as const])),
        );
        return atLine(index, () => read(new Row(index, cells, hasDecimalComma)));
      }),
  };
}

export function requireColumns(table: Table, names: readonly string[]): void {
  const missing = names.filter((name) => !table.columns.has(name));
  if (missing.length > 0) throw new InputError(`the table has no column ${missing.join(', ')}.`);
}

/** One header row, then the values. Text that a spreadsheet would run as a formula gets an apostrophe. */
export function writeCsv(
  header: readonly string[],
  rows: readonly (readonly (string | number | null)[])[],
): string {
  const cells = rows.map((row) =>
    row.map((cell) => (typeof cell === 'number' && !Number.isFinite(cell) ? null : cell)),
  );
  return `${Papa.unparse([[...header], ...cells], { newline: '\n', escapeFormulae: /^[=+\-@\t\r]/ })}\n`;
}
