import type { PointKind } from '../../field/field-points.ts';
import { InputError, mention } from '../../input-error.ts';
import { lazyList } from '../list.ts';
import { numbersInAngle } from '../tables/split-values.ts';
import { cellTexts, toNumber, withDigits, type Lines, type Note } from '../text.ts';

// Rows of id, latitude, longitude, height and then values, without a header.

type Cell = string | number | null;

const UNKNOWN = '9999.99';
/** GRAVSOFT's programs need a height. No known one is written with these zeros, so it comes back as unknown. */
const UNKNOWN_HEIGHT = '0.000';
const HEIGHT_COLUMN = 3;
const PAGE_ROWS = 4096;

/** An id stays one field, and must not open a comment. */
const asField = (text: string): string =>
  /[\s",;|]|^[#%/]/.test(text) ? `"${text.replaceAll('"', "'")}"` : text;

const lineOf = (cells: readonly string[]): string => cells.map((cell) => cell.padStart(12)).join(' ');

export function* writeGravsoftPoints(columns: readonly (readonly Cell[])[]): Generator<string> {
  for (let first = 0; first < columns[0].length; first += PAGE_ROWS) {
    const texts = columns.map((cells, column) =>
      cellTexts(
        cells
          .slice(first, first + PAGE_ROWS)
          .map((cell) => (typeof cell === 'number' ? withDigits(cell, 12) : cell)),
        column === HEIGHT_COLUMN ? UNKNOWN_HEIGHT : UNKNOWN,
        asField,
      ),
    );
    yield texts[0].map((_, row) => `${lineOf(texts.map((cells) => cells[row]))}\n`).join('');
  }
}

const cellsOf = (line: string): string[] => line.match(/"[^"]*"|\S+/g) ?? [];

/** The format has no room to say who wrote it, but other programs give a column a fixed count of decimals. */
function isOwnLine(line: string): boolean {
  const cells = cellsOf(line);
  const isShortest = (cell: string): boolean => cell === UNKNOWN_HEIGHT || String(toNumber(cell)) === cell;
  return cells.length > HEIGHT_COLUMN && lineOf(cells) === line && cells.slice(1).every(isShortest);
}

/** In UTM, GRAVSOFT has the northing and the easting in place of the angles. Other programs exchange them. */
function positionNames([, first = '']: readonly string[]): string[] {
  return Math.abs(toNumber(first.replace(',', '.'))) > 1000 ? ['x', 'y'] : ['lat', 'lon'];
}

const namesOf = (kind: PointKind, firstRow: readonly string[]): string[] => [
  ...['id', ...positionNames(firstRow), 'height'],
  ...(kind === 'points' ? [] : kind === 'deflection' ? ['xi', 'eta'] : ['value']),
];

/** If `writeGravsoftPoints` wrote these lines: their columns, of which a spare one is the sigma, and the lines to read. */
export function asOwnExport(lines: Lines, kind: PointKind): { columns: string[]; lines: Lines } | null {
  const names = namesOf(kind, cellsOf(lines.at(0)!));
  const spare = cellsOf(lines.at(0)!).length - names.length;
  if (spare < 0 || !lines.slice(0, Math.min(1000, lines.length - 1)).every(isOwnLine) || lines.length < 2)
    return null;
  const unknown = new RegExp(` ${UNKNOWN_HEIGHT}(?= |$)`);
  return {
    columns: [...names, ...Array<string>(spare).fill(spare === 1 && kind !== 'points' ? 'sigma' : 'skip')],
    lines: lazyList(lines.length, (index) => lines.at(index)!.replace(unknown, '   NaN')),
  };
}

/** The columns of a table without a header, if its first `rows` have GRAVSOFT's layout. */
export function gravsoftColumns(kind: PointKind, rows: readonly (readonly string[])[], note: Note): string[] {
  const names = namesOf(kind, rows[0]);
  const width = rows[0].length;
  const opensWithCoordinate = rows.some(
    ([id]) => /[.,]/.test(id) && Number.isFinite(toNumber(id.replace(',', '.'))),
  );
  if (width < names.length || opensWithCoordinate) {
    const example = names.slice(1).filter((name) => name !== 'height' || width > names.length - 2);
    throw new InputError(
      `it has no header, and its ${width} columns are not GRAVSOFT's (${names.join(', ')}), so their meaning is unknown. List them on import (${mention('import.columns')}), for example ${example.join(',')}${width === 3 && names.includes('value') ? ', or lon,lat,value if it is an XYZ grid' : ''}, with skip for any to leave out.`,
    );
  }
  if (
    width >= names.length + 4 &&
    numbersInAngle(rows, [...names, ...(width > names.length + 4 ? [null] : [])]) === 3
  )
    throw new InputError(
      `it has no header, and its positions may be in degrees, minutes and seconds. If so, list the columns on import (${mention('import.columns')}) as ${names.join(',')}. If not, add a skip for each further column.`,
    );
  const spare = width - names.length;
  note(
    `There is no header, so the columns were taken as GRAVSOFT's: ${names.join(', ')}.${spare > 0 ? ` The ${spare} after them ${spare === 1 ? 'was' : 'were'} not read.` : ''}`,
  );
  return [...names, ...Array<string>(spare).fill('skip')];
}
