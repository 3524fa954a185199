import { range } from 'd3-array';
import { strFromU8, unzipSync } from 'fflate';
import { colToLetter, writeXlsx, type CellStyle, type ColumnDef, type WriteSheet } from 'hucre/xlsx';
import { counted, InputError } from '../../core/input-error.ts';
import { LIGHT } from '../../presentation/figures.ts';
import { formatCell, heading, rowCount, type Column, type Table } from '../../presentation/table.ts';
import type { Picture } from './raster.ts';
import { amendedPart, chartOf, imageOf, type Plot } from './sheet-charts.ts';
import { sheetRows, WIDEST } from './sheet-rows.ts';
import { writeZip, type Member } from './zip-writing.ts';

/** A sheet has 2²⁰ rows, and the first holds the headings. */
export const SHEET_ROWS: number = 2 ** 20 - 1;
const NAME_LENGTH = 31;
/** Of a report. Spreadsheets open no larger workbook with ease. */
const MAXIMUM_CELLS = 10e6;

const HEADING_STYLE: CellStyle = {
  font: { name: 'Calibri', size: 11, bold: true },
  fill: { type: 'pattern', pattern: 'solid', fgColor: { rgb: LIGHT.line.slice(1).toUpperCase() } },
};

/** A table, perhaps with a chart of its cells or a picture under its heading. */
export type Sheet = Table & { readonly plot?: Plot; readonly picture?: Picture };

export interface WorkbookOptions {
  /** Printed at the foot of every page. */
  readonly footer: string;
  /** Lets the caller cancel. */
  readonly pause?: () => Promise<void>;
  readonly mostRows?: number;
  readonly mostCells?: number;
}

/** Excel forbids some characters, and takes names that differ only in case for the same. */
function freeName(title: string, taken: Set<string>): string {
  const plain =
    title
      .replace(/[\\/?*[\]:']/g, ' ')
      .replace(/\s+/g, ' ')
      .trim() || 'Table';
  for (let number = 1; ; number++) {
    const suffix = number > 1 ? ` (${number})` : '';
    const room = NAME_LENGTH - suffix.length;
    // Long titles tend to differ at their ends.
    const name = (plain.length > room ? `${plain.slice(0, room - 15)}…${plain.slice(-14)}` : plain) + suffix;
    if (taken.has(name.toLowerCase())) continue;
    taken.add(name.toLowerCase());
    return name;
  }
}

/** In a page's margin an ampersand opens a code, and Excel allows 255 characters in all. */
const marginText = (text: string): string => text.slice(0, 110).replaceAll('&', '&&');

function layoutOf(column: Column): ColumnDef {
  const { type, decimals, values } = column;
  const lengths = values.slice(0, 200).map((cell) => formatCell(column, cell).length);
  // A number without a format shows all its digits.
  const least = type === 'time' ? 22 : type === 'number' && decimals === undefined ? 18 : 9;
  const width = 3 + Math.max(heading(column).length, least, ...lengths);
  const fixed = decimals === undefined ? undefined : (0).toFixed(decimals);
  return {
    width: Math.min(WIDEST, width),
    style: {
      numFmt: type === 'time' ? 'yyyy-mm-dd hh:mm:ss.000' : fixed,
      alignment: {
        horizontal: type === 'text' ? 'left' : 'right',
        vertical: 'top',
        wrapText: width > WIDEST,
      },
    },
  };
}

/** All but its rows. It has one row of zeros in their place, which shows the styles that the library gives the columns. */
function sheetOf(table: Sheet, name: string, footer: string): WriteSheet {
  const { title, plot, picture } = table;
  const columns = table.columns.map(layoutOf);
  const rows = [table.columns.map(heading), columns.map(() => 0)];
  const cells: WriteSheet['cells'] = new Map(
    columns.map(({ style }, column) => [
      `0,${column}`,
      { style: { ...HEADING_STYLE, alignment: style!.alignment } },
    ]),
  );
  return {
    name,
    columns,
    rows,
    cells,
    freezePane: { rows: 1 },
    pageSetup: {
      paperSize: 'a4',
      orientation: 'landscape',
      fitToPage: true,
      fitToHeight: 0,
      printTitlesRow: '1:1',
    },
    headerFooter: {
      oddHeader: `&L${marginText(title)}`,
      oddFooter: `&L${marginText(footer)}&RPage &P of &N`,
    },
    charts: plot && [chartOf(plot)],
    images: picture && [imageOf(picture, title)],
  };
}

interface Stretch {
  readonly table: Sheet;
  readonly first: number;
  readonly end: number;
}

function* withRows(sheet: string, { table: { columns }, first, end }: Stretch): Generator<string> {
  const [, before, zeros, after] = /^(.*)<row r="2"(.*?)<\/row>(.*)$/s.exec(sheet)!;
  const styles = Array.from(zeros.matchAll(/<c [^>]*>/g), ([cell]) => / s="\d+"/.exec(cell)?.[0] ?? '');
  yield before.replace(
    /(?<=<dimension ref=")[^"]*/,
    `A1:${colToLetter(columns.length - 1)}${end - first + 1}`,
  );
  yield* sheetRows(columns, styles, first, end);
  yield after;
}

/** A sheet for each table. One that is too long goes on in further sheets, numbered from 2. */
export async function writeWorkbook(
  tables: Iterable<Sheet>,
  { footer, pause, mostRows = SHEET_ROWS, mostCells = MAXIMUM_CELLS }: WorkbookOptions,
): Promise<Uint8Array> {
  const stretches: Stretch[] = [];
  let cellCount = 0;
  for (const table of tables) {
    const length = rowCount(table);
    cellCount += length * table.columns.length;
    if (cellCount > mostCells)
      throw new InputError(
        `With "${table.title}" the workbook would pass the limit of ${counted(mostCells, 'cell')}. Export the tables one by one, as xlsx or CSV, and write a report as PDF or HTML.`,
      );
    for (const first of range(0, Math.max(1, length), mostRows))
      stretches.push({ table, first, end: Math.min(first + mostRows, length) });
    await pause?.();
  }
  const taken = new Set(['history']);
  const frame = await writeXlsx({
    sheets: stretches.map(({ table }) => sheetOf(table, freeName(table.title, taken), footer)),
    properties: { creator: 'Plumbline', lastModifiedBy: 'Plumbline' },
  });
  const members = Object.entries(unzipSync(frame)).map(([path, bytes]): Member => {
    const number = /^xl\/worksheets\/sheet(\d+)\.xml$/.exec(path)?.[1];
    return [
      path,
      number ? withRows(strFromU8(bytes), stretches[Number(number) - 1]) : [amendedPart(path, bytes)],
    ];
  });
  return writeZip(members, pause);
}

/** One table of any size. */
export function writeTableAsWorkbook(table: Table, footer: string): Promise<Uint8Array> {
  return writeWorkbook([table], { footer, mostCells: Infinity });
}
