import { range } from 'd3-array';
import { sum } from '../../numeric/statistics.ts';

// The layout of a little-endian TIFF 6.0 with one image of floats in strips. The library's writer takes 8 s over a tile
// of terrain, and has 1000 bytes for all tags.

export interface TiffImage {
  readonly rows: number;
  readonly columns: number;
  /** Each from the bottom row up. */
  readonly bands: readonly Float64Array[];
}

const [ASCII, SHORT, LONG, DOUBLE] = [2, 3, 4, 12];

/** The number and the type of each. */
const TAGS = {
  ImageWidth: [256, LONG],
  ImageLength: [257, LONG],
  BitsPerSample: [258, SHORT],
  Compression: [259, SHORT],
  PhotometricInterpretation: [262, SHORT],
  ImageDescription: [270, ASCII],
  StripOffsets: [273, LONG],
  SamplesPerPixel: [277, SHORT],
  RowsPerStrip: [278, LONG],
  StripByteCounts: [279, LONG],
  PlanarConfiguration: [284, SHORT],
  ExtraSamples: [338, SHORT],
  SampleFormat: [339, SHORT],
  ModelPixelScale: [33550, DOUBLE],
  ModelTiepoint: [33922, DOUBLE],
  GeoKeyDirectory: [34735, SHORT],
  GeoDoubleParams: [34736, DOUBLE],
  GeoAsciiParams: [34737, ASCII],
  GDAL_METADATA: [42112, ASCII],
  GDAL_NODATA: [42113, ASCII],
} as const;

export type Tags = Partial<Record<keyof typeof TAGS, string | readonly number[]>>;

const [UNCOMPRESSED, BLACK_IS_ZERO, BY_PIXEL, FLOATING_POINT, NO_OPACITY] = [1, 1, 1, 3, 0];
/** Little-endian, the number 42, and the place of the directory. */
const HEADER = [0x49, 0x49, 42, 0, 8, 0, 0, 0];
/** An entry of the directory: its tag (2), type (2), count (4), and its value or the place of that (4). */
const ENTRY_BYTES = 12;
const STRIP_BYTES = 2 ** 18;

function encoded(
  type: number,
  value: string | readonly number[],
): Uint8Array | Uint16Array | Uint32Array | Float64Array {
  if (typeof value === 'string') return new TextEncoder().encode(`${value}\0`);
  return new (type === SHORT ? Uint16Array : type === LONG ? Uint32Array : Float64Array)(value);
}

/** All that comes before the pixels. */
function headOf(tags: Tags): Uint8Array {
  const entries = Object.entries(tags)
    .map(([name, value]) => {
      const [tag, type] = TAGS[name as keyof Tags];
      return { tag, type, items: encoded(type, value) };
    })
    .sort((first, second) => first.tag - second.tag);
  const padded = (length: number): number => 8 * Math.ceil(length / 8);
  const roomOf = ({ byteLength }: { byteLength: number }): number =>
    byteLength > 4 ? padded(byteLength) : 0;
  // The directory opens with its count, and closes with the place of the next, of which there is none.
  let end = padded(HEADER.length + 2 + entries.length * ENTRY_BYTES + 4);
  const bytes = new Uint8Array(end + sum(entries, ({ items }) => roomOf(items)));
  const view = new DataView(bytes.buffer);
  bytes.set(HEADER);
  view.setUint16(HEADER.length, entries.length, true);
  entries.forEach(({ tag, type, items }, index) => {
    const entry = HEADER.length + 2 + index * ENTRY_BYTES;
    view.setUint16(entry, tag, true);
    view.setUint16(entry + 2, type, true);
    view.setUint32(entry + 4, items.length, true);
    if (roomOf(items) > 0) view.setUint32(entry + 8, end, true);
    bytes.set(new Uint8Array(items.buffer), roomOf(items) > 0 ? end : entry + 8);
    end += roomOf(items);
  });
  return bytes;
}

function fitsSingles(values: Float64Array): boolean {
  for (let node = 0; node < values.length; node++)
    if (Math.fround(values[node]) !== values[node] && !Number.isNaN(values[node])) return false;
  return true;
}

/** In single precision if that loses nothing, and otherwise in double. */
export function* writeTiff({ rows, columns, bands }: TiffImage, tags: Tags): Generator<Uint8Array> {
  const Samples = bands.every(fitsSingles) ? Float32Array : Float64Array;
  const rowBytes = columns * bands.length * Samples.BYTES_PER_ELEMENT;
  const stripRows = Math.min(rows, Math.ceil(STRIP_BYTES / rowBytes));
  const tops = range(0, rows, stripRows);
  const heightFrom = (top: number): number => Math.min(stripRows, rows - top);
  const headBefore = (start: number): Uint8Array =>
    headOf({
      ImageWidth: [columns],
      ImageLength: [rows],
      BitsPerSample: bands.map(() => 8 * Samples.BYTES_PER_ELEMENT),
      Compression: [UNCOMPRESSED],
      PhotometricInterpretation: [BLACK_IS_ZERO],
      StripOffsets: tops.map((top) => start + top * rowBytes),
      SamplesPerPixel: [bands.length],
      RowsPerStrip: [stripRows],
      StripByteCounts: tops.map((top) => heightFrom(top) * rowBytes),
      PlanarConfiguration: [BY_PIXEL],
      ...(bands.length > 1 && { ExtraSamples: bands.slice(1).map(() => NO_OPACITY) }),
      SampleFormat: bands.map(() => FLOATING_POINT),
      ...tags,
    });
  yield headBefore(headBefore(0).length);
  for (const top of tops) {
    const strip = new Samples(heightFrom(top) * columns * bands.length);
    for (let row = 0; row < heightFrom(top); row++)
      bands.forEach((values, band) => {
        const start = (rows - 1 - top - row) * columns;
        if (bands.length === 1) return strip.set(values.subarray(start, start + columns), row * columns);
        for (let column = 0; column < columns; column++)
          strip[(row * columns + column) * bands.length + band] = values[start + column];
      });
    yield new Uint8Array(strip.buffer);
  }
}
