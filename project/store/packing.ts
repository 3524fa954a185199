import { gunzipSync, gzipSync } from 'node:zlib';
import { InputError } from '../../core/input-error.ts';
import type { Project } from './project-file.ts';

export const DAMAGED: string = 'is damaged or incomplete. Restore it from a copy';

export function damaged(project: Project): InputError {
  return new InputError(`${project.name} ${DAMAGED}.`);
}

/** JSON that is stored as text, in which SQLite cannot see damage. */
export function parseStored(project: Project, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw damaged(project);
  }
}

/** Gzipped JSON. */
export function pack(value: unknown): Buffer {
  return gzipSync(JSON.stringify(value), { level: 3 });
}

export function unpack(project: Project, content: Buffer): unknown {
  try {
    return JSON.parse(gunzipSync(content).toString());
  } catch (error) {
    // SQLite does not check what is inside a value, but gzip does.
    throw (error as NodeJS.ErrnoException).code?.startsWith('Z_') ? damaged(project) : error;
  }
}
