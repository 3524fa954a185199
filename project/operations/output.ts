import { existsSync, statSync } from 'node:fs';
import { InputError, mention } from '../../core/input-error.ts';
import { onDisk } from '../disk.ts';
import { describeOriginal } from '../store/originals.ts';
import type { Project } from '../store/project-file.ts';

/** Where a file that the user asked for goes. */
export interface Destination {
  readonly output: string;
  /** It may be a file that was imported. */
  readonly force?: boolean;
}

/** As `describeOriginal`, for any path that is about to be written. */
export function originalAt(project: Project, output: string): string | null {
  return onDisk('write', output, () => {
    // Links and a disk that ignores case would defeat a comparison of paths.
    const [own, target] = [project.name, output].map((path) =>
      statSync(path, { bigint: true, throwIfNoEntry: false }),
    );
    if (!target?.isFile()) return null;
    if (own?.dev === target.dev && own.ino === target.ino)
      throw new InputError(`Cannot write ${output}: it is the project itself. Choose another name.`);
    return describeOriginal(project, output);
  });
}

export function checkOutput(project: Project, { output, force }: Destination): void {
  const original = originalAt(project, output);
  if (original !== null && !force)
    throw new InputError(
      `Cannot write ${output}: it ${original}. Choose another name, or write over it (${mention('export.force')}).`,
    );
}

/** What to tell the user once the file is written. Ask before that. */
export function describeWriting(output: string): string {
  return `Wrote ${output}${existsSync(output) ? ', replacing the file that was there' : ''}`;
}
