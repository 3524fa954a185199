import { strFromU8, strToU8, zlibSync } from 'fflate';
import { crc32 } from '../../core/formats/containers/crc.ts';
import type { Raster } from '../region/marks.ts';
import { channelsOf } from '../region/shading.ts';

const SIGNATURE = '\x89PNG\r\n\x1a\n';
/** Eight bits, indexed colour, and the only compression and filter methods; not interlaced. */
const LAYOUT = [8, 3, 0, 0, 0];

const word = (value: number): number[] => [24, 16, 8, 0].map((shift) => (value >>> shift) & 255);

/** As a string of bytes. */
function chunk(type: string, data: ArrayLike<number>): string {
  const body = new Uint8Array(4 + data.length);
  body.set(strToU8(type));
  body.set(data, 4);
  return [word(data.length), body, word(crc32(body))]
    .map((bytes) => strFromU8(Uint8Array.from(bytes), true))
    .join('');
}

export function pngAddress({ columns, rows, codes, colours }: Raster): string {
  // Each line starts with its filter type, here none.
  const lines = new Uint8Array(rows * (columns + 1));
  for (let row = 0; row < rows; row++)
    lines.set(codes.subarray(row * columns, (row + 1) * columns), row * (columns + 1) + 1);
  const chunks = [
    chunk('IHDR', [...word(columns), ...word(rows), ...LAYOUT]),
    chunk('PLTE', [200, 200, 200, ...colours.flatMap(channelsOf)]),
    chunk('tRNS', [0, ...colours.map(() => 255)]),
    chunk('IDAT', zlibSync(lines)),
    chunk('IEND', []),
  ];
  return `data:image/png;base64,${btoa(SIGNATURE + chunks.join(''))}`;
}
