import { range } from 'd3-array';
import { counted, InputError, listSome } from '../../input-error.ts';
import { indicesWhere } from '../list.ts';
import { quote, type Lines, type Note } from '../text.ts';
import { unitSpelt } from '../units.ts';
import { conversions, findUnitRow, statedUnits } from './column-units.ts';
import { DateOrders } from './date-order.ts';
import { DayNumbers } from './day-numbers.ts';
import { DecimalMarks } from './decimal-marks.ts';
import { COMMENT, isContent } from './fields.ts';
import { Omissions } from './omissions.ts';
import { joinQuotedLines } from './quoted-lines.ts';
import { isAngle } from './split-values.ts';
import { guessShape, tableLayoutOf, type AssumeColumns, type TableLayout } from './table-layout.ts';
import type { TableOptions, TableReading } from './table-options.ts';
import { Row } from './table-row.ts';
import { RowFinder, splitRow } from './table-rows.ts';
import { measureOf, type Vocabulary } from './vocabulary.ts';

const SHOWN_ROWS = 30;
const SAMPLED_ROWS = 50;

export interface TextTable {
  readonly columns: ReadonlySet<string>;
  /** The heading of a column that is read, by its plain name. Empty if it has none. */
  headingOf(name: string): string;
  /** The headings that were not understood. */
  readonly ignored: readonly string[];
  /** For faults that show only between rows. */
  readonly omissions: Omissions;
  /** Bad ones may be among them. */
  readonly rowCount: number;
  /** Reads a few rows from all over the table, and passes over the bad ones. */
  sample<Value>(read: (row: Row) => Value): Value[];
  /** Reads each row, and names the line of any complaint. */
  forEach(read: (row: Row) => void): void;
  map<Value>(read: (row: Row) => Value): Value[];
}

function describe(
  lines: Lines,
  layout: TableLayout,
  firstRow: number,
  stated: readonly string[],
  vocabulary: Vocabulary,
): TableReading {
  const rows = lines
    .slice(firstRow, firstRow + 1000)
    .map((text, offset) => ({ text, line: firstRow + offset + 1 }))
    .filter(({ text }) => isContent(text))
    .slice(0, SHOWN_ROWS)
    .map(({ text, line }) => ({ line, fields: splitRow(text, layout)?.fields ?? [text] }));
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
  return {
    columns,
    choices: Object.entries(vocabulary).map(([name, { label = name }]) => ({ name, label })),
    rows,
  };
}

function checkNamesDiffer({ names, headings }: TableLayout, vocabulary: Vocabulary): void {
  const twice = names.find((name, index) => name !== null && names.indexOf(name) !== index);
  if (!twice) return;
  const alike = headings.filter((_, column) => names[column] === twice).map(quote);
  const which = headings.length > 0 ? `: ${alike.join(' and ')}` : '';
  const other =
    twice === 'height' && 'ellipsoidal-height' in vocabulary ? ' or call it ellipsoidal-height' : '';
  throw new InputError(
    `two columns are both ${twice}${which}. Rename one, or list the columns on import and skip it${other}.`,
  );
}

/** A table with any usual delimiter, decimal mark and units. */
export function readTable(
  text: Lines,
  vocabulary: Vocabulary,
  options: TableOptions,
  note: Note,
  assume?: AssumeColumns,
): TextTable {
  const lines = joinQuotedLines(text);
  if (options.watcher) {
    // Should the columns not be understood, the user can still see and name them.
    const shape = guessShape(lines);
    options.watcher.understood(
      describe(lines, { ...shape, names: [], ignored: [] }, shape.index + 1, [], vocabulary),
    );
  }
  const layout = tableLayoutOf(lines, vocabulary, options, note, assume);
  const { names, ignored } = layout;
  const unitRow = findUnitRow(lines, layout, vocabulary);
  const firstRow = (unitRow ?? layout).index + 1;
  const stated = statedUnits(layout, unitRow, vocabulary, options);
  options.watcher?.understood(describe(lines, layout, firstRow, stated, vocabulary));
  checkNamesDiffer(layout, vocabulary);
  const factors = conversions(layout, stated, vocabulary, note);

  const omissions = new Omissions(options);
  lines.slice(0, firstRow).forEach((line, index) => {
    const above = line.trim() === '' ? 'empty' : COMMENT.test(line) ? 'a comment' : 'a title';
    omissions.omit(index, index < layout.index ? above : index === layout.index ? 'the header' : 'the units');
  });
  const headingOf = (name: string): string => layout.headings[names.indexOf(name)] ?? '';
  const marks = new DecimalMarks();
  const days = new DayNumbers(
    options.dayNumbers,
    (name) => `${headingOf(name)} ${stated[names.indexOf(name)]} ${options.columns?.[names.indexOf(name)]}`,
  );
  // Beside E the letter O is west. Beside W it is east, unless two lists were joined.
  let meaningOfO: Row['meaningOfO'] = /^l(?:ä|ae)nge/i.test(headingOf('lon')) ? 'east' : undefined;
  const orders = new DateOrders();
  const numeric = names.flatMap((name, place) =>
    name && !vocabulary[name].isText
      ? {
          name,
          place,
          isDate: vocabulary[name].isDate,
          isLongitude: name.startsWith('lon'),
          holdsAngle: isAngle(name),
        }
      : [],
  );
  const rowLines = new RowFinder(lines, layout, vocabulary, omissions, options.isSheet).find(
    firstRow,
    note,
    (fields, index) =>
      numeric.forEach(({ name, place, isDate, isLongitude, holdsAngle }) => {
        const cell = fields[place];
        marks.see(cell, place, holdsAngle);
        if (isDate) {
          orders.see(cell, index);
          days.see(cell, name);
        }
        if (!meaningOfO && isLongitude && /^[EWL]|[EWL]$/.test(cell))
          meaningOfO = cell.includes('W') ? 'either' : 'west';
      }),
  );
  if (rowLines.length === 0) omissions.account(0, note);
  const style = {
    columns: new Map(
      names.flatMap((name, place) => {
        if (name === null) return [];
        const unit = unitSpelt(measureOf(vocabulary, names, place), stated[place])?.symbol;
        return [
          [
            name,
            { place, factor: factors.get(name), unit, numbers: marks.styleIn(place, layout.delimiter) },
          ] as const,
        ];
      }),
    ),
    hasAngleParts: names.some((name) => /^(?:lat|lon)-/.test(name ?? '')),
    days,
    meaningOfO,
    dateOrder: orders.decide(options.dateOrder, note),
  };
  const rowAt = (index: number): Row => new Row(index, splitRow(lines.at(index)!, layout)!.fields, style);
  const sample = <Value>(read: (row: Row) => Value): Value[] =>
    range(0, rowLines.length, Math.ceil(rowLines.length / SAMPLED_ROWS)).flatMap((place) => {
      try {
        return [read(rowAt(rowLines[place]))];
      } catch (error) {
        if (error instanceof InputError) return [];
        throw error;
      }
    });
  const forEach = (read: (row: Row) => void): void => {
    let taken = 0;
    for (const index of rowLines) {
      try {
        read(rowAt(index));
        taken++;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        omissions.reject(index, error.message);
      }
    }
    omissions.account(taken, note);
  };
  const map = <Value>(read: (row: Row) => Value): Value[] => {
    const values: Value[] = [];
    forEach((row) => values.push(read(row)));
    return values;
  };
  return {
    headingOf,
    ignored,
    columns: new Set(style.columns.keys()),
    omissions,
    rowCount: rowLines.length,
    sample,
    forEach,
    map,
  };
}

/** Refuses an overlong table before any work is spent on it. */
export function checkRowCount(lines: Lines, limit: number): void {
  const rows =
    lines.length > limit ? indicesWhere(lines.length, (index) => isContent(lines.at(index)!)).length : 0;
  // One of them may be the header.
  if (rows > limit + 1)
    throw new InputError(
      `the table has ${counted(rows, 'line')}, and the limit is ${counted(limit, 'row')}. Cut out the region that you need.`,
    );
}

/** To follow a complaint about a missing column. */
export function unknownHeadings({ ignored }: TextTable): string {
  return ignored.length > 0 ? ` These headings are not understood: ${listSome(ignored.map(quote))}.` : '';
}

export function requireColumns(table: TextTable, names: readonly string[]): void {
  const missing = names.filter((name) => !table.columns.has(name));
  if (missing.length > 0)
    throw new InputError(`the table has no column ${missing.join(', ')}.${unknownHeadings(table)}`);
}
