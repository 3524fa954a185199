import { strFromU8, strToU8, zipSync } from 'fflate';
import { InputError, listSome, mention, messageOf } from '../../input-error.ts';
import { greatest, mean, sum } from '../../numeric/statistics.ts';
import { quote, type Note } from '../text.ts';
import { listZip } from './zip.ts';
import type { CellValue, ReadOptions, Sheet as Worksheet } from 'hucre/xlsx';

/** Unpacked. A workbook takes some ten times as much in memory. */
const MAXIMUM_WORKBOOK_BYTES = 100e6;
/** Pictures, charts, comments and pivot tables hold no values. */
const NEEDED_PARTS =
  /^(?:\[Content_Types\]\.xml|_rels\/\.rels|xl\/(?:_rels\/[^/]+\.rels|(?:\w+sheets\/)?[^/]+\.xml))$/;
const [WORKBOOK, RELATIONS, STYLES] = ['xl/workbook.xml', 'xl/_rels/workbook.xml.rels', 'xl/styles.xml'];
/** The start of a sheet shows what it is. */
const TELLING_ROWS = 200;
/** Three latitudes and longitudes under a header have so many figures in a row. */
const TABLE_DENSITY = 1.5;

export interface SheetText {
  readonly name: string;
  /** A line for each row, with tabs between its cells, and an empty line to end them. */
  readonly lines: readonly string[];
  /** The names of all sheets that hold anything. The first is read unless another is asked for. */
  readonly choices: readonly string[];
}

type Parts = Record<string, Uint8Array>;

async function partsOf(bytes: Uint8Array): Promise<Parts> {
  const members = (await listZip(bytes)).filter(({ path }) => NEEDED_PARTS.test(path));
  const total = sum(members, ({ size }) => size);
  if (total > MAXIMUM_WORKBOOK_BYTES)
    throw new InputError(
      `it unpacks to ${Math.ceil(total / 1e6)} MB, and the limit for a workbook is ${MAXIMUM_WORKBOOK_BYTES / 1e6} MB. Save the table as CSV.`,
    );
  const parts: Parts = {};
  for (const member of members) parts[member.path] = await member.read();
  if (!parts[WORKBOOK] || !parts[RELATIONS])
    throw new InputError('of workbooks, only xlsx can be read, and not ods or xlsb. Save it as xlsx or CSV.');
  // The library refuses a workbook with a sheet that is only a chart, but reads that sheet as an empty one.
  const relations = strFromU8(parts[RELATIONS]).replace(/\/(?:chart|dialog)sheet"/g, '/worksheet"');
  return { ...parts, [RELATIONS]: strToU8(relations) };
}

async function sheetsOf(parts: Parts, options: ReadOptions): Promise<Worksheet[]> {
  const { readXlsx } = await import('hucre/xlsx');
  try {
    return (await readXlsx(zipSync(parts, { level: 0 }), options)).sheets;
  } catch (error) {
    throw new InputError(`the workbook cannot be read (${messageOf(error)}). Save the table as CSV.`);
  }
}

const isFilled = (value: CellValue): boolean => value !== null && value !== '';
const isHidden = ({ hidden, veryHidden }: Worksheet): boolean => !!(hidden || veryHidden);

/** A number, a date, or text such as 46°30′N. */
function isFigure(value: CellValue): boolean {
  return typeof value === 'string' ? /\d/.test(value) && !/\p{L}{2}/u.test(value) : value !== null;
}

/** The figures in rows that have several, for each row that holds anything. A cover or a page of notes has few. */
function densityOf({ rows }: Worksheet): number {
  const filled = rows.filter((values) => values.some(isFilled)).slice(0, TELLING_ROWS);
  const counts = filled.map((values) => values.filter(isFigure).length);
  return counts.length > 0 ? mean(counts, (count) => (count > 1 ? count : 0)) : -Infinity;
}

/** The first visible sheet that is mostly a table, or else the one that comes nearest. */
function usualSheet(sheets: readonly Worksheet[]): Worksheet | undefined {
  const visible = sheets.filter((sheet) => !isHidden(sheet));
  return greatest(visible, (sheet) => Math.min(TABLE_DENSITY, densityOf(sheet)));
}

/** The sheet of this name, or else the visible one with the table. */
export async function readSheet(
  bytes: Uint8Array,
  wanted: string | undefined,
  note: Note,
): Promise<SheetText> {
  const parts = await partsOf(bytes);
  const sheets = (await sheetsOf(parts, { readStyles: true })).filter(({ rows }) =>
    rows.some((values) => values.some(isFilled)),
  );
  if (sheets.length === 0) throw new InputError('the workbook is empty.');
  const usual = usualSheet(sheets);
  const sheet = wanted ? sheets.find(({ name }) => name.toLowerCase() === wanted.toLowerCase()) : usual;
  const all = listSome(
    sheets.map((each) => quote(each.name) + (isHidden(each) ? ' (hidden)' : '')),
    20,
  );
  if (!sheet)
    throw new InputError(
      `it has no ${wanted ? `sheet ${quote(wanted)}` : 'visible sheet'} with anything in it. Choose one on import (${mention('import.sheet')}) of: ${all}.`,
    );
  if (sheets.length > 1)
    note(
      `Of the sheets ${all}, only ${quote(sheet.name)} was read. Another can be chosen on import (${mention('import.sheet')}).`,
    );
  // The library rounds dates to a millisecond, which is 3 cm in a latitude. Without styles it takes them for numbers.
  const hasDates = sheet.rows.some((values) => values.some((value) => value instanceof Date));
  const unstyled = Object.fromEntries(Object.entries(parts).filter(([path]) => path !== STYLES));
  const serials = hasDates ? (await sheetsOf(unstyled, { sheets: [sheet.name] }))[0].rows : undefined;
  const isUncalculated =
    /\bfullCalcOnLoad="(?:1|true)"/.test(strFromU8(parts[WORKBOOK])) &&
    ![...(sheet.cells?.values() ?? [])].some(
      ({ formula, value }) => formula !== undefined && typeof value === 'number' && value !== 0,
    );
  const { linesOf } = await import('./sheet-lines.ts');
  return {
    name: sheet.name,
    lines: linesOf({ sheet, serials, isUncalculated }, note),
    choices: [...new Set([usual ?? sheet, ...sheets])].map(({ name }) => name),
  };
}
