import type { GeoTIFFImage } from 'geotiff';
import { InputError } from '../../input-error.ts';
import { viewOf } from './binary.ts';

// From the bytes of a strip or tile to its numbers. All the machines that Plumbline runs on are little-endian.

export const [HORIZONTAL, FLOATING_POINT] = [2, 3];
export const REMEDY: string = 'Convert it, for example with gdal_translate -ot Float32 -co COMPRESS=DEFLATE.';
const [UNSIGNED, SIGNED, FLOAT] = [1, 2, 3];

const ARRAYS = {
  [UNSIGNED]: { 8: Uint8Array, 16: Uint16Array, 32: Uint32Array },
  [SIGNED]: { 8: Int8Array, 16: Int16Array, 32: Int32Array },
  [FLOAT]: { 32: Float32Array, 64: Float64Array },
};

export type Samples =
  Uint8Array | Uint16Array | Uint32Array | Int8Array | Int16Array | Int32Array | Float32Array | Float64Array;
type SampleArray = new (buffer: ArrayBufferLike, offset: number, length: number) => Samples;

const arrayFor = (format: number, bits: number): SampleArray | undefined =>
  (ARRAYS[format] as Partial<Record<number, SampleArray>> | undefined)?.[bits];

export interface BlockLayout {
  readonly band: number;
  /** In a pixel. */
  readonly samples: number;
  readonly predictor: number;
}

function reverseEach(bytes: Uint8Array, width: number): void {
  for (let byte = 0; byte < width >> 1; byte++)
    for (let low = byte, high = width - 1 - byte; high < bytes.length; low += width, high += width) {
      const kept = bytes[low];
      bytes[low] = bytes[high];
      bytes[high] = kept;
    }
}

/** TIFF 6.0, section 14: each is stored as its step from that of the pixel before. */
function addUp(steps: Samples, rowLength: number, samples: number): void {
  for (let start = 0; start < steps.length; start += rowLength)
    for (let first = start; first < start + samples; first++)
      for (let place = first, total = 0; place < start + rowLength; place += samples)
        steps[place] = total = (total + steps[place]) | 0;
}

function addUpLongs(steps: BigUint64Array, rowLength: number, samples: number): void {
  for (let place = 0; place < steps.length; place++)
    if (place % rowLength >= samples) steps[place] += steps[place - samples];
}

/** Adobe's TIFF Technical Note 3. A row holds the steps of the highest byte of every value first, whatever the byte order. */
function addUpFloats(bytes: Uint8Array, rowBytes: number, width: number, samples: number): void {
  const steps = new Uint8Array(rowBytes);
  const count = rowBytes / width;
  for (let start = 0; start < bytes.length; start += rowBytes) {
    steps.set(bytes.subarray(start, start + rowBytes));
    for (let first = 0; first < samples; first++)
      for (let byte = 0, total = 0; byte < width; byte++) {
        let to = start + first * width + width - 1 - byte;
        for (
          let from = byte * count + first, end = (byte + 1) * count;
          from < end;
          from += samples, to += samples * width
        )
          bytes[to] = total = (total + steps[from]) | 0;
      }
  }
}

/** For a kind of number that has no array of its own. It reads the one that begins at a given bit. */
function oddReader(image: GeoTIFFImage, band: number): (view: DataView, bit: number) => number {
  const [format, bits] = [image.getSampleFormat(band), image.getBitsPerSample(band)];
  if (bits === 64 && format === SIGNED) return (view, bit) => Number(view.getBigInt64(bit / 8, true));
  if (bits === 64 && format === UNSIGNED) return (view, bit) => Number(view.getBigUint64(bit / 8, true));
  if (bits === 16 && format === FLOAT) {
    const read = image.getReaderForSample(band);
    return (view, bit) => read.call(view, bit / 8, true);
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

export function rowBytesOf(image: GeoTIFFImage, { band, samples }: BlockLayout): number {
  return Math.ceil((image.getTileWidth() * samples * image.getBitsPerSample(band)) / 8);
}

/** Whether single precision holds every number that the band can have. */
export function fitsSingles(image: GeoTIFFImage, band: number): boolean {
  return image.getBitsPerSample(band) <= (image.getSampleFormat(band) === FLOAT ? 32 : 24);
}

/** Gives the samples of all the whole rows that a block's bytes hold, and changes those. */
export function sampleReader(image: GeoTIFFImage, layout: BlockLayout): (bytes: Uint8Array) => Samples {
  const { band, samples, predictor } = layout;
  const [format, bits] = [image.getSampleFormat(band), image.getBitsPerSample(band)];
  const [width, rowBytes, rowLength] = [bits / 8, rowBytesOf(image, layout), image.getTileWidth() * samples];
  const Own = arrayFor(format, bits);
  const readOdd = Own ? null : oddReader(image, band);
  const Steps = arrayFor(SIGNED, bits);
  return (block) => {
    const rows = Math.floor(block.length / rowBytes);
    let bytes = block.subarray(0, rows * rowBytes);
    if (bytes.byteOffset % 8 !== 0) bytes = new Uint8Array(bytes);
    if (predictor === FLOATING_POINT) addUpFloats(bytes, rowBytes, width, samples);
    else if (Number.isInteger(width) && !image.littleEndian) reverseEach(bytes, width);
    const place = [bytes.buffer as ArrayBuffer, bytes.byteOffset, rows * rowLength] as const;
    if (predictor === HORIZONTAL && Steps) addUp(new Steps(...place), rowLength, samples);
    if (predictor === HORIZONTAL && bits === 64) addUpLongs(new BigUint64Array(...place), rowLength, samples);
    if (Own) return new Own(...place);
    const view = viewOf(bytes);
    return new Float64Array(rows * rowLength).map((_, index) =>
      readOdd!(view, 8 * rowBytes * Math.floor(index / rowLength) + (index % rowLength) * bits),
    );
  };
}
