import { counted, InputError, listSome } from '../../input-error.ts';
import { conversions, findUnitRow, statedUnits } from './column-units.ts';
import { DateOrders } from './date-order.ts';
import { DecimalMarks } from './decimal-marks.ts';
import { COMMENT, isContent, splitFields } from './fields.ts';
import { cut } from './fixed-columns.ts';
import { Omissions } from './omissions.ts';
import { joinWords } from './split-values.ts';
import { guessShape, layoutOf, type AssumeColumns, type Layout } from './table-layout.ts';
import type { TableOptions, TableReading } from './table-options.ts';
import { Row } from './table-row.ts';
import { quote, type Note } from '../text.ts';
import { unitSpelt } from '../units.ts';
import { measureOf, type Names, type Vocabulary } from './vocabulary.ts';

const SHOWN_ROWS = 30;
/** Dashes and the like, with nothing but delimiters among them. */
const RULE = /^[\s,;+|]*[-=_*][-=_*\s,;+|]*$/;

export interface Table {
  readonly columns: ReadonlySet<string>;
  readonly names: Names;
  /** The headings that were not understood. */
  readonly ignored: readonly string[];
  /** For faults that show only between rows. */
  readonly omissions: Omissions;
  /** Reads each row, and names the line of any complaint. */
  map<Value>(read: (row: Row) => Value): Value[];
}

/** Null if a quotation mark is not closed. */
function split(
  line: string,
  { spans, delimiter, names, angleNumbers, parts }: Layout,
): { fields: string[]; isJoined: boolean } | null {
  const cells = spans ? cut(line.normalize(), spans) : splitFields(line.normalize(), delimiter);
  if (!cells) return null;
  const fields = angleNumbers ? joinWords(cells, names, angleNumbers) : cells;
  for (const column of parts?.toReversed() ?? [])
    if (fields[column]) fields.splice(column - 1, 2, `${fields[column - 1]} ${fields[column]}`.trim(), '');
  // Between spaces, a last column of text takes the rest of the line.
  const isJoined =
    delimiter === ' ' && fields.length > names.length && [null, 'name'].includes(names[names.length - 1]);
  if (isJoined) fields.push(fields.splice(names.length - 1).join(' '));
  return { fields, isJoined };
}

function describe(
  lines: readonly string[],
  layout: Layout,
  firstRow: number,
  stated: readonly string[],
  vocabulary: Vocabulary,
): TableReading {
  const rows = lines
    .slice(firstRow, firstRow + 1000)
    .map((text, offset) => ({ text, line: firstRow + offset + 1 }))
    .filter(({ text }) => isContent(text))
    .slice(0, SHOWN_ROWS)
    .map(({ text, line }) => ({ line, fields: split(text, layout)?.fields ?? [text] }));
  const width = layout.names.length || (rows[0]?.fields.length ?? 0);
  const columns = Array.from({ length: width }, (_, column) => {
    const measure = measureOf(vocabulary, layout.names, column) ?? [];
    return {
      heading: layout.headings[column] ?? '',
      name: layout.names[column] ?? null,
      unit: (stated[column] ? unitSpelt(measure, stated[column]) : measure[0])?.symbol ?? '',
      units: measure.map(({ symbol }) => symbol),
    };
  });
  return { columns, choices: Object.keys(vocabulary), rows };
}

/** The lines that hold rows. They are split again when read, since the fields of millions would fill the memory. */
function findRows(
  lines: readonly string[],
  layout: Layout,
  firstRow: number,
  omissions: Omissions,
  note: Note,
  see: (fields: readonly string[], index: number) => void,
): number[] {
  const { length } = layout.names;
  const rowLines: number[] = [];
  const comments: string[] = [];
  const joined: string[] = [];
  for (let index = firstRow; index < lines.length; index++) {
    if (COMMENT.test(lines[index]) || RULE.test(lines[index])) {
      comments.push(String(index + 1));
      omissions.omit(index, 'a comment');
      continue;
    }
    const { fields, isJoined } = split(lines[index], layout) ?? {};
    if (!fields) omissions.reject(index, 'a quotation mark is not closed on this line.');
    else if (!fields.some(Boolean)) {
      if (index < lines.length - 1) omissions.omit(index, 'empty');
    } else if (fields.length < length || fields.slice(length).some(Boolean)) {
      omissions.reject(
        index,
        `it has ${counted(fields.length, 'value')} for ${counted(length, 'column')}${fields.length < length ? ', so it may be cut short' : ''}.`,
      );
    } else {
      if (isJoined) joined.push(String(index + 1));
      see(fields, index);
      rowLines.push(index);
    }
  }
  if (comments.length > 0) note(`These lines were skipped as comments: ${listSome(comments)}.`);
  if (joined.length > 0)
    note(
      `Spare words were put in the last column on these lines: ${listSome(joined)}. If an earlier value holds a space, quote it.`,
    );
  return rowLines;
}

/** A table with any usual delimiter, decimal mark and units. */
export function readTable(
  lines: readonly string[],
  vocabulary: Vocabulary,
  options: TableOptions,
  note: Note,
  assume?: AssumeColumns,
): Table {
  if (options.watcher) {
    // Should the columns not be understood, the user can still see and name them.
    const shape = guessShape(lines);
    options.watcher.understood(
      describe(lines, { ...shape, names: [], ignored: [] }, shape.index + 1, [], vocabulary),
    );
  }
  const layout = layoutOf(lines, vocabulary, options.columns, note, assume);
  const { names, ignored } = layout;
  const unitRow = findUnitRow(lines, layout, vocabulary);
  const firstRow = (unitRow ?? layout).index + 1;
  const stated = statedUnits(layout, unitRow, vocabulary, options);
  options.watcher?.understood(describe(lines, layout, firstRow, stated, vocabulary));
  const twice = names.find((name, index) => name !== null && names.indexOf(name) !== index);
  if (twice)
    throw new InputError(
      `two columns are both ${twice}. Rename one, or list the columns on import and skip it.`,
    );
  const factors = conversions(layout, stated, vocabulary, note);

  const omissions = new Omissions(options);
  lines.slice(0, firstRow).forEach((line, index) => {
    const above = line.trim() === '' ? 'empty' : COMMENT.test(line) ? 'a comment' : 'a title';
    omissions.omit(index, index < layout.index ? above : index === layout.index ? 'the header' : 'the units');
  });
  const marks = new DecimalMarks(layout.delimiter);
  const orders = new DateOrders();
  const rowLines = findRows(lines, layout, firstRow, omissions, note, (fields, index) =>
    names.forEach((name, place) => {
      if (name) marks.see(fields[place], index);
      if (name && vocabulary[name].isDate) orders.see(fields[place], index);
    }),
  );
  if (rowLines.length === 0) omissions.account(0, note);
  const style = {
    places: new Map(names.flatMap((name, place) => (name === null ? [] : [[name, place] as const]))),
    factors,
    units: new Map(
      names.flatMap((name, place) => {
        const unit = unitSpelt(measureOf(vocabulary, names, place), stated[place]);
        return name && unit ? [[name, unit.symbol] as const] : [];
      }),
    ),
    hasDecimalComma: marks.areCommas(note),
    dateOrder: orders.decide(options.dateOrder, note),
  };
  const map = <Value>(read: (row: Row) => Value): Value[] => {
    const values: Value[] = [];
    for (const index of rowLines) {
      try {
        values.push(read(new Row(index, split(lines[index], layout)!.fields, style)));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        omissions.reject(index, error.message);
      }
    }
    omissions.account(values.length, note);
    return values;
  };
  return { names, ignored, columns: new Set(style.places.keys()), omissions, map };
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

/** To follow a complaint about a missing column. */
export function unknownHeadings({ ignored }: Table): string {
  return ignored.length > 0 ? ` These headings are not understood: ${listSome(ignored.map(quote))}.` : '';
}

export function requireColumns(table: Table, names: readonly string[]): void {
  const missing = names.filter((name) => !table.columns.has(name));
  if (missing.length > 0)
    throw new InputError(`the table has no column ${missing.join(', ')}.${unknownHeadings(table)}`);
}
