import type { GeoTIFFImage } from 'geotiff';
import { InputError } from '../../input-error.ts';
import { viewOf } from './binary.ts';

// The library only decompresses here. Its own reading of pixels gets big-endian predictors and empty blocks wrong,
// drops the mask of LERC, and lacks 64-bit integers and predictors.

const [NONE, DEFLATE, LERC, ZSTD] = [1, 8, 34887, 50000];
/** None, LZW, Deflate under both its codes, PackBits and Zstandard. */
const LOSSLESS = [NONE, 5, DEFLATE, 32946, 32773, ZSTD];
const REFUSED: Readonly<Record<number, string>> = {
  7: 'JPEG',
  34925: 'LZMA',
  50001: 'WebP',
  50002: 'JPEG XL',
};
const [HORIZONTAL, FLOATING_POINT] = [2, 3];
const [UNSIGNED, SIGNED, FLOAT] = [1, 2, 3];
const REMEDY = 'Convert it, for example with gdal_translate -ot Float32 -co COMPRESS=DEFLATE.';

/** The value of one band at a place in a strip or tile. */
type Block = (row: number, column: number) => number;
type Decode = (packed: Uint8Array) => Promise<Block>;

/** A pixel of a block has `samples` values, and the band is the one at `place`. */
interface Interleaving {
  readonly band: number;
  readonly place: number;
  readonly samples: number;
}

async function decompressor(compression: number): Promise<(packed: Uint8Array) => Promise<Uint8Array>> {
  const { getDecoder } = await import('geotiff');
  const unused = { tileWidth: 0, tileHeight: 0, predictor: 1, bitsPerSample: 8, planarConfiguration: 1 };
  const decoder = await getDecoder(compression, unused);
  return async (packed) => new Uint8Array(await decoder.decodeBlock(new Uint8Array(packed).buffer));
}

/** TIFF 6.0, section 14. Adding byte by byte, with a carry, serves for every width and byte order. */
function addUpSamples(row: Uint8Array, width: number, samples: number, isLittle: boolean): void {
  const stride = width * samples;
  for (let start = stride; start < row.length; start += width) {
    for (let byte = 0, carry = 0; byte < width; byte++) {
      const place = start + (isLittle ? byte : width - 1 - byte);
      const sum = row[place] + row[place - stride] + carry;
      row[place] = sum;
      carry = sum >> 8;
    }
  }
}

/** Adobe's TIFF Technical Note 3. A row holds the highest byte of every value first, whatever the byte order. */
function addUpFloats(row: Uint8Array, width: number, samples: number, isLittle: boolean): void {
  addUpSamples(row, 1, samples, isLittle);
  const [planes, count] = [row.slice(), row.length / width];
  for (let value = 0; value < count; value++)
    for (let byte = 0; byte < width; byte++)
      row[value * width + (isLittle ? width - 1 - byte : byte)] = planes[byte * count + value];
}

/** Reads the sample that begins at a given bit. */
function sampleReader(image: GeoTIFFImage, band: number): (view: DataView, bit: number) => number {
  const [format, bits, isLittle] = [
    image.getSampleFormat(band),
    image.getBitsPerSample(band),
    image.littleEndian,
  ];
  if (bits === 64 && format === SIGNED) return (view, bit) => Number(view.getBigInt64(bit / 8, isLittle));
  if (bits === 64 && format === UNSIGNED) return (view, bit) => Number(view.getBigUint64(bit / 8, isLittle));
  if ([8, 16, 32, 64].includes(bits) && format <= FLOAT) {
    const read = image.getReaderForSample(band);
    return (view, bit) => read.call(view, bit / 8, isLittle);
  }
  // Writers disagree on the byte order of 24 bits.
  if (format !== UNSIGNED || bits === 24)
    throw new InputError(`its pixels are ${format > FLOAT ? 'complex' : `${bits}-bit`} numbers. ${REMEDY}`);
  return (view, first) => {
    let value = 0;
    for (let bit = first; bit < first + bits; bit++)
      value = 2 * value + ((view.getUint8(Math.floor(bit / 8)) >> (7 - (bit % 8))) & 1);
    return value;
  };
}

async function plainDecoder(
  image: GeoTIFFImage,
  compression: number,
  { band, place, samples }: Interleaving,
): Promise<Decode> {
  const decompress = await decompressor(compression);
  const predictor = Number((await image.getFileDirectory().loadValue('Predictor')) ?? 1);
  // Without compression, and with PackBits, a predictor is stated but not applied.
  const addUp = [NONE, 32773].includes(compression)
    ? undefined
    : { [HORIZONTAL]: addUpSamples, [FLOATING_POINT]: addUpFloats }[predictor];
  const [bits, read] = [image.getBitsPerSample(band), sampleReader(image, band)];
  const rowBytes = Math.ceil((image.getTileWidth() * samples * bits) / 8);
  return async (packed) => {
    const bytes = await decompress(packed);
    for (let start = 0; addUp && start + rowBytes <= bytes.length; start += rowBytes)
      addUp(bytes.subarray(start, start + rowBytes), bits / 8, samples, image.littleEndian);
    const view = viewOf(bytes);
    return (row, column) => read(view, 8 * row * rowBytes + (column * samples + place) * bits);
  };
}

async function lercDecoder(image: GeoTIFFImage, { band, place }: Interleaving): Promise<Decode> {
  // Writers swap the bytes before they compress, which spoils both rounding and gaps.
  if (!image.littleEndian && image.getBitsPerSample(band) > 8)
    throw new InputError(`it is compressed as LERC in big-endian order, which is not read. ${REMEDY}`);
  const { default: lerc } = await import('lerc');
  const parameters = (await image.getFileDirectory().loadValue('LercParameters')) as number[] | undefined;
  const decompress = await decompressor([NONE, DEFLATE, ZSTD][parameters?.[1] ?? 0]);
  return async (packed) => {
    const { pixels, mask, bandMasks, width, height } = lerc.decode((await decompress(packed)).buffer);
    const [values, start] = pixels.length > 1 ? [pixels[place], 0] : [pixels[0], place * width * height];
    const valid = bandMasks?.[place] ?? mask;
    // An alpha band is not stored, since the mask stands for it.
    return (row, column) =>
      valid?.[row * width + column] === 0 ? NaN : (values[start + row * width + column] ?? 1);
  };
}

/** The stored numbers of a band, row by row. `file` is the whole TIFF, and `blank` fills the blocks that it leaves out. */
export async function readBand(
  file: Uint8Array,
  image: GeoTIFFImage,
  band: number,
  blank: number,
): Promise<Float64Array> {
  const directory = image.getFileDirectory();
  const compression = (await directory.loadValue('Compression')) ?? NONE;
  if (compression !== LERC && !LOSSLESS.includes(compression))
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
  const values = new Float64Array(rows * columns).fill(blank);
  for (let index = 0; index < count; index++) {
    const [offset, size] = [offsets, sizes].map((list) =>
      Number(list?.[isPlanar ? band * count + index : index]),
    );
    if (!(offset + size <= file.length))
      throw new InputError('this GeoTIFF is cut short. Fetch the file again.');
    if (size === 0) continue;
    const block = await decode(file.subarray(offset, offset + size));
    const [top, left] = [Math.floor(index / across) * height, (index % across) * width];
    for (let row = 0; row < Math.min(height, rows - top); row++)
      for (let column = 0; column < Math.min(width, columns - left); column++)
        values[(top + row) * columns + left + column] = block(row, column);
  }
  // Many versions of libtiff write these with the bytes reversed, and cannot read them back. Absurd exponents show it.
  const isSuspect = !image.littleEndian && (await directory.loadValue('Predictor')) === FLOATING_POINT;
  if (isSuspect && values.some((value) => value !== 0 && Math.abs(value) < 1e-20))
    throw new InputError(
      'its floats were spoilt when they were written, big-endian and with predictor 3. Write it again from its source, without one of the two.',
    );
  return values;
}
