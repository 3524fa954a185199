import { statSync } from 'node:fs';
import { InputError } from '../../core/input-error.ts';
import { onDisk } from '../disk.ts';

/** Compares the files and not their paths, which links and a disk that ignores case would defeat. */
export function checkOutput(project: string, output: string): void {
  const [own, target] = [project, output].map((path) =>
    onDisk('write', output, () => statSync(path, { bigint: true, throwIfNoEntry: false })),
  );
  if (own && target && own.dev === target.dev && own.ino === target.ino)
    throw new InputError(`Cannot write ${output}: it is the project itself. Choose another name.`);
}
