import type { Cell, CellValue, Worksheet } from 'exceljs';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { InputError, listSome, messageOf } from '../../input-error.ts';
import { quote, type Note } from '../text.ts';

/** Unpacked. A workbook takes some twenty times as much in memory. */
const MAXIMUM_WORKBOOK_BYTES = 100e6;
/** Charts, comments and tables hold no values, and ExcelJS fails on those of many programs. */
const NEEDED_PARTS =
  /^\/?xl\/(?:_rels\/workbook\.xml\.rels|(?:worksheets\/[^/]+|workbook|styles|sharedStrings)\.xml)$/;
const IGNORED_NODES = [
  'drawing',
  'picture',
  'tableParts',
  'hyperlinks',
  'dataValidations',
  'conditionalFormatting',
  'extLst',
];

export interface Sheet {
  readonly name: string;
  /** A line for each row, with tabs between its cells, and an empty line to end them. */
  readonly lines: readonly string[];
  /** The names of all sheets that hold anything. */
  readonly choices: readonly string[];
}

/** ExcelJS would read an ISO date as its year, and LibreOffice's dates from 1904 as four years early. */
function respelt(part: Uint8Array): Uint8Array {
  const xml = strFromU8(part)
    .replace(/(<c [^<>]*\bt=)"d"/g, '$1"str"')
    .replace(/(<workbookPr [^<>]*\bdate1904=)"true"/, '$1"1"');
  return strToU8(xml);
}

/** The cells' part of the archive, without compression. No entry can grow past its declared size on the way. */
function storedWorkbook(bytes: Uint8Array): Uint8Array {
  let total = 0;
  const names: string[] = [];
  unzipSync(bytes, {
    filter: ({ name, size, originalSize }) => (
      names.push(name),
      (total += Math.max(size, originalSize)),
      false
    ),
  });
  if (total > MAXIMUM_WORKBOOK_BYTES)
    throw new InputError(
      `it unpacks to ${Math.ceil(total / 1e6)} MB, and the limit for a workbook is ${MAXIMUM_WORKBOOK_BYTES / 1e6} MB. Save the table as CSV.`,
    );
  if (!names.includes('xl/workbook.xml'))
    throw new InputError(
      'this is a zip archive, but no xlsx workbook. Unpack it, or save it as xlsx or CSV.',
    );
  const parts = Object.entries(unzipSync(bytes, { filter: ({ name }) => NEEDED_PARTS.test(name) }));
  return zipSync(Object.fromEntries(parts.map(([name, part]) => [name, respelt(part)])), { level: 0 });
}

function textOf(value: CellValue): string {
  if (value === null || value === undefined) return '';
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (typeof value !== 'object') return String(value);
  if (value instanceof Date) {
    if (Number.isNaN(value.getTime())) return '#VALUE!';
    const [date, time] = value.toISOString().slice(0, -1).split('T');
    // A time of day is a date on the spreadsheet's day zero.
    return date < '1904-01-02' ? time : time === '00:00:00.000' ? date : `${date}T${time}`;
  }
  if ('richText' in value) return value.richText.map(({ text }) => text).join('');
  if ('error' in value) return value.error;
  return 'hyperlink' in value ? textOf(value.text) : '#VALUE!';
}

function fieldOf(cell: Cell): string {
  if (cell.isMerged && cell.master.col !== cell.col) return '';
  // A formula that was never calculated must not pass for an empty cell.
  const text = textOf(cell.formula ? (cell.result ?? '#VALUE!') : cell.value).replace(/\s/g, ' ');
  return text.includes('"') ? `"${text.replaceAll('"', '""')}"` : text;
}

function linesOf(sheet: Worksheet): string[] {
  const rows: string[][] = [];
  let width = 0;
  sheet.eachRow((row, number) => {
    const fields: string[] = (rows[number - 1] = []);
    row.eachCell((cell, column) => (fields[column - 1] = fieldOf(cell)));
    width = Math.max(width, fields.length);
  });
  return [
    ...Array.from(rows, (fields) => (fields ? Object.assign(fields, { length: width }).join('\t') : '')),
    '',
  ];
}

/** The sheet of this name, or else the first that holds anything. */
export async function readSheet(bytes: Uint8Array, wanted: string | undefined, note: Note): Promise<Sheet> {
  // The library is slow to load, so other files go without it.
  const workbook = new (await import('exceljs')).default.Workbook();
  try {
    await workbook.xlsx.load(storedWorkbook(bytes).buffer as ArrayBuffer, { ignoreNodes: IGNORED_NODES });
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`the workbook is cut short or damaged (${messageOf(error)}).`);
  }
  const sheets = workbook.worksheets.filter(({ actualRowCount }) => actualRowCount > 0);
  const choices = sheets.map(({ name }) => name);
  if (sheets.length === 0) throw new InputError('the workbook is empty.');
  const sheet = wanted ? sheets.find(({ name }) => name.toLowerCase() === wanted.toLowerCase()) : sheets[0];
  const all = listSome(choices.map(quote), 20);
  if (!sheet) throw new InputError(`it has no sheet ${quote(wanted!)} with anything in it. It has: ${all}.`);
  if (sheets.length > 1)
    note(
      `Of the sheets ${all}, only ${quote(sheet.name)} was read. Another can be chosen on import (--sheet).`,
    );
  return { name: sheet.name, lines: linesOf(sheet), choices };
}
