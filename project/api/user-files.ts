import envPaths from 'env-paths';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { z } from 'zod';
import { InputError } from '../../core/input-error.ts';
import { onDisk, writeWhole } from '../disk.ts';

const MOST_RECENT = 8;

/** Where the application keeps its own files. `PLUMBLINE_HOME` moves them. */
export function userFolder(...names: string[]): string {
  return join(process.env.PLUMBLINE_HOME ?? envPaths('plumbline', { suffix: '' }).data, ...names);
}

export function recentProjects(): string[] {
  try {
    return z
      .array(z.string())
      .parse(JSON.parse(readFileSync(userFolder('recent.json'), 'utf8')))
      .filter((path) => existsSync(path));
  } catch {
    // The list is a convenience: a missing or damaged one is empty.
    return [];
  }
}

export function rememberProject(path: string): void {
  try {
    writeWhole(
      userFolder('recent.json'),
      JSON.stringify([path, ...recentProjects().filter((other) => other !== path)].slice(0, MOST_RECENT)),
    );
  } catch (error) {
    // A read-only home must not keep a project from opening.
    if (!(error instanceof InputError)) throw error;
  }
}

export interface Listing {
  readonly folder: string;
  readonly parent: string;
  readonly separator: string;
  readonly entries: readonly { readonly name: string; readonly isFolder: boolean }[];
}

/** For the file picker of the browser host. */
export function listFolder(path: string): Listing {
  const folder = resolve(path);
  const entries = onDisk('list', folder, () => readdirSync(folder, { withFileTypes: true }))
    .filter(({ name }) => !name.startsWith('.'))
    .map((entry) => ({
      name: entry.name,
      isFolder: entry.isSymbolicLink()
        ? existsSync(join(folder, entry.name)) && statSync(join(folder, entry.name)).isDirectory()
        : entry.isDirectory(),
    }))
    .sort((a, b) => Number(b.isFolder) - Number(a.isFolder) || a.name.localeCompare(b.name));
  return { folder, parent: dirname(folder), separator: sep, entries };
}
