import { range } from 'd3-array';
import { buffer } from 'node:stream/consumers';
import { writeXlsx, writeXlsxStream, type CellStyle, type ColumnDef, type WriteSheet } from 'hucre/xlsx';
import { epochOfStamp, unixMilliseconds } from '../../core/earth/time.ts';
import { counted, InputError } from '../../core/input-error.ts';
import { LIGHT } from '../../presentation/figures.ts';
import {
  formatCell,
  heading,
  rowCount,
  type Cell,
  type Column,
  type Table,
} from '../../presentation/table.ts';
import type { Picture } from './raster.ts';
import { amendFigures, chartOf, imageOf, type Plot } from './sheet-charts.ts';

/** A sheet has 2²⁰ rows, and the first holds the headings. */
export const SHEET_ROWS: number = 2 ** 20 - 1;
const NAME_LENGTH = 31;
/** In characters. Longer text wraps. */
const WIDEST = 80;
/** In points. */
const LINE_HEIGHT = 15;
/** The library holds the whole workbook in memory, at some 300 bytes for a cell. */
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
  readonly sheetRows?: number;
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

/** The library writes a formula only when it is told to, so text is safe as it is. */
function valueOf(column: Column, cell: Cell): Cell | Date {
  if (typeof cell !== 'number') return cell;
  if (column.type === 'time') return new Date(Math.round(unixMilliseconds(epochOfStamp(cell))));
  return cell * (column.display?.factor ?? 1);
}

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

/** LibreOffice does not make a row higher for its wrapped text, which then overprints the next. */
function heightOf(cells: readonly (Cell | Date)[]): number | undefined {
  const longest = Math.max(...cells.map((cell) => (typeof cell === 'string' ? cell.length : 0)));
  return longest > WIDEST ? LINE_HEIGHT * Math.ceil(longest / (WIDEST - 5)) : undefined;
}

function sheetOf(table: Sheet, name: string, places: readonly number[], footer: string): WriteSheet {
  const { title, plot, picture } = table;
  const columns = table.columns.map(layoutOf);
  const rows = [
    table.columns.map(heading),
    ...places.map((place) => table.columns.map((column) => valueOf(column, column.values[place]))),
  ];
  const cells: WriteSheet['cells'] = new Map(
    columns.map(({ style }, column) => [
      `0,${column}`,
      { style: { ...HEADING_STYLE, alignment: style!.alignment } },
    ]),
  );
  const rowDefs: WriteSheet['rowDefs'] = new Map();
  rows.slice(1).forEach((values, place) => {
    const height = heightOf(values);
    if (height) rowDefs.set(place + 1, { height });
    values.forEach((text, column) => {
      // As plain text, the library would write a name such as #N/A as an error.
      if (typeof text === 'string' && text.startsWith('#'))
        cells.set(`${place + 1},${column}`, { richText: [{ text }] });
    });
  });
  return {
    name,
    columns,
    rows,
    cells,
    rowDefs,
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

/** A sheet for each table. One that is too long goes on in further sheets, numbered from 2. */
export async function writeWorkbook(
  tables: Iterable<Sheet>,
  { footer, pause, sheetRows = SHEET_ROWS }: WorkbookOptions,
): Promise<Uint8Array> {
  const taken = new Set(['history']);
  const sheets: WriteSheet[] = [];
  let cellCount = 0;
  for (const table of tables) {
    const length = rowCount(table);
    cellCount += length * table.columns.length;
    if (cellCount > MAXIMUM_CELLS)
      throw new InputError(
        `With "${table.title}" the workbook would pass the limit of ${counted(MAXIMUM_CELLS, 'cell')}. Export the tables one by one, as xlsx or CSV, and write a report as PDF or HTML.`,
      );
    for (const first of range(0, Math.max(1, length), sheetRows)) {
      const places = range(first, Math.min(first + sheetRows, length));
      sheets.push(sheetOf(table, freeName(table.title, taken), places, footer));
      await pause?.();
    }
  }
  const bytes = await writeXlsx({
    sheets,
    properties: { creator: 'Plumbline', lastModifiedBy: 'Plumbline' },
  });
  await pause?.();
  return sheets.some(({ charts, images }) => charts ?? images) ? amendFigures(bytes) : bytes;
}

/** One table of any size. Past `mostCells` it is streamed, and does without bold headings and a page's setup. */
export function writeTableAsWorkbook(
  table: Table,
  footer: string,
  mostCells: number = MAXIMUM_CELLS,
): Promise<Uint8Array> {
  const { title, columns } = table;
  if (rowCount(table) * columns.length <= mostCells) return writeWorkbook([table], { footer });
  function* rows(): Generator<(Cell | Date)[]> {
    for (let row = 0; row < rowCount(table); row++)
      yield columns.map((column) => valueOf(column, column.values[row]));
  }
  const layouts = columns.map((column) => ({ ...layoutOf(column), header: heading(column) }));
  return buffer(
    writeXlsxStream(rows(), {
      name: freeName(title, new Set(['history'])),
      columns: layouts,
      freezePane: { rows: 1 },
    }),
  );
}
