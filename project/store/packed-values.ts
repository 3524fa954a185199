import { constants, zstdCompressSync, zstdDecompressSync } from 'node:zlib';
import { InputError } from '../../core/input-error.ts';
import { DAMAGED } from './packing.ts';

// A grid's values without loss, compressed by Zstandard. The last byte says how wide a value is. Whole numbers take
// two bytes and singles four: each is stored as its step from the one before, with all the lowest bytes first.

type Values = Float32Array | Float64Array;

const GAP = -32768;
const OPTIONS = { params: { [constants.ZSTD_c_compressionLevel]: 1, [constants.ZSTD_c_checksumFlag]: 1 } };

/** Null unless all are whole numbers of 16 bits, or gaps. */
function wholeBytes(values: Values): Uint8Array | null {
  const count = values.length;
  const bytes = new Uint8Array(2 * count + 1);
  for (let node = 0, before = 0; node < count; node++) {
    const value = values[node];
    let whole = (value << 16) >> 16;
    if (whole !== value || whole === GAP) {
      if (!Number.isNaN(value)) return null;
      whole = GAP;
    }
    // The sign goes into the lowest bit, so that a small step has no high byte.
    const step = ((whole - before) << 16) >> 16;
    const folded = (step << 1) ^ (step >> 15);
    bytes[node] = folded;
    bytes[count + node] = folded >> 8;
    before = whole;
  }
  return bytes.fill(2, -1);
}

/** Null unless single precision holds them all. */
function singleBytes(values: Values): Uint8Array | null {
  const count = values.length;
  const singles = new Float32Array(values);
  const bits = new Int32Array(singles.buffer);
  const bytes = new Uint8Array(4 * count + 1);
  for (let node = 0, before = 0; node < count; node++) {
    if (singles[node] !== values[node] && !Number.isNaN(values[node])) return null;
    const step = (bits[node] - before) | 0;
    const folded = (step << 1) ^ (step >> 31);
    bytes[node] = folded;
    bytes[count + node] = folded >> 8;
    bytes[2 * count + node] = folded >> 16;
    bytes[3 * count + node] = folded >> 24;
    before = bits[node];
  }
  return bytes.fill(4, -1);
}

function doubleBytes(values: Values): Uint8Array {
  const bytes = new Uint8Array(8 * values.length + 1);
  new Float64Array(bytes.buffer, 0, values.length).set(values);
  return bytes.fill(8, -1);
}

export function packValues(values: Values): Uint8Array {
  return zstdCompressSync(wholeBytes(values) ?? singleBytes(values) ?? doubleBytes(values), OPTIONS);
}

function wholeValues(bytes: Uint8Array, count: number): Float32Array {
  const values = new Float32Array(count);
  for (let node = 0, whole = 0; node < count; node++) {
    const folded = bytes[node] | (bytes[count + node] << 8);
    whole = ((whole + ((folded >> 1) ^ -(folded & 1))) << 16) >> 16;
    values[node] = whole === GAP ? NaN : whole;
  }
  return values;
}

function singleValues(bytes: Uint8Array, count: number): Float32Array {
  const bits = new Int32Array(count);
  for (let node = 0, before = 0; node < count; node++) {
    const high = (bytes[2 * count + node] << 16) | (bytes[3 * count + node] << 24);
    const folded = bytes[node] | (bytes[count + node] << 8) | high;
    bits[node] = before = (before + ((folded >>> 1) ^ -(folded & 1))) | 0;
  }
  return new Float32Array(bits.buffer);
}

function unpackedBytes(packed: Uint8Array, count: number): Uint8Array {
  try {
    const bytes = zstdDecompressSync(packed, { chunkSize: 2 * count + 1024, maxOutputLength: 8 * count + 1 });
    if (bytes.length === bytes[bytes.length - 1] * count + 1) return bytes;
  } catch {
    // Zstandard has checked the contents, which SQLite does not.
  }
  throw new InputError(`The project ${DAMAGED}.`);
}

export function unpackValues(packed: Uint8Array, count: number): Values {
  const bytes = unpackedBytes(packed, count);
  const width = bytes[bytes.length - 1];
  if (width === 8) return new Float64Array(new Uint8Array(bytes).buffer, 0, count);
  return width === 2 ? wholeValues(bytes, count) : singleValues(bytes, count);
}
