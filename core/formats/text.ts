import { Gunzip } from 'fflate';
import { counted, InputError, messageOf } from '../input-error.ts';
import { crc32 } from './crc.ts';
import { decode } from './encoding.ts';
import { uncompress } from './unix-compress.ts';

/** Packed or unpacked. A JavaScript string ends at 512 MB. */
export const MAXIMUM_FILE_BYTES: number = 500e6;
/** Each takes memory, however short. An SP3 file of the largest size has 8 million. */
const MAXIMUM_LINES = 10e6;

/** Tells the user of something that a reader assumed or left out. */
export type Note = (message: string) => void;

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

/** Runs `read`, and puts the line's number in front of any complaint. `index` counts from zero. */
export function atLine<Result>(index: number, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) throw new InputError(`line ${index + 1}: ${error.message}`);
    throw error;
  }
}

/** The complaint for a file that stops early. */
export function cutShort(lines: readonly string[], missing: string): InputError {
  return new InputError(
    `line ${lines.findLastIndex((line) => line.trim() !== '') + 1}: the file is cut short here: ${missing}.`,
  );
}

/** Refuses a last line that has no line end and is shorter than the three `similar` ones before it, which agree in length. */
export function checkLastLine(
  lines: readonly string[],
  similar: (line: string, last: string) => boolean,
): void {
  const last = lines[lines.length - 1];
  if (last === '') return;
  const [length, ...others] = lines
    .slice(-200, -1)
    .filter((line) => similar(line, last))
    .slice(-3)
    .map((line) => line.trimEnd().length);
  if (others.length === 2 && others.every((other) => other === length) && last.length < length)
    throw cutShort(lines, 'its last line is incomplete');
}

export function quote(text: string): string {
  const trimmed = text.trim();
  return `"${trimmed.length > 40 ? `${trimmed.slice(0, 40)}…` : trimmed}"`;
}

const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][+-]?\d+)?$/;

/** A decimal number, with a Fortran exponent if it likes; otherwise NaN. */
export function toNumber(text: string): number {
  return NUMBER.test(text) ? Number(text.replace(/[dD]/, 'e')) : NaN;
}

/** As `toNumber`, but it complains. `what` names the value. */
export function parseNumber(text: string | undefined, what: string): number {
  const trimmed = (text ?? '').trim().replaceAll('−', '-');
  if (trimmed === '') throw new InputError(`${what} is missing.`);
  const value = toNumber(trimmed);
  if (!Number.isFinite(value)) throw new InputError(`${what} is ${quote(trimmed)}, which is not a number.`);
  return value;
}

export function parseInteger(text: string | undefined, what: string): number {
  const value = parseNumber(text, what);
  if (!Number.isInteger(value)) throw new InputError(`${what} is ${value}, which is not a whole number.`);
  return value;
}

/** An SI value in a unit of this size. The rounding undoes that of the way in, so that 34.8053° stays 34.8053°. */
export function inUnit(value: number, size: number): number {
  return size === 1 ? value : Number((value / size).toPrecision(15));
}

export function words(text: string): string[] {
  return text.trim().split(/\s+/);
}
