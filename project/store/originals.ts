import { createHash } from 'node:crypto';
import { readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, relative } from 'node:path';
import { MAXIMUM_FILE_BYTES } from '../../core/formats/containers/unpack.ts';
import type { Project } from './project-file.ts';

// Which files were imported. Only checksums are stored, so a project that is passed on gives no path away.

const checksumOf = (contents: string | Uint8Array): string =>
  createHash('sha256').update(contents).digest('hex');

/** What a plain file is known by again: after it has grown, been renamed, or moved with the project, and through any link. */
export function marksOf(project: Project, path: string): string[] {
  const real = realpathSync.native(path);
  const { dev, ino, birthtimeNs, size } = statSync(real, { bigint: true });
  return [
    ...(size <= MAXIMUM_FILE_BYTES ? [readFileSync(real)] : []),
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
  const find = project.prepare<[string], { name: string | null }>(
    `SELECT name FROM originals LEFT JOIN datasets ON datasets.id = dataset_id
    WHERE mark IN (SELECT value FROM json_each(?)) ORDER BY name IS NULL`,
  );
  const known = find.get(JSON.stringify(marksOf(project, path)));
  const found = known ?? find.get(JSON.stringify([`named ${basename(realpathSync.native(path))}`]));
  if (!found) return null;
  return `${known ? '' : 'has the name of a file that '}was imported ${found.name === null ? 'into this project' : `as ${found.name}`}`;
}
