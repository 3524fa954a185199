import { InputError, mention } from '../../input-error.ts';
import type { Note } from '../text.ts';

const WESTERN = 'Windows-1252';
/** The detector takes 15 ms for a megabyte. */
const SAMPLE_BYTES = 2 ** 18;
const DETECTION = {
  // A few names among numbers cannot tell code pages apart: given the choice, detectors turn Tromsø into Tromsř.
  includeEncodings: ['ascii', 'utf-8', 'utf-16', WESTERN],
  maxBytes: 2 * SAMPLE_BYTES,
};
const EXAMPLES = 'utf-8, utf-16le, windows-1250, windows-1251 or shift_jis';

/** Most files are plain UTF-8, and need no detector. A zero byte may be a sign of UTF-16. */
function plainText(bytes: Uint8Array): string | null {
  try {
    const text = new TextDecoder('utf-8', { fatal: true }).decode(bytes);
    return text.includes('\0') ? null : text;
  } catch {
    return null;
  }
}

/** The opening of a file, and the first stretch after it that is not UTF-8. */
function evidenceIn(bytes: Uint8Array): Uint8Array {
  if (bytes.length <= 2 * SAMPLE_BYTES) return bytes;
  const decoder = new TextDecoder('utf-8', { fatal: true });
  const evidence = new Uint8Array(bytes.subarray(0, 2 * SAMPLE_BYTES));
  for (let start = 0; start < bytes.length; start += SAMPLE_BYTES) {
    const stretch = bytes.subarray(start, start + SAMPLE_BYTES);
    try {
      decoder.decode(stretch, { stream: true });
    } catch {
      if (start > 0) evidence.set(stretch, SAMPLE_BYTES);
      break;
    }
  }
  return evidence;
}

/** Text in the encoding that is stated, or else detected. */
export async function decode(bytes: Uint8Array, note: Note, stated?: string): Promise<string> {
  const plain = stated ? null : plainText(bytes);
  if (plain !== null) return plain;
  const { legacyHookDecode, normalizeEncoding } = await import('@exodus/bytes/encoding.js');
  const found = stated
    ? stated.replace(/^(?=125\d$)/, 'windows-')
    : (await import('jschardet')).chardet.detect(evidenceIn(bytes), DETECTION).encoding;
  // The detector names none for a table that begins like a picture or a program, as with the benchmark BM1.
  const encoding = found === null || found === 'ascii' ? 'utf-8' : found;
  if (!normalizeEncoding(encoding))
    throw new InputError(`the encoding "${stated}" is not known. State one such as ${EXAMPLES}.`);
  const text = legacyHookDecode(bytes, encoding);
  const isGarbled = (stated || encoding !== found) && text.includes('\ufffd');
  if (isGarbled || (found === null && text.includes('\0')))
    throw new InputError(
      `this is not a text file in ${stated || 'an encoding that can be detected'}. Unpack it, save it as CSV, or state its encoding (${mention('import.encoding')}), such as ${EXAMPLES}.`,
    );
  if (!stated && encoding === WESTERN)
    note(
      `The file is not UTF-8, so it was read as ${WESTERN}. Check any accented names, and state the encoding on import if they are wrong (${mention('import.encoding')}).`,
    );
  return text;
}
