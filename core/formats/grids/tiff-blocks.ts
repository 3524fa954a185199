import type { GeoTIFFImage } from 'geotiff';
import type { CompactGrid } from '../../field/geographic-grid.ts';
import { InputError } from '../../input-error.ts';
import { DECOMPRESSORS, DEFLATE, NONE, PACKBITS, ZSTD } from './tiff-compression.ts';
import {
  fitsSingles,
  FLOATING_POINT,
  REMEDY,
  rowBytesOf,
  sampleReader,
  type Samples,
} from './tiff-samples.ts';

// The library reads only the tags. Its own reading of pixels is slow, gets big-endian predictors and empty blocks
// wrong, drops the mask of LERC, and lacks 64-bit integers and predictors.

const LERC = 34887;
const REFUSED: Readonly<Record<number, string>> = {
  7: 'JPEG',
  34925: 'LZMA',
  50001: 'WebP',
  50002: 'JPEG XL',
};

/** The values of one band in a strip or tile, row by row. */
type Decode = (packed: Uint8Array) => Samples;

/** A pixel of a block has `samples` values, and the band is the one at `place`. */
interface Interleaving {
  readonly band: number;
  readonly place: number;
  readonly samples: number;
}

async function plainDecoder(
  image: GeoTIFFImage,
  compression: number,
  { band, place, samples }: Interleaving,
): Promise<Decode> {
  const stated = Number((await image.getFileDirectory().loadValue('Predictor')) ?? 1);
  // Without compression, and with PackBits, a predictor is stated but not applied.
  const layout = { band, samples, predictor: [NONE, PACKBITS].includes(compression) ? 1 : stated };
  const read = sampleReader(image, layout);
  const size = rowBytesOf(image, layout) * image.getTileHeight();
  return (packed) => {
    const all = read(DECOMPRESSORS[compression]!(packed, size));
    if (samples === 1) return all;
    for (let pixel = 0; pixel < all.length / samples; pixel++) all[pixel] = all[pixel * samples + place];
    return all.subarray(0, all.length / samples);
  };
}

async function lercDecoder(image: GeoTIFFImage, { band, place }: Interleaving): Promise<Decode> {
  // Writers swap the bytes before they compress, which spoils both rounding and gaps.
  if (!image.littleEndian && image.getBitsPerSample(band) > 8)
    throw new InputError(`it is compressed as LERC in big-endian order, which is not read. ${REMEDY}`);
  const { default: lerc } = await import('lerc');
  const parameters = (await image.getFileDirectory().loadValue('LercParameters')) as number[] | undefined;
  const decompress = DECOMPRESSORS[[NONE, DEFLATE, ZSTD][parameters?.[1] ?? 0]]!;
  return (packed) => {
    const bytes = new Uint8Array(decompress(packed, 2 * packed.length));
    const { pixels, mask, bandMasks, width, height } = lerc.decode(bytes.buffer);
    const [values, start] = pixels.length > 1 ? [pixels[place], 0] : [pixels[0], place * width * height];
    const valid = bandMasks?.[place] ?? mask;
    const block = new Float64Array(width * height);
    // An alpha band is not stored, since the mask stands for it.
    for (let pixel = 0; pixel < block.length; pixel++)
      block[pixel] = valid?.[pixel] === 0 ? NaN : (values[start + pixel] ?? 1);
    return block;
  };
}

function copyRow(
  block: Samples,
  from: number,
  values: CompactGrid['values'],
  to: number,
  length: number,
  gap: number,
): void {
  for (let column = 0; column < length; column++) {
    const value = block[from + column];
    values[to + column] = value !== gap && Number.isFinite(value) ? value : NaN;
  }
}

/**
 * The stored numbers of a band, row by row from the last if `isUpwards`. `file` is the whole TIFF, and `gap` the number
 * that becomes NaN.
 */
export async function readBand(
  file: Uint8Array,
  image: GeoTIFFImage,
  band: number,
  { gap, isUpwards }: { gap: number | null; isUpwards: boolean },
): Promise<CompactGrid['values']> {
  const directory = image.getFileDirectory();
  const compression = (await directory.loadValue('Compression')) ?? NONE;
  if (compression !== LERC && !DECOMPRESSORS[compression])
    throw new InputError(
      `it is compressed as ${REFUSED[compression] ?? `TIFF's method ${compression}`}, which is not read. ${REMEDY}`,
    );
  const isPlanar = image.planarConfiguration === 2;
  const interleaving = {
    band,
    place: isPlanar ? 0 : band,
    samples: isPlanar ? 1 : image.getSamplesPerPixel(),
  };
  const decode = await (compression === LERC
    ? lercDecoder(image, interleaving)
    : plainDecoder(image, compression, interleaving));
  const offsets = await directory.loadValue(image.isTiled ? 'TileOffsets' : 'StripOffsets');
  const sizes = await directory.loadValue(image.isTiled ? 'TileByteCounts' : 'StripByteCounts');
  const [rows, columns] = [image.getHeight(), image.getWidth()];
  const [height, width] = [image.getTileHeight(), image.getTileWidth()];
  const across = Math.ceil(columns / width);
  const count = across * Math.ceil(rows / height);
  if (!(count <= file.length)) throw new InputError('the strips or tiles of this GeoTIFF are damaged.');
  const values = new (fitsSingles(image, band) ? Float32Array : Float64Array)(rows * columns);
  for (let index = 0; index < count; index++) {
    const [offset, size] = [offsets, sizes].map((list) =>
      Number(list?.[isPlanar ? band * count + index : index]),
    );
    if (!(offset + size <= file.length))
      throw new InputError('this GeoTIFF is cut short. Fetch the file again.');
    const block = size > 0 ? decode(file.subarray(offset, offset + size)) : null;
    const [top, left] = [Math.floor(index / across) * height, (index % across) * width];
    const [usedRows, length] = [Math.min(height, rows - top), Math.min(width, columns - left)];
    if (block && block.length < usedRows * width) throw new RangeError('A block lacks some of its rows.');
    for (let row = 0; row < usedRows; row++) {
      const start = (isUpwards ? rows - 1 - top - row : top + row) * columns + left;
      if (block) copyRow(block, row * width, values, start, length, gap ?? NaN);
      // GDAL leaves out a block that has nothing but gaps or, if no value marks those, nothing but zeros.
      else values.fill(gap === null ? 0 : NaN, start, start + length);
    }
  }
  // Many versions of libtiff write these with the bytes reversed, and cannot read them back. Absurd exponents show it.
  const isSuspect = !image.littleEndian && (await directory.loadValue('Predictor')) === FLOATING_POINT;
  if (isSuspect && values.some((value) => value !== 0 && Math.abs(value) < 1e-20))
    throw new InputError(
      'its floats were spoilt when they were written, big-endian and with predictor 3. Write it again from its source, without one of the two.',
    );
  return values;
}
