import { promisify } from 'node:util';
import { constants, crc32, deflateRaw, deflateRawSync } from 'node:zlib';
import { Uint8ArrayReader, Uint8ArrayWriter, ZipWriter } from '@zip.js/zip.js';

/** Compressed by Deflate already, and in the plainest form, which every spreadsheet opens. */
const AS_PACKED = {
  passThrough: true,
  compressionMethod: 8,
  dataDescriptor: false,
  extendedTimestamp: false,
};
/** Pieces that wait to be compressed hold memory. */
const MOST_WAITING = 16;

/** A member's path, and its contents in pieces. */
export type Member = readonly [path: string, pieces: Iterable<string | Uint8Array>];

/** Each piece is compressed on another thread while the next is made. `pause` lets the caller cancel. */
export async function writeZip(members: readonly Member[], pause?: () => Promise<void>): Promise<Uint8Array> {
  const zip = new ZipWriter(new Uint8ArrayWriter(), { useWebWorkers: false });
  for (const [filename, pieces] of members) {
    let [uncompressedSize, signature] = [0, 0];
    const packed: Promise<Buffer>[] = [];
    for (const piece of pieces) {
      const bytes = typeof piece === 'string' ? Buffer.from(piece) : piece;
      [uncompressedSize, signature] = [uncompressedSize + bytes.length, crc32(bytes, signature)];
      // Streams that end in such a flush make one stream when they are joined. The copy frees the unused room.
      const options = {
        level: 1,
        finishFlush: constants.Z_SYNC_FLUSH,
        chunkSize: 1024 + (bytes.length >> 1),
      };
      packed.push(promisify(deflateRaw)(bytes, options).then((own) => Buffer.from(own)));
      if (packed.length % MOST_WAITING > 0) continue;
      await packed.at(-MOST_WAITING / 2);
      await pause?.();
    }
    const whole = new Uint8Array(Buffer.concat([...(await Promise.all(packed)), deflateRawSync('')]));
    await zip.add(filename, new Uint8ArrayReader(whole), { ...AS_PACKED, uncompressedSize, signature });
  }
  return zip.close();
}
