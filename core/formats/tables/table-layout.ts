import { counted, InputError, listSome } from '../../input-error.ts';
import { COMMENT, DELIMITERS, hasNumber, isContent, splitFields } from './fields.ts';
import { cut, spansOfCount, spansUnder, type CharacterSpan } from './fixed-columns.ts';
import { joinHeadings, withAngleParts } from './angle-parts.ts';
import { withPlaneNames } from './plane-columns.ts';
import { isAngle, numbersInAngle } from './split-values.ts';
import type { TableOptions } from './table-options.ts';
import { quote, words, type Lines, type Note } from '../text.ts';
import { plainName, plainNames, type Names, type Vocabulary } from './vocabulary.ts';

const TITLE_LINES = 30;
const POSITIONS = [
  ['lat', 'lon'],
  ['easting', 'northing'],
];

/** Names the columns of a table without a header from its first rows, or throws. */
export type AssumeColumns = (rows: readonly (readonly string[])[]) => string[];

interface Shape {
  readonly delimiter: string;
  /** For fixed columns. */
  readonly spans?: readonly CharacterSpan[];
  /** For words between spaces that must be joined: how many numbers make an angle. */
  readonly angleNumbers?: number;
  readonly headings: readonly string[];
  /** The header's line from zero, or -1. */
  readonly index: number;
}

export interface TableLayout extends Shape {
  readonly names: Names;
  /** The headings that were not understood. */
  readonly ignored: readonly string[];
}

function splitHeader(line: string, delimiter: string): string[] {
  const text = line.replace(COMMENT, '');
  return splitFields(delimiter === ' ' ? text.replace(/\s(?=\s*[([])/g, '') : text, delimiter) ?? [];
}

function headerAt(lines: Lines, index: number, vocabulary: Vocabulary): Shape | null {
  for (const delimiter of DELIMITERS) {
    const headings = splitHeader(lines.at(index)!, delimiter);
    const known = headings.map((heading) => plainName(vocabulary, heading)).filter(Boolean);
    const isEnough =
      known.length >= Math.min(3, Math.max(2, headings.length)) ||
      POSITIONS.some((pair) => pair.every((name) => known.includes(name)));
    // Prose can hold a few column names too.
    const share = COMMENT.test(lines.at(index)!) ? 0.7 : delimiter === ' ' ? 0.5 : 0;
    if (isEnough && known.length >= share * headings.length) return { index, delimiter, headings };
  }
  return null;
}

const firstRows = (lines: Lines, { index }: Shape): string[] =>
  lines.slice(index + 1, index + 1000).filter(isContent);

/** A title or a comment may name columns too, so a header right below it is taken instead. */
export function findHeader(lines: Lines, vocabulary: Vocabulary): Shape | null {
  let header: Shape | null = null;
  const known = ({ headings }: Shape): number =>
    headings.filter((heading) => plainName(vocabulary, heading)).length;
  for (let index = 0, titles = 0; index < lines.length && titles < TITLE_LINES; index++) {
    const isComment = COMMENT.test(lines.at(index)!);
    if (lines.at(index)!.trim() === '' || (header && isComment)) continue;
    if (!isComment) titles++;
    const found = headerAt(lines, index, vocabulary);
    if (header && (!found || hasNumber(found.headings) || known(found) < known(header))) break;
    header = found;
  }
  if (!header) return null;
  const { delimiter, index } = header;
  const joined = joinHeadings(header.headings, splitHeader(lines.at(index + 1) ?? '', delimiter), vocabulary);
  if (joined) return { delimiter, index: index + 1, headings: joined };
  // Headings are often listed with commas above rows that have only spaces.
  const rows = firstRows(lines, header);
  if (rows.length === 0) return header;
  if (!rows.some((row) => row.includes(delimiter))) return { ...header, delimiter: ' ' };
  // R's write.table numbers its rows in quotation marks, and gives the numbers no heading.
  const { headings } = header;
  const isNumbered = (row: string): boolean =>
    /^"\d+"/.test(row) &&
    !row.endsWith(delimiter) &&
    splitFields(row, delimiter)?.length === headings.length + 1;
  return lines.at(index)!.startsWith('"') && rows.every(isNumbered)
    ? { ...header, headings: ['', ...headings] }
    : header;
}

/** Null unless the rows have words to join, and then fit their columns. */
function withJoinedWords(lines: Lines, shape: Shape, names: Names): Shape | null {
  if (shape.delimiter !== ' ') return null;
  const rows = firstRows(lines, shape).map((row) => splitFields(row, ' ')!);
  const angleNumbers = numbersInAngle(rows, names, {
    mayHaveSpareColumns: names.at(-1) === null && !shape.headings[names.length - 1],
    // Only fixed columns can show an empty cell, or text of several words.
    mustAllFit: shape.spans !== undefined,
  });
  return angleNumbers ? { ...shape, spans: undefined, angleNumbers } : null;
}

/** The rows under a header, if spaces alone do not part them into `count` values. */
function unevenRows(lines: Lines, { delimiter, index }: Shape, count: number): string[] | null {
  if (delimiter !== ' ') return null;
  for (let place = index + 1; place < lines.length; place++) {
    const line = lines.at(place)!;
    if (splitFields(line, ' ')!.length !== count && /\d/.test(line) && isContent(line))
      return lines
        .slice(index + 1)
        .filter(isContent)
        .map((row) => row.normalize());
  }
  return null;
}

function withFixedColumns(lines: Lines, header: Shape, vocabulary: Vocabulary): Shape {
  const rows = unevenRows(lines, header, header.headings.length);
  if (!rows) return header;
  const text = lines.at(header.index)!.replace(COMMENT, (mark) => ' '.repeat(mark.length));
  const spans = spansUnder(text, rows, (heading) => isAngle(plainName(vocabulary, heading)));
  // A heading of two words may have its space over a gap in the rows.
  for (let place = spans.length - 1; place > 0; place--) {
    const both = { start: spans[place - 1].start, end: spans[place].end };
    const [heading] = cut(text, [both]);
    if (!heading.includes('  ') && plainName(vocabulary, heading)) spans.splice(place - 1, 2, both);
  }
  const headings = cut(text, spans);
  // Rows that are not aligned run their headings together.
  const isWhole = (heading: string): boolean =>
    plainName(vocabulary, heading) !== null || !words(heading).some((word) => plainName(vocabulary, word));
  const fixed = spans.length > 1 && headings.every(isWhole) ? { ...header, spans, headings } : header;
  const names = plainNames(vocabulary, header.headings);
  return withJoinedWords(lines, { ...header, spans: fixed.spans }, names) ?? fixed;
}

/** For a table whose header is missing or not understood. The last of any opening lines without numbers is taken for it. */
export function guessShape(lines: Lines, count: number = 2): Shape {
  const sample = lines.slice(0, 1000).filter(isContent);
  const parts = (line: string, delimiter: string): boolean =>
    (splitFields(line, delimiter) ?? []).length >= count &&
    // Commas in fields that spaces separate are decimal commas.
    !(delimiter === ',' && /\d\s+[\d+-]/.test(line) && words(line).length >= count && !/\d:\d/.test(line));
  const delimiter =
    DELIMITERS.find(
      (candidate) => 2 * sample.filter((line) => parts(line.trim(), candidate)).length >= sample.length,
    ) ?? ' ';
  const firstRow = sample.findIndex((line) => hasNumber(splitFields(line, delimiter)));
  if (firstRow <= 0) return { delimiter, headings: [], index: -1 };
  const header = sample[firstRow - 1];
  return { delimiter, headings: splitHeader(header, delimiter), index: lines.slice(0, 1000).indexOf(header) };
}

function givenLayout(
  lines: Lines,
  vocabulary: Vocabulary,
  given: readonly string[],
  header: Shape | null,
  note: Note,
): TableLayout {
  const names = given.map((name) => {
    const plain = plainName(vocabulary, name);
    if (plain === null && name !== 'skip')
      throw new InputError(
        `there is no column ${quote(name)}. The names are: ${Object.keys(vocabulary).join(', ')}, skip.`,
      );
    return plain;
  });
  const shape = header ?? guessShape(lines, names.length);
  if (!header && shape.index >= 0) note(`Line ${shape.index + 1} has no numbers, and was taken as a header.`);
  const joined = withJoinedWords(lines, shape, names);
  if (joined) return { ...joined, names, ignored: [] };
  if (shape.spans?.length === names.length) return { ...shape, names, ignored: [] };
  // A last column that is skipped takes any spare ones, which must not be mistaken for words of one cell.
  const width = names.at(-1) === null ? words(lines.slice(-1000).findLast(isContent) ?? '').length : 0;
  const rows = unevenRows(lines, shape, Math.max(names.length, width));
  return {
    ...shape,
    angleNumbers: undefined,
    spans: (rows && spansOfCount(names.length, rows)) ?? undefined,
    names,
    ignored: [],
  };
}

function assumedLayout(lines: Lines, assume: AssumeColumns): TableLayout | null {
  const shape = guessShape(lines);
  const rows = lines
    .slice(0, 1000)
    .filter(isContent)
    .map((line) => splitFields(line, shape.delimiter) ?? ['']);
  if (!hasNumber(rows[0]?.slice(1, 2))) return null;
  return { ...shape, names: assume(rows).map((name) => (name === 'skip' ? null : name)), ignored: [] };
}

function firstCells(lines: Lines, shape: Shape): string[][] {
  const { spans, delimiter, angleNumbers } = shape;
  // Words that are joined have no columns yet.
  const rows = angleNumbers ? [] : firstRows(lines, shape).slice(0, 100);
  return rows.map((row) => (spans ? cut(row, spans) : (splitFields(row, delimiter) ?? []))).filter(hasNumber);
}

function headerLayout(
  lines: Lines,
  header: Shape,
  vocabulary: Vocabulary,
  system: TableOptions['system'],
  note: Note,
): TableLayout {
  const { headings } = header;
  const names = withAngleParts(
    withPlaneNames(plainNames(vocabulary, headings), headings, vocabulary, system),
    headings,
    firstCells(lines, header),
    vocabulary,
    false,
  );
  const ignored = headings.filter((heading, column) => heading !== '' && !names[column]);
  if (ignored.length > 0) note(`Columns not read: ${listSome(ignored.map(quote))}.`);
  const width = Math.max(headings.findLastIndex(Boolean), names.findLastIndex(Boolean)) + 1;
  return { ...header, names: names.slice(0, width), ignored };
}

/** `columns` names the columns in place of a header. */
export function tableLayoutOf(
  lines: Lines,
  vocabulary: Vocabulary,
  { columns: given, system }: TableOptions,
  note: Note,
  assume?: AssumeColumns,
): TableLayout {
  const found = findHeader(lines, vocabulary);
  const header = found && withFixedColumns(lines, found, vocabulary);
  const layout = given
    ? givenLayout(lines, vocabulary, given, header, note)
    : header
      ? headerLayout(lines, header, vocabulary, system, note)
      : assume && assumedLayout(lines, assume);
  if (!layout)
    throw new InputError(
      `no header line was found. Name the columns in the first line, or list them on import. The names are: ${Object.keys(vocabulary).join(', ')}.`,
    );
  const titles = lines.slice(0, Math.max(layout.index, 0)).filter(isContent);
  if (titles.length > 0)
    note(
      `${counted(titles.length, 'line')} above the header ${titles.length === 1 ? 'was' : 'were'} taken as a title, from ${quote(titles[0])}.`,
    );
  if (layout.spans) note('The table was read as fixed columns, in which a blank is an empty cell.');
  const { angleNumbers = 1 } = layout;
  if (angleNumbers > 1)
    note(`Each angle was read from ${angleNumbers} numbers between spaces, the first being degrees.`);
  const names = given
    ? withAngleParts(layout.names, layout.headings, firstCells(lines, layout), vocabulary, true)
    : layout.names;
  const parts = names.flatMap((name, column) =>
    /^l\w\w-/.test(name ?? '') && name !== given?.[column] ? [`${column + 1} as ${name}`] : [],
  );
  if (parts.length > 0) note(`These columns were read as parts of an angle: ${parts.join(', ')}.`);
  return { ...layout, names };
}
