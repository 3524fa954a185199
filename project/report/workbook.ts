import { range } from 'd3-array';
import ExcelJS from 'exceljs';
import { PassThrough } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { epochOfStamp, unixMilliseconds } from '../../core/earth/time.ts';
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
import type { Placed, Plot } from './sheet-charts.ts';

/** A sheet has 2²⁰ rows, and the first holds the headings. */
export const SHEET_ROWS: number = 2 ** 20 - 1;
const NAME_LENGTH = 31;
/** In characters. Longer text wraps. */
const WIDEST = 80;
/** In points. */
const LINE_HEIGHT = 15;
/** Charts are added to the unpacked archive, which takes ten times as much memory. */
const LARGEST_WITH_CHARTS = 50e6;
const ROWS_BETWEEN_PAUSES = 10_000;
const A4 = 9;

const HEADING_STYLE: Partial<ExcelJS.Style> = {
  font: { name: 'Calibri', size: 11, bold: true },
  fill: { type: 'pattern', pattern: 'solid', fgColor: { argb: `FF${LIGHT.line.slice(1).toUpperCase()}` } },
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

/** Only an object would be written as a formula, so text is safe as it is. */
function valueOf(column: Column, cell: Cell): Cell | Date {
  if (typeof cell !== 'number') return cell;
  if (column.type === 'time') return new Date(Math.round(unixMilliseconds(epochOfStamp(cell))));
  return cell * (column.display?.factor ?? 1);
}

function layoutOf(column: Column): Partial<ExcelJS.Column> {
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

/** A sheet for each table. One that is too long goes on in further sheets, numbered from 2. */
export async function writeWorkbook(
  tables: Iterable<Sheet>,
  { footer, pause, sheetRows = SHEET_ROWS }: WorkbookOptions,
): Promise<Uint8Array> {
  const stream = new PassThrough();
  const contents = buffer(stream);
  const workbook = new ExcelJS.stream.xlsx.WorkbookWriter({
    stream,
    useStyles: true,
    useSharedStrings: true,
  });
  workbook.creator = workbook.lastModifiedBy = 'Plumbline';
  const taken = new Set(['history']);
  const plots: Placed<Plot | Picture>[] = [];
  const oddFooter = `&L${marginText(footer)}&RPage &P of &N`;
  for (const table of tables) {
    const { title, columns } = table;
    const plot = table.plot ?? table.picture;
    for (const first of range(0, Math.max(1, rowCount(table)), sheetRows)) {
      const sheet = workbook.addWorksheet(freeName(title, taken), {
        views: [{ state: 'frozen', ySplit: 1 }],
        pageSetup: {
          paperSize: A4,
          orientation: 'landscape',
          fitToPage: true,
          fitToHeight: 0,
          printTitlesRow: '1:1',
        },
        headerFooter: { oddHeader: `&L${marginText(title)}`, oddFooter },
      });
      if (plot) plots.push({ ...plot, sheet: { id: sheet.id, name: sheet.name } });
      sheet.columns = columns.map(layoutOf);
      const headings = sheet.addRow(columns.map(heading));
      headings.eachCell((cell) => (cell.style = { ...HEADING_STYLE, alignment: cell.alignment }));
      headings.commit();
      for (let row = first; row < Math.min(first + sheetRows, rowCount(table)); row++) {
        const cells = columns.map((column) => valueOf(column, column.values[row]));
        Object.assign(sheet.addRow(cells), { height: heightOf(cells) }).commit();
        if (row % ROWS_BETWEEN_PAUSES === 0) await pause?.();
      }
      sheet.commit();
    }
  }
  await workbook.commit();
  const bytes = await contents;
  if (plots.length === 0 || bytes.length > LARGEST_WITH_CHARTS) return bytes;
  return (await import('./sheet-charts.ts')).withCharts(bytes, plots);
}
