import { encode } from 'fast-png';
import { strFromU8 } from 'fflate';
import type { Raster } from '../region/marks.ts';
import { channelsOf } from '../region/shading.ts';

/** Grey, because viewers that smooth a picture blend a clear pixel's colour into its neighbours. */
const CLEAR = [200, 200, 200, 0];

export function pngAddress({ columns, rows, codes, colours }: Raster): string {
  const palette = [CLEAR, ...colours.map((colour) => [...channelsOf(colour), 255])];
  const png = encode({ width: columns, height: rows, data: codes, channels: 1, palette });
  return `data:image/png;base64,${btoa(strFromU8(png, true))}`;
}
