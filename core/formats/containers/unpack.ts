import { Gunzip } from 'fflate';
import { counted, InputError, messageOf } from '../../input-error.ts';
import type { Note } from '../text.ts';
import { crc32 } from './crc.ts';
import { decode } from './encoding.ts';
import { uncompress } from './unix-compress.ts';

/** Packed or unpacked. A JavaScript string ends at 512 MB. */
export const MAXIMUM_FILE_BYTES: number = 500e6;
/** Each takes memory, however short. An SP3 file of the largest size has 8 million. */
const MAXIMUM_LINES = 10e6;

function gunzip(bytes: Uint8Array, take: (piece: Uint8Array) => boolean): void {
  let wantsMore = true;
  let crc = 0;
  const stream = new Gunzip((piece) => {
    crc = crc32(piece, crc);
    wantsMore = take(piece);
  });
  // The library does not check this, and a wrong bit often unpacks to other digits.
  const checkMember = (end: number): void => {
    if (new DataView(bytes.buffer, bytes.byteOffset).getUint32(end - 8, true) !== crc)
      throw new Error('wrong checksum');
    crc = 0;
  };
  stream.onmember = checkMember;
  const step = 1 << 16;
  try {
    for (let start = 0; start < bytes.length && wantsMore; start += step)
      stream.push(bytes.subarray(start, start + step), start + step >= bytes.length);
    if (wantsMore) checkMember(bytes.length);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `the gzip data are cut short or damaged (${messageOf(error)}). Fetch the file again.`,
    );
  }
}

/** A file's bytes, whether packed by gzip, by Unix compress or not at all. Unpacking stops once more than `enough` are there. */
export function unpack(bytes: Uint8Array, enough: number = Infinity): Uint8Array {
  if (bytes[0] !== 0x1f || (bytes[1] !== 0x8b && bytes[1] !== 0x9d)) return bytes;
  const pieces: Uint8Array[] = [];
  let length = 0;
  (bytes[1] === 0x8b ? gunzip : uncompress)(bytes, (piece) => {
    length += piece.length;
    if (length > MAXIMUM_FILE_BYTES)
      throw new InputError(`it unpacks to more than the limit of ${MAXIMUM_FILE_BYTES / 1e6} MB.`);
    pieces.push(piece);
    return length <= enough;
  });
  const whole = new Uint8Array(length);
  pieces.reduce((offset, piece) => (whole.set(piece, offset), offset + piece.length), 0);
  return whole;
}

/** The lines of a text file, packed or not. If the file ends with a line end, the last line is empty. */
export function readLines(bytes: Uint8Array, note: Note, encoding?: string): string[] {
  const text = decode(unpack(bytes), note, encoding);
  if (text.trim() === '') throw new InputError('the file is empty.');
  // DOS marks the end of a file with a control character.
  const lines = (text.endsWith('\u001a') ? text.slice(0, -1) : text)
    .replaceAll('\u00a0', ' ')
    .split(/\r*\n|\r/, MAXIMUM_LINES + 2);
  if (lines.length > MAXIMUM_LINES + 1)
    throw new InputError(
      `it has more than the limit of ${counted(MAXIMUM_LINES, 'line')}. Cut out the part that you need.`,
    );
  return lines;
}
