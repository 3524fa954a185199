import { analyse } from 'chardet';
import { InputError } from '../../input-error.ts';
import type { Note } from '../text.ts';

const WESTERN = 'windows-1252';
const CYRILLIC = 'windows-1251';
/** chardet names the ISO sibling of a Windows code page when it meets none of the bytes in which they differ. */
const WINDOWS_PAGES: Readonly<Record<string, string>> = {
  'ISO-8859-1': WESTERN,
  'ISO-8859-2': 'windows-1250',
  'ISO-8859-7': 'windows-1253',
  'ISO-8859-8': 'windows-1255',
  'ISO-8859-9': 'windows-1254',
};
/** Of chardet's 100 points. A few accented names prove little, so another page must lead by this much. */
const CLEAR_LEAD = 15;
const SAMPLE_BYTES = 1 << 20;

function guessCodePage(bytes: Uint8Array): string {
  const start = Math.max(0, bytes.findIndex((byte) => byte > 127) - 100);
  const sample = Array.from(bytes.subarray(start, start + SAMPLE_BYTES), (byte) => String.fromCharCode(byte));
  // Numbers and English headings would drown the words that tell.
  const telling = (sample.join('').match(/[A-Za-z\x80-\xff]+/g) ?? []).filter((word) =>
    /[\x80-\xff]/.test(word),
  );
  const matches = analyse(Uint8Array.from(` ${telling.join(' ')} `, (letter) => letter.charCodeAt(0)))
    .map(({ name, confidence }) => ({ name: WINDOWS_PAGES[name] ?? name, confidence }))
    .filter(({ name }) => /^(?:windows-125|Shift_JIS|GB18030|Big5|EUC-KR|KOI8)/.test(name));
  // Words of a Latin alphabet have plain letters among the accented ones.
  if (2 * telling.filter((word) => /[\x80-\xff]{4}/.test(word)).length > telling.length)
    return (
      matches.find(({ name, confidence }) => !/125[024]/.test(name) && confidence >= CLEAR_LEAD)?.name ??
      CYRILLIC
    );
  const western = matches.find(({ name }) => name === WESTERN)?.confidence ?? 0;
  return matches.find(({ confidence }) => confidence >= western + CLEAR_LEAD)?.name ?? WESTERN;
}

function decodeAs(encoding: string, bytes: Uint8Array): string {
  try {
    return new TextDecoder(encoding.replace(/^(?:cp)?(?=125\d$)/i, 'windows-'), { fatal: true }).decode(
      bytes,
    );
  } catch (error) {
    throw new InputError(
      error instanceof RangeError
        ? `the encoding "${encoding}" is not known. Examples: utf-8, utf-16le, windows-1250, shift_jis.`
        : `it is not valid ${encoding}. State another encoding, or none.`,
    );
  }
}

/** Text in the encoding that is given, marked or most likely. */
export function decode(bytes: Uint8Array, note: Note, encoding?: string): string {
  if (encoding) return decodeAs(encoding, bytes);
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0 && bytes[3] === 0))
    return new TextDecoder('utf-16le').decode(bytes);
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0 && bytes[2] === 0))
    return new TextDecoder('utf-16be').decode(bytes);
  if (bytes.subarray(0, 4096).includes(0))
    throw new InputError('this is not a text file. Unpack it, or save it as CSV.');
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    const page = guessCodePage(bytes);
    note(
      `The file is not UTF-8, so it was read as ${page.replace('windows', 'Windows')}. Check any accented names, and state the encoding on import if they are wrong (--encoding).`,
    );
    return new TextDecoder(page).decode(bytes);
  }
}
