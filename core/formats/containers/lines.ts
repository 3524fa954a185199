import { counted, InputError } from '../../input-error.ts';
import { lazyList } from '../list.ts';
import type { Lines, Note } from '../text.ts';
import { decode } from './encoding.ts';
import { decompress } from './unpack.ts';

/** Each takes memory, however short. An SP3 file of the largest size has 8 million. */
const MAXIMUM_LINES = 10e6;
const RETURN = '\r'.charCodeAt(0);

function splitLines(whole: string): Lines {
  if (!/\S/.test(whole)) throw new InputError('the file is empty.');
  // DOS marks the end of a file with a control character, and some exports pad their fields with zero bytes.
  let text = whole.endsWith('\u001a') ? whole.slice(0, -1) : whole;
  for (const space of ['\u00a0', '\0']) if (text.includes(space)) text = text.replaceAll(space, ' ');
  if (/\r(?!\n)/.test(text)) text = text.replace(/\r*\n|\r/g, '\n');
  let starts = new Uint32Array(1024);
  let count = 0;
  for (let start = 0; count === 0 || start > 0; start = text.indexOf('\n', start) + 1) {
    if (count > MAXIMUM_LINES)
      throw new InputError(
        `it has more than the limit of ${counted(MAXIMUM_LINES, 'line')}. Cut out the part that you need.`,
      );
    starts[count++] = start;
    if (count === starts.length) starts = new Uint32Array(starts.buffer.transfer(2 * starts.byteLength));
  }
  starts[count] = text.length + 1;
  return lazyList(count, (index) => {
    const end = starts[index + 1] - 1;
    return text.slice(starts[index], end > 0 && text.charCodeAt(end - 1) === RETURN ? end - 1 : end);
  });
}

/** The lines of a text file in any encoding. */
export async function readLines(bytes: Uint8Array, note: Note, encoding?: string): Promise<Lines> {
  return splitLines(await decode(bytes, note, encoding));
}

/** The lines of a file that is known to be in UTF-8, packed or not. */
export function readUtf8Lines(packed: Uint8Array): readonly string[] {
  return splitLines(new TextDecoder().decode(decompress(packed))).slice();
}
