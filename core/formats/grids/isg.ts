import { InputError, mention } from '../../input-error.ts';
import { axisBetween, checkNodeCount, type Axis, type GridFile } from './grid-file.ts';
import { epsgCodeIn, nodeAxes, plainLine, textOfGrids, type GridToWrite } from './grid-writing.ts';
import { KeyedHeader } from '../keyed-header.ts';
import { gridOfNodes, readNodeLines } from './node-list.ts';
import { ownStatement, statementOf, type Statement } from './quantity-names.ts';
import { NumberStream } from './number-stream.ts';
import { numberTexts, checkLastLine, parseNumber, quote, type Note } from '../text.ts';
import type { TextFormat } from '../format.ts';
import { POINT_KINDS } from '../../field/field-points.ts';
import { readPointTable } from '../points/point-table.ts';

// The format of the International Service for the Geoid, versions 1.0 and 2.0.

const DATA_TYPES: Partial<Record<string, string>> = {
  'geoid-height': 'geoid',
  'height-anomaly': 'quasi-geoid',
};
const QUANTITY = 'Quantity in Plumbline: ';
const GAP = -9999;
/** GDAL 3.6 looks for the whole header, with the comments above it, in so many bytes. */
const HEAD_BYTES = 1024;
/** Version 1.0 has four decimals of a degree. */
const ROUNDING = 5e-5;

function isIsg(lines: readonly string[]): boolean {
  return lines.slice(0, 2000).some((line) => /^\s*(?:ISG format|delta lat)\s*[=:]/i.test(line));
}

/** Decimal, or 39°50'00" with whatever the file's encoding has made of the signs. */
function parseDegrees(text: string, what: string): number {
  const match = /^(-?)(\d+)[^\d.,eE]+(\d+)[^\d.]+([\d.]+)\D*$/.exec(text);
  if (!match) return parseNumber(text, what);
  const [degrees, minutes, seconds] = match.slice(2).map((part) => parseNumber(part, what));
  return (match[1] ? -1 : 1) * (degrees + minutes / 60 + seconds / 3600);
}

/** The limits are either the edges of the cells or the outer nodes. Only the spacing tells which. */
function readAxes(header: KeyedHeader, isFirstVersion: boolean): [latitudes: Axis, longitudes: Axis] {
  const [up, across] = [
    ['lat', 'nrows'],
    ['lon', 'ncols'],
  ].map(([name, countKey]) => {
    const [low, high, step] = [`${name} min`, `${name} max`, `delta ${name}`].map((key) =>
      header.number(key, parseDegrees),
    );
    return {
      low,
      high: name === 'lon' && high < low ? high + 360 : high,
      step,
      count: header.number(countKey),
    };
  });
  checkNodeCount(up.count, across.count);
  const misfit = (fewerSteps: number): number =>
    Math.max(
      ...[up, across].map(
        ({ low, high, step, count }) => Math.abs(high - low - (count - fewerSteps) * step) / (count + 2),
      ),
    );
  const [asCells, asNodes] = [misfit(0), misfit(1)];
  if (!(Math.min(asCells, asNodes) <= ROUNDING))
    throw new InputError("the header's limits, spacings and numbers of rows and columns do not agree.");
  const areCells = asCells <= asNodes || (isFirstVersion && asCells <= ROUNDING);
  const [upInset, acrossInset] = [up, across].map(({ low, high, count }) =>
    areCells ? (high - low) / count / 2 : 0,
  );
  return [
    axisBetween(up.high - upInset, up.low + upInset, up.count, up.step),
    axisBetween(across.low + acrossInset, across.high - acrossInset, across.count, across.step),
  ];
}

function readSparse(lines: readonly string[], header: KeyedHeader, gap: number): GridFile['grids'][number] {
  const latitudeColumn = /^lon/i.test(header.text('data ordering') ?? '') ? 1 : 0;
  const nodes = readNodeLines(lines, header.end + 1, { width: 3, latitudeColumn, column: 2, gap });
  header.checkCount('nrows', nodes.values.length);
  const grid = gridOfNodes(nodes);
  if (!grid) {
    throw new InputError(
      `the points of this sparse ISG file do not lie on a grid. Import them as a table of geoid-height or height-anomaly (${mention('import.as')}), with the columns lat,lon,value (${mention('import.columns')}).`,
    );
  }
  return grid;
}

function readDense(lines: readonly string[], header: KeyedHeader, gap: number): GridFile['grids'][number] {
  const ordering = header.text('data ordering');
  if (ordering && !/^N-to-S,\s*W-to-E$/i.test(ordering))
    throw new InputError(
      `its data ordering is ${quote(ordering)}, and the format allows only N-to-S, W-to-E.`,
    );
  const [latitudes, longitudes] = readAxes(header, !header.text('isg format')?.startsWith('2'));
  return new NumberStream(lines, header.end + 1).lastGrid(latitudes, longitudes, (value) => value === gap);
}

const headerOf = (lines: readonly string[]): KeyedHeader =>
  new KeyedHeader(lines, /^\s*([^:=]+?)\s*[:=]\s*(.*?)\s*$/);

/** The lines of a sparse file with its header blanked out, to be read as a table; null for any other. */
function sparseIsgRows(lines: readonly string[]): string[] | null {
  if (!isIsg(lines)) return null;
  const header = headerOf(lines);
  return header.text('data format') === 'sparse'
    ? lines.map((line, index) => (index > header.end ? line : ''))
    : null;
}

/** The format has names only for geoids, so Plumbline writes any other quantity in a comment above the header. */
function readStatement(lines: readonly string[], header: KeyedHeader): Statement | undefined {
  const comment = lines.slice(0, header.end).find((line) => line.startsWith(QUANTITY));
  return comment
    ? ownStatement(comment.slice(QUANTITY.length).trim())
    : statementOf(header.text('data type') ?? '');
}

function readIsg(lines: readonly string[], note: Note): GridFile {
  const header = headerOf(lines);
  if (header.text('coord type')?.toLowerCase() === 'projected') {
    throw new InputError(
      `this ISG file is in a map projection (${header.text('map projection') ?? 'not named'}). Convert it to latitude and longitude.`,
    );
  }
  checkLastLine(lines, () => true);
  const gap = header.text('nodata') ? header.number('nodata') : NaN;
  const grid = (header.text('data format') === 'sparse' ? readSparse : readDense)(lines, header, gap);
  const unit = header.text('data units') ?? header.text('units');
  const tide = header.text('tide system');
  if (tide) note(`Its tide system is ${tide}.`);
  return { grids: [grid], statement: readStatement(lines, header), unit };
}

/** The header, with every text of free length cut to `longest` characters. */
function headOf(source: GridToWrite, gap: number, longest: number): string {
  const { grid, unit, holds = '' } = source;
  const cut = (text: string = ''): string => {
    const letters = [...plainLine(text)];
    return letters.length > longest ? `${letters.slice(0, longest).join('')}...` : letters.join('');
  };
  const { latitudeOf, longitudeOf, latitudeStep, longitudeStep } = nodeAxes(grid);
  const words = {
    'model name': cut(source.name),
    'model year': '',
    'model type': '',
    'data type': DATA_TYPES[holds],
    'data units': { m: 'meters', '″': 'arcsec' }[unit] ?? unit,
    'data format': 'grid',
    'data ordering': 'N-to-S, W-to-E',
    'ref ellipsoid': cut(source.ellipsoid),
    'ref frame': cut(source.referenceFrame),
    'height datum': cut(source.verticalDatum),
    'tide system': source.tideSystem,
    'coord type': 'geodetic',
    'coord units': 'deg',
    'map projection': '',
    'EPSG code': epsgCodeIn(source.referenceFrame),
  };
  const numbers = {
    'lat min': latitudeOf(-0.5).toFixed(12),
    'lat max': latitudeOf(grid.rows - 0.5).toFixed(12),
    'lon min': longitudeOf(-0.5).toFixed(12),
    'lon max': longitudeOf(grid.columns - 0.5).toFixed(12),
    'delta lat': latitudeStep.toFixed(15),
    'delta lon': longitudeStep.toFixed(15),
    nrows: grid.rows,
    ncols: grid.columns,
    nodata: gap.toFixed(4),
    'creation date': '---',
    'ISG format': '2.0',
  };
  const lines = [
    cut(source.credit),
    holds && !DATA_TYPES[holds] && QUANTITY + cut(holds),
    source.model && `Reference model: ${cut(source.model)}`,
    source.zeroLevel && `Zero level: ${cut(source.zeroLevel)}`,
    'begin_of_head ===',
    ...Object.entries(words).map(([key, value]) => `${key.padEnd(15)}: ${value || '---'}`),
    ...Object.entries(numbers).map(([key, value]) => `${key.padEnd(15)}= ${value}`),
    'end_of_head ===',
  ];
  return `${lines.filter(Boolean).join('\n')}\n`;
}

/** Version 2.0, with the edges of the cells as limits, which is the only form that GDAL reads. */
function writeIsg(source: GridToWrite): Generator<string> {
  const { grid } = source;
  const gap = grid.values.some((value) => Math.abs(value - GAP) < 0.01) ? -9999999 : GAP;
  let longest = HEAD_BYTES / 4;
  while (longest > 0 && new TextEncoder().encode(headOf(source, gap, longest)).length >= HEAD_BYTES)
    longest--;
  // Without a decimal point, GDAL may take the values for integers.
  const write = (text: string): string => (/[.e]/.test(text) ? text : `${text}.0`).padStart(12);
  return textOfGrids(
    [grid],
    () => headOf(source, gap, longest),
    (values) => numberTexts(values, String(gap)).map(write).join(' '),
  );
}

export const isg: TextFormat = {
  name: 'ISG',
  subject: 'Grids',
  extensions: ['isg'],
  writer: { kind: 'grid', write: ([grid]) => writeIsg(grid) },
  recognises: ({ lines }) => isIsg(lines),
  read: ({ lines }, options, note) => {
    const kind = POINT_KINDS.find((candidate) => candidate === options.as);
    const rows = options.columns && kind && sparseIsgRows(lines);
    return rows ? readPointTable(rows, kind, options, note) : readIsg(lines, note);
  },
};
