import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

function findRoot(folder: string): string {
  return existsSync(join(folder, 'package.json')) || folder === dirname(folder)
    ? folder
    : findRoot(dirname(folder));
}

const ROOT = findRoot(import.meta.dirname);

/** A path inside the installed package, such as that of a resource. */
export function installedPath(...names: string[]): string {
  return join(ROOT, ...names);
}

export const VERSION: string = (
  JSON.parse(readFileSync(installedPath('package.json'), 'utf8')) as { version: string }
).version;
