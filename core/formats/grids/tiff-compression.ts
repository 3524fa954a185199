import { inflate, unpackZstandard } from '../containers/inflation.ts';
import { MAXIMUM_FILE_BYTES } from '../containers/unpack.ts';

export const [NONE, LZW, DEFLATE, OLD_DEFLATE, PACKBITS, ZSTD] = [1, 5, 8, 32946, 32773, 50000];

/** Gives bytes of its own, which may be changed. `size` is that of a whole strip or tile. */
export type Decompress = (packed: Uint8Array, size: number) => Uint8Array;

const CLEAR = 256;
const END = 257;
const CODES = 4096;
/** Where the string of each code stands in the output, which begins with all single bytes, and how long it is. */
const STARTS = Int32Array.from({ length: CODES }, (_, code) => code);
const LENGTHS = new Int32Array(CODES).fill(1);

/** TIFF 6.0, section 13. A new string is the last one and the byte after it, so it can be copied from the output. */
function unpackLzw(packed: Uint8Array, size: number): Uint8Array {
  const bytes = new Uint8Array(CLEAR + size + CODES + 4);
  bytes.set(STARTS.subarray(0, CLEAR));
  const view = new DataView(bytes.buffer);
  let filled = CLEAR;
  let width = 9;
  let next = END;
  for (let bit = 0; bit + width <= 8 * packed.length && filled < CLEAR + size;) {
    const place = bit >>> 3;
    const bits =
      (packed[place] << 16) | (packed[place + 1] << 8) | (place + 2 < packed.length ? packed[place + 2] : 0);
    const code = (bits >> (24 - width - (bit & 7))) & ((1 << width) - 1);
    bit += width;
    if (code === END) break;
    if (code === CLEAR) {
      width = 9;
      next = END;
      continue;
    }
    if (code > next) throw new RangeError('A code of LZW is not defined.');
    const start = STARTS[code];
    const length = LENGTHS[code];
    // Four bytes at once spare a branch that cannot be foreseen. Any too many are written over.
    for (let done = 0; done < length; done += 4)
      view.setInt32(filled + done, view.getInt32(start + done, true), true);
    // The newest string ends with the byte that has only now been written.
    if (code === next) bytes[filled + length - 1] = bytes[filled];
    if (++next < CODES) {
      STARTS[next] = filled;
      LENGTHS[next] = length + 1;
    }
    // The codes widen one step early.
    if (next + 1 === 1 << width && width < 12) width++;
    filled += length;
  }
  return bytes.subarray(CLEAR, Math.min(filled, CLEAR + size));
}

/** TIFF 6.0, section 9. */
function unpackBits(packed: Uint8Array, size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  let filled = 0;
  for (let place = 0; place < packed.length && filled < size;) {
    const count = packed[place++];
    if (count > 128) bytes.fill(packed[place++], filled, (filled += 257 - count));
    if (count < 128)
      for (const end = Math.min(packed.length, place + count + 1); place < end;)
        bytes[filled++] = packed[place++];
  }
  return bytes.subarray(0, filled);
}

const deflate: Decompress = (packed, size) => inflate(packed, size, Math.max(size, MAXIMUM_FILE_BYTES));

/** By TIFF's number of the method. */
export const DECOMPRESSORS: Readonly<Partial<Record<number, Decompress>>> = {
  [NONE]: (packed) => new Uint8Array(packed),
  [LZW]: unpackLzw,
  [DEFLATE]: deflate,
  [OLD_DEFLATE]: deflate,
  [PACKBITS]: unpackBits,
  [ZSTD]: (packed, size) => unpackZstandard(packed, size, Math.max(size, MAXIMUM_FILE_BYTES)),
};
