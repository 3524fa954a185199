import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { partialPath } from '../disk.ts';
import { installedPath } from '../installation.ts';
import { UsageError } from '../../core/input-error.ts';
import { forgetHistory } from '../store/history.ts';
import { createProject, placeProject, withProject } from '../store/project-file.ts';
import type { JobContext } from './context.ts';
import { importFiles } from './import.ts';
import type { ImportOptions } from './read-files.ts';
import type { RunRequest } from './run.ts';

/** As in `resources/examples/NAME/example.json`. */
export interface Example {
  readonly name: string;
  readonly title: string;
  readonly description: string;
  readonly imports: readonly (ImportOptions & { readonly file: string })[];
  readonly runs: readonly RunRequest[];
}

export function listExamples(): Example[] {
  return readdirSync(installedPath('resources/examples')).map((name) => ({
    ...(JSON.parse(
      readFileSync(installedPath('resources/examples', name, 'example.json'), 'utf8'),
    ) as Example),
    name,
  }));
}

export function exampleNamed(name: string): Example {
  const example = listExamples().find((candidate) => candidate.name === name);
  if (!example)
    throw new UsageError(
      `There is no example ${name}. The examples are: ${listExamples()
        .map((known) => known.name)
        .join(', ')}.`,
    );
  return example;
}

/** Builds and runs an example as a new project in `folder`, and returns its path. No file there is overwritten. */
export async function buildExample(name: string, folder: string, context: JobContext): Promise<string> {
  const example = exampleNamed(name);
  // Listing the examples must not load the methods.
  const { runMethod } = await import('./run.ts');
  let path = join(folder, `${name}.plumb`);
  for (let number = 2; existsSync(path); number++) path = join(folder, `${name}-${number}.plumb`);
  const partial = partialPath(path);
  try {
    createProject(partial);
    await withProject(partial, async (project) => {
      for (const { file, ...options } of example.imports) {
        await importFiles(
          project,
          [installedPath('resources/examples', name, file)],
          { ...options, simulated: true },
          context,
        );
      }
      // Undo is for what the user does.
      forgetHistory(project);
      for (const request of example.runs) await runMethod(project, request, context);
    });
    placeProject(partial, path);
    return path;
  } finally {
    rmSync(partial, { force: true });
  }
}
