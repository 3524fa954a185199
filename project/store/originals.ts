import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, relative } from 'node:path';
import { MAXIMUM_FILE_BYTES } from '../../core/formats/containers/unpack.ts';
import type { Project } from './project-file.ts';

// Which files were imported. Only checksums are stored, so a project that is passed on gives no path away.

const checksumOf = (text: string): string => createHash('sha256').update(text).digest('hex');

/** Read in pieces, since the memory may be full of what the file holds. */
function contentsOf(path: string): string {
  if (statSync(path).size > MAXIMUM_FILE_BYTES) return '';
  const [hash, piece, file] = [createHash('sha256'), Buffer.allocUnsafe(1 << 20), openSync(path, 'r')];
  try {
    for (let size; (size = readSync(file, piece)) > 0;) hash.update(piece.subarray(0, size));
  } finally {
    closeSync(file);
  }
  return hash.digest('hex');
}

/**
 * What a plain file is known by again: after it has grown, been renamed or moved, and through any link. Its contents
 * count only together with its name, since an export may well have the same.
 */
export function marksOf(project: Project, path: string): string[] {
  const real = realpathSync.native(path);
  const { dev, ino, birthtimeNs } = statSync(real, { bigint: true });
  return [
    `contents ${basename(real)} ${contentsOf(real)}`,
    `path ${real}`,
    `beside ${relative(dirname(realpathSync.native(project.name)), real)}`,
    // A disk gives a deleted file's number to another, but not its time of birth.
    ...(birthtimeNs > 0 ? [`file ${dev} ${ino} ${birthtimeNs}`] : []),
  ].map(checksumOf);
}

export function rememberOriginal(project: Project, marks: readonly string[], datasetId: number): void {
  const insert = project.prepare('INSERT OR REPLACE INTO originals VALUES (?, ?)');
  for (const mark of marks) insert.run(mark, datasetId);
}

/** Says how the plain file at `path` came into the project, such as "was imported as survey"; or null if it did not. */
export function describeOriginal(project: Project, path: string): string | null {
  const find = (marks: readonly string[]): { name: string | null; added: string | null } | undefined =>
    project
      .prepare<[string], { name: string | null; added: string | null }>(
        `SELECT name, added FROM originals LEFT JOIN datasets ON datasets.id = dataset_id
        WHERE mark IN (SELECT value FROM json_each(?)) ORDER BY name IS NULL`,
      )
      .get(JSON.stringify(marks));
  const imported = ({ name }: { name: string | null }): string =>
    `was imported ${name === null ? 'into this project' : `as ${name}`}`;
  const known = find(marksOf(project, path));
  if (known) return imported(known);
  // Formats 1 to 4 kept only the checksum and the name. Equal contents that were written after the import are no original.
  const [equal, namesake] = [
    find([contentsOf(path)]),
    find([`named ${basename(realpathSync.native(path))}`]),
  ];
  if (equal && (namesake || !equal.added || statSync(path).mtime <= new Date(equal.added)))
    return imported(equal);
  return namesake ? `has the name of a file that ${imported(namesake)}` : null;
}
