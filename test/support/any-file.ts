import { openFile, readOpenedFile, readText } from '../../core/formats/read-file.ts';
import { readUtf8Lines } from '../../core/formats/containers/lines.ts';
import { unpackFile } from '../../core/formats/containers/unpack.ts';
import { openSystems } from '../../project/operations/systems.ts';

/** The two steps of an import. `options.fileName` is for formats that depend on it. */
export async function readAnyFile(packed, options = {}) {
  const notes = [];
  const file = await unpackFile({ name: options.fileName ?? '', bytes: packed });
  const opened = await openFile(file, options, (message) => void notes.push(message));
  return readOpenedFile(opened, { ...options, ...(await openSystems(options)) }, notes);
}

/** The same for text in UTF-8, which needs no waiting. */
export function readFile(packed, options = {}) {
  return readText({ name: options.fileName ?? '', lines: readUtf8Lines(packed) }, options, []);
}
