import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Startup } from '../project/api/procedure.ts';

const EXAMPLE = '--example=';

/** What the arguments after the program, and after the application's folder if there is one, ask to open. */
export function readStartup(words: readonly string[]): Startup {
  const file = words.findLast((word) => !word.startsWith('-'));
  return {
    // Linux file managers may pass an address in place of a path.
    project: file && (file.startsWith('file://') ? fileURLToPath(file) : resolve(file)),
    example: words.find((word) => word.startsWith(EXAMPLE))?.slice(EXAMPLE.length),
  };
}
