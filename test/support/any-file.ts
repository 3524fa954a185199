import { openFile, readOpenedFile, readText } from '../../core/formats/read-file.ts';
import { readLines, unpack } from '../../core/formats/containers/unpack.ts';

/** The two steps of an import. `options.fileName` is for formats that depend on it. */
export async function readAnyFile(packed, options = {}) {
  const notes = [];
  const file = { name: options.fileName ?? '', bytes: unpack(packed) };
  return readOpenedFile(await openFile(file, options, (message) => void notes.push(message)), options, notes);
}

/** The same for text alone, which needs no waiting. */
export function readFile(packed, options = {}) {
  const notes = [];
  const lines = readLines(packed, (message) => void notes.push(message), options.encoding);
  return readText({ name: options.fileName ?? '', lines }, options, notes);
}
