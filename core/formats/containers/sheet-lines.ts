import { colToLetter, type CellValue, type Sheet as Worksheet } from 'hucre/xlsx';
import { counted, listSome } from '../../input-error.ts';
import type { Note } from '../text.ts';
import { cellFormatOf, type CellFormat } from './cell-format.ts';

/** Up to here a date in 1900 or 1904 is a time or an angle. A full turn is 15 days. */
const LONGEST_DURATION_DAYS = 100;
/** It must pass neither for an empty cell nor for a number, and a complaint quotes it. */
const NO_RESULT = 'formula with no result: recalculate it';

export interface SheetCells {
  readonly sheet: Worksheet;
  /** The numbers behind its dates, to more than a millisecond. */
  readonly serials?: readonly (readonly CellValue[])[];
  /** Some programs store 0 for each formula, and ask the spreadsheet to calculate them all. */
  readonly isUncalculated: boolean;
}

interface Field {
  text: string;
  /** Set for a number. */
  readonly format?: CellFormat;
}

type Row = (Field | undefined)[];

function dateText(date: Date): string {
  if (Number.isNaN(date.getTime())) return '#VALUE!';
  return date.toISOString().replace(/(?:T00:00:00\.000)?Z$/, '');
}

function fieldsOf({ sheet, serials, isUncalculated }: SheetCells): Row[] {
  const formats = new Map<string, CellFormat>();
  const formatOf = (code: string): CellFormat =>
    formats.get(code) ?? formats.set(code, cellFormatOf(code)).get(code)!;
  const fieldOf = (value: CellValue, row: number, column: number): Field | undefined => {
    const cell = sheet.cells?.get(`${row},${column}`);
    const serial = serials?.[row][column] ?? value;
    if (cell?.formula !== undefined && (value === null || (isUncalculated && serial === 0)))
      return { text: NO_RESULT };
    if (value === null || value === '') return undefined;
    if (typeof value === 'boolean') return { text: value ? 'yes' : 'no' };
    if (typeof value === 'string') return { text: value.replace(/\s/g, ' ') };
    const format = formatOf(cell?.style?.numFmt ?? 'General');
    if (typeof value === 'number') return { text: format.number(value), format };
    const isDuration = !format.isDate && typeof serial === 'number' && serial < LONGEST_DURATION_DAYS;
    return { text: isDuration ? format.duration(serial) : dateText(value) };
  };
  const rows = sheet.rows.map((values, row) => values.map((value, column) => fieldOf(value, row, column)));
  // A merged cell holds for all its rows, but stands only in its first column.
  for (const { startRow, endRow, startCol, endCol } of sheet.merges ?? [])
    for (let row = startRow; row <= endRow && row < rows.length; row++) {
      const isOwnRow = rows[row].some((field, column) => field && (column < startCol || column > endCol));
      const field = row === startRow || isOwnRow ? rows[startRow][startCol] : undefined;
      rows[row].fill(undefined, startCol, endCol + 1)[startCol] = field && { ...field };
    }
  return rows;
}

/** The unit that a column's format shows joins its heading. A number in another unit keeps that, and is refused. */
function placeUnits(rows: readonly Row[]): void {
  let header: Row = [];
  const units: string[] = [];
  for (const fields of rows) {
    if (fields.some(Boolean) && !fields.some((field) => field?.format)) header = fields;
    fields.forEach((field, column) => {
      const unit = field?.format?.unit;
      if (!unit) return;
      const heading = header[column];
      if (heading && !units[column]) {
        units[column] = unit;
        if (!heading.text.split(/[\s()[\]_,]/).includes(unit)) heading.text += ` (${unit})`;
      }
      if (unit !== units[column]) field.text += ` ${unit}`;
    });
  }
}

/** Beside text such as 12,5 the number 1.234 could pass for 1234, so it gains a zero. Elsewhere it may be a name. */
function markDecimals(rows: readonly Row[]): void {
  const fields = rows.flat().filter((field) => field !== undefined);
  if (!fields.some(({ text }) => /\d,\d|\d\.\d{3}\.\d/.test(text))) return;
  for (const field of fields)
    if (field.format && /^-?[1-9]\d{0,2}\.\d{3}$/.test(field.text)) field.text += '0';
}

function noteUnseen({ rowDefs, columns }: Worksheet, rows: readonly Row[], note: Note): void {
  const hiddenRows = [...(rowDefs ?? [])]
    .filter(([row, { hidden }]) => hidden && rows[row]?.some(Boolean))
    .map(([row]) => String(row + 1));
  if (hiddenRows.length > 0)
    note(
      `The sheet has ${counted(hiddenRows.length, 'row')} hidden or filtered out, which the import takes like the others: ${listSome(hiddenRows)}. Delete or exclude any that should not be used.`,
    );
  const columnsWith = (isMeant: (field: Field, column: number) => boolean | undefined): string[] =>
    (rows[0] ?? []).flatMap((_, column) =>
      rows.some((fields) => fields[column] && isMeant(fields[column], column)) ? colToLetter(column) : [],
    );
  const noteColumns = (letters: readonly string[], remark: string): void => {
    if (letters.length > 0)
      note(`${letters.length > 1 ? 'Columns' : 'Column'} ${listSome(letters)}: ${remark}`);
  };
  noteColumns(
    columnsWith((_, column) => columns?.[column]?.hidden),
    'hidden in the sheet, but read like the others.',
  );
  noteColumns(
    columnsWith(({ format }) => format?.isScaled),
    'the format shows thousands or millions, and the numbers were read as it shows them.',
  );
  noteColumns(
    columnsWith(({ text }) => text === NO_RESULT),
    'formulas have no stored result. Open the workbook in a spreadsheet, recalculate it and save it.',
  );
}

const quoted = (text: string): string => (text.includes('"') ? `"${text.replaceAll('"', '""')}"` : text);

/** A line for each row, with tabs between its cells, and an empty line to end them. */
export function linesOf(cells: SheetCells, note: Note): string[] {
  const rows = fieldsOf(cells);
  placeUnits(rows);
  markDecimals(rows);
  noteUnseen(cells.sheet, rows, note);
  // Cells that have only a style reach beyond the table.
  const width = rows.reduce((most, fields) => Math.max(most, fields.findLastIndex(Boolean) + 1), 0);
  const lineOf = (fields: Row): string =>
    fields.some(Boolean)
      ? Array.from({ length: width }, (_, column) => quoted(fields[column]?.text ?? '')).join('\t')
      : '';
  return [...rows.slice(0, rows.findLastIndex((fields) => fields.some(Boolean)) + 1).map(lineOf), ''];
}
