import { randomUUID } from 'node:crypto';
import {
  accessSync,
  chmodSync,
  closeSync,
  constants,
  lstatSync,
  mkdirSync,
  openSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import { MAXIMUM_FILE_BYTES } from '../core/formats/containers/unpack.ts';
import type { FileBody } from '../core/formats/format.ts';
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

/** Where symbolic links lead, even if nothing is there yet. */
function targetOf(path: string): string {
  return lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()
    ? targetOf(resolve(realpathSync.native(dirname(path)), readlinkSync(path)))
    : path;
}

function writePieces(path: string, pieces: Iterable<string | Uint8Array>, mode?: number): void {
  const file = openSync(path, 'w', mode);
  try {
    for (const piece of pieces) writeFileSync(file, piece);
  } finally {
    closeSync(file);
  }
}

/** Writes the whole file or nothing. A file that is replaced keeps its mode and its links. */
export function writeWhole(path: string, contents: FileBody): void {
  // This also ends a circle of links.
  const old = onDisk('write', path, () => statSync(path, { throwIfNoEntry: false }));
  const target = onDisk('write', path, () => targetOf(path));
  const partial = partialPath(target);
  const pieces = typeof contents === 'string' || contents instanceof Uint8Array ? [contents] : contents;
  onDisk('write', path, () => {
    if (old) accessSync(path, constants.W_OK);
    // A rename would part a file from its other names, or put a plain file in the place of a pipe.
    if (old && (old.nlink > 1 || !old.isFile())) return writePieces(path, [...pieces]);
    try {
      writePieces(partial, pieces, old?.mode);
      // The umask may have taken bits away.
      if (old && statSync(partial).mode !== old.mode) chmodSync(partial, old.mode);
      renameSync(partial, target);
    } finally {
      rmSync(partial, { force: true });
    }
  });
}
