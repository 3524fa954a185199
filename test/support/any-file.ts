import { openFile, readOpenedFile } from '../../core/formats/recognise.ts';
import { unpack } from '../../core/formats/text.ts';

/** The two steps of an import. Unlike `readFile`, they take GeoTIFF and xlsx too. */
export async function readAnyFile(packed, options = {}) {
  const notes = [];
  const file = await openFile(unpack(packed), options, (message) => void notes.push(message));
  return readOpenedFile(file, options, notes);
}
