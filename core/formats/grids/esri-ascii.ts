import { InputError } from '../../input-error.ts';
import type { TextFormat } from '../format.ts';
import { KeyedHeader } from '../keyed-header.ts';
import type { Axis, GridFile } from './grid-file.ts';
import { NumberStream } from './number-stream.ts';

// ESRI's ASCII raster, with GDAL's dx and dy: a header of keys and values, and then rows from north to south.

const KEY = /^\s*(ncols|nrows|[xy]ll(?:corner|cent(?:er|re))|cellsize|d[xy]|nodata(?:_value)?)\s+(\S+)\s*$/i;

function readAxis(header: KeyedHeader, name: 'x' | 'y', countKey: string): Axis {
  const step = header.number(header.text(`d${name}`) ? `d${name}` : 'cellsize');
  const centre = [`${name}llcenter`, `${name}llcentre`].find((key) => header.text(key));
  if (!(step > 0)) throw new InputError(`its cells have the size ${step}, which must be greater than zero.`);
  const first = centre ? header.number(centre) : header.number(`${name}llcorner`) + step / 2;
  return { first, step, count: header.number(countKey) };
}

function readEsriAscii(written: readonly string[]): GridFile {
  // ArcGIS writes the decimal mark of the computer's language.
  const lines = written.map((line) => line.replaceAll(',', '.'));
  const firstRow = lines.findIndex((line) => line.trim() !== '' && !KEY.test(line));
  const header = new KeyedHeader(lines, KEY, (firstRow < 0 ? lines.length : firstRow) - 1);
  const { first, step, count } = readAxis(header, 'y', 'nrows');
  const latitudes = { first: first + step * (count - 1), step: -step, count };
  const gap = Number(header.text('nodata_value') ?? header.text('nodata'));
  const numbers = new NumberStream(lines, header.end + 1);
  return { grids: [numbers.lastGrid(latitudes, readAxis(header, 'x', 'ncols'), (value) => value === gap)] };
}

export const esriAscii: TextFormat = {
  name: 'ESRI ASCII grid',
  subject: 'Grids',
  extensions: ['asc'],
  recognises: ({ lines }) =>
    lines.slice(0, 8).filter((line) => line.length < 200 && KEY.test(line)).length >= 3,
  read: ({ lines }) => readEsriAscii(lines),
};
