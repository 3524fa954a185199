import { InputError } from '../../input-error.ts';
import type { BinaryFile, BinaryFormat } from '../format.ts';
import { WGS84 } from '../stated-system.ts';
import { viewOf } from './binary.ts';
import { axisBetween, buildGrid, type GridFile } from './grid-file.ts';
import { ownStatement } from './quantity-names.ts';

// A tile of one degree without a header: big-endian metres in 16 bits, in rows from north to south.

const VOID = -32768;
/** Rows and columns at 3″, at 1″, and at 1″ by 2″ as beyond 50°. */
const SHAPES = [
  [1201, 1201],
  [3601, 3601],
  [3601, 1801],
] as const;
const CORNER = /(?<!\d)([NS])(\d\d)_?([EW])(\d{3})(?!\d)/i;

const shapeOf = ({ length }: Uint8Array): (typeof SHAPES)[number] | undefined =>
  SHAPES.find(([rows, columns]) => length === 2 * rows * columns);

/** Two of three signs must agree: the name, the size, and zero bytes, which no text has. */
function isTile({ name, bytes }: BinaryFile): boolean {
  const [isNamed, isSized] = [/\.hgt$/i.test(name), shapeOf(bytes) !== undefined];
  return isNamed === isSized ? isNamed : bytes.includes(0);
}

function readTile({ name, bytes }: BinaryFile): GridFile {
  const [rows, columns] = shapeOf(bytes) ?? [];
  if (!rows || !columns)
    throw new InputError(
      `it has ${bytes.length} bytes, and an SRTM tile has 2884802 at 3″ or 25934402 at 1″. It may be cut short.`,
    );
  const [, hemisphere, latitude, side, longitude] = CORNER.exec(name.toUpperCase()) ?? [];
  if (!hemisphere)
    throw new InputError(
      'an SRTM tile is placed by its name alone. Name it after its south-west corner again, such as N46E010.hgt.',
    );
  const south = Number(latitude) * (hemisphere === 'S' ? -1 : 1);
  const west = Number(longitude) * (side === 'W' ? -1 : 1);
  const view = viewOf(bytes);
  const grid = buildGrid(
    axisBetween(south + 1, south, rows, NaN),
    axisBetween(west, west + 1, columns, NaN),
    (row, column) => {
      const height = view.getInt16(2 * (row * columns + column));
      return height === VOID ? NaN : height;
    },
  );
  return { grids: [grid], statement: ownStatement('terrain'), system: WGS84 };
}

export const srtm: BinaryFormat = {
  name: 'SRTM',
  subject: 'Grids',
  extensions: ['hgt'],
  isBinary: true,
  recognises: isTile,
  read: readTile,
};
