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

/** What is remembered is a convenience: a missing or damaged file counts as empty. */
function recall<Value>(name: string, schema: z.ZodType<Value>): Value | undefined {
  try {
    return schema.parse(JSON.parse(readFileSync(userFolder(name), 'utf8')));
  } catch {
    return undefined;
  }
}

function remember(name: string, value: unknown): void {
  try {
    writeWhole(userFolder(name), JSON.stringify(value));
  } catch (error) {
    // A read-only home must not keep a project from opening.
    if (!(error instanceof InputError)) throw error;
  }
}

export function recentProjects(): string[] {
  return (recall('recent.json', z.array(z.string())) ?? []).filter((path) => existsSync(path));
}

export function rememberProject(path: string): void {
  remember(
    'recent.json',
    [path, ...recentProjects().filter((other) => other !== path)].slice(0, MOST_RECENT),
  );
}

/** The theme, and the widths of the panels in pixels. A browser's own storage would be lost whenever the port changes. */
export const layoutSchema = z
  .object({ theme: z.enum(['light', 'dark']), tree: z.number(), side: z.number() })
  .partial();
export type Layout = z.output<typeof layoutSchema>;

export function rememberedLayout(): Layout {
  return recall('layout.json', layoutSchema) ?? {};
}

export function rememberLayout(change: Layout): void {
  remember('layout.json', { ...rememberedLayout(), ...change });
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
