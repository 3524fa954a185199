import { counted, InputError } from '../../input-error.ts';
import type { Note } from '../text.ts';
import { decode } from './encoding.ts';
import { decompress } from './unpack.ts';

/** Each takes memory, however short. An SP3 file of the largest size has 8 million. */
const MAXIMUM_LINES = 10e6;

/** If the text ends with a line end, the last line is empty. */
function splitLines(text: string): string[] {
  if (text.trim() === '') throw new InputError('the file is empty.');
  // DOS marks the end of a file with a control character, and some exports pad their fields with zero bytes.
  const lines = (text.endsWith('\u001a') ? text.slice(0, -1) : text)
    .replaceAll('\u00a0', ' ')
    .replaceAll('\0', ' ')
    .split(/\r*\n|\r/, MAXIMUM_LINES + 2);
  if (lines.length > MAXIMUM_LINES + 1)
    throw new InputError(
      `it has more than the limit of ${counted(MAXIMUM_LINES, 'line')}. Cut out the part that you need.`,
    );
  return lines;
}

/** The lines of a text file in any encoding. */
export async function readLines(bytes: Uint8Array, note: Note, encoding?: string): Promise<string[]> {
  return splitLines(await decode(bytes, note, encoding));
}

/** The lines of a file that is known to be in UTF-8, packed or not. */
export function readUtf8Lines(packed: Uint8Array): string[] {
  return splitLines(new TextDecoder().decode(decompress(packed)));
}
