import { InputError, listSome, mention, messageOf } from '../../input-error.ts';
import type { BinaryFile } from '../format.ts';
import { gunzip } from './inflation.ts';
import { uncompress } from './unix-compress.ts';
import { isZip, listZip, type ZipMember } from './zip.ts';

/** Packed or unpacked. A JavaScript string ends at 512 MB. */
export const MAXIMUM_FILE_BYTES: number = 500e6;
/** A browser may pack a packed file again, but an archive can also be made to hold itself. */
const MAXIMUM_LAYERS = 3;
/** What file managers add, what describes the data or their overviews, and NASADEM's maps of sources and of water. */
const NO_DATA =
  /(?:^|\/)(?:__MACOSX\/|\.[^./]|(?:Thumbs\.db|desktop\.ini|read_?me[^/]*|licen[cs]e[^/]*)$)|\.(?:pdf|prj|tfw|ovr|num|swb)$/i;
/** The workbooks of Excel and of OpenDocument are zip archives with one of these. */
const DOCUMENT_MARKS = ['[Content_Types].xml', 'mimetype'];
/** The container of Excel before 2007, and of any workbook with a password. */
const COMPOUND_FILE = [0xd0, 0xcf, 0x11, 0xe0];
const ENOUGH = new Error('No more is wanted.');

export function holdsData(path: string): boolean {
  return !NO_DATA.test(path);
}

function checkSize(length: number): void {
  if (length > MAXIMUM_FILE_BYTES)
    throw new InputError(`it unpacks to more than the limit of ${MAXIMUM_FILE_BYTES / 1e6} MB.`);
}

function unpackGzip(bytes: Uint8Array, enough: number): Uint8Array {
  try {
    for (let length = 64; enough < Infinity && length < bytes.length; length *= 2) {
      const opening = gunzip(bytes.subarray(0, length), MAXIMUM_FILE_BYTES, true);
      if (opening.length > enough) return opening;
    }
    return gunzip(bytes, MAXIMUM_FILE_BYTES, false);
  } catch (error) {
    if (error instanceof RangeError) checkSize(Infinity);
    throw new InputError(
      `the gzip data are cut short or damaged (${messageOf(error)}). Fetch the file again.`,
    );
  }
}

/** A file's bytes, whether packed by gzip, by Unix compress or not at all. Unpacking stops once more than `enough` are there. */
export function decompress(bytes: Uint8Array, enough: number = Infinity): Uint8Array {
  if (bytes[0] !== 0x1f || (bytes[1] !== 0x8b && bytes[1] !== 0x9d)) return bytes;
  if (bytes[1] === 0x8b) return unpackGzip(bytes, enough);
  const pieces: Uint8Array[] = [];
  let length = 0;
  try {
    uncompress(bytes, (piece) => {
      checkSize((length += piece.length));
      pieces.push(piece);
      if (length > enough) throw ENOUGH;
    });
  } catch (error) {
    if (error !== ENOUGH) throw error;
  }
  const whole = new Uint8Array(length);
  pieces.reduce((offset, piece) => (whole.set(piece, offset), offset + piece.length), 0);
  return whole;
}

/** The one data file of a zip archive. A workbook stays as it is. */
async function unzip(file: BinaryFile): Promise<BinaryFile> {
  const members = await listZip(file.bytes);
  if (members.some(({ path }) => DOCUMENT_MARKS.includes(path))) return file;
  const data = members.filter(({ path }) => holdsData(path));
  if (data.length === 0) throw new InputError('this zip archive holds no data file.');
  if (data.length > 1)
    throw new InputError(
      `this zip archive holds several files: ${listSome(data.map(({ path }) => path))}. Unpack it, and import those that you need. If they are the tiles of a terrain model, import it as terrain (${mention('import.as')}).`,
    );
  return readMember(data[0], members);
}

/** With the .prj file that `members` have for it. */
export async function readMember(member: ZipMember, members: readonly ZipMember[]): Promise<BinaryFile> {
  checkSize(member.size);
  const projection = members.find(
    ({ path }) => path.toLowerCase() === member.path.replace(/\.\w+$/, '.prj').toLowerCase(),
  );
  if (projection) checkSize(projection.size);
  return {
    name: member.path.replace(/.*\//, ''),
    bytes: await member.read(),
    projectionFile: projection && new TextDecoder().decode(await projection.read()),
  };
}

/** What a .gz, .Z or .zip file holds, under its own name; or the file itself. `enough` is as for `decompress`. */
export async function unpackFile(file: BinaryFile, enough: number = Infinity): Promise<BinaryFile> {
  for (let layer = 0; layer < MAXIMUM_LAYERS; layer++) {
    const { name, bytes } = file;
    file = isZip(bytes)
      ? await unzip(file)
      : { ...file, name: name.replace(/\.(?:gz|z)$/i, ''), bytes: decompress(bytes, enough) };
    if (file.bytes === bytes || file.bytes.length > enough) break;
  }
  if (COMPOUND_FILE.every((byte, place) => file.bytes[place] === byte))
    throw new InputError(
      'this is an old xls workbook, or one with a password. Save it as xlsx without a password, or as CSV.',
    );
  return file;
}
