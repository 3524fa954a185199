import { randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import { MAXIMUM_FILE_BYTES } from '../core/formats/containers/unpack.ts';
import { InputError } from '../core/input-error.ts';

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'a part of its path is not a folder',
  EEXIST: 'a file is in the way',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
  EBUSY: 'another program is using it',
  ENAMETOOLONG: 'its name is too long',
};

/** Runs `work`, and turns a failure of the file system into a message that names the path. */
export function onDisk<Result>(action: string, path: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    const { code = '', errno = 0, syscall } = error as NodeJS.ErrnoException;
    const cause = CAUSES[code] ?? (syscall && (getSystemErrorMap().get(errno)?.[1] ?? code));
    throw cause ? new InputError(`Cannot ${action} ${path}: ${cause}.`) : error;
  }
}

export function readInputFile(path: string): Uint8Array {
  return onDisk('read', path, () => {
    const status = statSync(path);
    if (!status.isFile())
      throw new InputError(
        `Cannot read ${path}: it is ${status.isDirectory() ? 'a folder' : 'not a plain file'}.`,
      );
    if (status.size > MAXIMUM_FILE_BYTES)
      throw new InputError(
        `${path} has ${Math.ceil(status.size / 1e6)} MB, and the limit is ${MAXIMUM_FILE_BYTES / 1e6} MB.`,
      );
    return readFileSync(path);
  });
}

/** A path beside `path` for work in progress, so that a rename can finish it. */
export function partialPath(path: string): string {
  onDisk('create the folder of', path, () => mkdirSync(dirname(path), { recursive: true }));
  // Shortened, since the whole name may be as long as the disk allows.
  return resolve(dirname(path), `${basename(path).slice(0, 60)}.${randomUUID().slice(0, 8)}.partial`);
}

/** Writes the whole file or nothing. */
export function writeWhole(path: string, contents: string | Uint8Array): void {
  const partial = partialPath(path);
  onDisk('write', path, () => {
    try {
      writeFileSync(partial, contents);
      renameSync(partial, path);
    } finally {
      rmSync(partial, { force: true });
    }
  });
}
