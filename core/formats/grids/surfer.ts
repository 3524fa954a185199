import { InputError } from '../../input-error.ts';
import type { BinaryFormat, TextFormat } from '../format.ts';
import { checkLength, opensWith, unlessDamaged, viewOf } from './binary.ts';
import { axisBetween, buildGrid, type Axis, type GridFile } from './grid-file.ts';
import { NumberStream } from './number-stream.ts';

// Golden Software's three grids. All have rows from south to north, and the binary ones are little-endian.

/** This and all above it is a blanked node. */
const BLANK = 1.7014e38;
const SURFER_6_HEADER = 56;

const unlessBlank = (value: number): number => (value < BLANK ? value : NaN);

function axesOf([columns, rows, west, east, south, north]: readonly number[]): [Axis, Axis] {
  return [axisBetween(south, north, rows, NaN), axisBetween(west, east, columns, NaN)];
}

function readAscii(lines: readonly string[]): GridFile {
  const numbers = new NumberStream(lines, 1);
  const axes = axesOf(Array.from({ length: 8 }, () => numbers.next('the header is incomplete')));
  return { grids: [numbers.lastGrid(...axes, (value) => value >= BLANK)] };
}

function readSurfer6(bytes: Uint8Array): GridFile {
  const view = viewOf(bytes);
  const [columns, rows] = [4, 6].map((offset) => view.getUint16(offset, true));
  const limits = [8, 16, 24, 32].map((offset) => view.getFloat64(offset, true));
  checkLength('Surfer', bytes, SURFER_6_HEADER + 4 * rows * columns);
  const grid = buildGrid(...axesOf([columns, rows, ...limits]), (row, column) =>
    unlessBlank(view.getFloat32(SURFER_6_HEADER + 4 * (row * columns + column), true)),
  );
  return { grids: [grid] };
}

/** Where the contents of the first section with this tag begin. Each section has a tag and a length. */
function findSection(bytes: Uint8Array, tag: string): number {
  let start = 0;
  while (!opensWith(bytes.subarray(start), tag)) start += 8 + viewOf(bytes).getUint32(start + 4, true);
  return start + 8;
}

function readSurfer7(bytes: Uint8Array): GridFile {
  const view = viewOf(bytes);
  const [head, data] = [findSection(bytes, 'GRID'), findSection(bytes, 'DATA')];
  const [rows, columns] = [0, 4].map((offset) => view.getInt32(head + offset, true));
  const [west, south, across, up, , , rotation, blank] = Array.from({ length: 8 }, (_, place) =>
    view.getFloat64(head + 8 + 8 * place, true),
  );
  if (rotation !== 0) throw new InputError('this Surfer grid is rotated. Resample it along the parallels.');
  // Lines of faults may follow the values.
  const end = data + 8 * rows * columns;
  checkLength('Surfer', bytes.subarray(0, end), end);
  const grid = buildGrid(
    { first: south, step: up, count: rows },
    { first: west, step: across, count: columns },
    (row, column) => {
      const value = view.getFloat64(data + 8 * (row * columns + column), true);
      return value === blank ? NaN : unlessBlank(value);
    },
  );
  return { grids: [grid] };
}

export const surferAscii: TextFormat = {
  name: 'Surfer ASCII grid',
  subject: 'Grids',
  extensions: ['grd'],
  recognises: ({ lines }) => lines[0].trim() === 'DSAA',
  read: ({ lines }) => readAscii(lines),
};

export const surferBinary: BinaryFormat = {
  name: 'Surfer binary grid',
  subject: 'Grids',
  extensions: ['grd'],
  isBinary: true,
  // A table could begin with these letters, but it has no zero bytes.
  recognises: ({ bytes }) => ['DSBB', 'DSRB'].some((tag) => opensWith(bytes, tag)) && bytes.includes(0),
  read: ({ bytes }) =>
    unlessDamaged('Surfer', () => (opensWith(bytes, 'DSBB') ? readSurfer6 : readSurfer7)(bytes)),
};
