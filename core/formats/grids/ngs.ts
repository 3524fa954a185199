import type { BinaryFormat, TextFile, TextFormat } from '../format.ts';
import { isContent } from '../tables/fields.ts';
import { toNumber, words } from '../text.ts';
import { checkLength, viewOf } from './binary.ts';
import { buildGrid, type Axis, type GridFile } from './grid-file.ts';
import { couldBeAxes, headerAxes } from './gtx.ts';
import { NumberStream } from './number-stream.ts';

// The grids of the US National Geodetic Survey, such as GEOID18: the header of GTX with a code for the type of the
// values, and then rows northwards. The binary form comes in either byte order.

const HEADER_BYTES = 44;
const SINGLES = 1;

/** The files count longitudes to 360°, and their users from -180°. */
const western = (axis: Axis): Axis => (axis.first >= 180 ? { ...axis, first: axis.first - 360 } : axis);

/** Whether it is little-endian, or undefined if it is no such file. */
function byteOrderOf(bytes: Uint8Array): boolean | undefined {
  if (bytes.length < HEADER_BYTES) return undefined;
  const view = viewOf(bytes);
  return [true, false].find(
    (isLittle) => view.getInt32(40, isLittle) === SINGLES && couldBeAxes(headerAxes(view, isLittle)),
  );
}

function readBinary(bytes: Uint8Array): GridFile {
  const [view, isLittle] = [viewOf(bytes), byteOrderOf(bytes)];
  const [latitudes, longitudes] = headerAxes(view, isLittle);
  checkLength('NGS', bytes, HEADER_BYTES + 4 * latitudes.count * longitudes.count);
  const grid = buildGrid(latitudes, western(longitudes), (row, column) =>
    view.getFloat32(HEADER_BYTES + 4 * (row * longitudes.count + column), isLittle),
  );
  return { grids: [grid] };
}

function axesOfLine(line: string): Axis[] {
  const numbers = words(line).map(toNumber);
  return [0, 1].map((axis) => ({ first: numbers[axis], step: numbers[2 + axis], count: numbers[4 + axis] }));
}

/** The first row of a table could pass for the header, but the next would be as long. */
function isAscii({ name, lines }: TextFile): boolean {
  const header = words(lines[0]);
  if (header.length !== 7 || header[6] !== String(SINGLES) || !couldBeAxes(axesOfLine(lines[0])))
    return false;
  const next = lines.find((line, index) => index > 0 && isContent(line));
  return next !== undefined && (words(next).length !== 7 || (header[5] === '7' && /\.asc$/i.test(name)));
}

function readAscii(lines: readonly string[]): GridFile {
  const [latitudes, longitudes] = axesOfLine(lines[0]);
  return { grids: [new NumberStream(lines, 1).lastGrid(latitudes, western(longitudes))] };
}

export const ngsBinary: BinaryFormat = {
  name: 'NGS binary grid',
  subject: 'Grids',
  extensions: ['bin'],
  isBinary: true,
  recognises: ({ bytes }) => byteOrderOf(bytes) !== undefined,
  read: ({ bytes }) => readBinary(bytes),
};

export const ngsAscii: TextFormat = {
  name: 'NGS ASCII grid',
  subject: 'Grids',
  extensions: ['asc'],
  recognises: (file, { columns }) => !columns && isAscii(file),
  read: ({ lines }) => readAscii(lines),
};
