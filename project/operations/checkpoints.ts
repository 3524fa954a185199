import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { gunzipSync, gzipSync } from 'node:zlib';
import { InputError } from '../../core/input-error.ts';
import { userFolder } from '../api/user-files.ts';
import { writeWhole } from '../disk.ts';
import type { Checkpoints } from '../framework/method.ts';

// They lie in the user's folder, so that an interrupted run leaves nothing in or beside its project.

const MOST_FILES = 16;
const LONGEST_AGE_MILLISECONDS = 30 * 86_400_000;

/** A missing or damaged file counts as empty: the run then starts afresh. */
function read(path: string): unknown[] {
  try {
    return deserialize(gunzipSync(readFileSync(path))) as unknown[];
  } catch {
    return [];
  }
}

/** Removes `spent`, and all that is old or beyond the newest few, half-written files included. */
function tidy(folder: string, spent?: string): void {
  try {
    readdirSync(folder)
      .map((name) => join(folder, name))
      .map((path) => ({ path, age: Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0) }))
      .sort((a, b) => a.age - b.age)
      .filter(
        ({ path, age }, place) => path === spent || place >= MOST_FILES || age > LONGEST_AGE_MILLISECONDS,
      )
      .forEach(({ path }) => rmSync(path, { force: true }));
  } catch (error) {
    // No run should fail because this folder is missing or read-only.
    if (!(error as NodeJS.ErrnoException).syscall) throw error;
  }
}

/** `identity` is all that decides the run's result. `discard` is for when there is nothing left to resume. */
export function openCheckpoints(
  identity: unknown,
  warn: (message: string) => void,
): Checkpoints & { discard(): void } {
  const folder = userFolder('checkpoints');
  const path = join(folder, createHash('sha256').update(JSON.stringify(identity)).digest('hex').slice(0, 32));
  const slots = read(path);
  let opened = 0;
  return {
    next<State>() {
      const slot = opened++;
      return {
        saved: slots[slot] as State | undefined,
        save(state: State): void {
          slots[slot] = state;
          try {
            writeWhole(path, gzipSync(serialize(slots), { level: 1 }));
            tidy(folder);
          } catch (error) {
            if (!(error instanceof InputError)) throw error;
            warn(`This run could not have been resumed after an interruption. ${error.message}`);
          }
        },
      };
    },
    discard: () => tidy(folder, path),
  };
}
