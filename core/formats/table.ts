import Papa from 'papaparse';
import { counted, InputError, listSome } from '../input-error.ts';
import { DecimalMarks } from './decimal-marks.ts';
import { Row } from './table-row.ts';
import { atLine, quote, type Note } from './text.ts';

/** The columns of a kind of table: for each plain name, its other names and the unit that it must have. */
export type Vocabulary = Readonly<
  Record<
    string,
    {
      readonly also?: readonly string[];
      readonly unit?: RegExp | ((columns: readonly (string | null)[]) => RegExp);
    }
  >
>;

export const METRES: RegExp = /^(?:m|met(?:re|er)s?)$/;
export const DEGREES: RegExp = /^(?:°|deg|degrees?|°?[ne]|dd|dms)$/;

const UNIT_SUFFIX =
  /^(.*?)\s*(?:[([](.*)[)\]]|[_ ](m|km|mm|cm|ft|deg|rad|hz|khz|mhz|s|hpa|utc|[muµ]?gal|arcsec))$/;
// A spreadsheet's error, such as #DIV/0!, is a bad value and no comment.
const COMMENT = /^\s*(?:#(?![A-Z/\d]+[!?]|N\/A)|%|\/\/)/;
const TITLE_LINES = 30;

function simplify(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

function splitHeading(heading: string): { stem: string; unit: string } {
  const text = heading.trim().toLowerCase();
  const [, stem, bracketed, suffixed] = UNIT_SUFFIX.exec(text) ?? [text, text];
  return { stem, unit: (bracketed ?? suffixed ?? '').trim() };
}

/** Refuses a heading that states another unit than its column is read in. */
function checkUnits(
  vocabulary: Vocabulary,
  names: readonly (string | null)[],
  headings: readonly string[],
  place: string,
): void {
  names.forEach((name, column) => {
    const { unit } = splitHeading(headings[column] ?? '');
    const expected = name === null ? undefined : vocabulary[name].unit;
    if (unit && (typeof expected === 'function' ? expected(names) : expected)?.test(unit) === false) {
      throw new InputError(
        `${place}the column ${quote(headings[column])} is in a unit that is not read. Convert it to the unit in the manual's page on formats.`,
      );
    }
  });
}

function plainName(vocabulary: Vocabulary, heading: string): string | null {
  const { stem } = splitHeading(heading);
  const name = Object.keys(vocabulary).find((key) =>
    [key, ...(vocabulary[key].also ?? [])].some((candidate) => simplify(candidate) === simplify(stem)),
  );
  return name ?? null;
}

/** Null if its quotation marks do not pair up round fields. */
function splitFields(text: string, delimiter: string): string[] | null {
  if (delimiter === ' ')
    return (text.match(/"[^"]*"|\S+/g) ?? []).map((field) => field.replace(/^"(.*)"$/, '$1'));
  if (!text.includes('"')) return text.split(delimiter).map((field) => field.trim());
  // Papa Parse takes a quote as text unless it opens the field.
  const tight = text.trim().replace(new RegExp(`([${delimiter}]) +"`, 'g'), '$1"');
  const { data, errors } = Papa.parse<string[]>(delimiter === '\t' ? text : tight, {
    delimiter,
    newline: '\n',
  });
  return errors.length > 0 ? null : data[0].map((field) => field.trim());
}

const DELIMITERS = ['\t', ';', ',', '|', ' '];

export interface Table {
  readonly columns: ReadonlySet<string>;
  /** Plain names in the order of the file, or null for a column that is not read. */
  readonly names: readonly (string | null)[];
  /** The headings that were not understood. */
  readonly ignored: readonly string[];
  /** Reads each row, and names the line of any complaint. */
  map<Value>(read: (row: Row) => Value): Value[];
}

interface Layout {
  readonly delimiter: string;
  /** Plain names, or null for a column that is not read. */
  readonly names: readonly (string | null)[];
  readonly firstRow: number;
  readonly ignored: readonly string[];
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
      const headings =
        splitFields(delimiter === ' ' ? text.replace(/\s+(?=[([])/g, '') : text, delimiter) ?? [];
      const known = headings.map((heading) => plainName(vocabulary, heading)).filter(Boolean);
      const isEnough = known.length >= 3 || (known.includes('lat') && known.includes('lon'));
      // Prose can hold a few column names too.
      const share = isComment ? 0.7 : delimiter === ' ' ? 0.5 : 0;
      if (isEnough && known.length >= share * headings.length) return { index, delimiter, headings };
    }
  }
  return null;
}

/** Names the columns of a table without a header from its first rows, or throws. */
export type AssumeColumns = (rows: readonly (readonly string[])[]) => string[];

const isContent = (line: string): boolean => /[\p{L}\p{N}]/u.test(line) && !COMMENT.test(line);
const hasNumber = (fields: readonly string[] | null): boolean =>
  (fields ?? []).some((field) => /^[+-]?[\d.]/.test(field));

function assumedLayout(lines: readonly string[], assume: AssumeColumns): Layout | null {
  const sample = lines.slice(0, 1000).filter(isContent);
  if (sample.length === 0) return null;
  // Commas in fields that spaces separate are decimal commas.
  const delimiter =
    DELIMITERS.find(
      (candidate) =>
        sample[0].trim().includes(candidate) && !(candidate === ',' && /\d\s+[\d+-]/.test(sample[0])),
    ) ?? ' ';
  const rows = sample.map((line) => splitFields(line, delimiter) ?? ['']);
  if (!hasNumber(rows[0].slice(1, 2))) return null;
  const names = assume(rows).map((name) => (name === 'skip' ? null : name));
  return { delimiter, names, ignored: [], firstRow: 0 };
}

function layoutOf(
  lines: readonly string[],
  vocabulary: Vocabulary,
  given: readonly string[] | undefined,
  note: Note,
  assume?: AssumeColumns,
): Layout {
  const header = findHeader(lines, vocabulary);
  const known = Object.keys(vocabulary).join(', ');
  const titles = lines.slice(0, header?.index ?? 0).filter(isContent);
  if (titles.length > 0)
    note(
      `${counted(titles.length, 'line')} above the header were taken as a title, from ${quote(titles[0])}.`,
    );
  if (given) {
    const names = given.map((name) => {
      const plain = plainName(vocabulary, name);
      if (plain === null && name !== 'skip')
        throw new InputError(`there is no column ${quote(name)}. The names are: ${known}, skip.`);
      return plain;
    });
    checkUnits(vocabulary, names, given, '');
    if (header) checkUnits(vocabulary, names, header.headings, `line ${header.index + 1}: `);
    const sample = lines.findLast(isContent) ?? '';
    const delimiter =
      header?.delimiter ??
      DELIMITERS.find(
        (candidate) =>
          sample.includes(candidate) && (splitFields(sample, candidate) ?? []).length >= names.length,
      ) ??
      ' ';
    const first = lines.findIndex(isContent);
    const isUnknownHeader = !header && first >= 0 && !hasNumber(splitFields(lines[first], delimiter));
    if (isUnknownHeader) note(`Line ${first + 1} has no numbers, and was taken as a header.`);
    return { delimiter, names, ignored: [], firstRow: (isUnknownHeader ? first : (header?.index ?? -1)) + 1 };
  }
  const assumed = !header && assume && assumedLayout(lines, assume);
  if (assumed) return assumed;
  if (!header)
    throw new InputError(
      `no header line was found. Name the columns in the first line, or list them on import. The names are: ${known}.`,
    );
  const names = header.headings.map((heading) => plainName(vocabulary, heading));
  checkUnits(vocabulary, names, header.headings, `line ${header.index + 1}: `);
  const ignored = header.headings.filter((heading, index) => heading !== '' && names[index] === null);
  if (ignored.length > 0) note(`Columns not read: ${listSome(ignored.map(quote))}.`);
  return {
    delimiter: header.delimiter,
    names: names.slice(0, header.headings.findLastIndex(Boolean) + 1),
    firstRow: header.index + 1,
    ignored,
  };
}

/** A table with any usual delimiter and decimal mark. `given` names the columns in place of a header. */
export function readTable(
  lines: readonly string[],
  vocabulary: Vocabulary,
  given: readonly string[] | undefined,
  note: Note,
  assume?: AssumeColumns,
): Table {
  const { delimiter, names, firstRow, ignored } = layoutOf(lines, vocabulary, given, note, assume);
  const twice = names.find((name, index) => name !== null && names.indexOf(name) !== index);
  if (twice)
    throw new InputError(
      `two columns are both ${twice}. Rename one, or list the columns on import and skip it.`,
    );
  const isRestText = delimiter === ' ' && [null, 'name'].includes(names[names.length - 1]);
  const fieldsAt = (index: number): { fields: string[]; isJoined: boolean } => {
    const fields = splitFields(lines[index].normalize(), delimiter);
    if (!fields) throw new InputError(`line ${index + 1}: a quotation mark is not closed on this line.`);
    // Between spaces, a last column of text takes the rest of the line.
    const isJoined = isRestText && fields.length > names.length;
    if (isJoined) fields.push(fields.splice(names.length - 1).join(' '));
    return { fields, isJoined };
  };
  // Lines are split again when they are read, since the fields of millions of them would fill the memory.
  const rowLines: number[] = [];
  const comments: string[] = [];
  const joined: string[] = [];
  const marks = new DecimalMarks(delimiter);
  for (let index = firstRow; index < lines.length; index++) {
    if (COMMENT.test(lines[index])) {
      comments.push(String(index + 1));
      continue;
    }
    const { fields, isJoined } = fieldsAt(index);
    if (!fields.some(Boolean)) continue;
    if (isJoined) joined.push(String(index + 1));
    if (fields.length < names.length || fields.slice(names.length).some(Boolean)) {
      throw new InputError(
        `line ${index + 1}: it has ${counted(fields.length, 'value')} for ${counted(names.length, 'column')}${fields.length < names.length ? ', so it may be cut short' : ''}.`,
      );
    }
    names.forEach((name, place) => name && marks.see(fields[place], index));
    rowLines.push(index);
  }
  if (rowLines.length === 0) throw new InputError('the table has no rows.');
  if (comments.length > 0) note(`These lines were skipped as comments: ${listSome(comments)}.`);
  if (joined.length > 0)
    note(
      `Spare words were put in the last column on these lines: ${listSome(joined)}. If an earlier value holds a space, quote it.`,
    );
  const hasDecimalComma = marks.areCommas(note);
  const places = new Map(names.flatMap((name, place) => (name === null ? [] : [[name, place] as const])));
  return {
    names,
    ignored,
    columns: new Set(places.keys()),
    map: (read) =>
      rowLines.map((index) =>
        atLine(index, () => read(new Row(index, fieldsAt(index).fields, places, hasDecimalComma))),
      ),
  };
}

/** Refuses an overlong table before any work is spent on it. */
export function checkRowCount(lines: readonly string[], limit: number): void {
  const rows = lines.length > limit ? lines.filter(isContent).length : 0;
  // One of them may be the header.
  if (rows > limit + 1)
    throw new InputError(
      `the table has ${counted(rows, 'line')}, and the limit is ${counted(limit, 'row')}. Cut out the region that you need.`,
    );
}

export function requireColumns(table: Table, names: readonly string[]): void {
  const missing = names.filter((name) => !table.columns.has(name));
  const hint =
    table.ignored.length > 0
      ? ` These headings are not understood: ${listSome(table.ignored.map(quote))}.`
      : '';
  if (missing.length > 0) throw new InputError(`the table has no column ${missing.join(', ')}.${hint}`);
}
