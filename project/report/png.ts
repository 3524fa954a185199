import { crc32, deflateSync } from 'node:zlib';
import type { Raster } from '../../presentation/region/marks.ts';
import { channelsOf } from '../../presentation/region/shading.ts';

const SIGNATURE = Buffer.from('89504e470d0a1a0a', 'hex');
/** Eight bits, indexed colour, and the only compression and filter methods; not interlaced. */
const LAYOUT = Buffer.from([8, 3, 0, 0, 0]);

function word(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

function chunk(type: string, data: Uint8Array): Buffer {
  const body = Buffer.concat([Buffer.from(type), data]);
  return Buffer.concat([word(data.length), body, word(crc32(body))]);
}

export function encodePng({ columns, rows, codes, colours }: Raster): Buffer {
  // Each line starts with its filter type, here none.
  const lines = Buffer.alloc(rows * (columns + 1));
  for (let row = 0; row < rows; row++)
    lines.set(codes.subarray(row * columns, (row + 1) * columns), row * (columns + 1) + 1);
  return Buffer.concat([
    SIGNATURE,
    chunk('IHDR', Buffer.concat([word(columns), word(rows), LAYOUT])),
    chunk('PLTE', Buffer.from([200, 200, 200, ...colours.flatMap(channelsOf)])),
    chunk('tRNS', Buffer.from([0, ...colours.map(() => 255)])),
    chunk('IDAT', deflateSync(lines)),
    chunk('IEND', Buffer.alloc(0)),
  ]);
}
