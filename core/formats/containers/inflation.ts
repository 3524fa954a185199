// The one use of Node in core/: its zlib is several times faster than any in JavaScript, and the window reads no files.
// eslint-disable-next-line @typescript-eslint/no-restricted-imports
import { constants, gunzipSync, inflateSync, zstdDecompressSync } from 'node:zlib';

/** No byte of Deflate stands for more. */
const GREATEST_RATIO = 1032;

/** With room to spare, the result is made in one piece. */
const sized = (expected: number, most: number): { chunkSize: number; maxOutputLength: number } => ({
  chunkSize: Math.min(expected, most) + constants.Z_MIN_CHUNK,
  maxOutputLength: most,
});

/** Throws a RangeError if there are more than `most` bytes. Of the opening of a file, it gives what is there. */
export function gunzip(bytes: Uint8Array, most: number, isOpening: boolean): Uint8Array {
  if (isOpening) return gunzipSync(bytes, { finishFlush: constants.Z_SYNC_FLUSH, maxOutputLength: most });
  // A file ends with the length of its last member.
  const stated = bytes.subarray(-4).reduceRight((size, byte) => 256 * size + byte, 0);
  return gunzipSync(
    bytes,
    sized(Math.min(Math.max(stated, bytes.length), GREATEST_RATIO * bytes.length), most),
  );
}

export function inflate(bytes: Uint8Array, expected: number, most: number): Uint8Array {
  return inflateSync(bytes, sized(expected, most));
}

export function unpackZstandard(bytes: Uint8Array, expected: number, most: number): Uint8Array {
  return zstdDecompressSync(bytes, sized(expected, most));
}
